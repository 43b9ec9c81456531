//! What a column's heading says: its name and its unit.

use super::split::{Record, Records, Separator};

/// Words that say nothing of which column it is, as in `pos_x` or `x in mm`.
const FILLERS: [&str; 7] = ["pos", "position", "coord", "coordinate", "user", "ue", "in"];

/// No column is called by more characters, so no more of a cell is looked at.
const LONGEST_HEADING: usize = 100;

/// A unit of length or angle, as a fraction of a metre or a degree so that 750 mm is exactly 0.75 m.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    times: f64,
    per: f64,
}

impl Unit {
    /// The metre or the degree.
    pub const BASE: Self = Self { times: 1.0, per: 1.0 };
    pub const MILLIMETRE: Self = Self { times: 1.0, per: 1e3 };
    pub const LENGTHS: &str = "m, cm, mm, km, in or ft";
    pub const ANGLES: &str = "deg or rad";

    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase().replace("meter", "metre");
        let text = text.strip_prefix("in ").unwrap_or(&text);
        let (times, per) =
            match text.strip_suffix("metres").map_or(text.into(), |start| format!("{start}metre")).as_str() {
                "m" | "metre" => return Some(Self::BASE),
                "mm" | "millimetre" => return Some(Self::MILLIMETRE),
                "cm" | "centimetre" => (1.0, 100.0),
                "km" | "kilometre" => (1e3, 1.0),
                "in" | "inch" | "inches" => (254.0, 1e4),
                "ft" | "foot" | "feet" => (3048.0, 1e4),
                _ => return None,
            };
        Some(Self { times, per })
    }

    pub fn parse_angle(text: &str) -> Option<Self> {
        match &*text.trim_matches(|c: char| !c.is_alphabetic() && c != '°').to_lowercase() {
            "°" | "deg" | "degree" | "degrees" => Some(Self::BASE),
            "rad" | "radian" | "radians" => Some(Self { times: 180.0, per: std::f64::consts::PI }),
            _ => None,
        }
    }

    pub fn convert(self, value: f64) -> f64 {
        value * self.times / self.per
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
    /// Whether it has this name, without its unit or with it.
    pub fn is_called(&self, name: &str) -> bool {
        name.strip_prefix(&self.name)
            .is_some_and(|rest| rest.is_empty() || Some(rest) == self.unit.as_deref())
    }

    pub fn parse(cell: &str) -> Self {
        let cell: String = cell.chars().take(LONGEST_HEADING).flat_map(char::to_lowercase).collect();
        let (name, bracketed) = cell.split_once(['(', '[', '{']).unwrap_or((&cell, ""));
        let mut words: Vec<_> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
        let bracketed = bracketed.trim_matches(|c: char| !c.is_alphanumeric() && c != '°');
        let unit = match words[..] {
            _ if !bracketed.is_empty() => Some(bracketed),
            [_, .., last] if Unit::parse(last).or(Unit::parse_angle(last)).is_some() => words.pop(),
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
