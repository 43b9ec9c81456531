//! Arrays in NumPy's and MATLAB's formats.

mod mat;
mod mat_read;
mod npy_read;
mod npy_write;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use mat_read::{is_mat, read_mat_vector};
use ndarray::{ArrayView, ArrayViewD, Dimension};
pub(crate) use npy_read::{Npy, Scalar};
use num_complex::Complex64;

use crate::error::Result;
use crate::output;

const NPY_MAGIC: &[u8] = b"\x93NUMPY";

type RowReader<'a> = Box<dyn Fn(usize) -> io::Result<Vec<f32>> + 'a>;

/// An array to be written, made `from` an `ndarray` view of `f64` or `Complex64`.
pub(crate) struct Array<'a>(Values<'a>);

enum Values<'a> {
    Real(ArrayViewD<'a, f64>),
    Complex(ArrayViewD<'a, Complex64>),
    Rows { shape: [usize; 2], row: RowReader<'a> },
}

impl<'a> Array<'a> {
    /// A matrix too large to hold, whose rows of `shape[1]` values are fetched as they are written.
    pub(crate) fn from_rows(shape: [usize; 2], row: impl Fn(usize) -> io::Result<Vec<f32>> + 'a) -> Self {
        Self(Values::Rows { shape, row: Box::new(row) })
    }

    /// How often each of those rows is fetched for a file with this extension.
    pub(crate) fn passes_over_rows(format: &str, [rows, cols]: [usize; 2]) -> usize {
        if format == "mat" { cols.div_ceil(mat::strip_width(rows, mat::STRIP_VALUES)) } else { 1 }
    }

    fn shape(&self) -> &[usize] {
        match &self.0 {
            Values::Real(values) => values.shape(),
            Values::Complex(values) => values.shape(),
            Values::Rows { shape, .. } => shape,
        }
    }
}

impl<'a, D: Dimension> From<ArrayView<'a, f64, D>> for Array<'a> {
    fn from(values: ArrayView<'a, f64, D>) -> Self {
        Self(Values::Real(values.into_dyn()))
    }
}

impl<'a, D: Dimension> From<ArrayView<'a, Complex64, D>> for Array<'a> {
    fn from(values: ArrayView<'a, Complex64, D>) -> Self {
        Self(Values::Complex(values.into_dyn()))
    }
}

/// Writes named arrays as `.npz` or `.mat`, or one as `.npy`, by the extension of `path`.
pub(crate) fn write_arrays(path: impl AsRef<Path>, arrays: &[(&str, Array<'_>)]) -> Result<()> {
    let path = path.as_ref();
    let format = output::extension(path, &["npy", "npz", "mat"])?;
    output::write_file(path, |out: &mut dyn Write| match (format, arrays) {
        ("npy", [(_, only)]) => npy_write::npy(out, only),
        ("npy", _) => Err(io::Error::other("an .npy file holds one array")),
        ("npz", _) => npy_write::npz(out, arrays),
        _ => mat::mat(out, arrays),
    })
}

/// A shape as Python writes it.
fn tuple(shape: &[usize]) -> String {
    match shape {
        [length] => format!("({length},)"),
        _ => format!("({})", shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")),
    }
}
