//! The map under the floor plan, coarse or fine.

use std::sync::Arc;

use ndarray::Array2;
use scrooge_em_physics::{Axis, FLOOR_DB, Plane, Radiation, Scene, decibels, gain_db};
use serde::{Deserialize, Serialize};

use crate::coarse::{Pace, interlaced};
use crate::design::Design;
use crate::recent::Recent;
use crate::workbench::Workbench;
use crate::{Error, Result};

/// The most pixels along a map's longer side.
pub(crate) const FINEST: usize = 400;
/// A building's map is shared among the threads by tiles, and up to this side it has too few to keep them busy.
const FEW_TILES: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Quantity {
    #[default]
    Snr,
    LocalMean,
    /// Of the local mean, over no panel.
    Gain,
}

#[derive(Debug)]
pub(crate) struct Map {
    pub plane: Plane,
    pub levels: Array2<f64>,
}

/// A map as the page reads it.
#[derive(Serialize)]
pub(crate) struct ShownMap {
    min: [f64; 2],
    max: [f64; 2],
    pixels: [usize; 2],
    /// In dB, row by row from the smallest y. `None` where there is no field.
    levels: Vec<Option<f32>>,
}

#[derive(Debug)]
pub(crate) struct Mapper {
    pace: Pace,
    /// So that the picture of what is on show need not be computed again.
    fine: Recent<(Design, bool, Quantity, usize), Arc<Map>>,
}

impl Mapper {
    pub fn new() -> Self {
        Self { pace: Pace::new(), fine: Recent::new(12) }
    }

    /// With `side` pixels along the longer side or, without, as many as can be had at once.
    pub fn map(
        &self,
        bench: &Workbench,
        design: &Design,
        as_rival: bool,
        quantity: Quantity,
        side: Option<usize>,
    ) -> Result<Arc<Map>> {
        if let Some(side) = side.filter(|side| !(1..=FINEST).contains(side)) {
            return Err(Error::invalid("side", format!("is {side} pixels, but must be from 1 to {FINEST}")));
        }
        let solved = bench.solve(design, as_rival)?;
        let draw = |side| {
            let plane = plane(&bench.original, design, side)?;
            let levels = |plane: &Plane| levels(&solved.radiation, plane, quantity);
            let levels = match bench.original.building() {
                Some(_) if side <= FEW_TILES => interlaced(&plane, levels)?,
                _ => levels(&plane)?,
            };
            Ok(Arc::new(Map { plane, levels }))
        };
        if let Some(side) = side {
            return self.fine.get((design.clone(), as_rival, quantity, side), || draw(side));
        }
        self.pace.in_time(solved.took, draw)
    }
}

/// The plan of the original scene, so that it holds still during a drag, widened to whatever was put beyond it.
pub(crate) fn plane(original: &Scene, design: &Design, side: usize) -> Result<Plane> {
    let whole = Plane::through(original, Axis::Z, design.height, side)?;
    let (mut min, mut max) = (whole.min(), whole.max());
    if original.spec().room.is_none() {
        for position in design.positions() {
            for i in 0..2 {
                (min[i], max[i]) = (min[i].min(position[i]), max[i].max(position[i]));
            }
        }
    }
    let sizes = [0, 1].map(|i| max[i] - min[i]);
    let pixels = sizes.map(|size| ((side as f64 * size / sizes[0].max(sizes[1])).round() as usize).max(1));
    Ok(Plane::new(Axis::Z, design.height, min, max, pixels)?)
}

fn levels(radiation: &Radiation, plane: &Plane, quantity: Quantity) -> Result<Array2<f64>> {
    Ok(match quantity {
        Quantity::Snr => radiation.map(plane)?.mapv(decibels),
        Quantity::LocalMean => radiation.local_mean_map(plane)?,
        Quantity::Gain => {
            let mut gains = radiation.scene().unaided_map(plane)?;
            gains.zip_mut_with(&radiation.local_mean_map(plane)?, |unaided, &level| {
                *unaided = gain_db(level, *unaided)
            });
            gains
        }
    })
}

impl ShownMap {
    pub fn of(Map { plane, levels }: &Map) -> Self {
        // JSON has no infinite gain, and two decimals keep the answer short.
        let shown = |&level: &f64| {
            (level > FLOOR_DB).then(|| ((level.min(-FLOOR_DB) * 100.0).round() / 100.0) as f32)
        };
        Self {
            min: plane.min(),
            max: plane.max(),
            pixels: plane.pixels(),
            levels: levels.iter().map(shown).collect(),
        }
    }
}
