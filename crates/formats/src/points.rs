use std::fmt::Display;
use std::path::Path;

use scrooge_em_physics::MAX_POINTS;

use crate::arrays::Npy;
use crate::error::{Origin, Result};
use crate::input::Input;
use crate::table::{self, Table, X, Y, Z};

/// Positions in metres, each of which remembers where in its file it stood.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    positions: Vec<[f64; 3]>,
    file: Origin,
    /// Empty for an array.
    lines: Vec<usize>,
}

impl Points {
    /// Reads a table with the columns `x,y,z`, or an `.npy` array with a row for each point.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let input = Input::open(path.as_ref())?;
        let file = input.origin.clone();
        let points = if Npy::is_in(&input) {
            Self { positions: from_array(Npy::open(input)?, &file)?, file, lines: Vec::new() }
        } else {
            let (positions, lines) = from_table(&input.text(table::MOST_BYTES)?, &file)?;
            Self { positions, file, lines }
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

    /// Refuses the first point that `check` refuses, with its place in the file.
    pub fn check<E: Display>(&self, check: impl Fn([f64; 3]) -> Result<(), E>) -> Result<()> {
        let mut points = self.positions.iter().enumerate();
        points.try_for_each(|(index, &point)| check(point).map_err(|cause| self.origin(index).error(cause)))
    }

    /// Where the point at `index` stood.
    pub fn origin(&self, index: usize) -> Origin {
        self.lines.get(index).map_or_else(|| self.file.at_row(index), |&line| self.file.at_line(line))
    }
}

fn from_table(text: &str, file: &Origin) -> Result<(Vec<[f64; 3]>, Vec<usize>)> {
    let mut table = Table::open(text, file, &[X, Y, Z])?;
    table.limit(text, MAX_POINTS, "points")?;
    let (mut positions, mut lines) = (Vec::new(), Vec::new());
    while table.advance()? {
        positions.push(table.position(0)?);
        lines.push(table.line());
    }
    Ok((positions, lines))
}

fn from_array(array: Npy, file: &Origin) -> Result<Vec<[f64; 3]>> {
    match *array.shape() {
        [count, 3] if count > MAX_POINTS => {
            return Err(file.error(format!("{count} points are more than the limit of {MAX_POINTS}")));
        }
        [3] | [_, 3] => {}
        _ => return Err(array.wrong_shape("points need a row each, with x, y and z")),
    }
    let values = array.real()?;
    let positions = values.as_chunks::<3>().0;
    match positions.iter().position(|point| !point.iter().all(|value| value.is_finite())) {
        Some(row) => Err(file.at_row(row).error(format!("the point {:?} is not finite", positions[row]))),
        None => Ok(positions.to_vec()),
    }
}
