//! Joint allocation with every element on.

use approx::assert_abs_diff_eq;
use scrooge_naive::Model;
use scrooge_orchestration::codebook::Codebook;
use scrooge_orchestration::em_physics::{Configuration, LinkSpec, Scene};
use scrooge_orchestration::{Allocator, Joint, Method, Policy, Refusal, Request, Vote};

use crate::common::*;

fn joint(rounds: usize, payment_exponent: f64) -> Joint {
    let mut joint = Joint::default();
    (joint.rounds, joint.payment_exponent) = (rounds, payment_exponent);
    joint
}

#[test]
fn reported_losses_are_those_of_the_double_precision_model_at_the_users_own_positions() {
    let scene = small_scene(14);
    let (model, mut random) = (Model::new(scene.spec()), generator(5));
    let codebook = Codebook::compile(&scene).unwrap();
    for &method in Method::ALL {
        let orchestrator = orchestrator(codebook.clone(), Policy::default(), method);
        let users: Vec<_> =
            (1..=4).map(|tier| orchestrator.user(position(&mut random), tier).unwrap()).collect();
        let allocation = orchestrator.allocate(&users).unwrap();
        let snrs = true_snrs_db(&model, &allocation.configuration, &users);
        for ((service, snr), user) in allocation.users.iter().zip(snrs).zip(&users) {
            let optimum = model.entry(user.wish().position().unwrap()).snr_db;
            assert_abs_diff_eq!(service.snr_db, snr, epsilon = AGREEMENT_DB);
            // The two syntheses stop at slightly different points of the same climb.
            assert_abs_diff_eq!(service.loss_db, optimum - snr, epsilon = 0.02);
        }
    }
}

#[test]
fn it_beats_the_vote_in_every_case() {
    let scene = small_scene(24);
    for (seed, depth) in (0..12).zip([1, 2, 4, 8].into_iter().cycle()) {
        let users = crowd(&scene, 3 + seed as usize, seed);
        let request = Request::new(scene.surface(), &users, bits(depth)).unwrap();
        let (joint, vote) =
            (weighted_loss(&Joint::default(), &request), weighted_loss(&Vote::default(), &request));
        assert!(joint < vote - 0.5, "seed {seed}: {joint} against {vote}");
    }
}

#[test]
fn one_user_gets_at_least_what_its_quantised_entry_gives() {
    for (side, strength) in [(1, 0.0), (2, 0.15), (5, 0.35), (16, 0.0), (16, 0.15), (48, 0.3)] {
        let mut spec = small_spec(side);
        spec.coupling.strength = strength;
        let scene = Scene::new(spec).unwrap();
        for (seed, depth) in (0..16).zip((1..=8).cycle()) {
            let user = crowd(&scene, 1, seed);
            let request = Request::new(scene.surface(), &user, bits(depth)).unwrap();
            let phases = user[0].wish().entry().phases().mapv(f64::from);
            let own = request.assess(Configuration::from_phases(ideal(depth), &phases).unwrap()).unwrap();
            for rounds in [0, 8] {
                let loss = losses(&joint(rounds, 1.0), &request)[0];
                assert!(loss <= own.users[0].loss_db + 1e-9, "side {side}, seed {seed}, {rounds} rounds");
            }
        }
    }
}

#[test]
fn one_uncoupled_user_loses_what_quantisation_costs() {
    let mut spec = small_spec(60);
    spec.coupling.strength = 0.0;
    let scene = Scene::new(spec).unwrap();
    let user = crowd(&scene, 1, 2);
    for (depth, loss) in [(1, 3.92), (2, 0.91), (3, 0.22)] {
        // −20 log₁₀ sinc(π/2ᵇ), for phases that are evenly spread; these nearly are.
        let found = losses(&Joint::default(), &Request::new(scene.surface(), &user, bits(depth)).unwrap())[0];
        assert_abs_diff_eq!(found, loss, epsilon = 0.1 * loss);
    }
}

#[test]
fn more_rounds_never_do_worse() {
    for side in [3, 6, 24, 40] {
        let (scene, mut gained) = (small_scene(side), Vec::new());
        for seed in 0..6 {
            let users = crowd(&scene, 2 + seed as usize, seed);
            let request = Request::new(scene.surface(), &users, bits(1 + seed as u8 % 3)).unwrap();
            let losses = [0, 1, 2, 3, 5, 8, 20].map(|rounds| weighted_loss(&joint(rounds, 1.0), &request));
            // The search ranks configurations with a rougher solve.
            assert!(losses.is_sorted_by(|a, b| *b <= a + 0.01), "side {side}, seed {seed}: {losses:?}");
            gained.push(losses[0] - losses[6]);
        }
        assert!(mean(gained) > 0.1, "side {side}");
    }
}

