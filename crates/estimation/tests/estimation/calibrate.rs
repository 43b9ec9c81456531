use approx::assert_abs_diff_eq;
use scrooge_estimation::em_physics::{Complex64, Configuration, Scene};
use scrooge_estimation::{Error, Reading, Term, calibrate};

use crate::{random_patterns, rms};

fn power_dbm(scene: &Scene, reading: &Reading, background: Complex64) -> f64 {
    let configuration = Configuration::new(scene.surface().states(None).unwrap(), &reading.pattern).unwrap();
    let field = scene.radiate(&configuration).unwrap().field(reading.position.unwrap()).unwrap();
    scene.power_dbm(20.0 * (field + background).norm().log10()).unwrap()
}

/// Twelve patterns, of stripes and at random, each at 25 places on an arc.
fn log_of(truth: &Scene, background: impl Fn(f64) -> Complex64) -> Vec<Reading> {
    let stripes = (1..7).map(|width| (0..=255).map(|element| element % 16 / width % 2).collect::<Vec<u8>>());
    let mut log = Vec::new();
    for pattern in stripes.chain(random_patterns(6, 256, 2, 0)) {
        for angle in (-12..=12).map(|step| (5.0 * f64::from(step)).to_radians()) {
            let position = [2.0 * angle.cos(), 2.0 * angle.sin(), 1.0 + 0.3 * (9.0 * angle).sin()];
            let unread = Reading::unmeasured(pattern.clone()).at(position);
            log.push(
                Reading::power(pattern.clone(), power_dbm(truth, &unread, background(angle))).at(position),
            );
        }
    }
    log
}

#[test]
fn it_recovers_a_turn_wrong_states_and_a_loss() {
    let (sin, cos) = 3f64.to_radians().sin_cos();
    let truth = Scene::lab().edited(|spec| {
        (spec.panels[0].facing, spec.elements.states) =
            (Some([cos, sin, 0.0]), Some(vec![[0.56, 0.0], [0.56, 150.0]]));
        spec.link.iter_mut().for_each(|link| link.transmit_dbm -= 6.0);
    });
    let log = log_of(&truth.unwrap(), |_| Complex64::ZERO);
    let found = calibrate(&Scene::lab(), None, &log).unwrap();
    // The readings are exact, so only the priors and the descent's early end keep it from the truth.
    assert_abs_diff_eq!(found.fitted.turn_degrees[0][0], 3.0, epsilon = 0.05);
    assert_abs_diff_eq!(found.fitted.states[1][1] - found.fitted.states[0][1], 150.0, epsilon = 0.5);
    assert_abs_diff_eq!(found.fitted.gain_db, -6.0, epsilon = 0.1);
    let miss =
        |reading: &Reading| power_dbm(&found.scene, reading, Complex64::ZERO) - reading.power_dbm().unwrap();
    assert!(rms(log.iter().map(miss)) < 0.1 && found.initial_error_db > 6.0);
    assert!(found.fitted.backgrounds.is_empty() && found.warnings[0].contains("may not carry over"));
}

#[test]
fn backgrounds_predict_other_patterns_and_stay_out_of_the_scene() {
    let mut log = log_of(&Scene::lab(), |angle| Complex64::from_polar(15.0, 40.0 * angle));
    let hidden: Vec<_> =
        log[275..].iter_mut().map(|reading| reading.value.take().unwrap().power_dbm()).collect();
    let found = calibrate(&Scene::lab(), None, &log).unwrap();
    let error_db =
        rms(hidden.iter().zip(&found.predicted_dbm[275..]).map(|(truth, predicted)| truth - predicted));
    assert!(found.terms.iter().any(|trial| trial.term == Term::Backgrounds && trial.helped));
    assert!(error_db < 0.5 && found.scene_error_db > 2.0, "{error_db}\n{found}");
}

#[test]
fn a_reading_needs_a_position() {
    let mut log = log_of(&Scene::lab(), |_| Complex64::ZERO);
    log[7].position = None;
    assert!(matches!(calibrate(&Scene::lab(), None, &log), Err(Error::Reading { index: 7, .. })));
}
