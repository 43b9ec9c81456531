//! From a log with positions to a fitted scene.

mod calibration;
mod cholesky;
mod descent;
mod geometry;
mod model;
mod starts;
mod term;
mod trials;

use num_complex::Complex64;
use scrooge_em_physics::{Bits, FLOOR_DB, Scene, decibels};

pub use self::calibration::{Background, Calibration, Fitted, TermTrial};
use self::geometry::{EXPONENTS, Geometry, nearest_state};
use self::model::{Model, Predictor, Problem};
pub use self::term::Term;
use self::trials::{FOLDS, Trials};
use crate::folds::{deal, number_distinct, rms};
use crate::{Error, Reading, Result};

const FEWEST_READINGS: usize = 8;
/// Under this many readings, the terms' dozen unknowns are poorly known.
const FEW_READINGS: usize = 100;

/// Fits a scene to readings at known positions, by weighted least squares in decibels (equation L4 of the manual).
///
/// The [`Term`]s are tried in turn, and each is kept only if it lowers the error on patterns kept back. `bits` may
/// be left out if the scene has measured states. Of complex readings only the power is used. The fitted values
/// describe the log: they are no measurement of the panel, and may not carry over to another set-up.
///
/// ```
/// use scrooge_estimation::em_physics::{Configuration, Scene};
/// use scrooge_estimation::{Reading, calibrate};
///
/// let (scene, mut log) = (Scene::lab(), Vec::new());
/// for stripe in 2..8 {
///     let pattern: Vec<u8> = (0..=255).map(|element| element % 16 / stripe % 2).collect();
///     let radiation = scene.radiate(&Configuration::new(scene.surface().states(None)?, &pattern)?)?;
///     for position in (-10..=10).map(|step| [2.0, 0.15 * f64::from(step), 1.0]) {
///         let lossy_dbm = scene.power_dbm(radiation.snr_db(position)?).unwrap() - 6.0;
///         log.push(Reading::power(pattern.clone(), lossy_dbm).at(position));
///     }
/// }
/// let calibration = calibrate(&scene, None, &log)?;
/// assert!((calibration.fitted.gain_db + 6.0).abs() < 0.01);
/// # Ok::<(), scrooge_estimation::Error>(())
/// ```
///
/// # Errors
/// If a reading does not suit the scene or has no position, if there are fewer than eight, or if the scene sends
/// nothing to any of them.
pub fn calibrate(scene: &Scene, bits: Option<Bits>, log: &[Reading]) -> Result<Calibration> {
    calibrate_with_progress(scene, bits, log, |_, _| ())
}

