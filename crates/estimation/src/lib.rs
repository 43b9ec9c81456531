#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod calibrate;
mod channel;
mod error;
mod folds;
mod learn;
mod reading;
mod simulated;
mod tune;

pub use calibrate::{Background, Calibration, Fitted, Term, TermTrial, calibrate, calibrate_with_progress};
pub use error::{Error, Result};
pub use learn::{Learned, Receiver, learn, learn_with_progress};
pub use reading::{Reading, Value};
pub use scrooge_codebook as codebook;
pub use scrooge_em_physics as em_physics;
pub use simulated::SimulatedPanel;
pub use tune::{Strategy, Tuned, Tuner, Tuning};
