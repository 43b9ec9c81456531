//! Real panels.

use std::time::Duration;

use pyo3::prelude::*;
use scrooge_devices::{Device, DeviceOptions};
use scrooge_formats::ConfigOptions;

use crate::error::{Result, invalid, notify};
use crate::object::Object;
use crate::reflection::Reflection;
use crate::source::Given;
use crate::{arrays, runner};

pub(crate) fn open(py: Python<'_>, address: &str, given: &Given, options: &DeviceOptions) -> Result<Device> {
    let device = Device::new(address, given.source.clone(), options)?;
    notify(py, device.warnings())?;
    Ok(device)
}

/// Sets a real panel to a configuration of a Scene or Codebook, and returns when it has acknowledged.
///
/// `device` is "opensourceris:PORT" or "openris:HOST:PORT". `panel` picks one of several, from 0, and `tile` is that of
/// OpenRIS, from 1. After three attempts, each with `timeout` seconds for every answer, it raises OSError.
#[pyfunction]
#[pyo3(signature = (configuration, source, device, *, panel=None, tile=None, timeout=1.0))]
pub(crate) fn send(
    configuration: &Object<'_>,
    source: &Object<'_>,
    device: &str,
    panel: Option<f64>,
    tile: Option<f64>,
    timeout: f64,
) -> Result<()> {
    let (py, given, mut options) = (source.py(), Given::new(source)?, DeviceOptions::default());
    let reflection = Reflection::new(configuration, &given.source, &ConfigOptions::default())?;
    options.panel = panel.map(|index| arrays::whole(index, "panel")).transpose()?;
    options.tile = tile.map(|tile| arrays::byte(tile, "tile")).transpose()?;
    options.timeout = Duration::try_from_secs_f64(timeout)
        .map_err(|_| invalid(format!("timeout is {timeout}, but must be in seconds")))?;
    let mut device = open(py, device, &given, &options)?;
    runner::run(py, || Ok(device.set(reflection.coefficients().view())?))
}
