//! Algorithm 1 and its baseline.

use std::f64::consts::{PI, TAU};

use ndarray::Array2;
use num_complex::Complex64;
use proptest::prelude::*;
use rand::RngExt;
use scrooge_orchestration::em_physics::{Scene, States};
use scrooge_orchestration::{Allocator, Method, Request, User, Vote};

use crate::common::*;

/// The winner on one element among voters given as phase, influence and payment.
fn winner(vote: Vote, states: &States, voters: &[(f64, f64, f64)]) -> u8 {
    let column = |of: fn(&(f64, f64, f64)) -> f64| {
        Array2::from_shape_vec((voters.len(), 1), voters.iter().map(of).collect()).unwrap()
    };
    let payments: Vec<_> = voters.iter().map(|voter| voter.2).collect();
    vote.tally(&column(|voter| voter.0), &column(|voter| voter.1), &payments, states).unwrap().indices()[0]
}

fn duel(vote: Vote, for_zero: (f64, f64), for_one: (f64, f64)) -> u8 {
    winner(vote, &ideal(1), &[(0.0, for_zero.0, for_zero.1), (PI, for_one.0, for_one.1)])
}

#[test]
fn a_phase_goes_to_the_nearest_state_across_the_wrap() {
    let degrees = [44.0, 46.0, 179.0, -179.0, 180.0, -46.0, -44.0, 359.0, 360.0, 3690.0, -3690.0];
    let states = degrees.map(|d: f64| winner(Vote::default(), &ideal(2), &[(d.to_radians(), 1.0, 1.0)]));
    assert_eq!(states, [0, 1, 2, 2, 2, 3, 0, 0, 0, 1, 3]);
    assert_eq!(winner(Vote::default(), &ideal(8), &[(-TAU / 256.0, 1.0, 1.0)]), 255);
}

#[test]
fn wishes_on_both_sides_of_the_wrap_add_up() {
    let voters = [(3.1, 0.1, 2.0), (-3.1, 0.1, 2.0), (0.0, 0.1, 3.0)];
    assert_eq!(winner(Vote::default(), &ideal(2), &voters), 2);
}

#[test]
fn of_equal_states_the_lowest_wins_in_any_order() {
    // 0.1 + 0.2 is over 0.3 in floating point, and must tie all the same.
    for (lone, pair) in [(5.0, [4.0, 1.0]), (5.0, [3.0, 2.0]), (0.3, [0.1, 0.2])] {
        for (lone_state, pair_state) in [(1, 3), (3, 1), (7, 8), (8, 7), (0, 15)] {
            let phase = |state: u8| TAU * f64::from(state) / 16.0;
            let mut voters = [
                (phase(lone_state), 0.9, lone),
                (phase(pair_state), 0.9, pair[0]),
                (phase(pair_state), 0.9, pair[1]),
            ];
            for vote in [Vote::default(), Vote::default().baseline()] {
                for _ in 0..voters.len() {
                    assert_eq!(
                        winner(vote.clone(), &ideal(4), &voters),
                        lone_state.min(pair_state),
                        "{voters:?}"
                    );
                    voters.rotate_left(1);
                }
            }
        }
    }
}

#[test]
fn influence_counts_only_above_the_low_threshold() {
    assert_eq!(duel(Vote::default(), (0.0, 1.0), (0.3, 1.0)), 0, "on the edge it is a tie");
    assert_eq!(duel(Vote::default(), (0.0, 1.0), (0.301, 1.0)), 1);
}

#[test]
fn weights_are_those_worked_out_by_hand() {
    // V = 0.55, so η = 0.5. Weights: 0.5 + 0.5 · 0.101^1.5 = 0.51605 and 0.5 + 0.5 · 0.551^1.5 = 0.70450,
    // whose ratio is 1.3652.
    assert_eq!(duel(Vote::default(), (0.1, 1.366), (0.55, 1.0)), 0);
    assert_eq!(duel(Vote::default(), (0.1, 1.364), (0.55, 1.0)), 1);
    // V = 0.8, so η = 1 exactly, and no influence leaves only ε: (0.801 / 0.001)^1.5 = 22,670.
    assert_eq!(duel(Vote::default(), (0.0, 22_700.0), (0.8, 1.0)), 0);
    assert_eq!(duel(Vote::default(), (0.0, 22_640.0), (0.8, 1.0)), 1);
    // V = 0.79, so η = 0.98: (0.02 + 0.98 · 0.791^1.5) / (0.02 + 0.98 · 0.001^1.5) = 35.42.
    assert_eq!(duel(Vote::default(), (0.0, 35.5), (0.79, 1.0)), 0);
    assert_eq!(duel(Vote::default(), (0.0, 35.3), (0.79, 1.0)), 1);
}

