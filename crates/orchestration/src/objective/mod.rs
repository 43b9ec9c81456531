//! What a search is for.
//!
//! A [`Criterion`] turns the users' fields into a score, and says which way each field should move. [`Fair`] and
//! [`Floors`] do so for any [`Measure`] of how well one user is served, and [`Rates`] for users who interfere.

mod choice;
mod coverage;
mod fair;
mod floors;
mod interface;
mod measure;
mod rates;

pub use self::choice::Objective;
pub(crate) use self::coverage::{Covered, Share};
pub(crate) use self::fair::Fair;
pub(crate) use self::floors::Floors;
pub(crate) use self::interface::{Criterion, Progress, Slope, normalised};
pub(crate) use self::measure::{Amplitudes, MatchedBeams, Measure};
pub(crate) use self::rates::Rates;
