//! The sections `[[panel]]`.

use serde::{Deserialize, Serialize};

use crate::{Point, Wall};

/// The spacing of a panel's elements.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a pitch is one number, or [across, down]")]
#[non_exhaustive]
pub enum Pitch {
    /// The same both ways.
    Square(f64),
    /// Across, then down.
    Oblong([f64; 2]),
}

/// A grid of elements: on a `wall`, or anywhere with a `center` and a `facing`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PanelSpec {
    /// The number of rows. Row 0 is on top.
    pub rows: usize,
    /// The number of columns. Column 0 is on the left, seen from the front.
    pub cols: usize,
    /// The elements' spacing in metres. By default a quarter of a wavelength.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pitch: Option<Pitch>,
    /// The wall that it is centred on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wall: Option<Wall>,
    /// Its middle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub center: Option<Point>,
    /// Its normal, of any length, toward the side that it serves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub facing: Option<Point>,
    /// Toward row 0, made perpendicular to `facing`. By default +z, or +y for a level panel.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub up: Option<Point>,
}

impl PanelSpec {
    /// A panel centred on a wall, facing the room.
    pub fn on_wall(wall: Wall, rows: usize, cols: usize) -> Self {
        Self { rows, cols, pitch: None, wall: Some(wall), center: None, facing: None, up: None }
    }

    /// A panel anywhere.
    pub fn at(center: Point, facing: Point, rows: usize, cols: usize) -> Self {
        Self { rows, cols, pitch: None, wall: None, center: Some(center), facing: Some(facing), up: None }
    }
}
