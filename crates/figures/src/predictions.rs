//! Measured against predicted power.

use crate::Figure;
use crate::draw::{Axis, Chart, Colour, Plot, Point, Style, extremes};

/// More dots would only blot each other out.
const MOST_DOTS: usize = 5000;

impl Figure {
    /// A plot for each named list of predictions in dBm, against the readings, of which those that are `None` are left out.
    pub fn predictions<'a>(
        measured_dbm: &[Option<f64>],
        predictions: impl IntoIterator<Item = (&'a str, &'a [f64])>,
    ) -> Self {
        let [low, high] = extremes(measured_dbm.iter().flatten().copied()).unwrap_or([0.0; 2]);
        let ends = [low - 5.0, high + 10.0];
        let plot = |(name, predicted_dbm): (&str, &[f64])| {
            let mut plot = Plot::new(
                name,
                Axis::new("Predicted (dBm)").range(ends[0], ends[1]),
                Axis::new("Measured (dBm)").range(ends[0], ends[1]),
            );
            let dots =
                predicted_dbm.iter().zip(measured_dbm).step_by(measured_dbm.len().div_ceil(MOST_DOTS).max(1));
            let dots = dots.filter_map(|(predicted, measured)| {
                Some(Point::new(predicted.clamp(ends[0], ends[1]), (*measured)?))
            });
            plot.series("a reading", Style::dots(Colour::BLUE), dots);
            plot.series(
                "measured = predicted",
                Style::line(Colour::INK).dashed(),
                ends.map(|dbm| Point::new(dbm, dbm)),
            );
            plot
        };
        let chart = Chart::new("Measured against predicted", predictions.into_iter().map(plot));
        chart.subtitle("Predictions beyond the axis stand at its ends.").size(860.0, 370.0).shared_y().into()
    }
}
