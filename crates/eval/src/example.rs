//! One configuration that users of a study share, with its map, for the study's report.

use ndarray::Array2;
use scrooge_codebook::Wish;
use scrooge_em_physics::{Axis, Bits, LocationsSpec, Plane, Point, Scene, decibels};
use scrooge_orchestration::{Allocator, Method, Request, Result, User};

use crate::{Design, Drawn, Outcome};

const USERS: usize = 4;
/// Pixels times elements: under a second on one core, so that the map is a small part of any study.
const MAP_TERMS: usize = 1_500_000_000;

/// The first few users that a study drew at one height, and the SNR there when they share the surface.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Example {
    /// With the codebook's locations.
    pub scene: Scene,
    /// Each user's tier and position.
    pub users: Vec<(usize, Point)>,
    pub method: Method,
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
        let (scene, (height, drawn)) = (Scene::new(spec)?, users_at_one_height(outcome));
        let users: Vec<_> = drawn.iter().map(|user| (user.tier, design.locations[user.entry])).collect();
        let user = |&(tier, position)| {
            Ok(User::new(Wish::at(&scene, &design.synthesis, position)?, design.policy.tiers.get(tier)?))
        };
        let sharing = users.iter().map(user).collect::<Result<Vec<_>>>()?;
        let (method, resolutions) = (shown_method(design), &design.settings.bits);
        let bits = resolutions.iter().copied().find(|bits| bits.get() == 2).unwrap_or(resolutions[0]);
        let shared =
            design.policy.allocator(method).allocate(&Request::new(scene.surface(), &sharing, bits)?)?;
        // A pixel of a building has some fifty paths to each element, and as many terms again for its direct paths.
        let terms = if scene.building().is_some() {
            50 * (scene.element_count() + 1000)
        } else {
            scene.element_count()
        };
        let pixels = (MAP_TERMS / terms.max(1)).isqrt().clamp(16, 256);
        let plane = Plane::through(&scene, Axis::Z, height, pixels)?;
        let snr_db = scene.radiate(&shared)?.map(&plane)?.mapv(decibels);
        Ok(Some(Self { scene, users, method, bits, plane, snr_db }))
    }
}

/// The paper's own, unless the study leaves it out.
fn shown_method(design: &Design) -> Method {
    match &design.settings.methods[..] {
        methods @ [first, ..] if !methods.contains(&Method::Influence) => *first,
        _ => Method::Influence,
    }
}

/// The median height of the early users, and the first of them who stand at it, each at a location of its own.
fn users_at_one_height(outcome: &Outcome) -> (f64, Vec<Drawn>) {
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
    (height, users)
}
