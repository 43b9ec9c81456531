//! Checks on settings and arrays that NaN cannot walk past.

use std::ops::RangeInclusive;

use crate::{Error, Result};

pub fn within(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(key, format!("is {value}, but must be from {} to {}", range.start(), range.end())))
}

pub fn positive(key: &str, value: f64) -> Result<()> {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    Err(Error::invalid(key, format!("is {value}, but must be a finite number above 0")))
}

pub fn length(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}

/// `finite` says of each value whether it is.
pub fn finite(what: &'static str, finite: impl IntoIterator<Item = bool>) -> Result<()> {
    finite
        .into_iter()
        .position(|finite| !finite)
        .map_or(Ok(()), |index| Err(Error::NotFinite { what, index }))
}

pub fn at_most(what: &'static str, count: u128, limit: usize) -> Result<()> {
    if count <= limit as u128 { Ok(()) } else { Err(Error::TooMany { what, count, limit }) }
}