/// [`calibrate`], telling `progress` how many of how many trials of a term are done.
///
/// # Errors
/// As [`calibrate`].
pub fn calibrate_with_progress(
    scene: &Scene,
    bits: Option<Bits>,
    log: &[Reading],
    progress: impl FnMut(usize, usize),
) -> Result<Calibration> {
    if scene.antennas().len() > 1 || scene.panels().is_empty() {
        return Err(Error::log("calibration needs a scene with a panel and one transmit antenna"));
    }
    let states = scene.surface().states(bits)?;
    log.iter().enumerate().try_for_each(|(index, row)| row.check(index, scene.element_count(), &states))?;
    let measured_dbm: Vec<_> = log.iter().map(Reading::power_dbm).collect();
    let readings = measured_dbm.iter().flatten().count();
    if readings < FEWEST_READINGS {
        return Err(Error::log(format!(
            "the log is too short to calibrate by: it has {readings} readings, and needs at least {FEWEST_READINGS}"
        )));
    }
    let mut linked = scene.spec().clone();
    linked.link.get_or_insert_default();
    let linked = Scene::new(linked)?;
    let geometry = Geometry::new(&linked, states, log)?;
    let initial_dbm = powers_dbm(&geometry, &linked, bits)?;
    if initial_dbm.iter().zip(&measured_dbm).all(|(&dbm, measured)| dbm <= FLOOR_DB || measured.is_none()) {
        return Err(Error::log(
            "the scene sends nothing to any position of the log: are they behind the panel?",
        ));
    }
    let under_peak_db = under_peak_db(log);
    let (problem, start) = Problem::new(geometry, measured_dbm, &under_peak_db)?;
    let (folds, patterns) = keep_back(log);
    let trials = Trials::run(&problem, &start, folds, progress)?;
    let model = trials.final_model()?;
    let (fitted_scene, fitted) = write_down(&problem, &model, log)?;

    let (predictor, kept_back_dbm) = (Predictor::new(&problem, &model), trials.kept_back_dbm());
    let error_over = |predicted: &[f64], counts: &dyn Fn(usize) -> bool| {
        rms((0..log.len())
            .filter(|&row| counts(row))
            .filter_map(|row| Some(predicted[row] - log[row].power_dbm()?)))
    };
    // A scene has true nulls, where a miss has no bound: they count as 20 dB under the weakest reading.
    let unfitted = Predictor::new(&problem, &start);
    let scene_error = |dbm: &[f64]| {
        error_over(
            &dbm.iter().map(|dbm| dbm.max(unfitted.dbm_of(Complex64::ZERO))).collect::<Vec<_>>(),
            &|_| true,
        )
    };
    Ok(Calibration {
        error_db: error_over(&kept_back_dbm, &|_| true),
        peak_error_db: error_over(&kept_back_dbm, &|row| under_peak_db[row] <= 10.0),
        initial_error_db: scene_error(&initial_dbm),
        scene_error_db: scene_error(&powers_dbm(&problem.geometry, &fitted_scene, bits)?),
        predicted_dbm: (0..log.len()).map(|row| predictor.dbm_of(predictor.field(row))).collect(),
        warnings: warnings(scene, readings, patterns, &fitted),
        scene: fitted_scene,
        terms: trials.terms.clone(),
        readings,
        patterns,
        fitted,
        kept_back_dbm,
        initial_dbm,
    })
}

fn powers_dbm(geometry: &Geometry<'_>, scene: &Scene, bits: Option<Bits>) -> Result<Vec<f64>> {
    let fields = geometry.fields(scene.spec(), &scene.surface().states(bits)?)?;
    Ok(fields.into_iter().map(|[field, _]| decibels(field)).collect())
}

/// Each row's fold, and the number of distinct patterns that were read. With too few of them, single rows are
/// kept back.
fn keep_back(log: &[Reading]) -> (Vec<usize>, usize) {
    let read = || log.iter().enumerate().filter(|(_, reading)| reading.value.is_some());
    let patterns = number_distinct(read().map(|(_, reading)| &reading.pattern)).1;
    let keys = read().map(|(row, reading)| (&reading.pattern, (patterns < FOLDS).then_some(row)));
    let mut folds = vec![0; log.len()];
    read().zip(deal(keys, FOLDS)).for_each(|((row, _), fold)| folds[row] = fold);
    (folds, patterns)
}

/// How far each row is under the strongest reading of its pattern; infinite if it was not read.
fn under_peak_db(log: &[Reading]) -> Vec<f64> {
    let (patterns, count) = number_distinct(log.iter().map(|reading| &reading.pattern));
    let rows = || log.iter().map(|reading| reading.power_dbm().unwrap_or(f64::NEG_INFINITY)).zip(&patterns);
    let mut peaks = vec![f64::MIN; count];
    rows().for_each(|(dbm, &pattern)| peaks[pattern] = peaks[pattern].max(dbm));
    rows().map(|(dbm, &pattern)| peaks[pattern] - dbm).collect()
}

