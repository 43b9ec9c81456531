//! The search for paths, which knows no frequency.
//!
//! `beams` and `launch` propose chains of mirrors for a source. `tracer` then finds exactly which points of a grid a
//! chain reaches and what it crosses on the way, so a proposal that is wrong costs time and nothing else.

mod beams;
mod chains;
mod images;
mod launch;
mod paths;
mod raster;
mod tracer;

pub use images::Images;
pub use paths::{Path, Paths};
pub(crate) use paths::{Route, Run, Step};
