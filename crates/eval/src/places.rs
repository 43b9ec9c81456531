//! Where arriving users may appear.

use scrooge_codebook::{Codebook, Place};
use scrooge_em_physics::{Point, to_points};
use scrooge_kernels::vector::distance;
use scrooge_orchestration::Orchestrator;

use crate::Result;

/// A codebook's entries or a scene's locations, with their positions if known, but for those within `radius`
/// of a quiet zone.
pub(crate) fn places(orchestrator: &Orchestrator, radius: f64) -> Result<Vec<(Place, Option<Point>)>> {
    let source = orchestrator.source();
    let mut places: Vec<_> = match (source.codebook(), source.scene()) {
        (Some(codebook), _) => {
            let points = to_points(codebook.locations())?;
            reached_entries(codebook)?
                .into_iter()
                .map(|n| (Place::Entry(n), points.get(n).copied()))
                .collect()
        }
        (None, Some(scene)) => {
            to_points(scene.locations())?.into_iter().map(|point| (point.into(), Some(point))).collect()
        }
        (None, None) => Vec::new(),
    };
    let zones = &orchestrator.policy().quiet.zones;
    places.retain(|(_, position)| {
        position.is_none_or(|at| zones.iter().all(|zone| distance(zone.center, at) > zone.radius + radius))
    });
    if places.is_empty() { Err(scrooge_codebook::Error::NoLocations.into()) } else { Ok(places) }
}

/// The entries at which a user can stand, in order: all but those that no field reaches.
pub(crate) fn reached_entries(codebook: &Codebook) -> Result<Vec<usize>> {
    let unreached = codebook.unreached_entries()?;
    let reached: Vec<_> =
        (0..codebook.entry_count()).filter(|entry| unreached.binary_search(entry).is_err()).collect();
    if reached.is_empty() {
        return Err(crate::Error::invalid("the codebook", "has no entry that any field reaches"));
    }
    Ok(reached)
}
