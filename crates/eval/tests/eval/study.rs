//! What a study draws and records.

use std::collections::HashSet;

use approx::assert_abs_diff_eq;
use ndarray::Array2;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use scrooge_eval::codebook::{Compiler, Place};
use scrooge_eval::em_physics::{Complex64, Configuration, ElementsSpec, LocationsSpec, States};
use scrooge_eval::orchestration::{Allocator, Error as Refused, Method, Policy, Request, Vote};
use scrooge_eval::{Drawn, Error, Outcome, Study, StudySettings};
use scrooge_naive::scenes::{faulty_room, small_room};
use scrooge_naive::{Model, scrambled};

use crate::common::*;

/// Each realisation's users and then its candidate, as entry and tier.
fn draws(outcome: &Outcome) -> Vec<Vec<[usize; 2]>> {
    let first_depth = outcome.candidates().step_by(outcome.design().settings.bits.len());
    let users = |index| outcome.drawn(index).unwrap().iter().map(|user: &Drawn| [user.entry, user.tier]);
    first_depth.map(|last| users(last.realisation).chain([[last.entry, last.tier]]).collect()).collect()
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    // More realisations than one thread takes in a batch.
    let run = || small_study(|settings| (settings.realisations, settings.position_error) = (45, 0.004)).run();
    let [one, three] = [1, 3].map(|threads| on_threads(threads, run).unwrap());
    assert!(one.to_json() == three.to_json() && one.summary().to_json() == three.summary().to_json());
}

#[test]
fn draws_depend_on_the_seed_and_index_alone_and_stay_as_they_are_in_every_release() {
    let plain = draws(&small_study(|_| ()).run().unwrap());
    assert_eq!(plain[..2], [vec![[7, 4], [8, 3], [6, 4]], vec![[9, 4], [5, 4], [11, 3], [0, 5]]]);
    let other = small_study(|settings| {
        (settings.realisations, settings.bits, settings.methods) = (5, vec![bits(4)], vec![Method::Baseline]);
        settings.position_error = 0.001;
    });
    assert_eq!(draws(&other.run().unwrap()), plain[..5]);
    let next_seed = draws(&small_study(|settings| settings.seed = 1).run().unwrap());
    assert!(next_seed.iter().all(|drawn| !plain.contains(drawn)));
}

#[test]
fn loads_take_turns_and_entries_and_tiers_are_uniform() {
    let study = small_study(|settings| {
        (settings.realisations, settings.loads) = (300, vec![11, 3, 7]);
        (settings.bits, settings.methods) = (vec![bits(1)], vec![Method::Influence]);
    });
    let draws = draws(&study.run().unwrap());
    assert!(draws.iter().zip([12, 4, 8].iter().cycle()).all(|(drawn, &count)| drawn.len() == count));
    for (column, range) in [(0, 0..12), (1, 1..6)] {
        let expected = 2400.0 / range.len() as f64;
        for value in range {
            let count = draws.iter().flatten().filter(|drawn| drawn[column] == value).count();
            // Four deviations of a binomial count.
            assert_abs_diff_eq!(count as f64, expected, epsilon = 4.0 * expected.sqrt());
        }
    }
}

#[test]
fn without_replacement_no_location_comes_twice_not_even_as_the_candidate() {
    let distinct = |replacement| {
        let study = small_study(|settings| (settings.loads, settings.replacement) = (vec![11], replacement));
        let count = |drawn: &Vec<[usize; 2]>| drawn.iter().map(|one| one[0]).collect::<HashSet<_>>().len();
        draws(&study.run().unwrap()).iter().map(count).collect::<Vec<_>>()
    };
    assert_eq!(distinct(false), [12; 12]);
    assert!(distinct(true).iter().all(|&count| count < 12));
}

