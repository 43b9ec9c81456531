//! The two signs of a phase.

use std::f64::consts::FRAC_PI_2;

use ndarray::Array1;
use scrooge_em_physics::{
    AmplitudeSpec, Axis, Complex64, Configuration, PanelSpec, PhaseConvention, Pitch, Plane, SceneSpec,
    Warning,
};
use scrooge_naive::{Model, scenes};

use crate::{changed, scene, scramble};

fn engineering(spec: SceneSpec) -> SceneSpec {
    changed(spec, |spec| spec.phase_convention = Some(PhaseConvention::Engineering))
}

/// Eight elements half a wavelength apart, with an analyser's 2-bit states, lit from far along the normal.
fn line() -> SceneSpec {
    let mut spec =
        SceneSpec::new(2_997_924_580.0, [0.0, 0.0, 1000.0], [PanelSpec::at([0.0; 3], [0.0, 0.0, 1.0], 1, 8)]);
    (spec.panels[0].pitch, spec.elements.incidence_exponent) = (Some(Pitch::Square(0.05)), 0.0);
    spec.elements.states = Some([0.0, 90.0, 180.0, 270.0].map(|degrees| [1.0, degrees]).into());
    spec
}

#[test]
fn a_textbook_ramp_steers_where_the_textbook_says() {
    // With exp(−jkr), the phase −k·x·sin θ steers to θ: a quarter turn less for each element, at 30°.
    let ramp: Array1<_> = (0..8).map(|n| Complex64::cis(-FRAC_PI_2 * f64::from(n))).collect();
    let (toward, mirrored) = ([500.0, 0.0, 866.0254], [-500.0, 0.0, 866.0254]);
    let in_step_db = 20.0 * 8_f64.log10() - 120.0;
    for (spec, lit, dark) in [(engineering(line()), toward, mirrored), (line(), mirrored, toward)] {
        let radiation = scene(&spec).radiate(&ramp).unwrap();
        // The wavefront's curvature over 0.4 m at 1 km is a thousandth of a turn.
        assert!((radiation.snr_db(lit).unwrap() - in_step_db).abs() < 0.01);
        assert!(radiation.snr_db(dark).unwrap() < in_step_db - 40.0);
    }

    let analyser = scene(&engineering(line()));
    let cascade = analyser.surface().cascade(&analyser.channel(toward).unwrap()).unwrap();
    let beam =
        Configuration::from_sensitivity(analyser.surface().states(None).unwrap(), &(&cascade / cascade[0]));
    assert_eq!(beam.unwrap().indices().to_vec(), [0, 3, 2, 1, 0, 3, 2, 1]);
}

#[test]
fn every_engineering_phasor_is_the_conjugate_of_the_naive_models() {
    let with_faults = |sign: f64| {
        changed(scenes::linked_room(), |spec| {
            (spec.elements.stuck, spec.elements.off) = (vec![(7, sign * 70.0)], Some([0.3, sign * 40.0]));
        })
    };
    let (model, mut told) = (Model::new(&with_faults(-1.0)), scramble(&with_faults(1.0)));
    told[3] = Complex64::ZERO;
    let naive = model.radiate(&told.mapv(|gamma| gamma.conj()).to_vec());
    let scene = scene(&engineering(with_faults(1.0)));
    let (radiation, plane) =
        (scene.radiate(&told).unwrap(), Plane::through(&scene, Axis::Z, 0.3, 8).unwrap());
    let (map, point) = (radiation.map(&plane).unwrap(), plane.point(5, 2));
    let by_channel = radiation.solution().fields([&scene.channel(point).unwrap()]).unwrap()[0];
    for found in [radiation.field(point).unwrap(), by_channel, map[(5, 2)]] {
        assert!(naive.field(point).relative_error(found.conj()) < 1.0);
    }
}

#[test]
fn the_warning_comes_once_and_only_where_the_sign_matters_and_is_not_given() {
    let warnings = |change: fn(&mut SceneSpec)| scene(&changed(line(), change)).warnings();
    for found in [
        warnings(|_| ()),
        warnings(|s| s.elements.stuck = vec![(0, 90.0)]),
        warnings(|s| (s.elements.states, s.elements.amplitude) = (None, Some(AmplitudeSpec::default()))),
        warnings(|s| (s.elements.states, s.elements.off) = (None, Some([0.1, 10.0]))),
    ] {
        assert!(matches!(found[..], [Warning::UnstatedPhaseConvention { .. }]), "{found:?}");
        assert!(found[0].to_string().contains("phase_convention"));
    }
    assert_eq!(warnings(|s| s.phase_convention = Some(PhaseConvention::Physics)), []);
    assert_eq!(warnings(|s| s.elements.states = Some(vec![[0.5, 0.0], [0.6, -180.0], [0.0, 45.0]])), []);
    for spec in [SceneSpec::paper(), SceneSpec::room(), SceneSpec::lab()] {
        assert_eq!(scene(&spec).warnings(), []);
    }
}
