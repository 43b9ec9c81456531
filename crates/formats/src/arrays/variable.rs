//! A named array as a file of NumPy or MATLAB holds it.

use ndarray::{ArrayD, IxDyn, ShapeBuilder};
use num_complex::Complex64;

use super::encoding::Scalar;

/// What can be known of an array without reading its values, and those values if they were asked for.
#[derive(Debug)]
pub(crate) struct Variable {
    /// A field of a MATLAB struct is `struct.field`.
    pub name: String,
    /// Of text, the number of strings.
    pub shape: Vec<usize>,
    pub class: Class,
    pub content: Option<Content>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Numbers(Scalar),
    Text,
    /// What cannot be read, in words.
    Other(&'static str),
}

#[derive(Debug)]
pub(crate) enum Content {
    Numbers(Numbers),
    Text(Vec<String>),
}

/// Values in C order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Numbers {
    Real(ArrayD<f64>),
    Complex(ArrayD<Complex64>),
}

/// An array in C order, or `None` if the values do not fill the shape.
pub(super) fn shaped<T: Copy>(values: Vec<T>, shape: &[usize], is_fortran: bool) -> Option<ArrayD<T>> {
    let array = ArrayD::from_shape_vec(IxDyn(shape).set_f(is_fortran), values).ok()?;
    Some(if array.is_standard_layout() { array } else { array.as_standard_layout().into_owned() })
}

/// A shape as Python writes it.
pub(crate) fn tuple(shape: &[usize]) -> String {
    match shape {
        [length] => format!("({length},)"),
        _ => format!("({})", shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")),
    }
}
