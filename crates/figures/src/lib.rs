#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod beam_pattern;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod draw;
mod error;
mod figure;
mod map;
mod placement;
mod predictions;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod report;
mod room;
mod spectrum;
mod unfolded;

pub use error::{Error, Result};
pub use figure::Figure;
pub use map::Marks;
#[doc(inline)]
pub use report::{check_study_folder, write_study};
pub use scrooge_codebook as codebook;
pub use scrooge_em_physics as em_physics;
pub use scrooge_eval as eval;
pub use scrooge_formats as formats;
pub use scrooge_orchestration as orchestration;
pub use unfolded::Panels;
