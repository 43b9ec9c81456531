//! From a log of patterns and readings to each receiver's channel.

mod learned;
mod select;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use scrooge_em_physics::{Bits, Scene, States};
use scrooge_kernels::parallel;

pub use self::learned::{Learned, Receiver};
use self::select::{Row, Selected, Selector};
use crate::channel::{Alphabet, Grid};
use crate::folds::number_distinct;
use crate::reading::place_key;
use crate::{Error, Reading, Result};

/// With fewer distinct patterns, nothing can be kept back.
const FEWEST_PATTERNS: usize = 5;

/// Finds each receiver's channel from its readings, by equations L1 to L3 of the manual.
///
/// Of the scene it uses the panels' rows and columns, the elements' states and the link's noise, and no position.
/// `bits` may be left out if the scene has measured states. Readings belong to one receiver if they have the same
/// name or, without names, the same position. A receiver's phases are used if all its readings have one.
///
/// ```
/// use scrooge_estimation::em_physics::Scene;
/// use scrooge_estimation::{Reading, SimulatedPanel, learn};
///
/// let scene = Scene::lab();
/// let mut panel = SimulatedPanel::multipath((16, 16), scene.surface().states(None)?, 0.1, 1);
/// let mut log = Vec::new();
/// for _ in 0..400 {
///     let pattern = panel.random_pattern();
///     log.push(Reading::power(pattern.clone(), panel.read(&pattern)));
/// }
/// let learned = learn(&scene, None, &log)?;
/// let receiver = &learned.receivers[0];
/// assert!(receiver.error_db < 0.6 * receiver.mean_error_db);
/// # Ok::<(), scrooge_estimation::Error>(())
/// ```
///
/// # Errors
/// If a reading does not suit the scene, a receiver or its transmitter moves, or a receiver has fewer than five
/// distinct patterns with a reading. A log that is only poor gives [warnings](Learned::warnings).
pub fn learn(scene: &Scene, bits: Option<Bits>, log: &[Reading]) -> Result<Learned> {
    learn_with_progress(scene, bits, log, |_, _| ())
}

/// [`learn`], telling `progress` how many of how many receivers are done.
///
/// # Errors
/// As [`learn`].
pub fn learn_with_progress(
    scene: &Scene,
    bits: Option<Bits>,
    log: &[Reading],
    mut progress: impl FnMut(usize, usize),
) -> Result<Learned> {
    let (states, elements) = (scene.surface().states(bits)?, scene.element_count());
    scrooge_kernels::check::positive("the number of elements", elements as f64)?;
    log.iter().enumerate().try_for_each(|(index, reading)| reading.check(index, elements, &states))?;
    let (owners, rows_by_receiver) = sort_by_receiver(log)?;
    let (grids, alphabet) = (Grid::all(scene.surface().shapes()), Alphabet::new(&states));
    let selector = Selector { grids: &grids, states: &states, alphabet: &alphabet };
    let spec = &scene.spec().elements;
    let faulty: Vec<_> =
        spec.dead.iter().copied().chain(spec.stuck.iter().map(|&(element, _)| element)).collect();

    let mut fits = Vec::new();
    let work = |receiver: usize| learn_one(&selector, &faulty, log, &rows_by_receiver[receiver]);
    parallel::in_batches(0..rows_by_receiver.len(), 2, work, |batch| {
        fits.extend(batch);
        progress(fits.len(), rows_by_receiver.len());
        Ok(())
    })?;

    let predict = |(reading, &owner): (&Reading, &usize)| {
        fits[owner].channel.power_dbm(states.values(), &reading.pattern)
    };
    let mut learned = Learned {
        predicted_dbm: log.iter().zip(&owners).map(predict).collect(),
        cascade: Array2::from_shape_fn((fits.len(), elements), |(row, element)| {
            fits[row].channel.cascade[element]
        }),
        direct: fits.iter().map(|fit| fit.channel.direct).collect::<Array1<_>>(),
        receivers: Vec::new(),
        warnings: Vec::new(),
        scene: scene.clone(),
        positions: rows_by_receiver
            .iter()
            .map(|rows| log[rows[0]].position)
            .collect::<Option<_>>()
            .unwrap_or_default(),
    };
    for (entry, (fit, rows)) in fits.iter().zip(&rows_by_receiver).enumerate() {
        let (first, channel) = (&log[rows[0]], &fit.channel);
        let read: Vec<_> =
            rows.iter().map(|&row| &log[row]).filter(|reading| reading.value.is_some()).collect();
        let best_pattern = channel.best_pattern(states.values());
        learned.receivers.push(Receiver {
            entry,
            name: first.receiver.clone(),
            position: first.position,
            readings: read.len(),
            kept_back: fit.kept_back,
            error_db: fit.error_db,
            mean_error_db: fit.mean_error_db,
            plane_waves: fit.plane_waves,
            best_dbm: channel.power_dbm(states.values(), &best_pattern),
            best_pattern,
        });
        let doubts = doubts(&read, fit, &states, elements - faulty.len());
        let subject = if fits.len() > 1 { format!("{}: ", describe(first)) } else { String::new() };
        learned.warnings.extend(doubts.into_iter().map(|doubt| format!("{subject}{doubt}")));
    }
    Ok(learned)
}

