//! The physics through its public interface, against closed forms and the naive model.

mod antenna;
mod buildings;
mod coupling;
mod elements;
mod fields;
mod geometry;
mod proofs;
mod random;
mod refusals;
mod sign;
mod surfaces;
mod walls;
mod warnings;

use ndarray::Array1;
use scrooge_em_physics::{Bits, Complex64, PanelSpec, Point, Radiation, Scene, SceneSpec};
use scrooge_naive::{Model, scrambled};

/// The frequency whose wavelength is exactly one metre.
const ONE_METRE_HZ: f64 = 299_792_458.0;

fn scene(spec: &SceneSpec) -> Scene {
    Scene::new(spec.clone()).unwrap()
}

fn bits(count: u8) -> Bits {
    Bits::new(count).unwrap()
}

/// One panel at the origin that faces +x, at a wavelength of one metre.
fn lone_panel(rows: usize, cols: usize, transmitter: Point) -> SceneSpec {
    SceneSpec::new(ONE_METRE_HZ, transmitter, [PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], rows, cols)])
}

fn changed(mut spec: SceneSpec, change: impl FnOnce(&mut SceneSpec)) -> SceneSpec {
    change(&mut spec);
    spec
}

/// The same unrelated phases for any scene of that many elements.
fn scramble(spec: &SceneSpec) -> Array1<Complex64> {
    scrambled(spec.panels.iter().map(|panel| panel.rows * panel.cols).sum(), 7).into()
}

fn radiate(spec: &SceneSpec, told: &Array1<Complex64>) -> Radiation {
    scene(spec).radiate(told).unwrap()
}

/// The phases that bring every path into step at a point, if there is no coupling.
fn focus(spec: &SceneSpec, point: Point) -> Array1<Complex64> {
    let scene = scene(spec);
    scene.surface().cascade(&scene.channel(point).unwrap()).unwrap().mapv(|path| Complex64::cis(-path.arg()))
}

/// The largest error at the points, by either way to a field, as a share of the promised accuracy.
fn error_against_naive(spec: &SceneSpec, told: &Array1<Complex64>, points: &[Point]) -> f64 {
    let (scene, model) = (scene(spec), Model::new(spec));
    let (radiation, naive) = (scene.radiate(told).unwrap(), model.radiate(&told.to_vec()));
    let errors = points.iter().flat_map(|&point| {
        let by_channel = radiation.solution().fields([&scene.channel(point).unwrap()]).unwrap()[0];
        let expected = naive.field(point);
        [radiation.field(point).unwrap(), by_channel].map(|found| expected.relative_error(found))
    });
    largest(errors)
}

/// With scrambled phases, and focused on the first point, where errors that are alike add up.
#[track_caller]
fn assert_matches_naive(spec: &SceneSpec, points: &[Point]) {
    for told in [scramble(spec), focus(spec, points[0])] {
        let error = error_against_naive(spec, &told, points);
        assert!(error < 1.0, "{error} times the promised error in {spec:?}");
    }
}

/// Unlike `f64::max`, it does not pass over NaN.
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).expect("there is something to compare")
}

/// The largest difference over the largest expected value.
fn relative_gap(found: &Array1<Complex64>, expected: &[Complex64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    largest(found.iter().zip(expected).map(|(a, b)| (a - b).norm()))
        / largest(expected.iter().map(|z| z.norm()))
}

/// Turns a vector about an axis, by Rodrigues's formula.
fn turned(v: Point, axis: Point, radians: f64) -> Point {
    let k = axis.map(|x| x / axis[0].hypot(axis[1]).hypot(axis[2]));
    let along = (k[0] * v[0] + k[1] * v[1] + k[2] * v[2]) * (1.0 - radians.cos());
    let cross = |i: usize| k[(i + 1) % 3] * v[(i + 2) % 3] - k[(i + 2) % 3] * v[(i + 1) % 3];
    [0, 1, 2].map(|i| v[i] * radians.cos() + cross(i) * radians.sin() + k[i] * along)
}
