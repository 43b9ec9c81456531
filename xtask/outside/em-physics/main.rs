//! Focuses a panel on a receiver, where the paths' amplitudes must then add up.

use std::f64::consts::TAU;

use scrooge_em_physics::{
    Bits, Configuration, Error, PanelSpec, Point, Radiation, Result, Scene, SceneSpec, States, to_points,
};

fn distance(a: Point, b: Point) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

fn crosses_threads<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}

fn main() -> Result<()> {
    crosses_threads::<(Scene, Configuration, Radiation, Error)>();
    let (transmitter, receiver) = ([1.0, -0.5, 0.2], [2.0, 0.7, -0.1]);
    let mut spec = SceneSpec::new(6e9, transmitter, [PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], 6, 9)]);
    spec.elements.incidence_exponent = 0.0;
    let scene = Scene::new(spec.clone())?;

    let elements = to_points(&scene.element_positions())?;
    let legs = || elements.iter().map(|&at| (distance(transmitter, at), distance(at, receiver)));
    let phases: Vec<_> = legs().map(|(to, from)| -TAU * (to + from) / scene.wavelength()).collect();
    let focused = Configuration::from_phases(States::ideal(Bits::new(8)?), &phases)?;
    let found = scene.radiate(&focused)?.field(receiver)?.re;
    let expected: f64 = legs().map(|(to, from)| 1.0 / (to * from)).sum();
    // Eight bits cost at most 1 − cos(π / 256) = 7.5e-5.
    assert!((found / expected - 1.0).abs() < 1e-4, "{found} is not {expected}");

    spec.panels[0].rows = 0;
    assert!(Scene::new(spec).unwrap_err().key().is_some_and(|key| key.ends_with("rows")));
    Ok(())
}
