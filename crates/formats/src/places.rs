//! The ways in which a table says where things are.

use scrooge_em_physics::{Panel, Point, Scene};

use crate::error::Result;
use crate::table::{Column, Table};

pub(crate) const X: Column = Column::length(&["x"]);
pub(crate) const Y: Column = Column::length(&["y"]);
pub(crate) const Z: Column = Column::length(&["z"]);
pub(crate) const AZIMUTH: Column = Column::angle(&["azimuth", "az", "azim"]);
pub(crate) const ELEVATION: Column = Column::angle(&["elevation", "el", "elev"]).optional();
pub(crate) const DISTANCE: Column = Column::length(&["distance", "range", "dist", "r"]);
pub(crate) const PANEL: Column = Column::number(&["panel"]).optional();

/// What a table of points or users leaves to be said.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PlaceOptions {
    /// The z, in metres, of every row that gives only x and y.
    pub height: Option<f64>,
    /// The radius, in metres, of every user who gives none.
    pub radius: f64,
}

/// How a table gives positions, in the columns from some index on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coordinates {
    /// [`X`], [`Y`] and [`Z`], which may be optional.
    Cartesian,
    /// [`AZIMUTH`], [`ELEVATION`], [`DISTANCE`] and [`PANEL`].
    FromPanel,
}

impl Coordinates {
    /// The position in this row. `first` is the index of the first of its columns.
    pub fn read(
        self,
        table: &mut Table<'_>,
        first: usize,
        scene: Option<&Scene>,
        options: &PlaceOptions,
    ) -> Result<Point> {
        if self == Self::FromPanel {
            let panel = panel(table, first + 3, scene)?;
            let elevation = if table.has(first + 1) { table.number(first + 1)? } else { 0.0 };
            let (azimuth, distance) = (table.number(first)?, table.number(first + 2)?);
            if elevation.abs() > 90.0 + 1e-3 {
                return Err(table.error(format!("elevation is {elevation}°, but must be from -90° to 90°")));
            }
            if distance <= 0.0 {
                return Err(table.error(format!("distance is {distance}, but must be above 0")));
            }
            return Ok(panel.point_toward(azimuth.to_radians(), elevation.to_radians(), distance));
        }
        let (x, y) = (table.number(first)?, table.number(first + 1)?);
        match options.height {
            Some(height) if !height.is_finite() => {
                Err(table.error(format!("`height` is {height}, but must be finite")))
            }
            Some(height) => Ok([x, y, table.optional_number(first + 2)?.unwrap_or(height)]),
            None => Ok([x, y, table.number(first + 2)?]),
        }
    }
}

fn panel<'s>(table: &Table<'_>, column: usize, scene: Option<&'s Scene>) -> Result<&'s Panel> {
    let panels = scene.map(Scene::panels).unwrap_or_default();
    match panels {
        [] => Err(table.error("azimuth and distance are measured from a panel, which needs a scene that has one")),
        [only] if !table.has(column) => Ok(only),
        _ if !table.has(column) => Err(table.error(format!(
            "the scene has {} panels; add a column `panel` that says, from 0, which one the angles are measured from",
            panels.len()
        ))),
        _ => {
            let index = table.index(column)?;
            panels.get(index).ok_or_else(|| table.error(format!("the scene has no panel {index}, counted from 0")))
        }
    }
}

/// What to say of a table that has x and y alone.
pub(crate) const NO_HEIGHT: &str = "the table has no column z; add one, or give one `height` for all rows";