#[test]
fn every_row_is_what_the_orchestrator_and_the_double_precision_model_give() {
    let (codebook, model) = (compile(small_room()), Model::new(&small_room()));
    let outcome = small_study(|_| ()).run().unwrap();
    let true_loss = |configuration: &Configuration, entry: usize| {
        let (wish, radiated) =
            (codebook.wish(entry).unwrap(), model.radiate(&configuration.coefficients().to_vec()));
        wish.optimum_db() - radiated.snr_db(wish.position().unwrap())
    };
    let deploy = |method: Method, switch_off: bool, realisation: usize| {
        let policy = with(|policy: &mut Policy| policy.energy.switch_off = Some(switch_off));
        let orchestrator = orchestrator(codebook.clone(), policy, method);
        let user = |drawn: &Drawn| orchestrator.user(Place::Entry(drawn.entry), drawn.tier).unwrap();
        let users: Vec<_> = outcome.drawn(realisation).unwrap().iter().map(user).collect();
        (orchestrator.allocate(&users).unwrap().configuration, users, orchestrator)
    };
    // Fields agree to 1e-3 of the speckle, in whose dips a candidate may stand.
    let agree = |found: f64, expected: f64| assert_abs_diff_eq!(found, expected, epsilon = 0.02);

    assert_eq!((outcome.users().count(), outcome.candidates().count()), (40 * 2 * 3, 12 * 2));
    for row in outcome.users().filter(|row| row.bits == bits(2)) {
        let method = row.method.parse().unwrap();
        agree(row.loss_db, true_loss(&deploy(method, false, row.realisation).0, row.entry));
        assert_eq!(row.switched_off_loss_db.is_some(), method == Method::Influence);
        if let Some(loss) = row.switched_off_loss_db {
            agree(loss, true_loss(&deploy(method, true, row.realisation).0, row.entry));
        }
    }
    for row in outcome.candidates().filter(|row| row.bits == bits(2)) {
        let (deployed, users, orchestrator) = deploy(Method::Influence, true, row.realisation);
        let decision =
            orchestrator.admit(&users, &orchestrator.user(Place::Entry(row.entry), row.tier).unwrap());
        let examination = decision.unwrap().examination.unwrap();
        let gates = (examination.passes_phase_test(), examination.refusal().is_none());
        assert_eq!(
            ((row.passed_phase_test, row.admitted), row.off_fraction),
            (gates, deployed.off_fraction())
        );
        agree(row.predicted_loss_db, examination.predicted_loss_db);
        agree(row.true_loss_db, true_loss(&deployed, row.entry));
    }
}

#[test]
fn an_allocator_from_elsewhere_sees_the_same_draws() {
    struct Copycat;
    impl Allocator for Copycat {
        fn allocate(&self, request: &Request<'_>) -> Result<Configuration, Refused> {
            Vote::default().allocate(request)
        }
    }
    let outcome = small_study(|_| ()).with_allocator("copycat", Copycat).unwrap().run().unwrap();
    let losses =
        |name: &str| outcome.users().filter(|row| row.method == name).map(|row| row.loss_db).collect();
    let (copied, original): (Vec<_>, Vec<_>) = (losses("copycat"), losses("influence"));
    assert_eq!((copied.len(), &copied), (80, &original));
    assert!(outcome.summary().to_json().contains("\"copycat, 2 bit\""));

    for name in ["", " ", "Joint"] {
        assert_blames(small_study(|_| ()).with_allocator(name, Copycat), "an allocator's name");
    }
    let twice = small_study(|_| ()).with_allocator("a", Copycat).unwrap().with_allocator("a", Copycat);
    assert_blames(twice, "the list of methods");
}

