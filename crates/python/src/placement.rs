//! `place`.

use pyo3::prelude::*;
use scrooge_codebook::Place;
use scrooge_eval::{Demand, Placement, Spot};

use crate::arrays::Wanted;
use crate::error::{Result, invalid};
use crate::object::Object;
use crate::orchestrator::Orchestrator;
use crate::results::{self, record};
use crate::scene::Scene;
use crate::{arrays, runner};

/// The Placement of the first panel of an Orchestrator's scene, for users at positions (users, 3) and in tiers.
///
/// It tries the upright walls, and ranks places by the users' mean SNR from the real allocator, weighted by payment.
#[pyfunction]
#[pyo3(signature = (orchestrator, places, tiers=None, *, radius=None))]
pub(crate) fn place<'py>(
    orchestrator: &Bound<'py, Orchestrator>,
    places: &Object<'py>,
    tiers: Option<&Object<'py>>,
    radius: Option<&Object<'py>>,
) -> Result<Object<'py>> {
    let (py, Orchestrator { core, given }) = (places.py(), orchestrator.get());
    let demand = |Wanted { place, tier, radius }| {
        let Place::Position(position) = place else {
            return Err(invalid("a placement needs the users' positions, not entries"));
        };
        let mut demand = Demand::new(position, tier);
        demand.radius = radius;
        Ok(demand)
    };
    let demands =
        arrays::users_within(places, tiers, radius)?.into_iter().map(demand).collect::<Result<Vec<_>>>()?;
    let Placement { spots, scene, trials, .. } = runner::run(py, || Ok(Placement::search(core, &demands)?))?;
    let spot = |Spot { center, facing, snr_db, gain_db, allocation, .. }| {
        let allocation = results::allocation(py, allocation, &given.source)?;
        record!(
            py,
            "Spot",
            center = center,
            facing = facing,
            snr_db = snr_db,
            gain_db = gain_db,
            allocation = allocation
        )
    };
    let spots = spots.into_iter().map(spot).collect::<Result<Vec<_>>>()?;
    record!(
        py,
        "Placement",
        spots = spots,
        scene = Scene { core: scene, settings: given.settings.clone() },
        trials = trials
    )
}
