//! What a search is for.
//!
//! An [`Objective`] turns the users' fields into a score, and says which way each field should move. [`Fair`] and
//! [`Floors`] do so for any [`Measure`] of how well one user is served.

mod coverage;
mod fair;
mod floors;
mod interface;
mod measure;

pub(crate) use self::coverage::{Covered, Share};
pub(crate) use self::fair::Fair;
pub(crate) use self::floors::Floors;
pub(crate) use self::interface::{Objective, Progress, normalised};
pub(crate) use self::measure::{Amplitudes, Measure};
