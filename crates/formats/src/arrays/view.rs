//! An array on its way into a file.

use std::{fmt, io};

use ndarray::{ArrayView, ArrayViewD, Dimension};
use num_complex::Complex64;

pub(super) type RowReader<'a> = Box<dyn Fn(usize) -> io::Result<Vec<f32>> + 'a>;

/// An array for [`write_arrays`](crate::write_arrays), made `from` an `ndarray` view of `f64` or `Complex64`.
pub struct ArrayToWrite<'a>(pub(super) Values<'a>);

pub(super) enum Values<'a> {
    Real(ArrayViewD<'a, f64>),
    Complex(ArrayViewD<'a, Complex64>),
    Rows { shape: [usize; 2], row: RowReader<'a> },
}

impl<'a> ArrayToWrite<'a> {
    /// A matrix too large to hold, whose rows of `shape[1]` values are fetched as they are written.
    pub(crate) fn from_rows(shape: [usize; 2], row: impl Fn(usize) -> io::Result<Vec<f32>> + 'a) -> Self {
        Self(Values::Rows { shape, row: Box::new(row) })
    }

    pub(super) fn shape(&self) -> &[usize] {
        match &self.0 {
            Values::Real(values) => values.shape(),
            Values::Complex(values) => values.shape(),
            Values::Rows { shape, .. } => shape,
        }
    }
}

impl fmt::Debug for ArrayToWrite<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArrayToWrite").field("shape", &self.shape()).finish_non_exhaustive()
    }
}

impl<'a, D: Dimension> From<ArrayView<'a, f64, D>> for ArrayToWrite<'a> {
    fn from(values: ArrayView<'a, f64, D>) -> Self {
        Self(Values::Real(values.into_dyn()))
    }
}

impl<'a, D: Dimension> From<ArrayView<'a, Complex64, D>> for ArrayToWrite<'a> {
    fn from(values: ArrayView<'a, Complex64, D>) -> Self {
        Self(Values::Complex(values.into_dyn()))
    }
}
