//! One pattern as it stands in a file, before its numbers are given a meaning.

use num_complex::Complex64;
use scrooge_em_physics::Bits;

use super::options::ConfigAs;
use crate::arrays::encoding::Scalar;
use crate::error::Origin;

pub(super) const ANOTHER_SCENE: &str = "it is a configuration for another scene";

#[derive(Debug, Clone)]
pub(super) struct Numbers {
    /// One for each element, in reading order.
    pub values: Vec<Complex64>,
    pub scalar: Scalar,
    pub form: Form,
    /// The elements that a table calls off, whatever their values.
    pub off: Vec<usize>,
    pub origin: Origin,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// An array with one axis.
    Flat,
    /// Text, or an array in the panel's shape. Its 0 and 1 are bits.
    Grid,
    /// A heading or a title says what the numbers are.
    Named(ConfigAs),
    /// The columns `re` and `im`.
    Coefficients,
    /// The column `state`, which counts from 0 unless the user says otherwise.
    States,
    /// A column `phase` without a unit.
    Phases,
    /// States in hex or in binary digits, with so many bits each.
    Packed(Bits),
}

impl Numbers {
    pub fn new(values: Vec<Complex64>, scalar: Scalar, form: Form, origin: Origin) -> Self {
        Self { values, scalar, form, off: Vec::new(), origin }
    }

    /// Text has no types, so whole numbers count as integers however they are written.
    pub fn of_reals(values: impl IntoIterator<Item = f64>, form: Form, origin: Origin) -> Self {
        let values: Vec<_> = values.into_iter().map(Complex64::from).collect();
        let is_whole = values.iter().all(|value| value.re.fract() == 0.0);
        Self::new(values, if is_whole { Scalar::Integer } else { Scalar::Real }, form, origin)
    }
}
