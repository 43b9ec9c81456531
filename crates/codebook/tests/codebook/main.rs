//! Codebooks through their public interface, against the naive model and against spoilt files.

mod band;
mod channels;
mod damage;
mod files;
mod look_up;
mod stored;
mod synthesis;

use proptest::test_runner::{Config, RngSeed};
use scrooge_codebook::em_physics::{Complex64, LocationsSpec, PanelSpec, Scene, SceneSpec};
use scrooge_codebook::{Codebook, Compiler, Entry, Result, Synthesis};

fn scene(spec: &SceneSpec) -> Scene {
    Scene::new(spec.clone()).unwrap()
}

/// 15 elements and 3 locations, whose file is short enough to spoil at every byte.
fn tiny() -> SceneSpec {
    let mut spec = SceneSpec::new(6e9, [0.3, -0.1, 0.05], [PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], 3, 5)]);
    spec.coupling.strength = 0.15;
    spec.locations = Some(LocationsSpec::points([[0.1, 0.0, 0.0], [0.2, 0.125, 0.0], [0.2, -0.125, 0.0]]));
    spec
}

fn tiny_bytes() -> Vec<u8> {
    let mut synthesis = Synthesis::default();
    synthesis.window = 5;
    Compiler::new(&scene(&tiny()))
        .synthesis(synthesis)
        .settings("µ = 1")
        .compile()
        .unwrap()
        .to_bytes()
        .unwrap()
}

fn entries(codebook: &Codebook) -> Result<Vec<Entry>> {
    (0..codebook.entry_count()).map(|index| codebook.entry(index)).collect()
}

fn coefficients(entry: &Entry) -> Vec<Complex64> {
    entry.phases().iter().map(|&phase| Complex64::cis(phase.into())).collect()
}

/// The largest of each element's errors in phase and in influence.
fn gaps(entry: &Entry, phases: &[f64], influence: &[f64]) -> (f64, f64) {
    assert_eq!([phases.len(), influence.len()], [entry.element_count(); 2]);
    let phases =
        coefficients(entry).into_iter().zip(phases).map(|(a, &b)| (a / Complex64::cis(b)).arg().abs());
    let influence = entry.influence().into_iter().zip(influence).map(|(&a, b)| (f64::from(a) - b).abs());
    (phases.max_by(f64::total_cmp).unwrap(), influence.max_by(f64::total_cmp).unwrap())
}

#[track_caller]
fn says<T>(result: Result<T>, words: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.contains(words), "{message}");
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
