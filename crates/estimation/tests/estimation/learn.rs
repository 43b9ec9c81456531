use scrooge_estimation::em_physics::{Bits, Complex64, Configuration, Scene};
use scrooge_estimation::{Error, Reading, learn};

use crate::{random_patterns, rms};

const DESKS: [[f64; 3]; 2] = [[2.0, 0.5, 1.0], [1.5, -1.0, 1.3]];

/// The lab with 6 × 8 ideal elements, one of them dead, and a direct path.
fn scene() -> Scene {
    Scene::lab()
        .edited(|spec| {
            (spec.panels[0].rows, spec.panels[0].cols, spec.elements.states, spec.elements.dead) =
                (6, 8, None, vec![5]);
            spec.link.iter_mut().for_each(|link| link.line_of_sight = true);
        })
        .unwrap()
}

/// In roots of a milliwatt.
fn field(scene: &Scene, bits: Bits, pattern: &[u8], desk: [f64; 3]) -> Complex64 {
    let configuration = Configuration::new(scene.surface().states(Some(bits)).unwrap(), pattern).unwrap();
    scene.radiate(&configuration).unwrap().field(desk).unwrap() * 10f64.powf(-90.0 / 20.0)
}

#[test]
fn exact_readings_give_a_codebook_that_predicts_other_patterns() {
    let scene = scene();
    for (bits, has_phase, count) in [(1, false, 300), (2, false, 300), (2, true, 90)] {
        let (patterns, bits) = (random_patterns(count + 20, 48, 1 << bits, 1), Bits::new(bits).unwrap());
        let read = |(index, pattern): (usize, &Vec<u8>)| {
            DESKS.map(|desk| match (index < 20, has_phase, field(&scene, bits, pattern, desk)) {
                (true, ..) => Reading::unmeasured(pattern.clone()).at(desk),
                (_, true, field) => Reading::complex(pattern.clone(), field).at(desk),
                (_, false, field) => Reading::power(pattern.clone(), 20.0 * field.norm().log10()).at(desk),
            })
        };
        let log: Vec<_> = patterns.iter().enumerate().flat_map(read).collect();
        let learned = learn(&scene, Some(bits), &log).unwrap();
        let codebook = learned.compiler().compile().unwrap();
        assert_eq!((codebook.nearest(DESKS[1]).unwrap(), learned.receivers[1].readings), ((1, 0.0), count));
        let misses = |(row, reading): (usize, &Reading)| {
            let truth = 20.0 * field(&scene, bits, &reading.pattern, DESKS[row % 2]).norm().log10();
            let configuration =
                Configuration::new(scene.surface().states(Some(bits)).unwrap(), &reading.pattern).unwrap();
            let snr_db = codebook
                .surface()
                .solve(&configuration)
                .unwrap()
                .snr_db(codebook.wish(row % 2).unwrap().channel())
                .unwrap();
            (learned.predicted_dbm[row] - truth).abs().max((snr_db - 90.0 - truth).abs())
        };
        // The descent stops early, as suits noisy readings; a wrong channel would be some 5 dB off.
        let error_db = rms(log[..40].iter().enumerate().map(misses));
        // The direct path swamps so small a panel at the second desk, which may be called too uniform.
        assert!(
            error_db < 0.3
                && learned
                    .warnings
                    .iter()
                    .all(|warning| warning.contains("-1.0") && warning.contains("uniform")),
            "{bits} bit: {error_db}, {:?}",
            learned.warnings
        );
    }
}

#[test]
fn a_poor_log_is_called_so() {
    let warnings = |patterns: Vec<Vec<u8>>, power: fn(usize) -> f64| {
        let log: Vec<_> = patterns
            .into_iter()
            .enumerate()
            .map(|(row, pattern)| Reading::power(pattern, power(row)))
            .collect();
        learn(&scene(), Bits::new(1).ok(), &log).unwrap().warnings.join("\n")
    };
    let noise = |row: usize| -60.0 + 5.0 * ((row * row) as f64).sin();
    assert!(warnings(random_patterns(60, 48, 2, 0), |_| -60.0).contains("vary by only"));
    assert!(warnings(random_patterns(60, 48, 2, 0), noise).contains("too short or too noisy"));
    let by_column = random_patterns(60, 8, 2, 0).into_iter().map(|row| row.repeat(6)).collect();
    assert!(warnings(by_column, noise).contains("tell the elements apart"));
}

#[test]
fn an_unusable_reading_is_named() {
    let good: Vec<_> = random_patterns(8, 48, 2, 0)
        .into_iter()
        .map(|pattern| Reading::power(pattern, -60.0).by("a"))
        .collect();
    let wrong = [
        (Reading::power([0; 47], -60.0), "47 elements"),
        (Reading::power([2; 48], -60.0), "state 2"),
        (Reading::power([0; 48], f64::NAN), "NaN"),
        (Reading::complex([0; 48], Complex64::ZERO), "inf"),
        (Reading::power([0; 48], -60.0).by("a").at(DESKS[0]), "has moved"),
    ];
    for (reading, words) in wrong {
        let error = learn(&scene(), Bits::new(1).ok(), &[&good[..], &[reading]].concat()).unwrap_err();
        assert!(
            matches!(error, Error::Reading { index: 8, .. }) && error.to_string().contains(words),
            "{error}"
        );
    }
    assert!(learn(&scene(), Bits::new(1).ok(), &good[..4]).unwrap_err().to_string().contains("too short"));
}