#[test]
fn the_payment_exponent_sets_how_steep_the_tiers_are() {
    let scene = small_scene(40);
    let crowds: Vec<_> = (0..8).map(|seed| crowd(&scene, 5, seed)).collect();
    let spread = |exponent: f64| {
        mean(crowds.iter().map(|users| {
            let losses = losses(&joint(8, exponent), &Request::new(scene.surface(), users, bits(2)).unwrap());
            losses[4] - losses[0]
        }))
    };
    // Independent users share the power as payment^exponent: 10 log₁₀ 5 = 7 dB for each unit. Overlap between
    // the users' beams narrows that, most for the poorest.
    let [flat, usual, steep] = [0.0, 1.0, 2.0].map(spread);
    assert!(
        flat.abs() < 1.0 && (4.5..8.0).contains(&usual) && steep > usual + 3.0,
        "{flat}, {usual}, {steep}"
    );
}

#[test]
fn users_at_one_place_cost_each_other_nothing() {
    let scene = small_scene(24);
    let twins = [1, 3, 5].map(|tier| user(&scene, [0.4, 0.5, 0.3], tier));
    let of = |users| losses(&Joint::default(), &Request::new(scene.surface(), users, bits(2)).unwrap());
    let alone = of(&twins[..1])[0];
    of(&twins).into_iter().for_each(|loss| assert_abs_diff_eq!(loss, alone, epsilon = 0.05));
}

#[test]
fn the_panels_add_to_a_line_of_sight_in_phase() {
    let mut spec = small_spec(24);
    (spec.link, spec.room.as_mut().unwrap().reflectivity) = (Some(LinkSpec::default()), [].into());
    spec.link.as_mut().unwrap().line_of_sight = true;
    let (scene, model) = (Scene::new(spec.clone()).unwrap(), Model::new(&spec));
    for seed in 0..6 {
        let users = crowd(&scene, 1 + seed as usize % 3, seed);
        let request = Request::new(scene.surface(), &users, bits(3)).unwrap();
        let shared = Joint::default().allocate(&request).unwrap();
        let radiated = model.radiate(&shared.coefficients().to_vec());
        for (user, service) in users.iter().zip(request.assess(shared).unwrap().users) {
            let at = user.wish().position().unwrap();
            let (direct, field) = (model.bypass(at), radiated.field(at).value);
            assert_abs_diff_eq!(service.snr_db, radiated.snr_db(at), epsilon = AGREEMENT_DB);
            // Users who share must compromise.
            let angle = ((field - direct) / direct).arg();
            assert!(users.len() > 1 || angle.abs() < 0.1, "seed {seed}: {angle}");
        }
        let vote = weighted_loss(&Vote::default(), &request);
        assert!(weighted_loss(&Joint::default(), &request) <= vote, "seed {seed}");
    }
}

#[test]
fn admission_looks_at_everyone_and_shows_who_would_be_over() {
    let scene = small_scene(24);
    let orchestrator = orchestrator(scene.clone(), Policy::default(), Method::Joint);
    let (model, mut random) = (Model::new(scene.spec()), generator(3));
    let mut users = Vec::new();
    // Tier 1 allows 7.81 dB and two bits take 0.9, which leaves room for about five independent users.
    let refused = loop {
        let candidate = orchestrator.user(position(&mut random), 1).unwrap();
        let decision = orchestrator.admit(&users, &candidate).unwrap();
        if !decision.is_admitted() {
            break decision;
        }
        users.push(candidate);
        for (snr, user) in true_snrs_db(&model, &decision.proposal.configuration, &users).iter().zip(&users) {
            assert!(user.wish().optimum_db() - snr <= 7.81);
        }
    };
    assert!((4..=9).contains(&users.len()), "{}", users.len());
    assert_eq!((refused.refusal, refused.proposal.users.len()), (Some(Refusal::LossLimit), users.len() + 1));
    assert!(refused.proposal.users.iter().any(|service| !service.is_within_limit()));
}
