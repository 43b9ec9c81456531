//! The section `[room]`.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Point;

/// One of a room's six walls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Wall {
    /// At x = 0.
    X0,
    /// At the largest x.
    X1,
    /// At y = 0.
    Y0,
    /// At the largest y.
    Y1,
    /// At z = 0.
    Floor,
    /// At the largest z.
    Ceiling,
}

impl Wall {
    /// The axis that it is normal to, and whether it is at that axis's far end.
    pub(crate) fn axis_and_side(self) -> (usize, bool) {
        (self as usize / 2, self as usize % 2 == 1)
    }
}

impl fmt::Display for Wall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["x0", "x1", "y0", "y1", "floor", "ceiling"][*self as usize])
    }
}

/// A box with one corner at the origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RoomSpec {
    /// The opposite corner.
    pub size: Point,
    /// The amplitude that each wall reflects, from −1 to 1. Walls that are not named absorb.
    #[serde(default)]
    pub reflectivity: BTreeMap<Wall, f64>,
}

impl RoomSpec {
    /// A room whose walls absorb.
    pub fn new(size: Point) -> Self {
        Self { size, reflectivity: BTreeMap::new() }
    }
}
