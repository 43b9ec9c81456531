//! Reads an array of numbers from any file that can hold one.

use std::path::Path;

use ndarray::{Array2, ArrayD};
use num_complex::Complex64;

use super::archive::{Archive, listed, named, several_fit};
use super::encoding::Scalar;
use super::npy_read::Npy;
use super::variable::{Class, Content, Numbers, Variable, tuple};
use crate::error::{Error, Origin, Result, quoted};
use crate::grid::Grid;
use crate::input::Input;
use crate::saved::Saved;

/// Real or complex numbers from a file, with any number of axes.
#[derive(Debug, Clone, PartialEq)]
pub struct NumberArray {
    pub(crate) numbers: Numbers,
    pub(crate) scalar: Scalar,
    /// MATLAB's users stack matrices along the last axis, and NumPy's along the first.
    pub(crate) is_from_matlab: bool,
    origin: Origin,
}

/// What is wrong with an array of some shape, to follow "the array has the shape (2, 3), but".
pub(crate) type Fit<'a> = &'a dyn Fn(&[usize], Scalar) -> Result<(), String>;

/// Reads an array from `.npy`, `.npz`, `.mat`, a sheet of `.xlsx`, or text with a number in each cell.
///
/// `path` may be `FILE:NAME`, which picks an array of `.npz` or `.mat` (a struct's field as `NAME.FIELD`), or a sheet.
/// Without a name, it is the only array whose shape `fits`. A shape is judged before memory is set aside for it.
/// MATLAB, sheets and text have no vectors, so theirs have the shape (1, n) or (n, 1).
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("channels.csv");
/// std::fs::write(&path, "1+0i, 0+1i\n-1+0i, 0-1i\n")?;
/// let array = scrooge_formats::read_array(&path, |shape| shape.len() == 2)?;
/// assert_eq!(array.into_complex()[[1, 1]].im, -1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read or is damaged, or if no array fits or several do. The message then lists them.
pub fn read_array(path: impl AsRef<Path>, fits: impl Fn(&[usize]) -> bool) -> Result<NumberArray> {
    let fit =
        |shape: &[usize], _| fits(shape).then_some(()).ok_or_else(|| "another is needed here".to_owned());
    NumberArray::read(Saved::open(Input::open(path.as_ref())?)?, &fit)
}

impl NumberArray {
    /// The length of each axis, as NumPy or MATLAB shows it.
    pub fn shape(&self) -> &[usize] {
        match &self.numbers {
            Numbers::Real(values) => values.shape(),
            Numbers::Complex(values) => values.shape(),
        }
    }

    /// Whether it was saved as complex.
    pub fn is_complex(&self) -> bool {
        self.scalar == Scalar::Complex
    }

    /// The file, with the array's name if it has one.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The values, which may be NaN or infinite.
    ///
    /// # Errors
    /// If the array was saved as complex.
    pub fn into_real(self) -> Result<ArrayD<f64>> {
        match self.numbers {
            Numbers::Real(values) => Ok(values),
            Numbers::Complex(_) => {
                Err(self.origin.error("the array is complex, where real numbers are needed"))
            }
        }
    }

    /// The values, which may be NaN or infinite. A real array gets imaginary parts of 0.
    pub fn into_complex(self) -> ArrayD<Complex64> {
        match self.numbers {
            Numbers::Real(values) => values.mapv(Complex64::from),
            Numbers::Complex(values) => values,
        }
    }

    pub(crate) fn read(saved: Saved, fit: Fit<'_>) -> Result<Self> {
        match saved {
            Saved::Npy(input) => Self::from_npy(input, fit),
            Saved::Archive { mut archive, origin, name } => {
                Self::from_archive(&mut archive, &origin, name.as_deref(), fit)
            }
            Saved::Sheets(sheets) => sheets.pick(|text| Self::from_text(&text.content, &text.origin, fit)),
        }
    }

