//! The fixed point and its gradient.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use ndarray::{Array1, Array2};
use scrooge_em_physics::{Complex64, Error, Pitch, SceneSpec, Solver};
use scrooge_naive::{Model, scenes};

use crate::{changed, focus, largest, lone_panel, radiate, relative_gap, scene, scramble};

fn coupled(rows: usize, cols: usize, strength: f64, neighbours: u8) -> SceneSpec {
    changed(lone_panel(rows, cols, [6.0, 2.0, -1.0]), |spec| {
        (spec.coupling.strength, spec.coupling.neighbours) = (strength, neighbours);
    })
}

/// The strength at which the weights add up to 1, at a pitch of a quarter wavelength.
fn limit(neighbours: u8) -> f64 {
    FRAC_PI_2 / if neighbours == 4 { 4.0 } else { 4.0 + 4.0 / SQRT_2 }
}

/// (I − CΓ)⁻¹ e by Gauss–Jordan elimination, which needs no pivoting since the diagonal dominates.
fn dense_solve(model: &Model, gamma: &Array1<Complex64>) -> Vec<Complex64> {
    let (mut matrix, mut x) = (Array2::<Complex64>::eye(gamma.len()), model.illumination().to_vec());
    model.coupling().iter().for_each(|&(to, from, weight)| matrix[(to, from)] -= weight * gamma[from]);
    for pivot in 0..x.len() {
        let (pivot_row, pivot_value) = (matrix.row(pivot).to_owned(), x[pivot]);
        for row in (0..x.len()).filter(|&row| row != pivot) {
            let factor = matrix[(row, pivot)] / pivot_row[pivot];
            matrix.row_mut(row).scaled_add(-factor, &pivot_row);
            x[row] -= factor * pivot_value;
        }
    }
    x.iter().zip(matrix.diag()).map(|(value, diagonal)| value / diagonal).collect()
}

/// Against the naive iteration from the product's own illumination, so that only the solver's error is left.
fn solver_gap(spec: &SceneSpec, told: &Array1<Complex64>) -> f64 {
    let expected = Model::new(spec).solve(&scene(spec).surface().illumination().to_vec(), &told.to_vec());
    relative_gap(&radiate(spec, told).solution().incident(), &expected)
}

#[test]
fn two_elements_give_the_closed_form() {
    let spec = changed(coupled(1, 2, 0.15, 4), |spec| spec.transmitter.position = [3.0, 0.0, 0.0]);
    let incident = radiate(&spec, &Array1::ones(2)).solution().incident();
    let weight = Complex64::new(0.0, 0.15 / FRAC_PI_2);
    let expected = scene(&spec).surface().illumination().mapv(|lit| lit / (1.0 - weight));
    // Twice the solver's tolerance.
    assert!(relative_gap(&incident, &expected.to_vec()) < 2e-6);
}

#[test]
fn the_solver_agrees_with_a_dense_direct_solve() {
    let oblong = |spec: &mut SceneSpec| spec.panels[0].pitch = Some(Pitch::Oblong([0.2, 0.45]));
    let specs = [4, 8].map(|neighbours| coupled(7, 19, 0.15, neighbours));
    for spec in specs.clone().into_iter().chain(specs.map(|s| changed(s, oblong))).chain([scenes::slanted()])
    {
        let mut told = scramble(&spec);
        told.iter_mut().enumerate().for_each(|(n, value)| *value *= [1.0, 0.0, 0.6, 1.0, 1.0][n % 5]);
        let expected = dense_solve(&Model::new(&spec), &told);
        let gap = relative_gap(&radiate(&spec, &told).solution().incident(), &expected);
        // Single precision holds the illumination's phase to 2e-5 rad at these ranges.
        assert!(gap < 5e-5, "{gap} in {spec:?}");
    }
}

#[test]
fn coupling_near_its_limit_converges_also_where_all_neighbours_add_up() {
    for neighbours in [4, 8] {
        let spec = coupled(21, 27, 0.99 * limit(neighbours), neighbours);
        // A neighbour's weight is a quarter turn ahead, which −j undoes.
        let resonant = Array1::from_elem(21 * 27, -Complex64::I);
        for told in [scramble(&spec), focus(&spec, [4.0, -1.0, 0.0]), resonant] {
            // The finest residual, 2e-7, over 1 − 0.99.
            assert!(solver_gap(&spec, &told) < 2e-5, "{neighbours} neighbours");
        }
    }
}

