//! Real elements, and channels that come from elsewhere.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use ndarray::Array2;
use num_complex::Complex64;
use rand::RngExt;
use scrooge_naive::{Model, decibels, scenes};
use scrooge_orchestration::codebook::{Codebook, Compiler, Error as NoEntry, Place};
use scrooge_orchestration::em_physics::{ElementsSpec, Scene};
use scrooge_orchestration::{Energy, Error, Method, Network, Orchestrator, Policy, Zone};

use crate::common::*;

#[test]
fn measured_states_faults_and_a_residual_off_are_all_in_the_reported_snr() {
    let spec = scenes::faulty_room();
    let (scene, model) = (Scene::new(spec.clone()).unwrap(), Model::new(&spec));
    let users = [user(&scene, [0.2, 0.5, 0.3], 1), user(&scene, [0.6, 0.2, 0.4], 3)];
    for (method, energy) in
        [(Method::Influence, Energy::by_influence()), (Method::Joint, Energy::by_fraction(0.3))]
    {
        let orchestrator =
            Orchestrator::new(scene.clone(), policy(|p| p.energy = energy), method, None).unwrap();
        let allocation = orchestrator.allocate(&users).unwrap();
        assert_eq!(allocation.configuration.states().values().len(), 3);
        assert!(allocation.configuration.off_fraction() > 0.0);
        for (service, snr) in
            allocation.users.iter().zip(true_snrs_db(&model, &allocation.configuration, &users))
        {
            assert_abs_diff_eq!(service.snr_db, snr, epsilon = AGREEMENT_DB);
        }
    }
    assert_blames(Orchestrator::new(scene, Policy::default(), Method::Joint, bits(1)), "bits");
}

#[test]
fn dead_elements_are_the_first_to_be_switched_off() {
    let mut spec = small_spec(10);
    spec.elements.dead = (40..60).collect();
    let scene = Scene::new(spec).unwrap();
    let policy = policy(|policy| policy.energy = Energy::by_fraction(20.0 / 220.0));
    let allocation =
        orchestrator(scene.clone(), policy, Method::Joint).allocate(&crowd(&scene, 3, 0)).unwrap();
    assert!((0..220).all(|n| allocation.configuration.on()[n] != (40..60).contains(&n)));
}

/// Six locations, each 10 dB fainter than the last, and 500 elements.
fn from_channels() -> (Array2<Complex64>, Codebook) {
    let mut random = generator(7);
    let matrix = Array2::from_shape_fn((6, 500), |(row, _)| {
        let size = 10f64.powf(-0.5 * row as f64) * random.random_range(0.1..1.0);
        Complex64::from_polar(size, random.random_range(0.0..TAU))
    });
    let codebook = Compiler::from_channels(&matrix, &ElementsSpec::default(), None).compile().unwrap();
    (matrix, codebook)
}

#[test]
fn a_matrix_of_channels_is_shared_without_geometry() {
    let (matrix, codebook) = from_channels();
    let [vote, joint] = [Method::Influence, Method::Joint].map(|method| {
        let orchestrator = orchestrator(codebook.clone(), Policy::default(), method);
        let users: Vec<_> =
            (0..5).map(|row| orchestrator.user(Place::Entry(row), row + 1).unwrap()).collect();
        let allocation = orchestrator.allocate(&users).unwrap();
        for (service, row) in allocation.users.iter().zip(matrix.rows()) {
            let amplitude =
                row.dot(&allocation.configuration.coefficients()) / row.mapv(Complex64::norm).sum();
            // The codebook packs each channel into 28 bits an element.
            assert_abs_diff_eq!(service.loss_db, -decibels(amplitude), epsilon = 0.02);
        }
        allocation.users.iter().map(|service| service.loss_db).collect::<Vec<_>>()
    });
    assert!(joint.is_sorted(), "a faint channel must not change a user's share: {joint:?}");
    assert!(mean(joint) < mean(vote) - 1.0);
}

#[test]
fn without_geometry_users_are_entries_and_there_are_no_zones() {
    let (_, codebook) = from_channels();
    let mut network = Network::new(orchestrator(codebook.clone(), Policy::default(), Method::Joint)).unwrap();
    assert!(network.join("a", Place::Entry(0), 1).unwrap().is_admitted());
    assert!(network.move_to("a", Place::Entry(5)).unwrap().is_admitted());
    assert_refused!(network.join("b", [0.5; 3], 1), Error::Codebook(NoEntry::NoGeometry), "entries");
    assert_refused!(
        network.join("b", Place::Entry(6), 1),
        Error::Codebook(NoEntry::NoSuchEntry { .. }),
        "has 6"
    );
    let restored = Network::from_json(codebook.clone(), &network.to_json()).unwrap();
    assert_eq!(restored.allocation(), network.allocation());

    let quiet = policy(|policy| policy.quiet.zones.push(Zone::new([0.5; 3], 0.05)));
    assert_blames(Orchestrator::new(codebook, quiet, Method::Joint, bits(2)), "quiet.zones");
}