#[test]
fn an_allocator_that_fails_or_cheats_is_named_with_the_realisation() {
    type Faulty = fn(&Request<'_>) -> Result<Configuration, Refused>;
    let fails: Faulty = |request| match request.users().len() {
        5 => Err(Refused::Allocator("too many".into())),
        _ => Vote::default().allocate(request),
    };
    let finer: Faulty = |_| Ok(Configuration::uniform(States::ideal(bits(8)), 1053));
    let short: Faulty = |request| Ok(Configuration::uniform(request.states().clone(), 7));
    for (allocator, index, cause) in
        [(fails, 2, "too many"), (finer, 0, "other states"), (short, 0, "found 7")]
    {
        let error = small_study(|_| ()).with_allocator("mine", allocator).unwrap().run().unwrap_err();
        assert!(
            matches!(&error, Error::Method { method, realisation, .. } if method == "mine" && *realisation == index)
        );
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn loss_grows_with_the_position_error() {
    let loss = |metres: f64| {
        let study = small_study(|settings| (settings.realisations, settings.position_error) = (30, metres));
        study.run().unwrap().summary().method("joint", bits(2)).unwrap().loss_db.value
    };
    // The wavelength is 0.05 m: a thousandth of it is nothing, and a whole one leaves the focus.
    let [exact, slight, some, lost] = [0.0, 5e-5, 0.008, 0.05].map(loss);
    assert!(
        (slight - exact).abs() < 0.02 && exact + 1.0 < some && some + 5.0 < lost,
        "{exact} {slight} {some} {lost}"
    );
    assert_blames(small_study(|settings| settings.position_error = 1e3).run(), "study.position_error");
}

#[test]
fn the_position_error_is_a_deviation_along_each_axis() {
    let (location, deviation, mut spec) = ([0.5, 0.4, 0.3], 0.006, small_room());
    spec.locations = Some(LocationsSpec::points([location]));
    let settings = small_settings(|settings| {
        (settings.realisations, settings.loads, settings.position_error) = (400, vec![1], deviation);
        (settings.bits, settings.methods) = (vec![bits(8)], vec![Method::Influence]);
    });
    let summary =
        Study::new(compile(spec.clone()), Policy::default(), settings).unwrap().run().unwrap().summary();

    // The optimum hardly changes over a few millimetres.
    let (model, mut random) = (Model::new(&spec), ChaCha8Rng::seed_from_u64(5));
    let entry = model.entry(location);
    let focus = model.radiate(&entry.phases.iter().map(|&phase| Complex64::cis(phase)).collect::<Vec<_>>());
    let mut scattered = || location.map(|x| x + deviation * random.sample::<f64, _>(StandardNormal));
    let expected = mean((0..2000).map(|_| entry.snr_db - focus.snr_db(scattered())));
    assert_estimates(summary.methods[0].loss_db, expected, 0.15 * expected);
}

#[test]
fn progress_counts_up_to_the_whole() {
    let (study, mut reports) = (small_study(|settings| settings.realisations = 41), Vec::new());
    on_threads(1, || study.run_with_progress(|done, all| reports.push((done, all)))).unwrap();
    assert!(reports.len() > 1 && reports.is_sorted() && reports.last() == Some(&(41, 41)), "{reports:?}");
}

#[test]
fn measured_states_set_the_depth_and_without_an_off_nothing_is_switched_off() {
    let mut spec = faulty_room();
    (spec.elements.off, spec.elements.can_switch_off) = (None, false);
    let study =
        |depths| Study::new(compile(spec.clone()), Policy::default(), small_settings(|s| s.bits = depths));
    assert_blames(study(vec![bits(1)]), "study.bits");
    let outcome = study(Vec::new()).unwrap().run().unwrap();
    assert_eq!(outcome.design().settings.bits, [bits(2)]);
    assert_eq!(values(&outcome.summary().switch_off_cost_by_load_db), [0.0; 3]);
}

#[test]
fn a_matrix_of_channels_is_studied_without_geometry() {
    let matrix = Array2::from_shape_vec((9, 400), scrambled(3600, 1)).unwrap();
    let codebook = Compiler::from_channels(&matrix, &ElementsSpec::default(), None).compile().unwrap();
    let study = |settings| Study::new(codebook.clone(), Policy::default(), settings);
    let outcome = study(small_settings(|settings| settings.loads = vec![1])).unwrap().run().unwrap();
    // A lone user loses what quantisation costs, −20 log₁₀ sinc(π/4); 400 elements scatter that by 0.04 dB.
    let loss = outcome.summary().method("influence", bits(2)).unwrap().loss_db.value;
    assert_abs_diff_eq!(loss, 0.91, epsilon = 0.06);
    assert_eq!(Outcome::from_json(&outcome.to_json()).unwrap(), outcome);
    assert_blames(study(small_settings(|settings| settings.position_error = 0.01)), "study.position_error");
}

#[test]
fn bad_settings_are_named() {
    let codebook = compile(small_room());
    let refuses = |key: &str, change: fn(&mut StudySettings)| {
        let study = Study::new(codebook.clone(), Policy::default(), small_settings(change));
        assert_blames(study.and_then(|study| study.run()), key);
    };
    refuses("study.realisations", |settings| settings.realisations = 0);
    refuses("study.realisations", |settings| settings.realisations = usize::MAX);
    refuses("study.loads", |settings| settings.loads.clear());
    refuses("study.loads", |settings| settings.loads.push(0));
    refuses("study.loads", |settings| settings.loads.push(2));
    refuses("study.bits", |settings| settings.bits.push(bits(1)));
    refuses("study.methods", |settings| settings.methods.clear());
    refuses("study.methods", |settings| settings.methods.push(Method::Joint));
    refuses("study.position_error", |settings| settings.position_error = f64::NAN);
    refuses("study.position_error", |settings| settings.position_error = -0.1);
    refuses("study.replacement", |settings| (settings.loads, settings.replacement) = (vec![12], false));
    let policy = with(|policy: &mut Policy| policy.vote.low = 0.9);
    assert_blames(Study::new(codebook, policy, StudySettings::default()), "vote.low");
}
