//! The options that name a real panel.

use std::time::Duration;

use anyhow::Result;
use clap::Args;
use scrooge_devices::Device;
use scrooge_formats::SourceFile;

use crate::terminal::{as_options, warn};
use crate::values;

#[derive(Debug, Args)]
pub struct DeviceOptions {
    /// A real panel to set: opensourceris:PORT or openris:HOST:PORT
    #[arg(long)]
    device: Option<String>,
    /// The OpenRIS tile of the first panel, from 1 to 3; further panels go to the next tiles [default: 1]
    #[arg(long, value_name = "N", requires = "device")]
    tile: Option<u8>,
    /// The wait for each of the panel's answers, in each of three attempts [default: 1]
    #[arg(long, value_name = "SECONDS", requires = "device", value_parser = values::seconds)]
    device_timeout: Option<Duration>,
}

impl DeviceOptions {
    /// The device, if one is named, as all of the file's panels or as one of them.
    pub fn open(&self, file: &SourceFile, panel: Option<usize>) -> Result<Option<Device>> {
        let Some(address) = &self.device else { return Ok(None) };
        let mut options = scrooge_devices::DeviceOptions::default();
        (options.panel, options.tile, options.timeout) =
            (panel, self.tile, self.device_timeout.unwrap_or(options.timeout));
        let device = Device::new(address, file.source().clone(), &options)
            .map_err(|error| as_options(error, &["panel", "tile"]))?;
        warn(device.warnings());
        Ok(Some(device))
    }
}
