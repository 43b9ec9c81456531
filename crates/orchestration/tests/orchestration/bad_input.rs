//! Each mistake gets an error of its own type, which says what to change.

use ndarray::{Array2, array};
use scrooge_orchestration::codebook::{Entry, Error as Codebook, Place};
use scrooge_orchestration::em_physics::{Configuration, Error as Physics, PanelSpec, Scene, SceneSpec};
use scrooge_orchestration::{
    Allocator, Energy, Error, Examination, Joint, Method, Orchestrator, Policy, Request, Tier, Vote, Zone,
};

use crate::common::*;

#[test]
fn plain_arrays_are_checked() {
    let good = array![[0.5, 0.5], [0.5, 0.5]];
    let tally = |phases: &Array2<f64>, influence: &Array2<f64>, payments: &[f64]| {
        Vote::default().tally(phases, influence, payments, &ideal(2))
    };
    let spoilt = |value: f64| array![[0.5, 0.5], [0.5, value]];
    for value in [f64::NAN, f64::INFINITY] {
        let result = tally(&spoilt(value), &good, &[1.0, 1.0]);
        assert_refused!(result, Error::Physics(Physics::NotFinite { index: 1, .. }), "phases");
    }
    for value in [f64::NAN, -0.1, 1.1] {
        assert_blames(tally(&good, &spoilt(value), &[1.0, 1.0]), "the influence of element 1");
        assert_blames(Energy::default().stays_on(&spoilt(value)), "the influence of element 1");
    }
    for payment in [f64::NAN, 0.0, -1.0, f64::INFINITY] {
        assert_blames(tally(&good, &good, &[1.0, payment]), "a payment");
    }
    for (result, what) in [
        (tally(&good, &good, &[1.0]), "payments"),
        (tally(&good, &Array2::zeros((3, 2)), &[1.0, 1.0]), "rows of influence"),
        (tally(&good, &Array2::zeros((2, 3)), &[1.0, 1.0]), "influence"),
    ] {
        assert_refused!(result, Error::Physics(Physics::Length { expected: 2, .. }), what);
    }
    assert_blames(tally(&Array2::zeros((1, 0)), &Array2::zeros((1, 0)), &[1.0]), "the number of elements");
}

#[test]
fn there_must_be_users() {
    let (scene, none) = (small_scene(3), Array2::zeros((0, 4)));
    assert_refused!(Vote::default().tally(&none, &none, &[], &ideal(1)), Error::NoUsers, "at least one");
    assert_refused!(Energy::default().stays_on(&none), Error::NoUsers, "at least one");
    for &method in Method::ALL {
        let orchestrator = orchestrator(scene.clone(), Policy::default(), method);
        assert_refused!(orchestrator.allocate(&[]), Error::NoUsers, "at least one");
    }
}

#[test]
fn users_of_another_scene_with_as_many_elements_are_refused() {
    let mut moved = small_spec(3);
    moved.transmitter.position[0] += 0.1;
    let (scene, moved) = (small_scene(3), Scene::new(moved).unwrap());
    let users = crowd(&scene, 2, 1);
    assert!(Request::new(small_scene(3).surface(), &users, bits(2)).is_ok());
    let request = Request::new(moved.surface(), &users, bits(2));
    assert_refused!(request, Error::Physics(Physics::OtherSurface { .. }), "a user");
}

#[test]
fn tiers_and_methods_must_exist() {
    assert_refused!(Tier::new(0), Error::NoSuchTier { tier: 0, tiers: 5, .. }, "from 1 to 5");
    assert_refused!(Tier::new(6), Error::NoSuchTier { tier: 6, tiers: 5, .. }, "from 1 to 5");
    assert_refused!("vote".parse::<Method>(), Error::NoSuchMethod { .. }, "baseline, influence or joint");
    assert_eq!(" Joint ".parse::<Method>().unwrap(), Method::Joint);
}

#[test]
fn every_number_in_a_policy_is_checked_and_named() {
    type Set = fn(&mut Policy, f64);
    let numbers: [(&str, Set); 17] = [
        ("tiers.payment", |policy, x| policy.tiers.payment[4] = x),
        ("tiers.phase_tolerance", |policy, x| policy.tiers.phase_tolerance[2] = x),
        ("tiers.loss_limit_db", |policy, x| policy.tiers.loss_limit_db[0] = x),
        ("tiers.top_fraction", |policy, x| policy.tiers.top_fraction[0] = x),
        ("tiers.quorum", |policy, x| policy.tiers.quorum[0] = x),
        ("vote.low", |policy, x| policy.vote.low = x),
        ("vote.high", |policy, x| policy.vote.high = x),
        ("vote.payment_exponent", |policy, x| policy.vote.payment_exponent = x),
        ("vote.influence_exponent", |policy, x| policy.vote.influence_exponent = x),
        ("vote.influence_floor", |policy, x| policy.vote.influence_floor = x),
        ("joint.payment_exponent", |policy, x| policy.joint.payment_exponent = x),
        ("energy.threshold", |policy, x| policy.energy.threshold = x),
        ("energy.off_fraction", |policy, x| policy.energy.off_fraction = Some(x)),
        ("energy.loss_budget_db", |policy, x| policy.energy.loss_budget_db = Some(x)),
        ("quiet.depth_db", |policy, x| policy.quiet.depth_db = x),
        ("quiet.min_depth_db", |policy, x| policy.quiet.min_depth_db = x),
        ("quiet.zones[0]", |policy, x| policy.quiet.zones.push(Zone::new([0.5; 3], x))),
    ];
    let scene = small_scene(3);
    for (key, set) in numbers {
        // An infinite limit is none.
        for value in [f64::NAN, -1.0, if key == "tiers.loss_limit_db" { 1e9 } else { f64::INFINITY }] {
            let policy = policy(|policy| set(policy, value));
            assert_blames(Orchestrator::new(scene.clone(), policy, Method::Joint, bits(2)), key);
        }
    }
}