#[test]
fn a_faint_vote_of_a_far_richer_user_is_weighed_as_finely_among_four_states() {
    // (0.801 / 0.001)^1.5 = 22,670, as above.
    let among_four = |rich| winner(Vote::default(), &ideal(2), &[(0.0, 0.0, rich), (PI, 0.8, 1.0)]);
    assert_eq!([among_four(22_700.0), among_four(22_640.0)], [0, 2]);
}

#[test]
fn close_thresholds_keep_their_edges() {
    for low in (1..40).map(|step| f64::from(step) / 50.0) {
        let mut vote = Vote::default();
        (vote.low, vote.high) = (low, low + 1e-4);
        assert_eq!(duel(vote, (0.0, 1.0), (low, 1.0)), 0, "a tie at {low}");
    }
}

#[test]
fn the_baseline_counts_past_what_a_byte_holds() {
    let voters = [(0.0, 0.0, 1.0), (PI, 0.0, 128.0), (PI, 0.0, 128.0)];
    assert_eq!(winner(Vote::default().baseline(), &ideal(1), &voters), 1);
}

#[test]
fn the_baseline_sees_payment_alone() {
    assert_eq!(duel(Vote::default().baseline(), (0.0, 1.001), (1.0, 1.0)), 0);
    assert_eq!(duel(Vote::default().baseline(), (1.0, 1.0), (0.0, 1.001)), 1);
}

#[test]
fn the_payment_exponent_lets_one_rich_user_outweigh_two() {
    let voters = [(0.0, 0.1, 3.0), (0.0, 0.1, 3.0), (PI, 0.1, 5.0)];
    let mut steep = Vote::default();
    steep.payment_exponent = 2.0;
    assert_eq!(winner(Vote::default(), &ideal(1), &voters), 0, "6 against 5");
    assert_eq!(winner(steep, &ideal(1), &voters), 1, "18 against 25");
}

#[test]
fn a_vote_among_measured_states_asks_for_the_one_that_reflects_most_at_the_phase() {
    let mut spec = small_spec(2);
    spec.elements.states = Some(vec![[0.9, 170.0], [0.2, 60.0], [1.0, 0.0]]);
    let states = Scene::new(spec).unwrap().surface().states(None).unwrap();
    // At 60° the faint state gives 0.2 and the one at 0° gives 0.5; at 86° they give 0.18 and 0.07.
    let chosen =
        [60.0, 86.0, -170.0].map(|d: f64| winner(Vote::default(), &states, &[(d.to_radians(), 1.0, 1.0)]));
    assert_eq!(chosen, [2, 1, 0]);
}

/// Algorithm 1 as printed: the weight of each state on one element.
fn naive_scores(vote: &Vote, states: &States, voters: &[(f64, f64, f64)]) -> Vec<f64> {
    let largest = voters.iter().map(|voter| voter.1).fold(0.0, f64::max);
    let blend = ((largest - vote.low) / (vote.high - vote.low)).clamp(0.0, 1.0);
    let mut scores = vec![0.0; states.values().len()];
    for &(phase, influence, payment) in voters {
        let along = |state: &usize| (states.values()[*state] * Complex64::cis(-phase)).re;
        let wish = (0..scores.len()).max_by(|a, b| along(a).total_cmp(&along(b))).unwrap();
        let emphasis = (vote.influence_floor + influence).powf(vote.influence_exponent);
        scores[wish] += payment.powf(vote.payment_exponent) * (1.0 - blend + blend * emphasis);
    }
    scores
}

