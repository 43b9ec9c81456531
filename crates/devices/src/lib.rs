#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod device;
mod driver;
mod error;
mod meter;
mod open_ris;
mod open_source_ris;

pub use device::{Device, DeviceOptions};
pub use error::{Error, Result};
pub use meter::Meter;
pub use scrooge_formats as formats;
