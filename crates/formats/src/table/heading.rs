//! What a column's heading says: its name and its unit.

use super::split::{Record, Records, Separator};

/// Words that say nothing of which column it is, as in `pos_x` or `x in mm`.
const FILLERS: [&str; 7] = ["pos", "position", "coord", "coordinate", "user", "ue", "in"];

/// A unit of length, as a fraction of a metre so that 750 mm is exactly 0.75 m.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    metres: f64,
    per: f64,
}

impl Unit {
    pub const METRE: Self = Self { metres: 1.0, per: 1.0 };
    pub const MILLIMETRE: Self = Self { metres: 1.0, per: 1e3 };
    pub const KNOWN: &str = "m, cm, mm, km, in or ft";

    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase().replace("meter", "metre");
        let text = text.strip_prefix("in ").unwrap_or(&text);
        let (metres, per) =
            match text.strip_suffix("metres").map_or(text.into(), |start| format!("{start}metre")).as_str() {
                "m" | "metre" => return Some(Self::METRE),
                "mm" | "millimetre" => return Some(Self::MILLIMETRE),
                "cm" | "centimetre" => (1.0, 100.0),
                "km" | "kilometre" => (1e3, 1.0),
                "in" | "inch" | "inches" => (254.0, 1e4),
                "ft" | "foot" | "feet" => (3048.0, 1e4),
                _ => return None,
            };
        Some(Self { metres, per })
    }

    pub fn in_metres(self, value: f64) -> f64 {
        value * self.metres / self.per
    }
}

#[derive(Debug)]
pub(super) struct Heading {
    /// In lower case, without its unit.
    pub name: String,
    /// What stood in brackets, or a unit after the name.
    pub unit: Option<String>,
}

impl Heading {
    fn parse(cell: &str) -> Self {
        let cell = cell.to_lowercase();
        let (name, bracketed) = cell.split_once(['(', '[', '{']).unwrap_or((&cell, ""));
        let mut words: Vec<_> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
        let bracketed = bracketed.trim_matches(|c: char| !c.is_alphanumeric() && c != '°');
        let unit = match words[..] {
            _ if !bracketed.is_empty() => Some(bracketed),
            [_, .., last] if Unit::parse(last).is_some() => words.pop(),
            _ => None,
        };
        if words.iter().any(|word| !FILLERS.contains(word)) {
            words.retain(|word| !FILLERS.contains(word));
        }
        Self { name: words.concat(), unit: unit.map(str::to_owned) }
    }

    /// The headings of a record, which may be a comment as `numpy.savetxt` writes it.
    pub fn all(record: &Record<'_>, separator: Separator) -> Vec<Self> {
        let uncommented = record.comment().and_then(|text| Records::new(text, separator).next());
        let mut cells: Vec<String> = Vec::new();
        for cell in &uncommented.as_ref().unwrap_or(record).cells {
            match cells.last_mut() {
                Some(name) if separator == Separator::Spaces && cell.starts_with(['(', '[']) => {
                    name.push_str(cell)
                }
                _ => cells.push(cell.to_string()),
            }
        }
        cells.iter().map(|cell| Self::parse(cell)).collect()
    }
}
