//! How near predictions come to the measurements.

use anyhow::{Context, Result};
use xtask::statistics::{correlation, mean, median};

use super::measurements::{RECEIVER_STEP_DEGREES, Sweep};
use super::model::Prediction;

/// A one-bit pattern has a mirror lobe as strong as the wanted one, so the main lobe is sought near the aim.
const SEARCH_DEGREES: f64 = 12.0;

#[derive(Clone, Copy, Debug)]
pub struct Score {
    /// Of linear power, over all points.
    pub correlation: f64,
    pub median_peak_error_degrees: f64,
    /// Where the prediction is within 3 dB of its peak.
    pub lobe_rms_db: f64,
    pub overall_rms_db: f64,
    /// The one fitted number: measured less predicted, on average over the main lobes.
    pub offset_db: f64,
}

pub fn score(sweeps: &[Sweep], predictions: &[Prediction]) -> Result<Score> {
    let (mut pairs, mut lobe_errors, mut peak_errors) = (Vec::new(), Vec::new(), Vec::new());
    for (sweep, prediction) in sweeps.iter().zip(predictions) {
        let aim = f64::from(sweep.pattern.aim);
        let mut near_aim = Vec::new();
        for &(angle, measured) in &sweep.points {
            let predicted = prediction.gain_db(angle)?;
            pairs.push((measured, predicted));
            near_aim.extend(((angle - aim).abs() <= SEARCH_DEGREES).then_some((measured, predicted)));
        }
        let (_, top) = highest(&near_aim)?;
        lobe_errors
            .extend(near_aim.iter().filter(|(_, predicted)| *predicted >= top - 3.0).map(|(m, p)| m - p));
        let (predicted_peak, _) = highest(&prediction.curve(aim - SEARCH_DEGREES, aim + SEARCH_DEGREES)?)?;
        peak_errors.push((measured_peak(&sweep.points, aim)? - predicted_peak).abs());
    }
    let offset_db = mean(lobe_errors.iter().copied());
    let rms = |errors: &[f64]| mean(errors.iter().map(|error| (error - offset_db).powi(2))).sqrt();
    let power = |decibels: f64| 10f64.powf(decibels / 10.0);
    Ok(Score {
        correlation: correlation(&pairs.iter().map(|&(m, p)| (power(m), power(p))).collect::<Vec<_>>()),
        median_peak_error_degrees: median(peak_errors),
        lobe_rms_db: rms(&lobe_errors),
        overall_rms_db: rms(&pairs.iter().map(|(m, p)| m - p).collect::<Vec<_>>()),
        offset_db,
    })
}

fn highest(points: &[(f64, f64)]) -> Result<(f64, f64)> {
    points.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).context("nothing was measured near the aim")
}

/// The angle of the strongest point near the aim, refined by a parabola through it and its neighbours.
fn measured_peak(points: &[(f64, f64)], aim: f64) -> Result<f64> {
    let near: Vec<_> =
        points.iter().copied().filter(|(angle, _)| (angle - aim).abs() <= SEARCH_DEGREES).collect();
    let (angle, top) = highest(&near)?;
    let step = f64::from(RECEIVER_STEP_DEGREES);
    let lower_at =
        |angle: f64| points.iter().find(|point| point.0 == angle && point.1 < top).map(|point| point.1);
    Ok(match (lower_at(angle - step), lower_at(angle + step)) {
        (Some(left), Some(right)) => angle + step / 2.0 * (left - right) / (left - 2.0 * top + right),
        _ => angle,
    })
}
