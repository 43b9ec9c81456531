//! Whatever NumPy takes for an array, as the arrays that the libraries take.

use ndarray::{Array, Array1, Array2, ArrayD, Dimension};
use numpy::{
    Element, PyArrayDescrMethods, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use scrooge_codebook::Place;
use scrooge_em_physics::{Bits, Point};

use crate::error::{Error, Result, invalid};

/// `numpy.asarray`.
pub(crate) fn untyped<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyUntypedArray>> {
    static AS_ARRAY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    Ok(AS_ARRAY.import(value.py(), "numpy", "asarray")?.call1((value,))?.cast_into()?)
}

/// A copy, since other Python threads may write to the original while the work runs.
pub(crate) fn any_shape<T: Element + Copy>(value: &Bound<'_, PyAny>, what: &str) -> Result<ArrayD<T>> {
    let (array, wanted) = (untyped(value)?, T::get_dtype(value.py()));
    let is_complex = wanted.kind() == b'c';
    let fits = match array.dtype().kind() {
        b'c' => is_complex,
        // A row of a pandas table with mixed columns holds objects.
        b'O' => array.ndim() > 0,
        kind => b"biuf".contains(&kind),
    };
    if !fits {
        let (kind, found) = (if is_complex { "complex" } else { "real" }, value.get_type().name()?);
        let message = format!("{what} must hold {kind} numbers, not {} (from {found})", array.dtype());
        return Err(PyErr::new::<PyTypeError, _>(message).into());
    }
    let plain = array.py().import("numpy")?.call_method1("require", (array, wanted, "CA"))?;
    let plain = plain.cast_into::<PyArrayDyn<T>>().map_err(PyErr::from)?;
    ArrayD::from_shape_vec(plain.shape(), plain.to_vec().map_err(invalid)?).map_err(invalid)
}

fn wrong_shape(what: &str, shape: &[usize], expected: &str) -> Error {
    let lengths: Vec<_> = shape.iter().map(ToString::to_string).collect();
    let comma = if shape.len() == 1 { "," } else { "" };
    invalid(format!("{what} has the shape ({}{comma}), but must be {expected}", lengths.join(", ")))
}

fn shaped<T, D: Dimension>(array: ArrayD<T>, what: &str, expected: &str) -> Result<Array<T, D>> {
    let shape = array.shape().to_vec();
    array.into_dimensionality().map_err(|_| wrong_shape(what, &shape, expected))
}

pub(crate) fn vector<T: Element + Copy>(value: &Bound<'_, PyAny>, what: &str) -> Result<Array1<T>> {
    shaped(any_shape(value, what)?, what, "one-dimensional")
}

/// A value for each element, in reading order, from an array that may be in the shape of its panels.
pub(crate) fn flat<T: Element + Copy>(value: &Bound<'_, PyAny>, what: &str) -> Result<Array1<T>> {
    let array = any_shape(value, what)?;
    if !(1..=3).contains(&array.ndim()) {
        return Err(wrong_shape(what, array.shape(), "flat, or in the shape of the panels"));
    }
    Ok(array.into_flat())
}

pub(crate) fn matrix<T: Element + Copy>(value: &Bound<'_, PyAny>, what: &str) -> Result<Array2<T>> {
    shaped(any_shape(value, what)?, what, "two-dimensional, with a column for each element")
}

/// A row for each point, and the shape in which the points came.
pub(crate) fn points(value: &Bound<'_, PyAny>, what: &str) -> Result<(Array2<f64>, Vec<usize>)> {
    let array = any_shape(value, what)?;
    let Some((3, shape)) = array.shape().split_last() else {
        return Err(wrong_shape(what, array.shape(), "(..., 3): x, y and z along the last axis"));
    };
    let (shape, count) = (shape.to_vec(), array.len() / 3);
    Ok((array.into_shape_with_order((count, 3)).map_err(invalid)?, shape))
}

pub(crate) fn rows(points: &Array2<f64>) -> impl Iterator<Item = Point> {
    points.rows().into_iter().map(|row| [row[0], row[1], row[2]])
}

pub(crate) fn point(value: &Bound<'_, PyAny>, what: &str) -> Result<Point> {
    let array = any_shape(value, what)?;
    match array.shape() {
        [3] => Ok([array[0], array[1], array[2]]),
        shape => Err(wrong_shape(what, shape, "x, y and z")),
    }
}

/// Tables give tiers and indices as floats, so a whole number of any type will do.
pub(crate) fn whole(value: f64, what: &str) -> Result<usize> {
    if value.fract() == 0.0 && (0.0..=9e15).contains(&value) {
        return Ok(value as usize);
    }
    Err(invalid(format!("{what} is {value}, but must be a whole number from 0 up")))
}

pub(crate) fn byte(value: f64, what: &str) -> Result<u8> {
    u8::try_from(whole(value, what)?).map_err(|_| invalid(format!("{what} is {value}, which is too large")))
}

pub(crate) fn bits(value: f64) -> Result<Bits> {
    Ok(Bits::new(byte(value, "bits")?)?)
}

/// x, y and z, or the index of an entry.
pub(crate) fn place(value: &Bound<'_, PyAny>, what: &str) -> Result<Place> {
    if untyped(value)?.ndim() == 0 {
        return Ok(Place::Entry(whole(value.extract()?, "an entry's index")?));
    }
    point(value, what).map(Place::Position)
}

/// Each user's place and tier. Places are rows of x, y and z, or indices of entries. Without tiers, all are in the first.
fn users(places: &Bound<'_, PyAny>, tiers: Option<&Bound<'_, PyAny>>) -> Result<Vec<(Place, usize)>> {
    let array = any_shape::<f64>(places, "places")?;
    let places: Vec<_> = match *array.shape() {
        [count, 3] => {
            (0..count).map(|row| Place::Position([0, 1, 2].map(|axis| array[[row, axis]]))).collect()
        }
        [_] if array.iter().all(|index| index.fract() == 0.0) => array
            .iter()
            .map(|&index| whole(index, "an entry's index").map(Place::Entry))
            .collect::<Result<_>>()?,
        _ => return Err(wrong_shape("places", array.shape(), "(users, 3), or a list of entries' indices")),
    };
    let tiers = tiers.map_or(Ok(Array1::ones(places.len())), |tiers| vector::<f64>(tiers, "tiers"))?;
    if places.len() != tiers.len() {
        let (places, tiers) = (places.len(), tiers.len());
        return Err(invalid(format!(
            "there are {places} places and {tiers} tiers; give one tier for each user"
        )));
    }
    places.into_iter().zip(tiers).map(|(place, tier)| Ok((place, whole(tier, "a tier")?))).collect()
}

/// A user as Python gives it.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub place: Place,
    pub tier: usize,
    pub radius: f64,
}

/// [`users`], with one radius for all or one for each.
pub(crate) fn users_within(
    places: &Bound<'_, PyAny>,
    tiers: Option<&Bound<'_, PyAny>>,
    radius: Option<&Bound<'_, PyAny>>,
) -> Result<Vec<Wanted>> {
    let users = users(places, tiers)?;
    let radii = radius.map_or(Ok(ArrayD::zeros(vec![])), |radius| any_shape::<f64>(radius, "radius"))?;
    let each = radii
        .broadcast(users.len())
        .ok_or_else(|| wrong_shape("radius", radii.shape(), "one number, or one for each user"))?;
    Ok(users.into_iter().zip(each).map(|((place, tier), &radius)| Wanted { place, tier, radius }).collect())
}
