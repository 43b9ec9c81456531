//! What a reader asks of a table's column.

use super::heading::{Heading, Unit};
use crate::error::quoted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Length,
    Angle,
    Number,
    Text,
}

/// A column that a [`TableFile`](super::TableFile) is searched for.
///
/// Its names are the documented heading, then others that are understood, all in lower case. Case, spaces and
/// punctuation do not count in a heading, so `power_dbm` also finds `Power (dBm)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column {
    names: &'static [&'static str],
    pub(super) kind: Kind,
    pub(super) is_optional: bool,
}

impl Column {
    /// Plain numbers.
    pub const fn number(names: &'static [&'static str]) -> Self {
        Self { names, kind: Kind::Number, is_optional: false }
    }

    /// Lengths, which are given in metres whatever unit the header names.
    pub const fn length(names: &'static [&'static str]) -> Self {
        Self { kind: Kind::Length, ..Self::number(names) }
    }

    /// Angles, which are given in degrees also where the header says radians.
    pub const fn angle(names: &'static [&'static str]) -> Self {
        Self { kind: Kind::Angle, ..Self::number(names) }
    }

    /// Any text.
    pub const fn text(names: &'static [&'static str]) -> Self {
        Self { kind: Kind::Text, ..Self::number(names) }
    }

    /// The same column, which a table need not have.
    #[must_use]
    pub const fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.names.first().unwrap_or(&"")
    }

    /// The places of the headings that have the best of this column's names.
    pub(super) fn places(&self, headings: &[Heading]) -> Vec<usize> {
        let called = |name: &&str| {
            let name = name.replace(['_', ' '], "");
            (0..headings.len()).filter(|&index| headings[index].is_called(&name)).collect::<Vec<_>>()
        };
        self.names.iter().map(called).find(|places| !places.is_empty()).unwrap_or_default()
    }

    /// A unit that this column's values can be converted from.
    pub(super) fn unit(&self, text: &str) -> Option<Unit> {
        match self.kind {
            Kind::Length => Unit::parse(text),
            Kind::Angle => Unit::parse_angle(text),
            Kind::Number | Kind::Text => None,
        }
    }

    /// Its place among the headings, and its unit there.
    pub(super) fn slot(&self, headings: &[Heading]) -> Result<Option<(usize, Unit)>, String> {
        let name = self.name();
        let index = match self.places(headings)[..] {
            [] => return Ok(None),
            [index] => index,
            [first, second, ..] => {
                return Err(format!("columns {} and {} are both {name}; rename one", first + 1, second + 1));
            }
        };
        let known = match self.kind {
            Kind::Length => Unit::LENGTHS,
            Kind::Angle => Unit::ANGLES,
            Kind::Number | Kind::Text => return Ok(Some((index, Unit::BASE))),
        };
        let Some(unit) = &headings[index].unit else { return Ok(Some((index, Unit::BASE))) };
        let unknown = || format!("the unit {} of {name} is not one of {known}", quoted(unit));
        Ok(Some((index, self.unit(unit).ok_or_else(unknown)?)))
    }
}

/// The columns that a table must have.
pub(super) fn needed(columns: &[Column]) -> impl Iterator<Item = &Column> {
    columns.iter().filter(|column| !column.is_optional)
}