/// Each row's receiver, and each receiver's rows.
fn sort_by_receiver(log: &[Reading]) -> Result<(Vec<usize>, Vec<Vec<usize>>)> {
    let place = |reading: &Reading| place_key(reading.position);
    let keys =
        log.iter().map(|reading| (&reading.receiver, place(reading).filter(|_| reading.receiver.is_none())));
    let (owners, count) = number_distinct(keys);
    let mut rows = vec![Vec::new(); count];
    for (index, (reading, &owner)) in log.iter().zip(&owners).enumerate() {
        rows[owner].push(index);
        let first = &log[rows[owner][0]];
        if place(reading) != place(first) {
            let problem =
                "has moved since its first reading; a channel is for one place, so give each a name";
            return Err(Error::reading(index, format!("{} {problem}", describe(first))));
        }
        if place_key(reading.transmitter) != place_key(first.transmitter) {
            let problem = "the transmitter has moved since this receiver's first reading; a channel is for one \
                           place of it, so split the log, or calibrate";
            return Err(Error::reading(index, problem));
        }
    }
    for own in &rows {
        let read = own.iter().map(|&row| &log[row]).filter(|reading| reading.value.is_some());
        if let few @ ..FEWEST_PATTERNS = number_distinct(read.map(|reading| &reading.pattern)).1 {
            let who = describe(&log[own[0]]);
            return Err(Error::log(format!(
                "the log is too short or too uniform to learn from: {who} has readings of {few} distinct \
                 patterns. It takes at least {FEWEST_PATTERNS}, and usually as many as there are elements"
            )));
        }
    }
    if log.is_empty() { Err(Error::log("the log has no readings")) } else { Ok((owners, rows)) }
}

fn describe(reading: &Reading) -> String {
    match (&reading.receiver, reading.position) {
        (Some(name), _) => format!("receiver {name:?}"),
        (None, Some(position)) => format!("the receiver at {position:?}"),
        (None, None) => "the receiver".into(),
    }
}

/// What dead and stuck elements reflect never changes, so it is part of the direct path.
fn learn_one(selector: &Selector<'_>, faulty: &[usize], log: &[Reading], rows: &[usize]) -> Result<Selected> {
    let read = |&row: &usize| {
        let mut pattern = log[row].pattern.clone();
        faulty.iter().for_each(|&element| pattern[element] = 0);
        Some((pattern, log[row].value?))
    };
    let owned: Vec<_> = rows.iter().filter_map(read).collect();
    let rows: Vec<Row<'_>> = owned.iter().map(|(pattern, value)| (&pattern[..], *value)).collect();
    if rows.iter().all(|row| row.0 == rows[0].0) {
        return Err(Error::log("the log is too uniform to learn from: only dead or stuck elements change"));
    }
    let mut selected = selector.select(&rows)?;
    for &element in faulty {
        let path = std::mem::replace(&mut selected.channel.cascade[element], Complex64::ZERO);
        selected.channel.direct += path * selector.states.values()[0];
    }
    Ok(selected)
}

fn doubts(read: &[&Reading], fit: &Selected, states: &States, working: usize) -> Vec<String> {
    let patterns = number_distinct(read.iter().map(|reading| &reading.pattern)).1;
    let column = |element: usize| read.iter().map(|reading| reading.pattern[element]).collect::<Vec<_>>();
    // Elements that always change together cannot be told apart, also where one is the other shifted.
    let count = states.values().len();
    let changes = |column: Vec<u8>| -> Vec<u8> {
        column
            .iter()
            .map(|&state| ((usize::from(state) + count - usize::from(column[0])) % count) as u8)
            .collect()
    };
    let columns = (0..read[0].pattern.len()).map(column).map(changes);
    let independent = number_distinct(columns.filter(|changes| changes.iter().any(|&change| change != 0))).1;

    let mut doubts = Vec::new();
    if fit.mean_error_db < 0.3 {
        doubts.push(format!(
            "the log is too uniform to learn from: its readings vary by only {:.2} dB; check that the panel was \
             being set, and that the receiver was above its noise",
            fit.mean_error_db
        ));
    } else if fit.error_db > 0.9 * fit.mean_error_db {
        doubts.push(format!(
            "the log is too short or too noisy to learn from: on patterns kept back the error is {:.2} dB, and \
             that of the plain mean {:.2} dB; take more readings, of random patterns",
            fit.error_db, fit.mean_error_db
        ));
    } else if 3 * patterns < working {
        doubts.push(format!(
            "the log may be too short: with {patterns} distinct patterns for {working} elements, patterns unlike \
             those are guessed at"
        ));
    }
    if 10 * independent < 9 * working && patterns >= 16 {
        doubts.push(format!(
            "the patterns are too uniform to tell the elements apart: the {working} elements change in only \
             {independent} distinct ways; add random patterns"
        ));
    }
    doubts
}
