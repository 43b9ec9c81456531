//! What a search is for.
//!
//! An [`Objective`] turns the users' fields into a score, and says which way each field should move. [`Fair`] and
//! [`Floors`] do so for any [`Measure`] of how well one user is served.

mod fair;
mod floors;
mod interface;
mod measure;

pub(crate) use self::fair::Fair;
pub(crate) use self::floors::Floors;
pub(crate) use self::interface::{Objective, Progress};
pub(crate) use self::measure::{Amplitudes, Measure};
