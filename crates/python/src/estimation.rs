//! `learn` and `calibrate`.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use scrooge_estimation::{self as estimation, Receiver};

use crate::codebook::Codebook;
use crate::error::{Result, notify};
use crate::object::Object;
use crate::results::record;
use crate::scene::Scene;
use crate::{arrays, keywords, log, runner};

/// The channels that a log of patterns and readings shows, as Learned. Its `codebook` serves any Orchestrator or Study.
///
/// `log` is a file, a pandas table or a dict, with the columns `pattern` and `power_dbm` (or `re` and `im`), and
/// `receiver` or `x`, `y` and `z` if there are several. A pattern is text, or an array of states. A reading of NaN is
/// only predicted. Of the scene it uses the panels' rows and columns, the elements' states and the noise.
#[pyfunction]
#[pyo3(signature = (scene, log, *, bits=None, progress=None))]
pub(crate) fn learn<'py>(
    scene: &Bound<'py, Scene>,
    log: &Object<'py>,
    bits: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> Result<Object<'py>> {
    let (py, Scene { core, settings }) = (log.py(), scene.get());
    let log = log::read(log, core.element_count())?;
    let bits = log.bits(core.surface(), bits.map(arrays::bits).transpose()?)?;
    let (learned, codebook) = runner::run_with_caller(py, |caller| {
        let learned = estimation::learn_with_progress(core, bits, &log.readings, caller.progress(progress))
            .map_err(|error| log.blame(error))?;
        let codebook = Codebook::new(settings.apply_to(learned.compiler())?.compile()?)?;
        Ok((learned, codebook))
    })?;
    notify(py, &learned.warnings)?;
    let column = |of: fn(&Receiver) -> f64| PyArray1::from_iter(py, learned.receivers.iter().map(of));
    record!(
        py,
        "Learned",
        codebook = codebook,
        names = learned.receivers.iter().map(|receiver| &receiver.name).collect::<Vec<_>>(),
        error_db = column(|receiver| receiver.error_db),
        mean_error_db = column(|receiver| receiver.mean_error_db),
        best_dbm = column(|receiver| receiver.best_dbm),
        predicted_dbm = learned.predicted_dbm.into_pyarray(py),
    )
}

/// The Calibration of a scene to a log with the columns `x`, `y` and `z`, given as for `learn`.
///
/// `tx_x`, `tx_y` and `tx_z` give a transmitter that moves. The fitted values describe the log, and may not carry over.
#[pyfunction]
#[pyo3(signature = (scene, log, *, bits=None, progress=None))]
pub(crate) fn calibrate<'py>(
    scene: &Bound<'py, Scene>,
    log: &Object<'py>,
    bits: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> Result<Object<'py>> {
    let (py, Scene { core, settings }) = (log.py(), scene.get());
    let log = log::read(log, core.element_count())?;
    let bits = log.bits(core.surface(), bits.map(arrays::bits).transpose()?)?;
    let found = runner::run_with_caller(py, |caller| {
        Ok(estimation::calibrate_with_progress(core, bits, &log.readings, caller.progress(progress))
            .map_err(|error| log.blame(error))?)
    })?;
    notify(py, &found.warnings)?;
    record!(
        py,
        "Calibration",
        error_db = found.error_db,
        peak_error_db = found.peak_error_db,
        initial_error_db = found.initial_error_db,
        scene_error_db = found.scene_error_db,
        terms = keywords::to_python(py, &found.terms)?,
        fitted = keywords::to_python(py, &found.fitted)?,
        measured_dbm = PyArray1::from_iter(
            py,
            log.readings.iter().map(|reading| reading.power_dbm().unwrap_or(f64::NAN))
        ),
        predicted_dbm = found.predicted_dbm.into_pyarray(py),
        kept_back_dbm = found.kept_back_dbm.into_pyarray(py),
        scene = Scene { core: found.scene, settings: settings.clone() },
    )
}
