//! What a user says about the numbers of a configuration.

use std::fmt;
use std::str::FromStr;

use scrooge_em_physics::Bits;

use crate::error::{Error, Origin, quoted};

/// What the numbers of a configuration are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConfigAs {
    /// Reflection coefficients, with 0 for off.
    Coefficients,
    /// Indices of states, counted from 0.
    States,
    /// Indices of states, counted from 1 as in MATLAB.
    StatesFrom1,
    /// Phases in radians.
    Radians,
    /// Phases in degrees.
    Degrees,
}

impl ConfigAs {
    /// Every meaning.
    pub const ALL: &[Self] =
        &[Self::Coefficients, Self::States, Self::StatesFrom1, Self::Radians, Self::Degrees];

    /// Its name on the command line and in Python, which `parse` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Coefficients => "coefficients",
            Self::States => "states",
            Self::StatesFrom1 => "states-from-1",
            Self::Radians => "radians",
            Self::Degrees => "degrees",
        }
    }

    /// The unit of phase that a title, a heading or the name of an array speaks of.
    pub(super) fn named_in(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        // In "beam at 30 degrees" the unit is that of a direction.
        let is_of_phase = |line: &&str| {
            !line.contains(|c: char| c.is_ascii_digit())
                || line.contains("phase in ")
                || line.contains("phases in ")
        };
        let words =
            || text.lines().filter(is_of_phase).flat_map(|line| line.split(|c: char| !c.is_alphabetic()));
        let has = |units: [&str; 2]| words().any(|word| units.contains(&word));
        match (has(["deg", "degrees"]), has(["rad", "radians"])) {
            (true, false) => Some(Self::Degrees),
            (false, true) => Some(Self::Radians),
            _ => None,
        }
    }
}

impl fmt::Display for ConfigAs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for ConfigAs {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let wanted = name.to_lowercase().replace('_', "-");
        Self::ALL.iter().copied().find(|known| known.name() == wanted).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|known| known.name()).collect();
            Origin::new("config_as").error(format!("{} is not one of {}", quoted(name), names.join(", ")))
        })
    }
}

/// How the numbers of a configuration are to be taken. By default they must speak for themselves.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ConfigOptions {
    /// What they are.
    pub config_as: Option<ConfigAs>,
    /// The bits of the states that they name, or that their phases are rounded to. Measured states need none.
    pub bits: Option<Bits>,
}
