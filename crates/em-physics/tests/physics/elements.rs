//! States, configurations, real elements and watts.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use ndarray::{Array1, array};
use scrooge_em_physics::{
    AmplitudeSpec, Complex64, Configuration, Error, PowerSpec, SceneSpec, States, Technology,
};
use scrooge_naive::{Model, scenes};

use crate::{assert_matches_naive, bits, changed, lone_panel, radiate, relative_gap, scene, scramble};

const POINT: [f64; 3] = [0.5, 0.4, 0.2];

fn plain() -> SceneSpec {
    lone_panel(2, 3, [3.0, 1.0, 0.0])
}

fn cycling(table: &States, elements: usize) -> Configuration {
    let states: Vec<_> = (0..elements).map(|n| (n * n / 3 % table.values().len()) as u8).collect();
    Configuration::new(table.clone(), &states).unwrap()
}

#[test]
fn a_phase_goes_to_the_nearest_state_across_the_wrap() {
    let degrees =
        array![0.0, 44.9, 45.1, -44.9, -45.1, 179.0, -179.0, 180.0, 359.0, 360e9 + 91.0, -720.0 - 91.0];
    let configuration =
        Configuration::from_phases(States::ideal(bits(2)), &degrees.mapv(f64::to_radians)).unwrap();
    assert_eq!(configuration.indices(), array![0, 0, 1, 0, 3, 2, 2, 2, 0, 1, 3]);
    let finest = Array1::from_shape_fn(256, |state| TAU * (state as f64 - 0.49) / 256.0);
    let configuration = Configuration::from_phases(States::ideal(bits(8)), &finest).unwrap();
    assert!(configuration.indices().iter().copied().eq(0..=255));
}

#[test]
fn among_measured_states_a_strong_one_beats_a_weak_one_that_is_nearer() {
    let spec =
        changed(plain(), |spec| spec.elements.states = Some(vec![[1.0, 0.0], [0.2, 90.0], [1.0, 180.0]]));
    let table = scene(&spec).surface().states(None).unwrap();
    assert_eq!(table.bits(), bits(2));
    let phases = [70.0, 90.0, 110.0].map(f64::to_radians);
    assert_eq!(Configuration::from_phases(table, &phases).unwrap().indices(), array![0, 1, 2]);
}

#[test]
fn the_amplitude_model_gives_its_published_curve() {
    let spec = changed(scenes::small_room(), |spec| spec.elements.amplitude = Some(AmplitudeSpec::default()));
    let table = scene(&spec).surface().states(Some(bits(3))).unwrap();
    for (state, value) in table.values().iter().enumerate() {
        let phase = TAU * state as f64 / 8.0;
        let amplitude = 0.2 + 0.8 * (((phase - 0.43 * PI).sin() + 1.0) / 2.0).powf(1.6);
        assert!((value - Complex64::from_polar(amplitude, phase)).norm() < 1e-12);
    }
    assert_matches_naive(&changed(spec, |spec| spec.elements.stuck = vec![(7, -10.0)]), &[POINT]);
}

#[test]
fn configurations_radiate_their_real_states_residuals_and_faults() {
    let amplitude =
        changed(scenes::small_room(), |spec| spec.elements.amplitude = Some(AmplitudeSpec::default()));
    for (spec, depth) in
        [(scenes::faulty_room(), 2), (amplitude, 4), (scenes::small_room(), 1), (scenes::small_room(), 8)]
    {
        let (scene, model) = (scene(&spec), Model::new(&spec));
        let mut configuration = cycling(&scene.surface().states(Some(bits(depth))).unwrap(), 1053);
        configuration.keep_on(&Array1::from_shape_fn(1053, |n| n % 3 != 0)).unwrap();
        let states = model.states(depth);
        let told: Vec<_> = configuration
            .iter()
            .map(|state| state.map_or(Complex64::ZERO, |s| states[usize::from(s)]))
            .collect();
        assert!(relative_gap(&configuration.coefficients(), &told) < 1e-12);
        let field = scene.radiate(&configuration).unwrap().field(POINT).unwrap();
        assert!(model.radiate(&told).field(POINT).relative_error(field) < 1.0, "{depth} bits");
        assert_eq!(radiate(&spec, &configuration.coefficients()).field(POINT), Ok(field));
    }
}

#[test]
fn faults_ignore_what_they_are_told() {
    let faulty = changed(plain(), |spec| {
        (spec.elements.dead, spec.elements.stuck) = (vec![1], vec![(4, 90.0)]);
        spec.elements.off = Some([0.25, 180.0]);
    });
    let (one, j) = (Complex64::ONE, Complex64::I);
    let found = radiate(&faulty, &array![one, one, 0.0 * one, j, 0.0 * one, -j]).field(POINT).unwrap();
    let expected = radiate(&plain(), &array![one, 0.0 * one, -0.25 * one, j, j, -j]).field(POINT).unwrap();
    assert!((found / expected - 1.0).norm() < 1e-6);
}

