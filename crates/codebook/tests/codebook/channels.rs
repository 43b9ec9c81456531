//! Codebooks from a matrix of channels.

use ndarray::{Array1, Array2, Array3};
use scrooge_codebook::em_physics::{
    Bits, Complex64, Configuration, ElementsSpec, LinkSpec, PowerSpec, Technology,
};
use scrooge_codebook::{ChannelSet, Codebook, Compiler, Error, Result, Synthesis};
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
    assert!(matches!(codebook.wish_at([0.0; 3]), Err(Error::NoGeometry)));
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
    assert!(matches!(compile(&Array2::zeros((0, 4))), Err(Error::NoLocations)));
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

#[test]
fn a_row_of_zeros_keeps_its_number() {
    let mut gapped = matrix();
    gapped.row_mut(1).fill(Complex64::ZERO);
    let (codebook, whole) = (compile(&gapped).unwrap(), compile(&matrix()).unwrap());
    assert_eq!(
        (codebook.unreached_entries().unwrap(), whole.unreached_entries().unwrap()),
        (vec![1], vec![])
    );
    assert_eq!(codebook.entry(2).unwrap(), whole.entry(2).unwrap());
    assert_eq!(codebook.entry(1).unwrap().influence().sum(), 0.0);
    assert!(matches!(codebook.wish(1), Err(Error::EmptyChannel { row: 1, .. })));
}

/// Two locations, two antennas and three elements, with direct paths.
pub fn array_channels() -> (Array3<Complex64>, Array2<Complex64>) {
    let cascade =
        Array3::from_shape_fn((2, 2, 3), |(k, m, n)| Complex64::new((k + n) as f64, m as f64 - 0.5));
    (cascade * 1e-4, Array2::from_shape_fn((2, 2), |(k, m)| Complex64::new(k as f64, 1.0 + m as f64) * 1e-3))
}

/// Checks a codebook of [`array_channels`] under the default link, whose budget is 90 dB.
#[track_caller]
pub fn assert_holds_array_channels(codebook: &Codebook) {
    let ((cascade, direct), gain) = (array_channels(), 10f64.powf(4.5));
    assert_eq!((codebook.format_version(), codebook.link()), (2, Some(&LinkSpec::default())));
    for ((location, antenna), direct) in direct.indexed_iter() {
        let channel = &codebook.channels(location).unwrap()[antenna];
        assert!((channel.direct() - direct * gain).norm() < 1e-12);
        let found = codebook.surface().cascade(channel).unwrap();
        // Single precision, on values of up to 10.
        assert!((0..3).all(|n| (found[n] - cascade[(location, antenna, n)] * gain).norm() < 1e-6));
    }
}

#[test]
fn direct_paths_antennas_and_a_link_come_along() {
    let (cascade, direct) = array_channels();
    let mut channels = ChannelSet::new(&cascade);
    (channels.direct, channels.link) = (Some(direct.view()), Some(LinkSpec::default()));
    let codebook = Compiler::from_channel_set(channels.clone()).compile().unwrap();

    assert_holds_array_channels(&codebook);
    channels.direct = Some(direct.slice_axis(ndarray::Axis(0), (..1).into()));
    says(Compiler::from_channel_set(channels).compile(), "the direct paths' locations: expected 2");
}

#[test]
fn the_best_phases_join_the_direct_path_which_may_be_all_there_is() {
    let cascade = Array3::from_shape_fn((2, 1, 4), |(row, _, _)| Complex64::from(1.0 - row as f64));
    let (mut channels, direct) =
        (ChannelSet::new(&cascade), Array2::from_elem((2, 1), Complex64::from(-4.0)));
    channels.direct = Some(direct.view());
    let codebook = Compiler::from_channel_set(channels).compile().unwrap();
    assert!(codebook.entry(0).unwrap().phases().iter().all(|phase| phase.cos() < -0.999_999));
    for (index, size) in [(0, 8.0), (1, 4.0)] {
        assert!((codebook.wish(index).unwrap().optimum_db() - decibels(size.into())).abs() < 1e-3);
    }
}
