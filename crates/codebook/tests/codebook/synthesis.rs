//! Phases and influence.

use ndarray::Array1;
use proptest::array::uniform3;
use proptest::prelude::*;
use scrooge_codebook::em_physics::{Bits, Configuration, PanelSpec, Point, SceneSpec, States};
use scrooge_codebook::{Entry, Error, Synthesis};
use scrooge_naive::{Model, scenes};

use crate::{coefficients, gaps, says, scene, seeded, tiny};

const POINT: Point = [0.55, 0.31, 0.22];

fn options(rounds: usize, percentile: f64, window: usize) -> Synthesis {
    let mut synthesis = Synthesis::default();
    (synthesis.rounds, synthesis.percentile, synthesis.window) = (rounds, percentile, window);
    synthesis
}

#[track_caller]
fn assert_matches_naive(spec: &SceneSpec, point: Point, synthesis: Synthesis) {
    let entry = synthesis.entry(&scene(spec), point).unwrap();
    let naive = Model::new(spec).entry_with(point, synthesis.rounds, synthesis.percentile, synthesis.window);
    let (phase, influence) = gaps(&entry, &naive.phases, &naive.influence);
    // Storing moves a phase by up to 1.9e-4 rad and an influence by 3e-5; single precision adds about as much.
    assert!(phase < 5e-4 && influence < 2e-4, "{phase} rad, {influence} with {synthesis:?}");
    // 1e-4 of the field.
    assert!((entry.snr_db() - naive.snr_db).abs() < 1e-3, "{} dB for {}", entry.snr_db(), naive.snr_db);
}

#[test]
fn entries_match_the_naive_synthesis() {
    for spec in [scenes::small_room(), scenes::slanted(), scenes::linked_room()] {
        for location in scene(&spec).locations().rows().into_iter().step_by(2) {
            assert_matches_naive(&spec, [location[0], location[1], location[2]], Synthesis::default());
        }
    }
}

#[test]
fn every_option_matches_the_naive_synthesis() {
    assert_eq!(Synthesis::default(), options(4, 90.0, 3));
    for (rounds, percentile, window) in
        [(0, 90.0, 1), (1, 100.0, 5), (2, 37.5, 3), (3, 0.0, 1), (4, 75.0, 255)]
    {
        assert_matches_naive(&scenes::small_room(), POINT, options(rounds, percentile, window));
    }
}

#[test]
fn unlit_elements_have_no_influence_and_do_not_count_toward_the_percentile() {
    let mut with_dark = tiny();
    with_dark.panels.push(PanelSpec::at([0.2, 0.0, 0.0], [-1.0, 0.0, 0.0], 20, 20));
    let [alone, with_dark] =
        [tiny(), with_dark].map(|spec| Synthesis::default().entry(&scene(&spec), [0.1, 0.02, 0.0]).unwrap());
    let (alone, with_dark) = (alone.influence().to_vec(), with_dark.influence().to_vec());
    // One step of the stored influence.
    assert!(alone.iter().zip(&with_dark).all(|(a, b)| (a - b).abs() < 7e-5));
    assert_eq!(with_dark[15..], [0.0; 400]);
}

#[test]
fn faulty_elements_have_no_influence_and_count_in_the_snr() {
    let spec = scenes::faulty_room();
    let entry = options(4, 90.0, 1).entry(&scene(&spec), POINT).unwrap();
    let without: Vec<_> = (0..1053).filter(|&n| entry.influence()[n] == 0.0).collect();
    assert_eq!(without, [0, 3, 17, 500, 1052]);
    assert!((entry.snr_db() - Model::new(&spec).entry(POINT).snr_db).abs() < 1e-3);
}

#[test]
fn the_paper_scene_gains_most_of_a_decibel_on_the_start() {
    let paper = scene(&SceneSpec::paper());
    let [start, usual, long] =
        [0, 4, 12].map(|rounds| options(rounds, 90.0, 3).entry(&paper, [0.75, 0.75, 1.25]).unwrap().snr_db());
    assert!((0.6..0.9).contains(&(usual - start)), "{start} dB to {usual} dB");
    assert!(long - usual < 0.01, "four rounds leave {} dB", long - usual);
}

#[test]
fn storing_a_phase_never_changes_its_state() {
    let mut spec = scenes::small_room();
    spec.coupling.strength = 0.0;
    let (scene, states) = (scene(&spec), States::ideal(Bits::new(8).unwrap()));
    let exact = scene.surface().cascade(&scene.channel(POINT).unwrap()).unwrap().mapv(|path| -path.arg());
    let stored = options(0, 90.0, 3).entry(&scene, POINT).unwrap().phases().mapv(f64::from);
    let [exact, stored] =
        [exact, stored].map(|phases| Configuration::from_phases(states.clone(), &phases).unwrap());
    // Rounding to the nearest of the stored steps would move 1 in 128, or eight of these.
    assert_eq!(stored.changes_from(&exact).unwrap(), [0; 0]);
}

