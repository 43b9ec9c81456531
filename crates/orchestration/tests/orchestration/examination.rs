//! Algorithm 3.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use num_complex::Complex64;
use proptest::prelude::*;
use rand::RngExt;
use scrooge_orchestration::codebook::Entry;
use scrooge_orchestration::em_physics::{Configuration, Scene, States};
use scrooge_orchestration::{Examination, Method, Refusal, Tier, Tiers};

use crate::common::*;

fn tier(phase_tolerance: f64, top_fraction: f64, quorum: f64, loss_limit_db: f64) -> Tier {
    let mut tiers = Tiers::default();
    (tiers.phase_tolerance, tiers.top_fraction) = (vec![phase_tolerance], vec![top_fraction]);
    (tiers.quorum, tiers.loss_limit_db) = (vec![quorum], vec![loss_limit_db]);
    tiers.get(3).unwrap()
}

/// Each element is its deployed state or off, the candidate's phase in turns, and its influence.
fn examine(table: &States, elements: &[(Option<u8>, f64, f64)], tier: Tier) -> Examination {
    let states: Vec<_> = elements.iter().map(|element| element.0.unwrap_or(0)).collect();
    let mut deployed = Configuration::new(table.clone(), &states).unwrap();
    deployed.keep_on(&elements.iter().map(|element| element.0.is_some()).collect::<Vec<_>>()).unwrap();
    let (phases, influence): (Vec<_>, Vec<_>) = elements.iter().map(|one| (one.1 * TAU, one.2)).unzip();
    Examination::new(&deployed, &Entry::new(&phases, &influence, 0.0).unwrap(), tier).unwrap()
}

#[test]
fn the_default_tiers_have_the_published_terms() {
    let limits = [7.81, 10.35, 13.48, 17.0, 19.92];
    // The elements are 0.005, 0.015, … 0.495 of a turn away, and the first tenth are examined.
    let elements: Vec<_> = (0..500).map(|n| (Some(0), 0.005 + 0.01 * f64::from(n), 1.0)).collect();
    for (index, matches) in [15, 25, 30, 45, 50].into_iter().enumerate() {
        let tier = Tier::new(index + 1).unwrap();
        let examination = examine(&ideal(1), &elements, tier);
        assert_eq!((examination.examined, examination.required, examination.matches), (50, 5, matches));
        assert_eq!((tier.payment(), examination.loss_limit_db), (5.0 - index as f64, limits[index]));
    }
}

#[test]
fn the_tolerance_includes_its_edge_on_both_sides_and_across_the_wrap() {
    for state in 0..4 {
        for (offset, matches) in [(0.15, 1), (-0.15, 1), (0.1501, 0), (-0.1501, 0), (3.1, 1), (0.5, 0)] {
            let element = (Some(state), f64::from(state) / 4.0 + offset, 1.0);
            let examination = examine(&ideal(2), &[element], Tier::new(1).unwrap());
            assert_eq!(examination.matches, matches, "state {state}, {offset} turns away");
        }
    }
}

#[test]
fn counts_are_rounded_up_but_not_by_rounding_error() {
    // 0.07 · 100 is 7.000000000000001 in floating point.
    for (elements, top, quorum, expected) in [
        (100, 0.07, 0.1, (7, 1)),
        (101, 0.1, 0.1, (11, 2)),
        (100, 1.0, 0.07, (100, 7)),
        (3, 1e-9, 0.0, (1, 0)),
        (3, 1.0, 1.0, (3, 3)),
    ] {
        let examination =
            examine(&ideal(1), &vec![(Some(0), 0.0, 0.5); elements], tier(0.1, top, quorum, 9.0));
        assert_eq!((examination.examined, examination.required), expected);
    }
}

#[test]
fn of_equal_influences_the_lower_index_is_examined() {
    let (fits, clashes) = ((Some(0), 0.0, 0.5), (Some(1), 0.0, 0.5));
    let strongest = (Some(0), 0.0, 0.9);
    let half = tier(0.1, 0.5, 0.1, 9.0);
    assert_eq!(examine(&ideal(1), &[fits, clashes, clashes, strongest], half).matches, 2);
    assert_eq!(examine(&ideal(1), &[clashes, fits, fits, strongest], half).matches, 1);
}

