//! Quiet zones, measured on points and with a model that the optimiser never saw.

use approx::assert_abs_diff_eq;
use scrooge_naive::Model;
use scrooge_orchestration::em_physics::{Error as Physics, PanelSpec, Scene, SceneSpec};
use scrooge_orchestration::{
    Allocator, Error, Method, Network, Orchestrator, Policy, Quiet, QuietZones, Refusal, Request, Vote, Zone,
};

use crate::common::*;

fn with_zones(scene: &Scene, zones: &[Zone]) -> Orchestrator {
    orchestrator(
        scene.clone(),
        policy(|policy| policy.quiet = Quiet::new(zones.iter().copied())),
        Method::Joint,
    )
}

/// Each zone's true depth, which must be the reported one, and what the zones add to the mean loss.
fn depths_and_cost(scene: &Scene, zones: &[Zone], users: usize) -> (Vec<f64>, f64) {
    let (model, users) = (Model::new(scene.spec()), crowd(scene, users, 11));
    let [loud, quiet] = [&[], zones].map(|zones| with_zones(scene, zones).allocate(&users).unwrap());
    assert_eq!((loud.quiet_depth_db.len(), quiet.quiet_depth_db.len()), (0, zones.len()));
    let depth = |(&zone, &reported): (&Zone, &f64)| {
        let [loud, quiet] = [&loud, &quiet].map(|one| true_level_db(&model, &one.configuration, zone));
        // Each mean is over 150 points of a speckle, and what is left is mostly near the skin: 0.6 dB apiece.
        assert_abs_diff_eq!(loud - quiet, reported, epsilon = 2.0);
        loud - quiet
    };
    let cost = mean(quiet.users.iter().zip(&loud.users).map(|(quiet, loud)| quiet.loss_db - loud.loss_db));
    (zones.iter().zip(&quiet.quiet_depth_db).map(depth).collect(), cost)
}

#[test]
fn a_wavelength_in_the_standard_room_gets_30_db_less_for_half_a_decibel() {
    let scene = Scene::room();
    let (depths, cost) = depths_and_cost(&scene, &[Zone::new([1.1, 1.0, 0.8], scene.wavelength())], 8);
    assert!(depths[0] >= 30.0 && cost <= 0.5, "{depths:?} for {cost}");
}

#[test]
fn several_zones_are_quiet_at_once_even_where_they_overlap_or_cross_a_wall() {
    let zones = [[0.6, 0.4, 0.5, 0.03], [0.62, 0.4, 0.5, 0.02], [0.2, 0.2, 0.01, 0.02]].map(zone);
    let (depths, cost) = depths_and_cost(&small_scene(48), &zones, 4);
    assert!(depths.iter().all(|&depth| depth >= 20.0) && cost < 1.5, "{depths:?} for {cost}");
}

#[test]
fn a_zone_may_not_hold_a_user() {
    let (scene, zone) = (small_scene(16), Zone::new([0.5; 3], 0.02));
    let (orchestrator, inside) = (with_zones(&scene, &[zone]), [0.5, 0.519, 0.5]);
    assert_refused!(orchestrator.user(inside, 1), Error::ZoneHoldsUser { .. }, "move or shrink");
    assert_refused!(orchestrator.allocate(&[user(&scene, inside, 1)]), Error::ZoneHoldsUser { .. }, "0.519");
    assert!(orchestrator.user([0.5, 0.521, 0.5], 1).is_ok());

    let mut network = Network::new(orchestrator).unwrap();
    assert!(network.join("a", [0.2, 0.3, 0.8], 3).unwrap().is_admitted());
    let before = network.to_json();
    assert_refused!(network.move_to("a", inside), Error::ZoneHoldsUser { .. }, "holds the user");
    assert_eq!(network.to_json(), before);
    assert_eq!(Network::from_json(scene, &before).unwrap().allocation(), network.allocation());
}

