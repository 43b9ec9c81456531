//! A panel's gain against angle.

use ndarray::ArrayView1;
use scrooge_em_physics::BeamPattern;

use crate::Figure;
use crate::draw::{Axis, Chart, Colour, ColourBar, Gradient, Plot, Point, Style, number};

/// How far under the peak the picture reaches.
const SHOWN_DB: f64 = 45.0;

impl Figure {
    /// The cuts in azimuth and in elevation through a pattern's peak, and a map of all its directions.
    pub fn beam_pattern(pattern: &BeamPattern) -> Self {
        let BeamPattern { azimuth_deg, elevation_deg, gain_dbi, range, .. } = pattern;
        let (row, col) = pattern.peak();
        let (azimuth, elevation) = (number(azimuth_deg[col], None), number(elevation_deg[row], None));
        let high = (gain_dbi[(row, col)] / 5.0).floor() * 5.0 + 5.0;
        let gain = || Axis::new("Gain (dBi)").range(high - SHOWN_DB, high);
        let angle = |name: &str| {
            Axis::new(format!("{name} (degrees)"))
                .range(-90.0, 90.0)
                .ticks((-3..=3).map(|step| f64::from(30 * step)))
        };
        let cut = |title: String, name: &str, angles: ArrayView1<'_, f64>, gains: ArrayView1<'_, f64>| {
            let mut plot = Plot::new(title, angle(name), gain());
            plot.series(
                "",
                Style::line(Colour::BLUE),
                angles.iter().zip(gains).map(|(&x, &y)| Point::new(x, y)),
            );
            plot
        };
        let mut all = Plot::new("All directions", angle("Azimuth"), angle("Elevation"));
        let mut cells = gain_dbi.clone();
        cells.invert_axis(ndarray::Axis(0));
        all.raster(cells);
        let plots = [
            cut(format!("At elevation {elevation}°"), "Azimuth", azimuth_deg.view(), gain_dbi.row(row)),
            cut(format!("At azimuth {azimuth}°"), "Elevation", elevation_deg.view(), gain_dbi.column(col)),
            all,
        ];
        let place = range.map_or("in the far field".into(), |range| format!("at {} m", number(range, None)));
        let peak = number(gain_dbi[(row, col)], Some(1));
        Chart::new(format!("Beam pattern {place}"), plots)
            .subtitle(format!("The peak is {peak} dBi, at azimuth {azimuth}° and elevation {elevation}°"))
            .size(1140.0, 280.0)
            .colours(ColourBar {
                axis: gain(),
                gradient: Gradient::Rising,
                missing: (Colour::GRID, "No field"),
            })
            .into()
    }
}
