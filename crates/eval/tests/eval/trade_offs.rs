//! Single allocators on a study's draws.

use approx::assert_abs_diff_eq;
use scrooge_eval::em_physics::{AmplitudeSpec, PowerSpec, Scene, SceneSpec, Technology};
use scrooge_eval::orchestration::{Energy, Joint, Policy, Quiet, QuietZones, Vote, Zone};
use scrooge_eval::{AssumingIdeal, Study};
use scrooge_naive::scenes::small_room;

use crate::common::*;

fn small_room_with(change: impl FnOnce(&mut SceneSpec)) -> (Scene, Study) {
    let mut spec = small_room();
    change(&mut spec);
    let study = Study::new(compile(spec.clone()), Policy::default(), small_settings(|s| s.bits.clear()));
    (Scene::new(spec).unwrap(), study.unwrap())
}

#[test]
fn a_trial_repeats_the_study_and_reports_watts() {
    let (_, study) = small_room_with(|spec| spec.power = Some(PowerSpec::new(Technology::RfSwitch)));
    let outcome = study.run().unwrap();
    let (summary, trial) =
        (outcome.summary(), study.measure_allocator(&Joint::default(), bits(3), &Energy::default()));
    let (joint, trial) = (summary.method("joint", bits(3)).unwrap(), trial.unwrap());
    assert_eq!((trial.loss_db, &trial.loss_by_tier_db), (joint.loss_db, &joint.loss_by_tier_db));

    let saving = study.measure_allocator(&Vote::default(), bits(3), &Energy::by_influence()).unwrap();
    let off = mean(outcome.candidates().map(|row| row.off_fraction));
    assert!(off > 0.01);
    assert_abs_diff_eq!(saving.off_fraction.value, off, epsilon = 1e-12);
    assert_abs_diff_eq!(
        saving.watts.unwrap().value,
        4.0 * 4.8 + (1.0 - off) * 1053.0 * 495e-6,
        epsilon = 1e-9
    );
}

/// The mean loss that joint allocation saves by knowing the real elements.
fn gain_of_knowing(change: impl FnOnce(&mut SceneSpec)) -> f64 {
    let (scene, study) = small_room_with(change);
    let assuming = AssumingIdeal::new(&scene, Joint::default()).unwrap();
    let assumed = study.measure_allocator(&assuming, bits(2), &Energy::default()).unwrap();
    assumed.loss_db.value
        - study.measure_allocator(&Joint::default(), bits(2), &Energy::default()).unwrap().loss_db.value
}

#[test]
fn knowing_ideal_elements_gains_nothing_in_whatever_order_their_states_are_listed() {
    assert_eq!(gain_of_knowing(|_| ()), 0.0);
    let shuffled = [0.0, 180.0, -90.0, 90.0].map(|degrees| [1.0, degrees]).to_vec();
    // Rounding may tip an element, and the search with it.
    assert_abs_diff_eq!(gain_of_knowing(|spec| spec.elements.states = Some(shuffled)), 0.0, epsilon = 0.02);
}

#[test]
fn knowing_real_elements_gains() {
    let uneven = vec![[1.0, 0.0], [0.3, 50.0], [0.9, 120.0], [0.8, 200.0]];
    let measured = gain_of_knowing(|spec| spec.elements.states = Some(uneven));
    let modelled = gain_of_knowing(|spec| spec.elements.amplitude = Some(AmplitudeSpec::default()));
    let faulty =
        gain_of_knowing(|spec| spec.elements.stuck = (0..500).map(|element| (element, 0.0)).collect());
    assert!(measured > 0.5 && modelled > 0.3 && faulty > 0.3, "{measured}, {modelled}, {faulty}");
}

#[test]
fn phase_errors_fill_a_quiet_zone_as_the_square_of_their_size() {
    let (scene, study) = small_room_with(|_| ());
    let zones = QuietZones::new(&scene, &Quiet::new([Zone::new([0.55, 0.35, 0.3], 0.015)])).unwrap();
    let trial = study.measure_quiet_zones(&zones, bits(4), &[0.0, 10.0, 20.0]).unwrap();
    let [exact, ten, twenty] = [0, 1, 2].map(|index| trial.depth_by_phase_error_db[index].value);
    assert!(trial.least_depth_db > 20.0 && trial.least_depth_db < exact, "{trial:?}");
    assert!((0.0..1.0).contains(&trial.cost_db.value), "{trial:?}");
    assert_abs_diff_eq!(exact, trial.depth_db.value, epsilon = 0.01);
    // An error of σ radians scatters σ² of the speckle: 15.2 dB down at 10°. In so small a room the skirts of the
    // beams put the zone some decibels above the speckle. Twelve draws of a few modes each scatter by 1 dB.
    assert!((13.0..24.0).contains(&ten), "{trial:?}");
    assert_abs_diff_eq!(ten - twenty, 6.0, epsilon = 2.0);
    assert_blames(study.measure_quiet_zones(&zones, bits(2), &[f64::NAN]), "a phase error");
}
