//! What is doubtful about a building and the panels in it.

use scrooge_geometry::Up;
use scrooge_kernels::layout::*;
use scrooge_kernels::vector::minus;

use crate::{Point, Scene, Warning};

/// No building is as high as this, in metres, and no model of a city as wide.
const HIGHEST: f64 = 1e3;
const WIDEST: f64 = 3e4;

impl Scene {
    pub(super) fn building_warnings(&self) -> Vec<Warning> {
        let Some(indoors) = self.propagation.indoors() else { return Vec::new() };
        let mut warnings: Vec<_> =
            indoors.building().bounds().and_then(|bounds| self.shape_warning(bounds)).into_iter().collect();
        let light = self.surface().kernel_illumination();
        for (panel, own) in self.panels().iter().enumerate() {
            let is_dark = own.elements().all(|element| light.get(element).norm_sqr() == 0.0);
            warnings.extend(is_dark.then_some(Warning::PanelInShadow { panel }));
            // More than 45° from upright.
            warnings
                .extend((own.up()[2].powi(2) < 0.5).then_some(Warning::PanelAcrossPolarisation { panel }));
        }
        let complete = indoors.incomplete_beyond(&self.layout);
        warnings
            .extend(complete.map(|complete_reflections| Warning::PathsMayBeMissed { complete_reflections }));
        warnings
    }

    fn shape_warning(&self, [min, max]: [Point; 2]) -> Option<Warning> {
        let size @ [x, y, z] = minus(max, min);
        let is_mesh = self.spec().building.as_ref().is_some_and(|building| !building.parts.is_empty());
        // A typed wall or ground may be made huge on purpose, to stand for an endless one.
        if (z > HIGHEST || x.max(y) > WIDEST) && (is_mesh || x.min(y).min(z) > HIGHEST) {
            return Some(Warning::BuildingNotInMetres { size });
        }
        let transmitter = self.spec().transmitter.position;
        let holds =
            |[a, b]: [Point; 2]| (0..3).all(|i| (a[i].min(b[i])..=a[i].max(b[i])).contains(&transmitter[i]));
        let fits_turned = !holds([min, max]) && holds([min, max].map(|corner| Up::Y.to_upright(corner)));
        let is_on_edge = y > 1.0 && z > 6.0 && z.min(x) > 2.0 * y;
        (is_mesh && (fits_turned || is_on_edge)).then_some(Warning::BuildingOnItsSide { size })
    }
}