#[test]
fn each_gate_refuses_by_name() {
    // Phasors 1, 1, j and nothing for the one that is off: |2 + j| / 4 is 5.0515 dB down.
    let elements = [(Some(0), 0.0, 1.0), (Some(2), 0.5, 1.0), (Some(1), 0.0, 1.0), (None, 0.0, 1.0)];
    let with = |quorum, limit| examine(&ideal(2), &elements, tier(0.1, 1.0, quorum, limit));
    assert_abs_diff_eq!(with(0.5, 9.0).predicted_loss_db, 5.0515, epsilon = 1e-4);
    assert_eq!(with(0.5, 5.06).refusal(), None);
    assert_eq!(with(0.5, 5.05).refusal(), Some(Refusal::PredictedLoss));
    assert_eq!(with(0.51, 5.06).refusal(), Some(Refusal::PhaseTest));
    assert_eq!(with(0.51, 5.05).refusal(), Some(Refusal::PhaseTest));
}

#[test]
fn the_predicted_loss_is_capped_and_a_loss_on_the_limit_passes() {
    for elements in [[(None, 0.0, 1.0); 2], [(Some(0), 0.0, 1.0), (Some(1), 0.0, 1.0)]] {
        let examination = examine(&ideal(1), &elements, tier(0.6, 1.0, 0.0, 60.0));
        assert_eq!((examination.predicted_loss_db, examination.refusal()), (60.0, None));
    }
}

#[test]
fn measured_states_are_examined_at_their_own_phases() {
    let mut spec = small_spec(2);
    spec.elements.states = Some(vec![[0.5, 90.0], [0.7, 200.0]]);
    let states = Scene::new(spec).unwrap().surface().states(None).unwrap();
    let elements = [(Some(0), 0.25, 1.0), (Some(1), 200.0 / 360.0, 1.0)];
    let examination = examine(&states, &elements, tier(0.01, 1.0, 1.0, 1.0));
    assert_eq!((examination.matches, examination.refusal()), (2, None));
}

#[test]
fn an_empty_network_admits_its_first_candidate_unexamined() {
    let strict = policy(|policy| policy.tiers.loss_limit_db = vec![0.0]);
    let orchestrator = orchestrator(small_scene(8), strict, Method::Influence);
    let first = orchestrator.user([0.5; 3], 1).unwrap();
    let decision = orchestrator.admit(&[], &first).unwrap();
    assert!(decision.is_admitted() && decision.examination.is_none());
    let second = orchestrator.admit(std::slice::from_ref(&first), &first).unwrap();
    assert_eq!(second.refusal, Some(Refusal::PredictedLoss));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_examination_agrees_with_the_printed_steps(
        depth in 1..=8u8, count in 1..400usize, top in 1..=100usize, quorum in 0..=100usize,
        tolerance in 0.0..0.7, spread in 0.01..0.5, seed: u64,
    ) {
        let (levels, mut random) = (1u32 << depth, generator(seed));
        let mut element = || {
            let state = random.random_range(0..levels);
            let turns = f64::from(state) / f64::from(levels) + spread * random.random_range(-1.0..1.0);
            // Influence in steps, so that there are ties.
            (random.random_bool(0.8).then_some(state as u8), turns, f64::from(random.random_range(0..=8)) / 8.0)
        };
        let mut elements: Vec<_> = (0..count).map(|_| element()).collect();
        let tier = tier(tolerance, top as f64 / 100.0, quorum as f64 / 100.0, 9.0);
        let examination = examine(&ideal(depth), &elements, tier);

        elements.sort_by(|a, b| b.2.total_cmp(&a.2));
        elements.truncate((count * top).div_ceil(100));
        let errors = elements.iter().filter_map(|&(state, turns, _)| {
            Some(Complex64::cis(TAU * (f64::from(state?) / f64::from(levels) - turns)))
        });
        let matches = errors.clone().filter(|error| error.arg().abs() <= tolerance * TAU).count();
        let expected = (elements.len(), (elements.len() * quorum).div_ceil(100), matches);
        prop_assert_eq!((examination.examined, examination.required, examination.matches), expected);
        // Compared as amplitudes, in which the kernels' sine and cosine leave 1e-5.
        let amplitude = (errors.sum::<Complex64>().norm() / elements.len() as f64).max(1e-3);
        assert_abs_diff_eq!(10f64.powf(-examination.predicted_loss_db / 20.0), amplitude, epsilon = 2e-5);
    }
}
