//! Switching off by worth.

use approx::assert_abs_diff_eq;
use scrooge_naive::Model;
use scrooge_orchestration::em_physics::{PowerSpec, Scene, Technology};
use scrooge_orchestration::{Allocator, Energy, Joint, Method, Request, User};

use crate::common::*;

fn saving<'a>(scene: &'a Scene, users: &'a [User], energy: Energy) -> Request<'a> {
    Request::new(scene.surface(), users, bits(2)).unwrap().with_energy(energy).unwrap()
}

#[test]
fn just_the_given_fraction_is_off_and_loss_rises_with_it() {
    let scene = small_scene(24);
    let users = crowd(&scene, 4, 1);
    let mut loss_before = 0.0;
    // Of 1,200 elements; what is not whole is rounded up.
    for (fraction, off) in [(0.0, 0), (0.28, 336), (0.5001, 601), (0.7, 840), (0.95, 1140)] {
        let request = saving(&scene, &users, Energy::by_fraction(fraction));
        let shared = Joint::default().allocate(&request).unwrap();
        assert_eq!(shared.iter().filter(Option::is_none).count(), off);
        let loss = weighted_loss(&Joint::default(), &request);
        assert!(loss > loss_before, "{fraction}");
        loss_before = loss;
    }
}

#[test]
fn the_elements_that_go_are_those_worth_least() {
    let scene = small_scene(24);
    for seed in 0..4 {
        let users = crowd(&scene, 5, seed);
        let loss = |energy| weighted_loss(&Joint::default(), &saving(&scene, &users, energy));
        // A blind half costs 6 dB. Were worth Rayleigh distributed, the lesser half would cost 2.9 dB.
        let cost = loss(Energy::by_fraction(0.5)) - loss(Energy::default());
        assert!(cost < 3.5, "seed {seed}: {cost}");
    }
}

#[test]
fn a_loss_budget_holds_for_every_user_in_the_double_precision_model_and_is_spent() {
    let scene = small_scene(24);
    let model = Model::new(scene.spec());
    for (seed, count) in (0..).zip([1, 3, 5, 7, 2, 2, 4, 6]) {
        let users = crowd(&scene, count, seed);
        let allocate = |energy| Joint::default().allocate(&saving(&scene, &users, energy)).unwrap();
        let all_on = true_snrs_db(&model, &allocate(Energy::default()), &users);
        let mut off_before = -1.0;
        for budget in [0.0, 0.5, 2.0, 10.0] {
            let shared = allocate(Energy::by_budget(budget));
            let costs = all_on.iter().zip(true_snrs_db(&model, &shared, &users)).map(|(on, off)| on - off);
            let most = costs.fold(f64::MIN, f64::max);
            // The search stops within 0.2% of the elements, a few tenths of a decibel when most are off.
            assert!(
                ((budget - 0.5_f64).max(0.6 * budget) - 0.1..=budget).contains(&most),
                "seed {seed}: {most} of {budget} dB"
            );
            assert!(shared.off_fraction() > off_before, "seed {seed}, {budget} dB");
            off_before = shared.off_fraction();
        }
    }
}

#[test]
fn what_is_off_is_reported_in_watts() {
    let mut spec = small_spec(24);
    spec.power = Some(PowerSpec::new(Technology::RfSwitch));
    let scene = Scene::new(spec).unwrap();
    let policy = policy(|policy| policy.energy = Energy::by_fraction(0.75));
    let allocation =
        orchestrator(scene.clone(), policy, Method::Joint).allocate(&crowd(&scene, 2, 0)).unwrap();
    assert_abs_diff_eq!(allocation.watts.unwrap(), 2.0 * 4.8 + 300.0 * 495e-6, epsilon = 1e-9);
}
