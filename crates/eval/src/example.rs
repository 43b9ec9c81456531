//! One configuration that users of a study share, with its map, for the study's report.

use ndarray::Array2;
use scrooge_codebook::Wish;
use scrooge_em_physics::{Axis, Bits, Configuration, LocationsSpec, Plane, Point, Scene, decibels};
use scrooge_orchestration::{Allocator, Method, Request, Result, User};

use crate::{Design, Drawn, Outcome};

const USERS: usize = 4;
/// Pixels times elements: under a second on one core, so that the map is a small part of any study.
const MAP_TERMS: usize = 1_500_000_000;

/// Some users of a study, and the SNR at their height when they share the surface: by the researcher's own allocator,
/// if the study has one.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Example {
    /// With the codebook's locations.
    pub scene: Scene,
    /// Each user's tier and position.
    pub users: Vec<(usize, Point)>,
    pub method: String,
    pub bits: Bits,
    pub plane: Plane,
    pub snr_db: Array2<f64>,
}

impl Example {
    /// `None` for a study without geometry.
    pub fn of(outcome: &Outcome) -> Result<Option<Self>> {
        let design = outcome.design();
        let Some(mut spec) = design.scene.clone() else { return Ok(None) };
        // A codebook may have other locations than its scene, and in free space they decide what is in view.
        spec.locations = Some(LocationsSpec::points(design.locations.iter().copied()));
        let (scene, bits, own_states) =
            (Scene::new(spec)?, design.shown_bits(), &outcome.records()[0].own_states);
        let own_method = design.own_methods().first().filter(|_| !own_states.is_empty());
        let drawn = match own_method {
            Some(_) => outcome.drawn(0).unwrap_or_default().to_vec(),
            None => users_at_one_height(outcome),
        };
        let users: Vec<_> = drawn.iter().map(|user| (user.tier, design.locations[user.entry])).collect();
        let (method, shared) = match own_method {
            Some(name) => {
                let mut shared =
                    Configuration::uniform(scene.surface().states(Some(bits))?, own_states.len());
                own_states.iter().enumerate().try_for_each(|(element, &state)| shared.set(element, state))?;
                (name.clone(), shared)
            }
            None => {
                let user = |&(tier, position)| {
                    Ok(User::new(
                        Wish::at(&scene, &design.synthesis, position)?,
                        design.policy.tiers.get(tier)?,
                    ))
                };
                let (sharing, method) =
                    (users.iter().map(user).collect::<Result<Vec<_>>>()?, shown_method(design));
                (
                    method.to_string(),
                    design.policy.allocator(method).allocate(&Request::new(
                        scene.surface(),
                        &sharing,
                        bits,
                    )?)?,
                )
            }
        };
        // A pixel of a building has some fifty paths to each element, and as many terms again for its direct paths.
        let terms = if scene.building().is_some() {
            50 * (scene.element_count() + 1000)
        } else {
            scene.element_count()
        };
        let pixels = (MAP_TERMS / terms.max(1)).isqrt().clamp(16, 256);
        let plane = Plane::through(&scene, Axis::Z, users[0].1[2], pixels)?;
        let snr_db = scene.radiate(&shared)?.map(&plane)?.mapv(decibels);
        Ok(Some(Self { scene, users, method, bits, plane, snr_db }))
    }
}

/// The paper's own, unless the study leaves it out or compares rates.
fn shown_method(design: &Design) -> Method {
    match &design.settings.methods[..] {
        methods if design.compares_rates() && methods.contains(&Method::Joint) => Method::Joint,
        methods @ [first, ..] if !methods.contains(&Method::Influence) => *first,
        _ => Method::Influence,
    }
}

/// The first of the early users who stand at their median height, each at a location of its own.
fn users_at_one_height(outcome: &Outcome) -> Vec<Drawn> {
    let height_of = |user: &Drawn| outcome.design().locations[user.entry][2];
    let early: Vec<Drawn> = (0..100).map_while(|index| outcome.drawn(index)).flatten().copied().collect();
    let mut heights: Vec<f64> = early.iter().map(height_of).collect();
    heights.sort_by(f64::total_cmp);
    let height = heights[heights.len() / 2];
    let mut users: Vec<Drawn> = Vec::new();
    for user in early.into_iter().filter(|user| height_of(user) == height) {
        if users.len() < USERS && users.iter().all(|other| other.entry != user.entry) {
            users.push(user);
        }
    }
    users
}
