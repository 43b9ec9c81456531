//! What the page needs to know once.

use scrooge_em_physics::Scene;
use serde::Serialize;

use crate::Result;
use crate::design::Design;
use crate::map::{FINEST, Quantity, plane};
use crate::workbench::Workbench;

#[derive(Debug, Serialize)]
pub(crate) struct Start {
    name: String,
    design: Design,
    frequency_hz: f64,
    band_width_hz: Option<f64>,
    wavelength: f64,
    elements: usize,
    antennas: usize,
    tiers: usize,
    has_measured_states: bool,
    can_switch_off: bool,
    has_room: bool,
    has_building: bool,
    /// The lowest and highest map that its slider offers.
    heights: [f64; 2],
    /// What can be mapped, the most telling first.
    quantities: Vec<Quantity>,
    finest_side: usize,
}

impl Start {
    pub fn new(name: &str, bench: &Workbench, design: Design) -> Result<Self> {
        let scene = &bench.original;
        let finest = plane(scene, &design, FINEST)?;
        let width = finest.max()[0] - finest.min()[0];
        // Pixels that are over half a wavelength apart show the coherent field as speckle.
        let mut quantities = match width / finest.pixels()[0] as f64 > scene.wavelength() / 2.0 {
            true => vec![Quantity::LocalMean, Quantity::Snr],
            false => vec![Quantity::Snr, Quantity::LocalMean],
        };
        let has_direct_path =
            scene.spec().link.as_ref().is_some_and(|link| link.line_of_sight || link.wall_bounce);
        quantities.extend((has_direct_path && scene.element_count() > 0).then_some(Quantity::Gain));
        Ok(Self {
            name: name.into(),
            frequency_hz: scene.spec().frequency_hz,
            band_width_hz: scene.band_width_hz(),
            wavelength: scene.wavelength(),
            elements: scene.element_count(),
            antennas: scene.antennas().len(),
            tiers: bench.file.settings().policy.tiers.count(),
            has_measured_states: scene.surface().measured_states().is_some(),
            can_switch_off: scene.surface().off_reflection().is_some(),
            has_room: scene.spec().room.is_some(),
            has_building: scene.building().is_some(),
            heights: heights(scene, design.height, width),
            quantities,
            finest_side: FINEST,
            design,
        })
    }
}

fn heights(scene: &Scene, first: f64, width: f64) -> [f64; 2] {
    let [low, high] = scene.bounds().map(|corner| corner[2]);
    let margin = if scene.spec().room.is_some() || scene.building().is_some() { 0.0 } else { width / 4.0 };
    [low.min(first) - margin, high.max(first) + margin]
}