#[track_caller]
fn assert_heaviest(scores: &[f64], state: u8) {
    // Single precision, magnified by the exponents and by thresholds that are 0.05 apart.
    let most = scores.iter().copied().fold(0.0, f64::max);
    assert!(scores[usize::from(state)] >= most * (1.0 - 1e-4), "state {state} of {scores:?}");
}

prop_compose! {
    fn any_vote()(
        low in prop_oneof![Just(0.0), 0.0..0.9],
        span in 0.05..1.0,
        payment_exponent in prop_oneof![Just(0.0), Just(1.0), 0.0..4.0, 4.0..16.0],
        influence_exponent in prop_oneof![Just(0.0), Just(1.5), 0.0..0.01, 0.0..4.0, 4.0..16.0],
        influence_floor in prop_oneof![Just(0.0), Just(1e-3), 0.0..1.0],
    ) -> Vote {
        let mut vote = Vote::default();
        (vote.low, vote.high) = (low, f64::min(low + span, 1.0));
        (vote.payment_exponent, vote.influence_exponent) = (payment_exponent, influence_exponent);
        vote.influence_floor = influence_floor;
        vote
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_vote_elects_a_heaviest_state(
        vote in any_vote(), depth in 1..=8u8, users in 1..24usize, elements in 1..300usize, seed: u64,
    ) {
        let (states, mut random) = (ideal(depth), generator(seed));
        let levels = states.values().len() as i32;
        // Few states, so that wishes meet; never within rounding of the border between two.
        let favourites = [(); 3].map(|()| f64::from(random.random_range(-3 * levels..3 * levels)));
        let phases = Array2::from_shape_simple_fn((users, elements), || {
            (favourites[random.random_range(0..3)] + random.random_range(-0.499..0.499)) * TAU / f64::from(levels)
        });
        let scales: Vec<f64> = (0..elements).map(|_| random.random_range(0.0..1.3)).collect();
        let influence = Array2::from_shape_fn((users, elements), |(_, element)| {
            (scales[element] * random.random_range(-0.2..1.0)).clamp(0.0, 1.0)
        });
        let payments: Vec<f64> = (0..users).map(|_| random.random_range(0.5..8.0)).collect();
        let shared = vote.tally(&phases, &influence, &payments, &states).unwrap();
        prop_assert_eq!((shared.element_count(), shared.off_fraction()), (elements, 0.0));
        for (n, &state) in shared.indices().iter().enumerate() {
            let voters: Vec<_> = (0..users).map(|k| (phases[(k, n)], influence[(k, n)], payments[k])).collect();
            assert_heaviest(&naive_scores(&vote, &states, &voters), state);
        }
    }
}

#[test]
fn users_of_any_number_of_tiers_vote_with_their_own_payments_whatever_was_asked_before() {
    let scene = small_scene(9);
    let wishes = crowd(&scene, 7, 1);
    for tiers in [1, 2, 7] {
        let policy = policy(|policy| {
            policy.tiers.payment = (0..tiers).map(|tier| 9.0 / (1.0 + 0.7 * tier as f64)).collect();
            (policy.tiers.phase_tolerance, policy.tiers.loss_limit_db) = (vec![0.2], vec![10.0]);
            policy.vote.influence_exponent = tiers as f64;
        });
        // These share what the same users remember from other depths and exponents.
        let tier = |index: usize| policy.tiers.get(index % tiers + 1).unwrap();
        let users: Vec<User> = wishes.iter().enumerate().map(|(k, user)| user.with_tier(tier(k))).collect();
        for (depth, method, vote) in [
            (3, Method::Influence, policy.vote.clone()),
            (1, Method::Influence, policy.vote.clone()),
            (2, Method::Baseline, policy.vote.clone().baseline()),
        ] {
            let request = Request::new(scene.surface(), &users, bits(depth)).unwrap();
            for (n, &state) in
                policy.allocator(method).allocate(&request).unwrap().indices().iter().enumerate()
            {
                let voter = |(k, user): (usize, &User)| {
                    let entry = user.wish().entry();
                    (entry.phases()[n].into(), entry.influence()[n].into(), policy.tiers.payment[k % tiers])
                };
                let voters: Vec<_> = users.iter().enumerate().map(voter).collect();
                assert_heaviest(&naive_scores(&vote, &ideal(depth), &voters), state);
            }
        }
    }
}
