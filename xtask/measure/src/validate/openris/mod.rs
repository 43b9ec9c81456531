//! The model against the far-field measurements of OpenRIS.

mod calibration;
mod measurements;
mod model;
mod score;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Result, ensure};
use scrooge_figures::Figure;
use scrooge_figures::draw::{Axis, Cell, Chart, Colour, Page, Plot, Point, Style, number};

use self::measurements::Sweep;
use self::model::Model;
use self::score::Score;

const MODELS: [Model; 5] =
    [Model::PAPER, Model::PLAIN, Model::REAL_STATES, Model::SWAPPED_STATES, Model::CONTROL];
const HEADER: [&str; 6] = [
    "Model",
    "Correlation of linear power",
    "Median peak error (°)",
    "RMS error in the 3 dB lobe (dB)",
    "RMS error, all points (dB)",
    "Fitted offset (dB)",
];

pub fn run(clone: &Path, folder: &Path) -> Result<()> {
    let sweeps = measurements::read(clone)?;
    let points: usize = sweeps.iter().map(|sweep| sweep.points.len()).sum();
    let extent = format!("{} patterns and {points} points at 3.58 GHz", sweeps.len());
    let score = |model: &Model| score::score(&sweeps, &model.predict(&sweeps)?);
    let rows: Vec<_> = MODELS.iter().map(|model| Ok(row(model, score(model)?))).collect::<Result<_>>()?;
    super::print_table(&extent, &HEADER, &rows);

    let plain = score(&Model::PLAIN)?;
    write_report(folder, &extent, &rows, &sweeps, plain.offset_db)?;
    println!("{}\n", folder.join("report.html").display());
    check(plain, score(&Model::CONTROL)?)?;
    calibration::run(&sweeps, folder)
}

/// Fails unless the model follows the measurements, and only with the right patterns.
fn check(plain: Score, control: Score) -> Result<()> {
    ensure!(
        plain.correlation >= 0.8,
        "the model does not follow the measurements: the correlation is under 0.8"
    );
    ensure!(
        control.correlation <= 0.3,
        "the wrong patterns follow the measurements too, so the test shows nothing"
    );
    Ok(())
}

fn row(model: &Model, score: Score) -> Vec<String> {
    let rest = [score.median_peak_error_degrees, score.lobe_rms_db, score.overall_rms_db, score.offset_db];
    let first = [model.name.to_owned(), number(score.correlation, Some(2))];
    first.into_iter().chain(rest.map(|value| number(value, Some(1)))).collect()
}

fn write_report(
    folder: &Path,
    extent: &str,
    rows: &[Vec<String>],
    sweeps: &[Sweep],
    offset_db: f64,
) -> Result<()> {
    let cells = |row: &Vec<String>| {
        [Cell::from(&row[0])].into_iter().chain(row[1..].iter().cloned().map(Cell::Number)).collect()
    };
    let mut page = Page::new("SCROOGE against the OpenRIS measurements");
    page.paragraph(&format!(
        "One 16 × 16 tile was measured outdoors by J. Rains (OpenRIS, doi:10.5281/zenodo.7415741), with \
         both horns 8.3 m away. This page compares {extent}. Angles are from the tile's plane, so that 90° \
         is straight ahead, and q is the power of the cosine with which an element radiates."
    ));
    page.section("Scores").table(&HEADER, &rows.iter().map(cells).collect::<Vec<_>>()).paragraph(
        "One number is fitted in each row: the offset, by which the measured main lobes exceed the \
         predicted ones on average. The control scores each measurement against the pattern aimed 60° \
         further on.",
    );
    page.section("Patterns");
    let predictions = Model::PLAIN.predict(sweeps)?;
    let pairs: Vec<_> = sweeps.iter().zip(&predictions).collect();
    for group in pairs.chunk_by(|(a, _), (b, _)| a.pattern.transmitter == b.pattern.transmitter) {
        let plots = group
            .iter()
            .map(|(sweep, prediction)| Ok(plot(sweep, &prediction.curve(3.0, 177.0)?, offset_db)));
        let transmitter = group[0].0.pattern.transmitter;
        let title = format!("Measured and predicted patterns, transmitter at {transmitter}°");
        let chart = Chart::new(title, plots.collect::<Result<Vec<_>>>()?).size(920.0, 150.0).shared_y();
        let (figure, stem) = (Figure::from(chart), format!("transmitter-{transmitter}"));
        figure.save_all(folder.join(&stem))?;
        page.figure(
            &figure,
            &stem,
            "The prediction has q = 0.5 and ideal states, and is shifted by that row's offset.",
        );
    }
    Ok(page.save(&folder.join("report.html"))?)
}

fn plot(sweep: &Sweep, predicted: &[(f64, f64)], offset_db: f64) -> Plot {
    const RANGE_DB: [f64; 2] = [-90.0, -40.0];
    let aim = f64::from(sweep.pattern.aim);
    let x = Axis::new("Receiver's angle (degrees)").range(0.0, 180.0).ticks([30.0, 60.0, 90.0, 120.0, 150.0]);
    let mut plot =
        Plot::new(format!("Aimed at {aim}°"), x, Axis::new("Gain (dB)").range(RANGE_DB[0], RANGE_DB[1]));
    let predicted = predicted.iter().map(|&(angle, gain_db)| Point::new(angle, gain_db + offset_db));
    let measured = sweep.points.iter().map(|&(angle, gain_db)| Point::new(angle, gain_db));
    plot.series("Aim", Style::line(Colour::GREY).dashed(), RANGE_DB.map(|gain_db| Point::new(aim, gain_db)))
        .series("Predicted", Style::line(Colour::BLUE), predicted)
        .series("Measured", Style::nth(3).unjoined().small(), measured);
    plot
}