#[test]
fn a_tall_panel_shows_no_seam_between_its_bands() {
    for (rows, strength, neighbours) in [(613, 0.15, 4), (1301, 0.15, 8), (790, 0.01, 8)] {
        let spec =
            changed(coupled(rows, 5, strength, neighbours), |spec| spec.transmitter.position[0] = 900.0);
        for told in [scramble(&spec), Array1::from_elem(rows * 5, -Complex64::I)] {
            // The tolerance of 1e-6 is on the mean square, and this is the worst element.
            assert!(solver_gap(&spec, &told) < 5e-6, "{rows} rows");
        }
    }
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    for spec in [scenes::slanted(), scenes::linked_room()] {
        let (scene, told, point) = (scene(&spec), scramble(&spec), [0.6, 0.3, 0.45]);
        let solution = scene.surface().solve(&told).unwrap();
        let gradient = solution.gradient(&scene.channel(point).unwrap()).unwrap();
        let size = largest(gradient.iter().map(|slope| slope.norm()));
        let model = Model::new(&spec);
        for (element, step) in
            [(0, 1e-4.into()), (12, Complex64::I * 1e-4), (58, 1e-4.into()), (205, 1e-4.into())]
        {
            let field = |step: Complex64| {
                let mut told = told.to_vec();
                told[element] += step;
                model.radiate(&told).field(point).value
            };
            let slope = (field(step) - field(-step)) / (2.0 * step);
            // Two single-precision waves, each within 5e-5 rad at these ranges.
            assert!((gradient[element] - slope).norm() < 1e-4 * size, "element {element}");
        }
    }
}

#[test]
fn the_reported_residual_bounds_the_true_one_and_the_tolerance_the_error() {
    let spec = coupled(11, 18, 0.15, 8);
    let (model, told, mut fewer_sweeps) = (Model::new(&spec), scramble(&spec), 0);
    let lit = scene(&spec).surface().illumination();
    let exact = Array1::from(model.solve(&lit.to_vec(), &told.to_vec()));
    let norm = |values: &Array1<Complex64>| values.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    for tolerance in [1e-1, 1e-3, 1e-5] {
        let scene = scene(&spec).with_solver(Solver::default().with_tolerance(tolerance)).unwrap();
        let solution = scene.surface().solve(&told).unwrap();
        let (x, ended) = (solution.incident(), solution.convergence());
        let mut residual = &x - &lit;
        model.coupling().iter().for_each(|&(to, from, weight)| residual[to] -= weight * told[from] * x[from]);
        // Rounding to single precision adds up to 1e-7.
        assert!(norm(&residual) / norm(&x) < ended.residual + 1e-7);
        assert!(norm(&(&x - &exact)) < tolerance * norm(&exact));
        assert!(ended.residual < tolerance && ended.sweeps > fewer_sweeps);
        fewer_sweeps = ended.sweeps;
    }
}

#[test]
fn without_coupling_the_incident_field_is_the_illumination() {
    let spec = coupled(3, 5, 0.0, 4);
    let radiation = radiate(&spec, &scramble(&spec));
    assert_eq!(radiation.solution().incident(), scene(&spec).surface().illumination());
    assert_eq!(radiation.solution().convergence().sweeps, 0);
}

#[test]
fn an_unconverged_field_is_an_error() {
    let (spec, mut solver) = (coupled(9, 9, 0.3, 4), Solver::default());
    solver.max_sweeps = 3;
    let result = scene(&spec).with_solver(solver).unwrap().radiate(&scramble(&spec));
    assert!(matches!(result, Err(Error::NotConverged { sweeps: 3, residual, .. }) if residual > 1e-6));
}

#[test]
fn coupling_that_does_not_contract_is_refused_with_a_strength_that_would_do() {
    for neighbours in [4, 8] {
        let error = scrooge_em_physics::Scene::new(coupled(4, 4, 1.0001 * limit(neighbours), neighbours))
            .unwrap_err();
        let Error::NoContraction { sum, largest, .. } = error else { panic!("{error}") };
        assert!((sum - 1.0001).abs() < 1e-9);
        assert!((0.0..1e-4).contains(&(limit(neighbours) - largest)));
        assert_eq!(error.key(), Some("coupling.strength"));
        scene(&coupled(4, 4, largest, neighbours));
    }
}

#[test]
fn amplifying_elements_count_against_the_limit() {
    let spec = coupled(4, 4, 0.6 * limit(4), 4);
    let refusal = scene(&spec).radiate(&(scramble(&spec) * 2.0)).unwrap_err();
    assert!(refusal.to_string().contains("must be under 1.6667"), "{refusal}");
    assert!(solver_gap(&spec, &(scramble(&spec) * 1.5)) < 5e-6);
    let active = changed(spec, |spec| spec.elements.states = Some(vec![[2.0, 0.0], [1.0, 180.0]]));
    assert!(matches!(scrooge_em_physics::Scene::new(active), Err(Error::NoContraction { .. })));
}
