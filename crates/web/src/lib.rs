#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod assets;
mod coarse;
mod design;
mod downloads;
mod error;
mod first_design;
mod guard;
mod map;
mod outcome;
mod questions;
mod recent;
mod routes;
mod server;
mod start;
mod walls;
mod workbench;
mod workers;

pub use error::{Error, Result};
pub use scrooge_em_physics as em_physics;
pub use scrooge_formats as formats;
pub use server::{Options, Server};