#[test]
fn damping_gains_where_whole_steps_swing() {
    let mut spec = scenes::small_room();
    spec.coupling.strength = 0.38;
    let model = Model::new(&spec);
    let undamped = (0..=4).map(|rounds| model.entry_with(POINT, rounds, 90.0, 3).snr_db).collect::<Vec<_>>();
    assert!(!undamped.is_sorted(), "whole steps do not swing: {undamped:?}");
    let damped = Synthesis::default().entry(&scene(&spec), POINT).unwrap().snr_db();
    assert!(undamped.iter().all(|&snr| damped > snr + 0.01), "{damped} dB against {undamped:?}");
}

/// Here some whole steps lose decibels, which damping does not win back if it starts from the last and not the best.
#[test]
fn more_rounds_never_give_less_under_strong_coupling() {
    for strength in [0.36, 0.39] {
        let mut spec = scenes::small_room();
        spec.coupling.strength = strength;
        let scene = scene(&spec);
        let reached =
            [0, 1, 2, 3, 4, 5].map(|rounds| options(rounds, 90.0, 3).entry(&scene, POINT).unwrap().snr_db());
        // 1e-4 of the field is 0.001 dB.
        assert!(reached.is_sorted_by(|fewer, more| *more > fewer - 1e-3), "{reached:?} at {strength}");
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn an_entry_reaches_its_snr_and_is_never_under_the_start_or_a_later_round(
        point in uniform3(0.02..0.58),
        (share_of_limit, neighbours) in (0.0..0.97f64, prop::sample::select(&[4u8, 8])),
        (linked, rounds) in (any::<bool>(), 1..6usize),
    ) {
        let mut spec = if linked { scenes::linked_room() } else { scenes::small_room() };
        spec.panels.iter_mut().for_each(|panel| (panel.rows, panel.cols) = (panel.rows / 2, panel.cols / 2));
        spec.coupling.neighbours = neighbours;
        spec.coupling.strength = share_of_limit.sqrt() * if neighbours == 4 { std::f64::consts::FRAC_PI_8 } else { 0.23 };
        let (entry, model) = (options(rounds, 90.0, 3).entry(&scene(&spec), point).unwrap(), Model::new(&spec));
        // 1e-4 of the field is 0.001 dB.
        prop_assert!((model.radiate(&coefficients(&entry)).snr_db(point) - entry.snr_db()).abs() < 1e-3);
        for earlier in 0..=rounds {
            prop_assert!(entry.snr_db() > model.entry_with(point, earlier, 90.0, 3).snr_db - 1e-3);
        }
        prop_assert!(entry.influence().iter().all(|value| (0.0..=1.0).contains(value)));
        prop_assert!(entry.phases().iter().all(|phase| phase.abs() <= std::f32::consts::PI));
    }
}

#[test]
fn a_place_that_no_lit_element_can_see_is_refused() {
    let entry = |spec: &SceneSpec, point| Synthesis::default().entry(&scene(spec), point);
    let mut spec = tiny();
    assert!(matches!(entry(&spec, [-0.1, 0.0, 0.0]), Err(Error::Unseen { .. })));
    // This panel sees the point, but the transmitter is behind it.
    spec.panels.push(PanelSpec::at([-0.05, 0.0, 0.0], [-1.0, 0.0, 0.0], 2, 2));
    assert!(matches!(entry(&spec, [-0.1, 0.0, 0.0]), Err(Error::Unseen { .. })));
    spec.elements.dead = (0..15).collect();
    assert!(matches!(entry(&spec, [0.1, 0.0, 0.0]), Err(Error::Unseen { .. })));
    says(entry(&tiny(), [0.0; 3]), "on element 7");
    says(entry(&tiny(), [f64::NAN; 3]), "not finite");
    says(entry(&scenes::small_room(), [0.9, 0.1, 0.1]), "outside the room");
}

#[test]
fn options_out_of_range_are_refused_by_their_keys() {
    let cases = [
        (options(1001, 90.0, 3), "codebook.rounds"),
        (options(4, 100.1, 3), "codebook.percentile"),
        (options(4, f64::NAN, 3), "codebook.percentile"),
        (options(4, 90.0, 0), "codebook.window"),
        (options(4, 90.0, 4), "codebook.window"),
    ];
    for (synthesis, key) in cases {
        assert_eq!(synthesis.entry(&scene(&tiny()), [0.1; 3]).unwrap_err().key(), Some(key));
    }
}

#[test]
fn an_entry_of_your_own_is_checked_and_wrapped() {
    let entry = Entry::new(&[7.0, -4.0], &[0.0, 1.0], 3.0).unwrap();
    assert!(
        gaps(&entry, &[7.0, -4.0], &[0.0, 1.0]) < (1e-6, 0.0) && entry.phases().iter().all(|p| p.abs() < 3.0)
    );
    says(Entry::new(&[0.0, 0.0], &[0.5], 3.0), "expected 2 values, found 1");
    says(Entry::new(&[0.0, f64::NAN], &[0.5; 2], 3.0), "value 1 is not a finite number");
    says(Entry::new(&[0.0; 2], &[0.5, f64::NAN], 3.0), "influence of element 1");
    says(Entry::new(&[0.0], &[0.5], f64::INFINITY), "snr_db");
    says(Entry::new(&Array1::zeros(0), &Array1::zeros(0), 3.0), "number of elements");
}