#[test]
fn a_candidate_is_refused_if_the_least_depth_is_out_of_reach() {
    let mut policy = policy(|policy| policy.quiet = Quiet::new([Zone::new([0.5; 3], 0.02)]));
    (policy.quiet.depth_db, policy.quiet.min_depth_db) = (100.0, 100.0);
    let mut network = Network::new(orchestrator(small_scene(16), policy, Method::Joint)).unwrap();
    let reply = network.join("a", [0.2, 0.3, 0.8], 5).unwrap();
    assert_eq!((reply.refusal, reply.quiet_zone), (Some(Refusal::QuietZone), Some(0)));
    assert!(
        reply.reason().contains("quiet.zones[0], of radius 0.02 m at [0.5, 0.5, 0.5]"),
        "{}",
        reply.reason()
    );
}

#[test]
fn zones_that_cannot_be_handled_are_refused() {
    let scene = small_scene(2);
    let prepare = |zones: &[[f64; 4]]| QuietZones::new(&scene, &Quiet::new(zones.iter().copied().map(zone)));
    assert_refused!(prepare(&[[0.5, 0.5, 0.5, 0.21]]), Error::ZonesTooLarge { .. }, "four wavelengths");
    assert_refused!(prepare(&[[0.5, 0.5, 0.5, 0.19]; 3]), Error::ZonesTooLarge { .. }, "sample points");
    assert_refused!(prepare(&[[0.2, 0.8, 0.5, 0.19]]), Error::ZonesTooLarge { .. }, "modes");
    assert_blames(prepare(&[]), "quiet.zones");
    for misplaced in
        [[0.5, 0.5, 0.5, 0.0], [0.5, f64::NAN, 0.5, 0.01], [0.5, 1.5, 0.5, 0.01], [0.01, 0.5, 0.5, 0.03]]
    {
        assert_blames(prepare(&[[0.5, 0.5, 0.5, 0.01], misplaced]), "quiet.zones[1]");
    }
}

#[test]
fn a_zone_that_no_panel_reaches_refuses_no_one() {
    let open = SceneSpec::new(6e9, [1.0, 0.0, 0.0], [PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], 24, 24)]);
    let (open, behind) = (Scene::new(open).unwrap(), Zone::new([-1.0, 0.0, 0.0], 0.01));
    for zones in [&[behind][..], &[behind, Zone::new([1.0, -0.7, 0.0], 0.01)]] {
        let mut network = Network::new(with_zones(&open, zones)).unwrap();
        assert!(network.join("a", [1.0, 0.5, 0.2], 1).unwrap().is_admitted());
        let depths = &network.allocation().quiet_depth_db;
        assert!(depths[0] == 0.0 && depths[1..].iter().all(|&depth| depth >= 10.0), "{depths:?}");
        assert_eq!(
            Network::from_json(open.clone(), &network.to_json()).unwrap().allocation(),
            network.allocation()
        );
    }
}

#[test]
fn zones_need_the_joint_method_and_their_own_scene() {
    let (scene, other) = (small_scene(6), small_scene(7));
    let mut policy = Policy::default();
    policy.quiet = Quiet::new([Zone::new([0.5; 3], 0.01)]);
    let (zones, users) = (QuietZones::new(&scene, &policy.quiet).unwrap(), crowd(&scene, 1, 0));
    let request = Request::new(scene.surface(), &users, bits(2)).unwrap().with_quiet_zones(&zones).unwrap();
    assert_refused!(Vote::default().allocate(&request), Error::NeedsJoint { .. }, "quiet zone");
    let voting = Orchestrator::new(scene.clone(), policy, Method::Influence, bits(2));
    assert_refused!(voting, Error::NeedsJoint { .. }, "quiet zone");

    let users = crowd(&other, 1, 0);
    let request = Request::new(other.surface(), &users, bits(2)).unwrap().with_quiet_zones(&zones);
    assert_refused!(request, Error::Physics(Physics::Length { .. }), "quiet zones");
}

fn zone([x, y, z, radius]: [f64; 4]) -> Zone {
    Zone::new([x, y, z], radius)
}