    pub(crate) fn from_npy(input: Input, fit: Fit<'_>) -> Result<Self> {
        let origin = input.origin.clone();
        let array = Npy::open(input.bytes, input.origin, input.length)?;
        let advice = "save plain numbers in single or double precision";
        let no_numbers = origin.error(format!("the array's type is {}; {advice}", quoted(&array.descriptor)));
        let Class::Numbers(scalar) = array.class() else { return Err(no_numbers) };
        fit(&array.shape, scalar).map_err(|problem| misfit(&origin, &array.shape, &problem))?;
        let Some(Content::Numbers(numbers)) = array.content()? else { return Err(no_numbers) };
        Ok(Self { numbers, scalar, is_from_matlab: false, origin })
    }

    pub(crate) fn from_archive(
        archive: &mut Archive,
        file: &Origin,
        name: Option<&str>,
        fit: Fit<'_>,
    ) -> Result<Self> {
        let candidates = named(archive.variables(file, &|_| false)?, name, file)?;
        let judge = |variable: &Variable| match variable.class {
            Class::Numbers(scalar) => Some(fit(&variable.shape, scalar)),
            Class::Text | Class::Other(_) => None,
        };
        let mut fitting: Vec<_> = candidates.iter().filter(|one| judge(one) == Some(Ok(()))).collect();
        // A workspace has many single numbers beside the array that is meant.
        let is_single = |variable: &Variable| variable.shape.iter().all(|&length| length == 1);
        if !fitting.iter().all(|variable| is_single(variable)) {
            fitting.retain(|variable| !is_single(variable));
        }
        let chosen =
            match (&fitting[..], &candidates[..], candidates.iter().find_map(|one| judge(one)?.err())) {
                ([only], ..) => &only.name,
                ([_, _, ..], ..) => return Err(several_fit(&fitting, file)),
                (_, [only], Some(problem)) => {
                    return Err(misfit(&file.part(&only.name), &only.shape, &problem));
                }
                (_, all, problem) => {
                    let problem = problem.unwrap_or_else(|| "a matrix of numbers is needed".to_owned());
                    return Err(
                        file.error(format!("no array fits: the file holds {}, but {problem}", listed(all)))
                    );
                }
            };
        let read =
            archive.variables(file, &|name| name == chosen)?.into_iter().find(|one| one.name == *chosen);
        let Some(Variable {
            class: Class::Numbers(scalar), content: Some(Content::Numbers(numbers)), ..
        }) = read
        else {
            return Err(file.error(format!("two arrays are called {}", quoted(chosen))));
        };
        Ok(Self {
            numbers,
            scalar,
            is_from_matlab: matches!(archive, Archive::Mat(_)),
            origin: file.part(chosen),
        })
    }

    fn from_text(text: &str, origin: &Origin, fit: Fit<'_>) -> Result<Self> {
        let mut grid = Grid::parse(text, origin, scrooge_em_physics::MAX_ELEMENTS)?;
        grid.drop_column_numbers();
        let Some(&(_, cols)) = grid.rows.first() else { return Err(origin.error("the file has no numbers")) };
        if let Some(&(line, found)) = grid.rows.iter().find(|&&(_, found)| found != cols) {
            return Err(origin
                .at_line(line)
                .error(format!("this row has {found} values, and the first {cols}")));
        }
        let (shape, scalar) = ([grid.rows.len(), cols], grid.scalar());
        fit(&shape, scalar).map_err(|problem| misfit(origin, &shape, &problem))?;
        let values =
            Array2::from_shape_vec(shape, grid.values).map_err(|error| origin.error(error))?.into_dyn();
        let numbers = match scalar {
            Scalar::Complex => Numbers::Complex(values),
            Scalar::Integer | Scalar::Real => Numbers::Real(values.mapv(|value| value.re)),
        };
        Ok(Self { numbers, scalar, is_from_matlab: false, origin: origin.clone() })
    }
}

fn misfit(origin: &Origin, shape: &[usize], problem: &str) -> Error {
    origin.error(format!("the array has the shape {}, but {problem}", tuple(shape)))
}
