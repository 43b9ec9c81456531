//! One receiver's channel from its readings: the fit that learning and tuning share.
//!
//! The channel across a panel is a few plane waves plus a scatter at each element, which a ridge holds small.
//! Without waves that is plain ridge regression, so a channel that is not sparse loses nothing.

mod data;
mod grid;
mod lbfgs;
mod model;
mod patterns;
mod search;

pub use data::Data;
pub use grid::Grid;
pub use model::{Fit, Linear};
pub use patterns::Alphabet;
pub use search::Search;
