//! The files that the command line reads and writes.

use std::path::PathBuf;

use ndarray::{Array2, Axis};
use num_complex::Complex64;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use scrooge_formats::{self as formats, ConfigOptions, Patterns, PlaceOptions, WireFormat};

use crate::configuration::Configuration;
use crate::error::{Result, invalid, notify, warn};
use crate::object::Object;
use crate::reflection::{self, Reflection};
use crate::results::{self, record};
use crate::source::Given;
use crate::{arrays, runner};

fn patterns(
    path: PathBuf,
    source: &Object<'_>,
    config_as: Option<&str>,
    bits: Option<f64>,
) -> Result<Patterns> {
    let (given, options) = (Given::new(source)?, reflection::options(config_as, bits)?);
    let patterns = runner::run(source.py(), || Ok(Patterns::read(path, &given.source, &options)?))?;
    notify(source.py(), patterns.warnings())?;
    Ok(patterns)
}

fn place_options(height: Option<f64>) -> PlaceOptions {
    let mut options = PlaceOptions::default();
    options.height = height;
    options
}

/// Reads a reflection coefficient for each element of a Scene or Codebook, with 0 for off.
///
/// The file is an array (.npy, "FILE.mat:NAME", "FILE.npz:NAME"), a table or a grid (text, .xlsx), or a book of patterns
/// (hex, JSON), of which `pattern` picks one, counted from 0. Where its numbers could mean two things, `config_as` says
/// which: "coefficients"; "states" or "states-from-1", which may need `bits`; "radians" or "degrees".
#[pyfunction]
#[pyo3(signature = (path, source, *, pattern=None, config_as=None, bits=None))]
pub(crate) fn read_config<'py>(
    path: PathBuf,
    source: &Object<'py>,
    pattern: Option<f64>,
    config_as: Option<&str>,
    bits: Option<f64>,
) -> Result<Bound<'py, PyArray1<Complex64>>> {
    let pattern = pattern.map(|index| arrays::whole(index, "pattern")).transpose()?;
    Ok(patterns(path, source, config_as, bits)?.pick(pattern)?.into_pyarray(source.py()))
}

/// Like `read_config`, for every pattern of a file: (patterns, elements).
#[pyfunction]
#[pyo3(signature = (path, source, *, config_as=None, bits=None))]
pub(crate) fn read_patterns<'py>(
    path: PathBuf,
    source: &Object<'py>,
    config_as: Option<&str>,
    bits: Option<f64>,
) -> Result<Bound<'py, PyArray2<Complex64>>> {
    let patterns = patterns(path, source, config_as, bits)?;
    let rows: Vec<_> = patterns.all().iter().map(|pattern| pattern.view()).collect();
    Ok(ndarray::stack(Axis(0), &rows).map_err(invalid)?.into_pyarray(source.py()))
}

/// Reads the only array of a file, or "FILE:NAME", as floats or complex numbers: .npy, .npz, .mat, .xlsx or text.
#[pyfunction]
pub(crate) fn read_array(py: Python<'_>, path: PathBuf) -> Result<Object<'_>> {
    let array = runner::run(py, || Ok(formats::read_array(path, |_| true)?))?;
    Ok(match array.is_complex() {
        true => array.into_complex().into_pyarray(py).into_any(),
        false => array.into_real()?.into_pyarray(py).into_any(),
    })
}

/// Writes a Configuration of a Scene or Codebook as .npy, .csv or .mat. An old file stays whole if that fails.
#[pyfunction]
pub(crate) fn write_config(
    path: PathBuf,
    configuration: &Bound<'_, Configuration>,
    source: &Object<'_>,
) -> Result<()> {
    let (given, configuration) = (Given::new(source)?, &configuration.get().0);
    runner::run(source.py(), || Ok(formats::write_config(path, configuration, given.source.surface())?))
}

/// Reads a table or an array of x, y and z, as (points, 3) in metres.
///
/// `height` is the z of rows that give only x and y. With a Scene or Codebook as `source`, the table may have the
/// columns azimuth, elevation and distance from a panel, in degrees and metres.
#[pyfunction]
#[pyo3(signature = (path, source=None, *, height=None))]
pub(crate) fn read_points<'py>(
    py: Python<'py>,
    path: PathBuf,
    source: Option<&Object<'py>>,
    height: Option<f64>,
) -> Result<Bound<'py, PyArray2<f64>>> {
    let given = source.map(Given::new).transpose()?;
    let scene = given.as_ref().and_then(|given| given.source.scene());
    let points = runner::run(py, || Ok(formats::Points::read_with(path, scene, &place_options(height))?))?;
    notify(py, points.warnings())?;
    Ok(Array2::from(points.positions().to_vec()).into_pyarray(py))
}

/// Reads a table with the columns name, x, y, z and tier, as the Users of a Scene or Codebook.
///
/// Names and tiers may be left out, and places given as for `read_points` or by a codebook's entry.
#[pyfunction]
#[pyo3(signature = (path, source, *, height=None))]
pub(crate) fn read_users<'py>(
    path: PathBuf,
    source: &Object<'py>,
    height: Option<f64>,
) -> Result<Object<'py>> {
    let (py, given) = (source.py(), Given::new(source)?);
    let loaded =
        runner::run(py, || Ok(formats::read_users_with(path, &given.source, &place_options(height))?))?;
    notify(py, loaded.warnings)?;
    let rows = loaded.value;
    let names: Vec<_> = rows.iter().map(|row| &row.name).collect();
    let tiers = PyArray1::from_iter(py, rows.iter().map(|row| row.tier as i64));
    let places = results::places(py, rows.iter().map(|row| row.place))?;
    record!(
        py,
        "Users",
        names = names,
        places = places,
        tiers = tiers,
        radius = PyArray1::from_iter(py, rows.iter().map(|row| row.radius))
    )
}

/// The bytes that set a real panel to a Configuration, or to reflection coefficients.
///
/// `format` is "opensourceris" or "openris", whose `tile` is from 1, the default, to 3. `panel` picks one of several,
/// from 0.
#[pyfunction]
#[pyo3(signature = (configuration, source, format, *, panel=None, tile=None))]
pub(crate) fn export<'py>(
    configuration: &Object<'py>,
    source: &Object<'py>,
    format: &str,
    panel: Option<f64>,
    tile: Option<f64>,
) -> Result<Bound<'py, PyBytes>> {
    let (py, given) = (source.py(), Given::new(source)?);
    let reflection = Reflection::new(configuration, &given.source, &ConfigOptions::default())?;
    let tile = tile.map(|tile| arrays::byte(tile, "tile")).transpose()?;
    let format = WireFormat::named(format, tile).map_err(invalid)?;
    let panel = panel.map(|index| arrays::whole(index, "panel")).transpose()?;
    let message =
        runner::run(py, || Ok(format.encode(&given.source, reflection.coefficients().view(), panel)?))?;
    warn(py, &message.warnings)?;
    Ok(PyBytes::new(py, &message.bytes))
}
