use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::config::ConfigOptions;
use crate::device::DeviceOptions;
use crate::files;
use crate::options::SOURCE;
use crate::terminal::print;

/// Set a real panel to a configuration, and wait until it has acknowledged
#[derive(Debug, clap::Args)]
#[command(mut_arg("device", |device| device.required(true)), after_help = "\
With a panel on a serial port, or on the network:
    scrooge send lab.toml --config lab.npy --device opensourceris:/dev/ttyUSB0
    scrooge send tile.toml --config tile.npy --device openris:HOST:13591 --tile 2")]
pub struct Send {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    config: ConfigOptions,
    #[command(flatten)]
    device: DeviceOptions,
    /// Only this one of the scene's panels, counted from 0
    #[arg(long, value_name = "N")]
    panel: Option<usize>,
}

impl Send {
    pub fn run(self) -> Result<()> {
        let file = files::open(&self.source)?;
        let mut device = self.device.open(&file, self.panel)?.context("give --device")?;
        device.set(self.config.read(&file)?.view())?;
        print(|out| writeln!(out, "The panel has acknowledged."))
    }
}