#[test]
fn a_stuck_element_takes_the_nearest_measured_state_across_the_wrap() {
    let mut spec = lone_panel(1, 1, [3.0, 1.0, 0.0]);
    spec.elements.states = Some(vec![[0.9, 100.0], [0.4, -170.0]]);
    let expected = radiate(&spec, &array![Complex64::from_polar(0.4, -170f64.to_radians())]).field(POINT);
    spec.elements.stuck = vec![(0, 170.0)];
    assert_eq!(radiate(&spec, &array![Complex64::ONE]).field(POINT), expected);
}

#[test]
fn a_panel_without_an_off_refuses_one() {
    let scene = scene(&changed(plain(), |spec| spec.elements.can_switch_off = false));
    let mut configuration = Configuration::uniform(States::ideal(bits(1)), 6);
    assert!(scene.surface().off_reflection().is_none() && scene.radiate(&configuration).is_ok());
    configuration.keep_on(&[true, true, true, true, true, false]).unwrap();
    assert!(matches!(scene.radiate(&configuration), Err(Error::NoOff)));
}

#[test]
fn a_configuration_returns_from_its_coefficients_and_lists_its_changes() {
    let before = Configuration::new(States::ideal(bits(2)), &[0, 1, 2, 3, 0]).unwrap();
    let mut after = before.clone();
    after.keep_on(&[false, true, true, false, true]).unwrap();
    assert_eq!(after.iter().collect::<Vec<_>>(), [None, Some(1), Some(2), None, Some(0)]);
    assert_eq!((after.off_fraction(), after.changes_from(&before)), (0.4, Ok(vec![0, 3])));
    assert_eq!(Configuration::from_coefficients(States::ideal(bits(2)), &after.coefficients()), Ok(after));
}

#[test]
fn each_technology_draws_its_measured_watts() {
    let mut configuration =
        Configuration::new(States::ideal(bits(2)), &[0, 1, 2, 3, 3, 3, 3, 1, 0, 2, 2, 2]).unwrap();
    configuration.keep_on(&Array1::from_shape_fn(12, |n| ![4, 5, 11].contains(&n))).unwrap();
    let watts = |power: Option<PowerSpec>| {
        let mut spec = plain();
        spec.panels.push(spec.panels[0].clone());
        spec.power = power;
        scene(&spec).surface().watts(&configuration).unwrap()
    };
    let mut shared = PowerSpec::new(Technology::Varactor);
    shared.elements_per_signal = Some(4);
    let mut own = PowerSpec::new(Technology::PinDiode);
    (own.board_watts, own.unit_watts) = (Some(1.0), Some(0.00125));
    // Two boards. Nine elements are on, and nine of their bits are 1. Three of four signals drive one that is on.
    let expected = [
        (PowerSpec::new(Technology::RfSwitch), 9.6 + 9.0 * 495e-6),
        (PowerSpec::new(Technology::Varactor), 9.6 + 9.0 * 0.43),
        (PowerSpec::new(Technology::PinDiode), 9.6 + 9.0 * 0.01256),
        (shared, 9.6 + 3.0 * 0.43),
        (own, 2.0 + 9.0 * 0.00125),
    ];
    for (power, expected) in expected {
        assert_relative_eq!(watts(Some(power)).unwrap(), expected, max_relative = 1e-12);
    }
    assert_eq!(watts(None), None);
}

#[test]
fn a_diode_draws_by_its_state() {
    let scene = scene(&changed(plain(), |spec| spec.power = Some(PowerSpec::new(Technology::PinDiode))));
    for (state, diodes) in [(0, 0.0), (4, 6.0), (7, 18.0)] {
        let configuration = Configuration::new(States::ideal(bits(3)), &[state; 6]).unwrap();
        let watts = scene.surface().watts(&configuration).unwrap().unwrap();
        assert_relative_eq!(watts, 4.8 + diodes * 0.01256, max_relative = 1e-12);
    }
}

#[test]
fn a_configuration_acts_as_its_coefficients_however_many_values_it_has() {
    // Either side of what each width of vector can look up, by states, off and faults.
    for (depth, stuck, strength) in
        (1..=8).flat_map(|depth| [(depth, 0, 0.15), (depth, 3, 0.0), (depth, 13, 0.15)])
    {
        let scene = scene(&changed(lone_panel(7, 37, [9.0, 1.0, 2.0]), |spec| {
            (spec.coupling.strength, spec.elements.off) = (strength, Some([0.1, 30.0]));
            spec.elements.dead = vec![258];
            spec.elements.stuck = (0..stuck).map(|n| (19 * n, 7.0 * n as f64)).collect();
        }));
        let phases = scramble(scene.spec()).mapv(Complex64::arg);
        let mut told = Configuration::from_phases(States::ideal(bits(depth)), &phases).unwrap();
        told.keep_on(&phases.mapv(|phase| phase < 2.0)).unwrap();
        let fields = [scene.radiate(&told), scene.radiate(&told.coefficients())];
        let [coded, plain] = fields.map(|radiation| radiation.unwrap().field([5.0, -1.0, 0.5]).unwrap());
        assert_eq!(coded, plain, "{depth} bits, {stuck} stuck");
    }
}
