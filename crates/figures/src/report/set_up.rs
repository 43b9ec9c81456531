//! The scene of a study, and a map of one configuration that users share in it.

use scrooge_codebook::Wish;
use scrooge_em_physics::{Axis, LocationsSpec, Plane, Scene, decibels};
use scrooge_eval::{Design, Drawn, Outcome};
use scrooge_orchestration::{Allocator, Method, Request, User};

use super::{Exhibit, bits_text, count_text};
use crate::draw::number;
use crate::{Error, Figure, Marks};

const USERS: usize = 4;
/// Pixels times elements: under a second on one core, so that the map is a small part of any study.
const MAP_TERMS: usize = 1_500_000_000;

pub(super) fn exhibits(outcome: &Outcome) -> Result<Vec<Exhibit>, Error> {
    let design = outcome.design();
    let Some(mut spec) = design.scene.clone() else { return Ok(Vec::new()) };
    // A codebook may have other locations than its scene, and in free space they decide what is in view.
    spec.locations = Some(LocationsSpec::points(design.locations.iter().copied()));
    let scene = Scene::new(spec)?;
    let caption = format!(
        "{} with {} in all, the transmitter, and the {} from which users are drawn.",
        count_text(scene.panels().len(), "panel"),
        count_text(design.elements, "element"),
        count_text(design.entries, "location"),
    );
    Ok(vec![
        Exhibit::new("set-up", Figure::set_up(&scene, &design.locations), caption),
        shared_map(&scene, outcome)?,
    ])
}

fn shared_map(scene: &Scene, outcome: &Outcome) -> Result<Exhibit, Error> {
    let design = outcome.design();
    let (height, drawn) = users_at_one_height(outcome);
    let (mut users, mut marks) = (Vec::new(), Marks::default());
    for Drawn { entry, tier, .. } in drawn {
        let position = design.locations[entry];
        users.push(User::new(Wish::at(scene, &design.synthesis, position)?, design.policy.tiers.get(tier)?));
        marks = marks.user(format!("Tier {tier}"), position);
    }
    let depths = &design.settings.depths;
    let bits = depths.iter().copied().find(|bits| bits.get() == 2).unwrap_or(depths[0]);
    let method = shown_method(design);
    let shared = design.policy.allocator(method).allocate(&Request::new(scene.surface(), &users, bits)?)?;
    let plane = Plane::through(scene, Axis::Z, height, (MAP_TERMS / design.elements).isqrt().clamp(16, 256))?;
    let snr_db = scene.radiate(&shared)?.map(&plane)?.mapv(decibels);
    let caption = format!(
        "One configuration, by the method {method} at {}, for the first {} that the study drew at a height \
         of {} m.",
        bits_text(bits),
        count_text(users.len(), "user"),
        number(height, Some(2)),
    );
    Ok(Exhibit::new("snr-map", Figure::snr_map(scene, &plane, &snr_db, &marks)?, caption))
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
