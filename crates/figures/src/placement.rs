//! A floor plan with the walls coloured by what a panel on them would give.

use scrooge_em_physics::{Axis, Plane, Point};
use scrooge_eval::{Placement, WallStrip};

use crate::draw::{Chart, Colour, Gradient, Marker, Outline, Stroke, Style, number};
use crate::map::{colour_bar, overlay, plot_of};
use crate::{Error, Figure, Marks};

/// Places that are this many dB under the best all get the darkest colour.
const WIDEST_DB: f64 = 30.0;

impl Figure {
    /// The walls, seen from above, with each side coloured by the survey's estimate for its best height. The places
    /// that the allocator found best are numbered, and the panel is drawn at the first.
    ///
    /// # Errors
    /// If the scene has no extent.
    pub fn placement(placement: &Placement, marks: &Marks) -> Result<Self, Error> {
        let Placement { scene, spots, walls, .. } = placement;
        let [min, max] = scene.bounds();
        let depth = 0.022 * (max[0] - min[0]).max(max[1] - min[1]);
        let [min, max] =
            [(min, -2.0), (max, 2.0)].map(|(corner, side)| [0, 1].map(|i| corner[i] + side * depth));
        let plane =
            Plane::new(Axis::Z, marks.usual_height().unwrap_or(spots[0].center[2]), min, max, [1, 1])?;
        let levels = || walls.iter().map(|strip| strip.snr_db);
        let high = levels().fold(f64::MIN, f64::max).ceil();
        let low = levels().fold(f64::MAX, f64::min).floor().clamp(high - WIDEST_DB, high - 1.0);

        let mut plot = plot_of("", &plane);
        let gap =
            |(a, b): (&WallStrip, &WallStrip)| (a.center[0] - b.center[0]).hypot(a.center[1] - b.center[1]);
        let width =
            scrooge_eval::quantile(walls.iter().zip(&walls[1..]).map(gap).collect(), 0.5).unwrap_or(depth);
        for &WallStrip { center: [x, y, _], facing: [out_x, out_y, _], snr_db, .. } in walls {
            let corner = |(along, out): (f64, f64)| {
                [
                    x + out * depth * out_x - along * width * out_y,
                    y + out * depth * out_y + along * width * out_x,
                ]
            };
            let colour = Gradient::Rising.at((snr_db - low) / (high - low));
            let points = [(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (-0.5, 1.0)].map(corner).to_vec();
            plot.outline(
                "",
                Outline {
                    points,
                    closed: true,
                    fill: Some(colour),
                    stroke: Stroke::solid(colour, 0.6),
                    rimmed: false,
                },
            );
        }
        overlay(&mut plot, scene, &plane, marks);
        let before = |center: Point, facing: Point| [0, 1].map(|i| center[i] + 1.6 * depth * facing[i]);
        let pins =
            spots.iter().zip(1..).map(|(spot, rank)| (before(spot.center, spot.facing), format!("{rank}")));
        plot.pins("Best places", Style::pin(Marker::Diamond, Colour::ORANGE, 4.0), pins.collect());

        let [x, y, z] = spots[0].center.map(|metres| number(metres, Some(2)));
        let chart = Chart::new("Where to hang the panel", [plot])
            .subtitle(format!(
                "The best place is at ({x}, {y}, {z}) m, with a mean SNR of {:.1} dB",
                spots[0].snr_db
            ))
            .colours(colour_bar("Estimated mean SNR (dB)", [low, high]));
        Ok(chart.equal_aspect().size(760.0, 560.0).into())
    }
}
