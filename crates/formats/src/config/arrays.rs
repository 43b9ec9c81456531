//! Patterns in an array: flat or in the panel's shape, alone or stacked.

use ndarray::ArrayViewD;
use num_complex::Complex64;

use super::numbers::{ANOTHER_SCENE, Form, Numbers};
use super::options::ConfigAs;
use crate::arrays::encoding::Scalar;
use crate::arrays::variable::tuple;
use crate::error::{Origin, Result};

/// The rows and columns of each panel.
pub(super) type Panels<'a> = &'a [(usize, usize)];

pub(super) fn element_count(panels: Panels<'_>) -> usize {
    panels.iter().map(|(rows, cols)| rows * cols).sum()
}

fn squeezed(shape: &[usize]) -> Vec<usize> {
    shape.iter().copied().filter(|&length| length != 1).collect()
}

/// How one pattern of this squeezed shape is laid out, if it is one.
fn form_of(shape: &[usize], panels: Panels<'_>) -> Option<Form> {
    if shape == squeezed(&[element_count(panels)]) {
        return Some(Form::Flat);
    }
    let &(rows, cols) = panels.first()?;
    let is_stack =
        panels.iter().all(|&panel| panel == (rows, cols)) && shape == squeezed(&[panels.len(), rows, cols]);
    let is_one_under_another =
        panels.iter().all(|panel| panel.1 == cols) && shape == [element_count(panels) / cols, cols];
    (is_stack || is_one_under_another).then_some(Form::Grid)
}

/// The form of an array's patterns, and whether its last axis must be put first to have them in order.
pub(super) fn arrangement(
    shape: &[usize],
    panels: Panels<'_>,
    is_from_matlab: bool,
) -> Result<(Form, bool), String> {
    let plain = squeezed(shape);
    let mut turned = plain.clone();
    turned.rotate_right(plain.len().min(1));
    let one = |shape: &[usize]| form_of(shape, panels);
    let several = |shape: &[usize]| {
        shape.split_first().filter(|(count, _)| **count > 0).and_then(|(_, rest)| one(rest))
    };
    let as_it_is = one(&plain).or_else(|| several(&plain)).map(|form| (form, false));
    // A matrix that is turned is transposed, and so another pattern.
    let when_turned =
        one(&turned).filter(|_| plain.len() > 2).or_else(|| several(&turned)).map(|form| (form, true));
    let found =
        if is_from_matlab && plain.len() > 2 { when_turned.or(as_it_is) } else { as_it_is.or(when_turned) };
    found.ok_or_else(|| match panels {
        [(rows, cols)] if plain == [*cols, *rows] => {
            format!("the panel has {rows} rows and {cols} columns; transpose it")
        }
        _ => format!("the scene has {} elements: {ANOTHER_SCENE}", element_count(panels)),
    })
}

pub(super) fn patterns(
    mut array: ArrayViewD<'_, Complex64>,
    scalar: Scalar,
    is_from_matlab: bool,
    origin: &Origin,
    panels: Panels<'_>,
) -> Result<Vec<Numbers>> {
    let (form, is_turned) = arrangement(array.shape(), panels, is_from_matlab).map_err(|problem| {
        origin.error(format!("the array has the shape {}, but {problem}", tuple(array.shape())))
    })?;
    if is_turned {
        array = array.squeeze();
        let last = array.ndim() - 1;
        array = array.permuted_axes([last].into_iter().chain(0..last).collect::<Vec<_>>());
    }
    let named = ConfigAs::named_in(origin.part_name()).filter(|_| scalar != Scalar::Complex);
    let (form, elements) = (named.map_or(form, Form::Named), element_count(panels));
    let mut values = array.iter().copied();
    let pattern = |_| Numbers::new(values.by_ref().take(elements).collect(), scalar, form, origin.clone());
    Ok((0..array.len().checked_div(elements).unwrap_or(1)).map(pattern).collect())
}
