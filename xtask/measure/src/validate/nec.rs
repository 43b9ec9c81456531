//! Learning on the measurements of M. Rossanese et al. (NEC), read from a clone.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use scrooge_em_physics::{PanelSpec, Scene, SceneSpec};
use scrooge_estimation::{Reading, learn};
use xtask::statistics::{mean, median};

const FILES: [&str; 2] = ["RIS_RXpower_dataset90.csv", "RIS_RXpower_dataset20.csv"];
/// Of the turntable, in degrees. The files have a column for every 3° from −90°.
const ANGLES: [i32; 6] = [-45, -27, -9, 9, 27, 45];
const SIDE: usize = 10;
const STATES: u8 = 7;

/// A pattern, and its power in dBm.
type Row = (Vec<u8>, f64);

pub fn run(clone: &Path) -> Result<()> {
    let mut spec =
        SceneSpec::new(5.3e9, [1.0, 0.0, 0.0], [PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], SIDE, SIDE)]);
    spec.elements.states =
        Some((0..STATES).map(|state| [1.0, 360.0 * f64::from(state) / f64::from(STATES)]).collect());
    let (scene, mut cases, mut random) = (Scene::new(spec)?, Vec::new(), ChaCha8Rng::seed_from_u64(0));
    for file in FILES.map(|name| clone.join(name)) {
        let text = std::fs::read_to_string(&file).with_context(|| {
            format!("cannot read {}: --nec needs a clone of https://github.com/marcantonio14/RIS-Power-Measurements-Dataset", file.display())
        })?;
        for angle in ANGLES {
            let rows = text.lines().skip(1).map(|line| {
                row(line, angle).with_context(|| format!("{}: not a row: {line}", file.display()))
            });
            let mut rows = rows.collect::<Result<Vec<_>>>()?;
            rows.sort_by(|a, b| a.0.cmp(&b.0));
            rows.dedup_by(|a, b| a.0 == b.0);
            rows.shuffle(&mut random);
            cases.push(rows);
        }
    }
    let mut table = Vec::new();
    for readings in [200, 800] {
        let scores = cases.iter().map(|rows| score(&scene, rows, readings)).collect::<Result<Vec<_>>>()?;
        let of = |kind: usize| scores.iter().map(move |score| score[kind]);
        ensure!(
            mean(of(0)) < mean(of(1)),
            "with {readings} readings, learning is no better than the plain mean"
        );
        let figures =
            [mean(of(0)), mean(of(1)), mean(of(2)), median(of(2).collect()), of(2).fold(0.0, f64::max)];
        table.push(
            [readings.to_string()].into_iter().chain(figures.map(|figure| format!("{figure:.2}"))).collect(),
        );
    }
    let header = [
        "Readings",
        "RMS error",
        "That of the plain mean",
        "Its choice under the best: mean",
        "median",
        "worst",
    ];
    super::print_table("NEC, in dB on a quarter of the patterns kept back, over 12 places", &header, &table);
    Ok(())
}

/// The patterns were not published. This is the rule that the data favour.
fn row(line: &str, angle: i32) -> Option<Row> {
    let mut cells = line.split(',');
    let sine = |text: &str| Some(text.trim().trim_end_matches('°').parse::<f64>().ok()?.to_radians().sin());
    let (across, down) =
        cells.next()?.split_once(';').and_then(|(across, down)| sine(across).zip(sine(down)))?;
    let turns = |element: usize| ((element % SIDE) as f64 * across + (element / SIDE) as f64 * down) / 2.0;
    let state =
        |element| (f64::from(STATES) * turns(element)).round_ties_even().rem_euclid(STATES.into()) as u8;
    Some(((0..SIDE * SIDE).map(state).collect(), cells.nth((angle + 90) as usize / 3)?.trim().parse().ok()?))
}

/// On the rows kept back: the error, that of the plain mean, and how far the favourite is under the best.
fn score(scene: &Scene, rows: &[Row], readings: usize) -> Result<[f64; 3]> {
    let (kept_back, rest) = rows.split_at(rows.len() / 4);
    let fitted = rest.get(..readings).context("the file has too few rows")?;
    let unread = kept_back.iter().map(|(pattern, _)| Reading::unmeasured(pattern.clone()));
    let log: Vec<_> =
        unread.chain(fitted.iter().map(|(pattern, dbm)| Reading::power(pattern.clone(), *dbm))).collect();
    let pairs: Vec<_> =
        learn(scene, None, &log)?.predicted_dbm.into_iter().zip(kept_back.iter().map(|row| row.1)).collect();
    let plain_dbm = mean(fitted.iter().map(|row| row.1));
    let error = |of: &dyn Fn(f64) -> f64| {
        mean(pairs.iter().map(|&(predicted, dbm)| (of(predicted) - dbm).powi(2))).sqrt()
    };
    let chosen = pairs.iter().max_by(|a, b| a.0.total_cmp(&b.0)).context("the file has no rows")?;
    Ok([
        error(&|predicted| predicted),
        error(&|_| plain_dbm),
        pairs.iter().map(|pair| pair.1).fold(f64::MIN, f64::max) - chosen.1,
    ])
}
