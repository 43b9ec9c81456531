use std::fmt::Display;
use std::path::Path;

use scrooge_em_physics::{MAX_POINTS, Scene};

use crate::arrays::NumberArray;
use crate::arrays::encoding::Scalar;
use crate::error::{Origin, Result};
use crate::input::Input;
use crate::places::{AZIMUTH, Coordinates, DISTANCE, ELEVATION, NO_HEIGHT, PANEL, PlaceOptions, X, Y, Z};
use crate::saved::Saved;
use crate::table::{Column, Table, TableFile};

const XYZ: &[Column] = &[X, Y, Z];
const XY: &[Column] = &[X, Y, Z.optional()];
const ANGLES: &[Column] = &[AZIMUTH, ELEVATION, DISTANCE, PANEL];

/// Positions in metres, each of which remembers where in its file it stood.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    positions: Vec<[f64; 3]>,
    file: Origin,
    /// Empty for an array.
    lines: Vec<usize>,
    warnings: Vec<String>,
}

impl Points {
    /// Reads a table with the columns `x,y,z`, or an array with a row for each point.
    ///
    /// # Errors
    /// If the file cannot be read, has no points, or is wrong or ambiguous.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, None, &PlaceOptions::default())
    }

    /// [`Self::read`], also for the columns `x,y` with a height, and for `azimuth,elevation,distance` from a panel of
    /// `scene`, as in [`Panel::point_toward`](scrooge_em_physics::Panel::point_toward) but in degrees.
    ///
    /// # Errors
    /// Also if the table needs a height or a scene, and has none.
    pub fn read_with(path: impl AsRef<Path>, scene: Option<&Scene>, options: &PlaceOptions) -> Result<Self> {
        let fit = |shape: &[usize], scalar| fits(shape, scalar, options);
        let points = match Saved::open(Input::open(path.as_ref())?)? {
            Saved::Npy(input) => Self::from_array(NumberArray::from_npy(input, &fit)?, options)?,
            Saved::Archive { mut archive, origin, name } => {
                match TableFile::of_named_arrays(
                    &mut archive,
                    &origin,
                    name.as_deref(),
                    &[XYZ, ANGLES].concat(),
                )? {
                    Some(file) => Self::from_table(&file, scene, options)?,
                    None => {
                        let array = NumberArray::from_archive(&mut archive, &origin, name.as_deref(), &fit)?;
                        Self::from_array(array, options)?
                    }
                }
            }
            sheets @ Saved::Sheets(_) => {
                let file = TableFile::from_saved(sheets, XYZ, |file| open(file, options).map(drop))?;
                Self::from_table(&file, scene, options)?
            }
        };
        if points.positions.is_empty() {
            return Err(points.file.error("the file has no points"));
        }
        Ok(points)
    }

    /// The positions, in the file's order. There is at least one, and all are finite.
    pub fn positions(&self) -> &[[f64; 3]] {
        &self.positions
    }

    /// What is doubtful about the file, each with its place in it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Refuses the first point that `check` refuses, with its place in the file.
    pub fn check<E: Display>(&self, check: impl Fn([f64; 3]) -> Result<(), E>) -> Result<()> {
        let mut points = self.positions.iter().enumerate();
        points.try_for_each(|(index, &point)| check(point).map_err(|cause| self.origin(index).error(cause)))
    }

    /// Where the point at `index` stood.
    pub fn origin(&self, index: usize) -> Origin {
        self.lines.get(index).map_or_else(|| self.file.at_row(index), |&line| self.file.at_line(line))
    }

    fn from_table(file: &TableFile, scene: Option<&Scene>, options: &PlaceOptions) -> Result<Self> {
        let (mut table, coordinates) = open(file, options)?;
        table.limit(MAX_POINTS, "points")?;
        let (mut positions, mut lines) = (Vec::new(), Vec::new());
        while table.advance()? {
            positions.push(coordinates.read(&mut table, 0, scene, options)?);
            lines.push(table.line());
        }
        Ok(Self { positions, file: file.origin().clone(), lines, warnings: table.warnings().to_vec() })
    }

    fn from_array(array: NumberArray, options: &PlaceOptions) -> Result<Self> {
        let (file, values) = (array.origin().clone(), array.into_real()?);
        let z =
            |row: &ndarray::ArrayView1<'_, f64>| row.get(2).copied().or(options.height).unwrap_or(f64::NAN);
        let positions: Vec<_> = match values.shape() {
            [3, 1] => vec![[0, 1, 2].map(|axis| values[[axis, 0]])],
            _ => values.rows().into_iter().map(|row| [row[0], row[1], z(&row)]).collect(),
        };
        match positions.iter().position(|point| !point.iter().all(|value| value.is_finite())) {
            Some(row) => Err(file.at_row(row).error(format!("the point {:?} is not finite", positions[row]))),
            None => Ok(Self { positions, file, lines: Vec::new(), warnings: Vec::new() }),
        }
    }
}

fn open<'t>(file: &'t TableFile, options: &PlaceOptions) -> Result<(Table<'t>, Coordinates)> {
    if let Some(table) = file.with_header(&[XYZ, XY])? {
        if !table.has(2) && options.height.is_none() {
            return Err(table.header_origin().error(NO_HEIGHT));
        }
        return Ok((table, Coordinates::Cartesian));
    }
    if let Some(table) = file.with_header(&[ANGLES])? {
        return Ok((table, Coordinates::FromPanel));
    }
    let table = match file.table(XYZ) {
        Err(error) => match file.table(XY) {
            Ok(table) if options.height.is_some() => table,
            Ok(_) => return Err(file.origin().error(NO_HEIGHT)),
            Err(_) => return Err(error),
        },
        Ok(table) => table,
    };
    Ok((table, Coordinates::Cartesian))
}

fn fits(shape: &[usize], scalar: Scalar, options: &PlaceOptions) -> Result<(), String> {
    const NEEDED: &str = "points need a row each, with x, y and z";
    match *shape {
        _ if scalar == Scalar::Complex => Err("it is complex, where real numbers are needed".to_owned()),
        [count, 2 | 3] if count > MAX_POINTS => Err(format!("the limit is {MAX_POINTS} points")),
        [3] | [3, 1] | [_, 3] => Ok(()),
        [2] | [_, 2] if options.height.is_some() => Ok(()),
        [2] | [_, 2] => Err(format!("{NEEDED}, or x and y with one `height` for all")),
        [3, _] => Err(format!("{NEEDED}; transpose it")),
        _ => Err(NEEDED.to_owned()),
    }
}
