//! Where arriving users may appear.

use scrooge_codebook::Place;
use scrooge_em_physics::{Point, to_points};
use scrooge_kernels::vector::distance;
use scrooge_orchestration::Orchestrator;

use crate::Result;

/// A codebook's entries or a scene's locations, with their positions if known, but for those in a quiet zone.
pub(crate) fn places(orchestrator: &Orchestrator) -> Result<Vec<(Place, Option<Point>)>> {
    let source = orchestrator.source();
    let mut places: Vec<_> = match (source.codebook(), source.scene()) {
        (Some(codebook), _) => {
            let points = to_points(codebook.locations())?;
            (0..codebook.entry_count()).map(|n| (Place::Entry(n), points.get(n).copied())).collect()
        }
        (None, Some(scene)) => {
            to_points(scene.locations())?.into_iter().map(|point| (point.into(), Some(point))).collect()
        }
        (None, None) => Vec::new(),
    };
    let zones = &orchestrator.policy().quiet.zones;
    places.retain(|(_, position)| {
        position.is_none_or(|at| zones.iter().all(|zone| distance(zone.center, at) > zone.radius))
    });
    if places.is_empty() { Err(scrooge_codebook::Error::NoLocations.into()) } else { Ok(places) }
}
