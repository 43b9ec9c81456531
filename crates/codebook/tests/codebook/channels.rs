//! Codebooks from a matrix of channels.

use ndarray::{Array1, Array2};
use scrooge_codebook::em_physics::{Bits, Complex64, Configuration, ElementsSpec, PowerSpec, Technology};
use scrooge_codebook::{Codebook, Compiler, Error, Result, Synthesis};
use scrooge_naive::{Model, decibels, scenes, scrambled};

use crate::{gaps, says, scene};

/// Three locations and eleven elements, whose sizes are 1 to 11 times the row's own scale.
pub fn matrix() -> Array2<Complex64> {
    let value = |(row, col): (usize, usize)| {
        Complex64::from_polar([1.0, 1e-18, 1e45][row] * (col + 1) as f64, (row + col * col) as f64)
    };
    Array2::from_shape_fn((3, 11), value)
}

/// Checks the entries of [`matrix`] against what follows from it on paper.
#[track_caller]
pub fn assert_holds_matrix(codebook: &Codebook) {
    assert_eq!(codebook.entry_count(), 3);
    for (index, row) in matrix().rows().into_iter().enumerate() {
        let entry = codebook.entry(index).unwrap();
        // The 90th percentile of 1 to 11 is 10.
        let influence: Vec<_> = (1..=11).map(|size| f64::min(1.0, f64::from(size) / 10.0)).collect();
        let (phase, influence) = gaps(&entry, &row.map(|path| -path.arg()).to_vec(), &influence);
        // Half a stored step is 1.9e-4 rad, and 6e-5 of the largest size.
        assert!(phase < 2e-4 && influence < 2e-4, "{phase} rad, {influence}");
        assert!((entry.snr_db() - decibels(66.0 * row[0])).abs() < 1e-3);
    }
}

fn compile(matrix: &Array2<Complex64>) -> Result<Codebook> {
    Compiler::from_channels(matrix, &ElementsSpec::default(), None).compile()
}

#[test]
fn entries_conjugate_their_channels_at_any_scale_and_in_any_memory_order() {
    let by_columns = matrix().t().as_standard_layout().into_owned().reversed_axes();
    let codebook = compile(&by_columns).unwrap();
    assert_holds_matrix(&codebook);
    assert_eq!(codebook.to_bytes().unwrap(), compile(&matrix()).unwrap().to_bytes().unwrap());
    assert!(codebook.scene().is_none() && codebook.locations().is_empty());
    assert!(matches!(codebook.wish_at([0.0; 3]), Err(Error::NoGeometry { .. })));
}

#[test]
fn a_scenes_own_channels_give_its_fields_and_entries() {
    let (mut spec, point) = (scenes::small_room(), [0.03, 0.31, 0.22]);
    spec.coupling.strength = 0.0;
    let model = Model::new(&spec);
    let cascade = Array1::from(model.channel(point)) * ndarray::aview1(model.illumination());
    let wish = compile(&cascade.insert_axis(ndarray::Axis(0))).unwrap().wish(0).unwrap();
    let naive = model.entry_with(point, 0, 90.0, 1);
    assert!((wish.optimum_db() - naive.snr_db).abs() < 1e-3);
    let (phase, influence) = gaps(wish.entry(), &naive.phases, &naive.influence);
    // Sizes are stored against the largest, which is several times the percentile here.
    assert!(phase < 2e-4 && influence < 5e-4, "{phase} rad, {influence}");
    let told = scrambled(1053, 3);
    let surface = compile(&Array2::ones((1, 1053))).unwrap().surface().clone();
    let field = surface.solve(ndarray::aview1(&told)).unwrap().fields([wish.channel()]).unwrap()[0];
    assert!(model.radiate(&told).field(point).relative_error(field) < 1.0);
    assert!(
        (Synthesis::default().entry(&scene(&spec), point).unwrap().snr_db() - wish.optimum_db()).abs() < 1e-3
    );
}

#[test]
fn states_faults_power_and_locations_come_along() {
    let (mut elements, matrix, locations) =
        (ElementsSpec::default(), matrix(), [[0.0; 3], [1.0; 3], [2.0; 3]]);
    (elements.states, elements.dead) = (Some(vec![[0.5, 0.0], [0.5, 170.0]]), vec![10]);
    let compiler = Compiler::from_channels(&matrix, &elements, Some(&PowerSpec::new(Technology::Varactor)));
    let codebook = compiler.locations(&locations).compile().unwrap();
    let states = codebook.surface().states(Bits::new(1).ok()).unwrap();
    assert_eq!(states.values()[0], 0.5.into());
    assert_eq!(
        codebook.surface().watts(&Configuration::uniform(states, 11)).unwrap(),
        Some(4.8 + 0.43 * 11.0)
    );
    assert!((codebook.entry(0).unwrap().snr_db() - decibels(55.0.into())).abs() < 1e-3);
    assert_eq!(codebook.wish_at([1.0, 1.0, 1.25]).unwrap().entry_index(), Some(1));
}

#[test]
fn a_bad_matrix_is_refused_with_the_place() {
    let mut spoilt = matrix();
    spoilt[(2, 5)].im = f64::NAN;
    says(compile(&spoilt), "row 2, column 5");
    spoilt.row_mut(1).fill(Complex64::ZERO);
    assert!(matches!(compile(&spoilt), Err(Error::EmptyChannel { row: 1, .. })));
    assert!(matches!(compile(&Array2::zeros((0, 4))), Err(Error::NoLocations { .. })));
    says(compile(&Array2::zeros((4, 0))), "number of elements");
    let (matrix, mut elements) = (matrix(), ElementsSpec::default());
    says(
        Compiler::from_channels(&matrix, &elements, None).locations(&[[0.0; 3]]).compile(),
        "expected 3 values",
    );
    elements.dead = (0..11).collect();
    let compiled = Compiler::from_channels(&matrix, &elements, None).compile();
    assert!(matches!(compiled, Err(Error::EmptyChannel { row: 0, .. })));
}