#[test]
fn settings_must_agree_with_each_other() {
    let check = |change: fn(&mut Policy)| policy(change).check();
    assert_blames(check(|policy| policy.vote.low = 0.9), "vote.low");
    assert_blames(check(|policy| policy.vote.low = policy.vote.high), "vote.low");
    assert_blames(check(|policy| policy.tiers.payment.clear()), "tiers.payment");
    assert_blames(check(|policy| policy.tiers.payment.push(0.5)), "tiers.phase_tolerance");
    assert_blames(check(|policy| policy.tiers.quorum.clear()), "tiers.quorum");
    assert_blames(check(|policy| policy.energy = Energy::by_fraction(1.0)), "energy.off_fraction");
    let both = |policy: &mut Policy| {
        policy.energy = Energy::by_fraction(0.5);
        policy.energy.loss_budget_db = Some(1.0);
    };
    assert_blames(check(both), "energy.off_fraction");
}

#[test]
fn allocators_check_their_own_settings() {
    let scene = small_scene(3);
    let users = crowd(&scene, 2, 0);
    let request = Request::new(scene.surface(), &users, bits(1)).unwrap();
    let (mut vote, mut joint) = (Vote::default(), Joint::default());
    (vote.high, joint.rounds) = (0.1, usize::MAX);
    assert_blames(vote.allocate(&request), "vote.low");
    assert_blames(joint.allocate(&request), "joint.rounds");
    assert_blames(Request::new(scene.surface(), &users, None), "bits");
}

#[test]
fn users_and_configurations_of_another_scene_are_refused() {
    let (scene, other) = (small_scene(3), small_scene(4));
    let users = [user(&scene, [0.5; 3], 1), user(&other, [0.5; 3], 1)];
    let foreign = Configuration::uniform(ideal(2), other.element_count());
    let voting = orchestrator(scene.clone(), Policy::default(), Method::Influence);
    let entry = Entry::new(&[0.0], &[1.0], 0.0).unwrap();
    for result in [
        Request::new(scene.surface(), &users, bits(2)).map(drop),
        Request::new(scene.surface(), &users[..1], bits(2)).unwrap().assess(foreign.clone()).map(drop),
        Energy::default().stays_on_for(&users).map(drop),
        voting.admit(&users[..1], &users[1]).map(drop),
        Examination::new(&foreign, &entry, users[0].tier()).map(drop),
    ] {
        assert_refused!(result, Error::Physics(Physics::Length { .. }), "expected");
    }
}

#[test]
fn a_user_must_stand_where_one_can() {
    let scene = small_scene(3);
    let element = scene.element_positions().row(5).to_vec().try_into().unwrap();
    let room = orchestrator(scene, Policy::default(), Method::Joint);
    let at = |position: [f64; 3]| room.user(position, 1);
    assert_refused!(at(element), Error::Physics(Physics::OnElement { element: 5, .. }), "move it");
    assert_refused!(at([0.5, f64::NAN, 0.5]), Error::Physics(Physics::BadPoint { .. }), "not finite");
    assert_refused!(at([0.5, 1.5, 0.5]), Error::Physics(Physics::OutsideRoom { .. }), "outside the room");
    assert_refused!(room.user(Place::Entry(0), 1), Error::Codebook(Codebook::NoEntries), "position");

    let open = SceneSpec::new(6e9, [1.0, 0.0, 0.0], [PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], 3, 3)]);
    let open = orchestrator(Scene::new(open).unwrap(), Policy::default(), Method::Joint);
    assert_refused!(open.user([-1.0, 0.0, 0.0], 1), Error::Codebook(Codebook::Unseen { .. }), "in front");
}

#[test]
fn a_vote_refuses_what_only_joint_allocation_can_honour() {
    let scene = small_scene(3);
    let users = crowd(&scene, 2, 0);
    for energy in [Energy::by_fraction(0.5), Energy::by_budget(1.0)] {
        let request =
            Request::new(scene.surface(), &users, bits(2)).unwrap().with_energy(energy.clone()).unwrap();
        assert_refused!(Vote::default().allocate(&request), Error::NeedsJoint { .. }, "joint");
        let policy = policy(|policy| policy.energy = energy);
        let result = Orchestrator::new(scene.clone(), policy, Method::Baseline, bits(2));
        assert_refused!(result, Error::NeedsJoint { .. }, "joint");
    }
}

#[test]
fn elements_without_an_off_cannot_save_energy() {
    for energy in [Energy::by_influence(), Energy::by_fraction(0.5), Energy::by_budget(1.0)] {
        let result =
            Orchestrator::new(Scene::lab(), policy(|policy| policy.energy = energy), Method::Joint, None);
        assert_refused!(result, Error::Physics(Physics::NoOff), "can_switch_off");
    }
}

#[test]
fn the_ways_to_save_energy_exclude_each_other() {
    for mut energy in [Energy::by_fraction(0.5), Energy::by_budget(1.0)] {
        energy.switch_off = Some(false);
        energy.check().unwrap();
        energy.switch_off = Some(true);
        assert_blames(energy.check(), "energy.switch_off");
    }
}

#[test]
fn a_configuration_of_other_states_is_not_assessed() {
    let scene = small_scene(6);
    let users = crowd(&scene, 1, 0);
    let request = Request::new(scene.surface(), &users, bits(1)).unwrap();
    let assess = |depth| request.assess(Configuration::uniform(ideal(depth), scene.element_count()));
    assess(1).unwrap();
    assert_refused!(assess(2), Error::Physics(Physics::Invalid { .. }), "other states");
}
