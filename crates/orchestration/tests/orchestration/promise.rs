//! A joint network through random events, checked after each with the double-precision model.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use scrooge_naive::Model;
use scrooge_orchestration::em_physics::Scene;
use scrooge_orchestration::{Energy, Member, Method, Network, Policy, Quiet, Reply, Zone};

use crate::common::*;

/// Sends 40 random events, and calls `also` after each that leaves the network with users.
fn drive(scene: Scene, policy: Policy, seed: u64, mut also: impl FnMut(&Network, &Model)) {
    let (model, mut random) = (Model::new(scene.spec()), generator(seed));
    let mut network = Network::new(orchestrator(scene, policy, Method::Joint)).unwrap();
    let mut most = 0;
    for _ in 0..40 {
        let (event, before) = (Event::random(&mut random, &network), network.clone());
        match event.send(&mut network) {
            Ok(reply) => check_reply(&event, &reply, &before, &network),
            Err(_) => {
                assert_eq!((network.to_json(), network.allocation()), (before.to_json(), before.allocation()))
            }
        }
        check_limits(&network, &model);
        if !network.members().is_empty() {
            also(&network, &model);
        }
        most = most.max(network.members().len());
    }
    assert!(most >= 2, "a network that serves no one keeps every promise");
}

fn check_limits(network: &Network, model: &Model) {
    let (allocation, users) = (network.allocation(), network.members().iter().map(Member::user));
    assert_eq!(allocation.users.len(), users.len());
    let snrs = true_snrs_db(model, &allocation.configuration, users.clone());
    for ((user, service), snr) in users.zip(&allocation.users).zip(snrs) {
        assert_abs_diff_eq!(service.snr_db, snr, epsilon = AGREEMENT_DB);
        assert!(user.wish().optimum_db() - snr <= user.tier().loss_limit_db(), "{service:?}");
    }
}

fn check_reply(event: &Event, reply: &Reply, before: &Network, after: &Network) {
    let mut panel: Vec<_> = before.allocation().configuration.iter().collect();
    let deployed: Vec<_> = after.allocation().configuration.iter().collect();
    for &element in &reply.changed {
        assert_ne!(std::mem::replace(&mut panel[element], deployed[element]), deployed[element]);
    }
    assert!(panel == deployed, "rewriting the changed elements must give the new configuration");

    let mut expected = names(before);
    match (event, reply.is_admitted()) {
        (Event::Join(name, ..), true) => expected.push(name),
        (Event::Join(..), false) => assert_eq!(after.to_json(), before.to_json()),
        (Event::Leave(name), true) | (Event::Move(name, _), false) => expected.retain(|other| other != name),
        (Event::Move(..), true) => (),
        (Event::Leave(_), false) => panic!("a departure was refused"),
    }
    assert_eq!(names(after), expected);
    match (event, reply.is_admitted()) {
        (Event::Join(name, position, _) | Event::Move(name, position), true) => {
            let member = after.members().iter().find(|member| member.name() == name).unwrap();
            assert_eq!(
                (member.place(), member.user().wish().position()),
                ((*position).into(), Some(*position))
            );
        }
        (Event::Move(..), false) => assert!(reply.changed.is_empty() || expected.is_empty()),
        _ => (),
    }
    assert!(reply.over_limit.is_empty() || !reply.is_admitted());
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn everyone_is_within_their_limit_after_every_event(seed: u64, side in 3..20usize, warm_start: bool) {
        drive(small_scene(side), policy(|policy| policy.joint.warm_start = warm_start), seed, |_, _| ());
    }

    #[test]
    fn the_fraction_off_holds_too(seed: u64, fraction in 0.1..0.4) {
        let policy = policy(|policy| policy.energy = Energy::by_fraction(fraction));
        drive(small_scene(16), policy, seed, |network, _| {
            let off = network.allocation().configuration.off_fraction();
            assert!((fraction..fraction + 1.0 / 544.0).contains(&off), "{off}");
        });
    }

    #[test]
    fn a_loss_budget_never_spends_a_promise(seed: u64, budget in 0.5..6.0) {
        let (policy, mut most_off) = (policy(|policy| policy.energy = Energy::by_budget(budget)), 0.0);
        drive(small_scene(16), policy, seed, |network, _| {
            most_off = network.allocation().configuration.off_fraction().max(most_off);
        });
        prop_assert!(most_off > 0.05);
    }

    #[test]
    fn it_holds_with_real_elements_and_algorithm_2(seed: u64) {
        let mut spec = small_spec(16);
        spec.elements.states = Some(vec![[0.9, 10.0], [0.8, 95.0], [1.0, 200.0], [0.9, 265.0]]);
        (spec.elements.off, spec.elements.dead) = (Some([0.1, 40.0]), vec![3, 300]);
        spec.elements.stuck = vec![(7, 90.0), (400, 0.0)];
        let policy = policy(|policy| policy.energy = Energy::by_influence());
        drive(Scene::new(spec).unwrap(), policy, seed, |_, _| ());
    }
}

#[test]
fn a_quiet_zone_holds_too() {
    let zone = Zone::new([0.6, 0.4, 0.5], 0.02);
    for (seed, energy) in [(0, Energy::default()), (1, Energy::by_fraction(0.2)), (2, Energy::by_budget(1.0))]
    {
        let mut policy = policy(|policy| (policy.energy, policy.quiet) = (energy, Quiet::new([zone])));
        policy.quiet.min_depth_db = 15.0;
        drive(small_scene(24), policy, seed, |network, model| {
            let allocation = network.allocation();
            assert!(matches!(allocation.quiet_depth_db[..], [depth] if depth >= 15.0), "{allocation:?}");
            // Unrelated phases leave the sum of the terms' powers. A zone left to itself is seldom 5 dB under that.
            let radiated = model.radiate(&allocation.configuration.coefficients().to_vec());
            let speckle_db = 20.0 * radiated.field(zone.center).root_sum_of_squares.log10();
            let level_db = true_level_db(model, &allocation.configuration, zone);
            assert!(level_db < speckle_db - 10.0, "{level_db} against {speckle_db}");
        });
    }
}
