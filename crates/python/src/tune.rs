//! `tune`.

use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use scrooge_devices::DeviceOptions;
use scrooge_em_physics as physics;
use scrooge_estimation::{Tuner, Tuning};
use scrooge_formats::TuningLog;

use crate::configuration::Configuration;
use crate::error::{Result, notify};
use crate::object::Object;
use crate::results::record;
use crate::source::Given;
use crate::{arrays, device, runner};

/// The best pattern that so many `readings` find for one receiver, as Tuned. It needs no geometry.
///
/// `meter(pattern)` gets each element's state as an array of integers, and returns the power in dBm. It sets the panel
/// itself, unless `device` names one as for `send`. With a `log`, every reading is in that file before the next is
/// taken, and a run that was stopped goes on from it. `strategy` may also be "one-at-a-time" or "sample-mean".
#[pyfunction]
#[pyo3(signature = (source, meter, readings, *, bits=None, log=None, device=None, strategy="learned", seed=0))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub(crate) fn tune<'py>(
    source: &Object<'py>,
    meter: &Object<'py>,
    readings: f64,
    bits: Option<f64>,
    log: Option<PathBuf>,
    device: Option<&str>,
    strategy: &str,
    seed: u64,
) -> Result<Object<'py>> {
    let (py, given, mut tuning) =
        (source.py(), Given::new(source)?, Tuning::new(arrays::whole(readings, "readings")?));
    (tuning.bits, tuning.strategy, tuning.seed) =
        (bits.map(arrays::bits).transpose()?, strategy.parse()?, seed);
    let mut tuner = Tuner::new(given.source.surface(), tuning)?;
    let mut device =
        device.map(|address| device::open(py, address, &given, &DeviceOptions::default())).transpose()?;
    let mut log = log.map(|path| TuningLog::resume(path, &mut tuner)).transpose()?;
    notify(py, log.iter().flat_map(|log| &log.warnings))?;
    let states = tuner.states().clone();
    let mut show = |pattern: &[u8]| -> Result<()> {
        let coefficients = physics::Configuration::new(states.clone(), pattern)?.coefficients();
        Ok(device.iter_mut().try_for_each(|device| device.set(coefficients.view()))?)
    };
    while let Some(pattern) =
        runner::run(py, || tuner.next_pattern()?.map(|pattern| show(&pattern).map(|()| pattern)).transpose())?
    {
        // Signed, so that a meter's 1 - 2 * pattern does not wrap.
        let power_dbm = meter
            .call1((PyArray1::from_iter(py, pattern.iter().map(|&state| i64::from(state))),))?
            .extract()?;
        tuner.record(&pattern, power_dbm)?;
        log.iter_mut().try_for_each(|log| log.value.add(&pattern, power_dbm))?;
    }
    let tuned = runner::run(py, || {
        let tuned = tuner.best()?;
        show(&tuned.configuration.indices().to_vec()).map(|()| tuned)
    })?;
    notify(py, &tuned.warnings)?;
    record!(
        py,
        "Tuned",
        configuration = Configuration::of(tuned.configuration, given.source.surface().shapes()),
        readings = tuned.readings,
        power_dbm = tuned.power_dbm,
        start_dbm = tuned.start_dbm,
    )
}
