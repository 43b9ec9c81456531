//! The files that the command line reads and writes.

use std::path::PathBuf;

use ndarray::Array2;
use num_complex::Complex64;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use scrooge_formats::{self as formats, WireFormat};

use crate::configuration::{Configuration, Reflection};
use crate::error::{Result, invalid, warn};
use crate::object::Object;
use crate::results::{self, record};
use crate::source::Given;
use crate::{arrays, runner};

/// Reads a reflection coefficient for each element of a Scene or Codebook, with 0 for off.
///
/// The file is an .npy array, a .mat from `write_config`, a table `panel,row,col,state,re,im`, a table of 0 and 1, or
/// patterns in hex, of which `pattern` picks one, counted from 0.
#[pyfunction]
#[pyo3(signature = (path, source, *, pattern=None))]
pub(crate) fn read_config<'py>(
    path: PathBuf,
    source: &Object<'py>,
    pattern: Option<f64>,
) -> Result<Bound<'py, PyArray1<Complex64>>> {
    let (py, given) = (source.py(), Given::new(source)?);
    let pattern = pattern.map(|index| arrays::whole(index, "pattern")).transpose()?;
    Ok(runner::run(py, || Ok(formats::read_config(path, given.source.surface(), pattern)?))?.into_pyarray(py))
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

/// Reads a table with the columns x, y and z, or an .npy array, as (points, 3) in metres.
#[pyfunction]
pub(crate) fn read_points(py: Python<'_>, path: PathBuf) -> Result<Bound<'_, PyArray2<f64>>> {
    let points = runner::run(py, || Ok(formats::Points::read(path)?))?;
    Ok(Array2::from(points.positions().to_vec()).into_pyarray(py))
}

/// Reads a table with the columns name, x, y, z and tier, as the Users of a Scene or Codebook.
#[pyfunction]
pub(crate) fn read_users<'py>(path: PathBuf, source: &Object<'py>) -> Result<Object<'py>> {
    let (py, given) = (source.py(), Given::new(source)?);
    let rows = runner::run(py, || Ok(formats::read_users(path, &given.source)?))?;
    let names: Vec<_> = rows.iter().map(|row| &row.name).collect();
    let tiers = PyArray1::from_iter(py, rows.iter().map(|row| row.tier as i64));
    let places = results::places(py, rows.iter().map(|row| row.place))?;
    record!(py, "Users", names = names, places = places, tiers = tiers)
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
    let (py, given, reflection) = (source.py(), Given::new(source)?, Reflection::new(configuration)?);
    let tile = tile.map(|tile| arrays::byte(tile, "tile")).transpose()?;
    let format = WireFormat::named(format, tile).map_err(invalid)?;
    let panel = panel.map(|index| arrays::whole(index, "panel")).transpose()?;
    let message =
        runner::run(py, || Ok(format.encode(&given.source, reflection.coefficients().view(), panel)?))?;
    warn(py, &message.warnings)?;
    Ok(PyBytes::new(py, &message.bytes))
}