/// Puts a model into a scene's keys.
fn write_down(problem: &Problem<'_>, model: &Model, log: &[Reading]) -> Result<(Scene, Fitted)> {
    let (predictor, shape) = (Predictor::new(problem, model), &model.unknowns[problem.shape_at()..]);
    let (mut spec, given) = (problem.geometry.spec(shape), &problem.geometry.states);
    // Without a direct path, a factor common to all states is the gain and a phase that no reading shows. So the
    // strongest state keeps the amplitude of the strongest, and state 0 its phase.
    let strongest = |states: &[Complex64]| states.iter().map(|state| state.norm()).fold(0.0, f64::max);
    let is_free = !problem.has_direct_path() && spec.coupling.strength == 0.0;
    let (size, phase) = (
        strongest(given.values()) / strongest(&predictor.states),
        (given.values()[0] / predictor.states[0]).arg(),
    );
    let common = if is_free { Complex64::from_polar(size, phase) } else { Complex64::ONE };
    let polar = |value: Complex64| [rounded(value.norm()), rounded(value.arg().to_degrees())];
    let states: Vec<_> =
        predictor.states.iter().map(|state| polar(state * predictor.panel_factor * common)).collect();
    if model.terms.contains(&Term::States) || problem.has_direct_path() {
        spec.elements
            .stuck
            .iter_mut()
            .for_each(|(_, degrees)| *degrees = states[usize::from(nearest_state(given, *degrees))][1]);
        (spec.elements.states, spec.elements.amplitude) = (Some(states.clone()), None);
    }
    let gain_db = rounded(20.0 * (predictor.gain / common.norm()).log10());
    spec.link.get_or_insert_default().receive_gain_dbi += gain_db;

    let mut backgrounds = vec![None; model.backgrounds.len()];
    let has_backgrounds = model.terms.contains(&Term::Backgrounds);
    for (reading, &site) in
        log.iter().zip(&problem.geometry.site_of).filter(|(row, _)| has_backgrounds && row.value.is_some())
    {
        let field = model.backgrounds[site];
        let (power_dbm, degrees) = (decibels(field), (field * common).arg().to_degrees());
        backgrounds[site] = reading.position.map(|position| Background {
            position,
            transmitter: reading.transmitter,
            power_dbm,
            degrees,
        });
    }
    let fitted = Fitted {
        gain_db,
        floor_dbm: model.terms.contains(&Term::Floor).then(|| predictor.dbm_of(Complex64::ZERO)),
        states,
        turn_degrees: shape[EXPONENTS..].as_chunks().0.iter().map(|turn| turn.map(f64::to_degrees)).collect(),
        incidence_exponent: shape[0],
        departure_exponent: shape[1],
        coupling: model.terms.contains(&Term::Coupling).then(|| predictor.coupling.map(polar)),
        backgrounds: backgrounds.into_iter().flatten().collect(),
    };
    Ok((Scene::new(spec)?, fitted))
}

/// To six decimals, which is finer than any reading and keeps a scene file legible.
fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

fn warnings(scene: &Scene, readings: usize, patterns: usize, fitted: &Fitted) -> Vec<String> {
    let mut warnings = vec![
        "the fitted values describe this log: they are no measurement of the panel, and may not carry over to \
         other positions or another set-up"
            .to_owned(),
    ];
    if patterns < FOLDS {
        warnings.push(format!(
            "the log has only {patterns} distinct patterns, so single rows were kept back: the error says \
             nothing of other patterns"
        ));
    }
    if readings < FEW_READINGS {
        warnings.push(format!("the log is short: {readings} readings determine little beyond the gain"));
    }
    if scene.spec().link.is_none() {
        warnings.push(format!(
            "the scene has no [link], so the fitted one gets the default, with a gain of {:+.1} dB; put in your \
             own noise_dbm",
            fitted.gain_db
        ));
    }
    if scene.panels().iter().any(|panel| panel.wall().is_some()) {
        warnings.push(
            "a panel that is flush with a wall cannot turn out of it; give it a center and a facing".into(),
        );
    }
    warnings
}
