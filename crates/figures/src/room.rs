//! A scene in three dimensions.

use scrooge_em_physics::{Point, Scene};

use crate::Figure;
use crate::draw::{Axis, Chart, Colour, Marker, Outline, Plot, Stroke, Style, extremes, round_ticks};
use crate::map::TRANSMITTER;

/// A parallel view from above, chosen so that the points of a regular grid do not hide each other.
fn project([x, y, z]: Point) -> [f64; 2] {
    let ((sin_turn, cos_turn), (sin_tilt, cos_tilt)) =
        (31f64.to_radians().sin_cos(), 21f64.to_radians().sin_cos());
    [x * cos_turn - y * sin_turn, (x * sin_turn + y * cos_turn) * sin_tilt + z * cos_tilt]
}

impl Figure {
    /// A view of the panels, the transmitter and some locations: in the room or, in free space,
    /// in a box around them.
    pub fn set_up(scene: &Scene, locations: &[Point]) -> Self {
        let [low, high] = bounds(scene, locations);
        let mut plot = Plot::new("", Axis::new("Across the picture (m)"), Axis::new("Up the picture (m)"));
        for (axis, other, last) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            for (a, b) in [(low, low), (low, high), (high, low), (high, high)] {
                let mut ends = [low, high];
                for end in &mut ends {
                    (end[other], end[last]) = (a[other], b[last]);
                }
                plot.outline("", line(ends.map(project), Stroke::solid(Colour::GREY.with_opacity(0.7), 0.8)));
            }
            rule(&mut plot, axis, low, high);
        }
        // Of a city, only the footprints: all its sheets would blot each other out.
        let sheets: Vec<_> = scene.building().iter().flat_map(|building| building.sheets()).collect();
        for sheet in &sheets {
            let stroke = Stroke::solid(Colour::GREY, 0.8);
            if sheets.len() <= 200 {
                let (points, fill) = (
                    sheet.corners().iter().copied().map(project).collect(),
                    Some(Colour::GREY.with_opacity(0.05)),
                );
                plot.outline("Wall", Outline { points, closed: true, fill, stroke, rimmed: false });
            } else if let Some(ends) =
                sheet.section(2, locations.first().map_or(low[2], |location| location[2]))
            {
                plot.outline("Wall", line(ends.map(project), stroke));
            }
        }
        for panel in scene.panels() {
            let (fill, stroke) =
                (Some(Colour::ORANGE.with_opacity(0.13)), Stroke::solid(Colour::ORANGE, 1.4));
            let points = panel.corners().map(project).to_vec();
            plot.outline("Panel", Outline { points, closed: true, fill, stroke, rimmed: false });
        }
        let few = locations.len() <= 64;
        let transmitter = scene.spec().transmitter.position;
        for &[x, y, z] in locations.iter().filter(|_| few).chain([&transmitter]) {
            let stem = [[x, y, z], [x, y, low[2]]].map(project);
            plot.outline("", line(stem, Stroke::dashed(Colour::GREY.with_opacity(0.6), 0.7)));
        }
        let style =
            if few { Style::pin(Marker::Circle, Colour::BLUE, 3.6) } else { Style::dots(Colour::BLUE) };
        plot.pins("Location", style, locations.iter().map(|&at| (project(at), String::new())).collect());
        plot.pins("Transmitter", TRANSMITTER, vec![(project(transmitter), String::new())]);

        let corners = scene.panels().iter().enumerate().flat_map(|(index, panel)| {
            panel.corners().map(|corner| (format!("Corner of panel {index}"), corner))
        });
        let places = [("Transmitter".to_owned(), transmitter)].into_iter().chain(corners);
        let places = places.chain(locations.iter().map(|&at| ("Location".to_owned(), at))).collect();
        Self::with_places(
            Chart::new("The set-up", [plot]).size(640.0, 480.0).equal_aspect().unruled(),
            places,
        )
    }
}

fn bounds(scene: &Scene, locations: &[Point]) -> [Point; 2] {
    let corners = scene.bounds();
    let spans = [0, 1, 2]
        .map(|axis| extremes(corners.iter().chain(locations).map(|at| at[axis])).unwrap_or([0.0; 2]));
    // A flat scene still gets a box.
    let least = 0.15 * spans.iter().map(|[low, high]| high - low).fold(scene.wavelength(), f64::max);
    let margin = |[low, high]: [f64; 2]| {
        if scene.spec().room.is_some() { 0.0 } else { (least - (high - low)).max(0.0) / 2.0 }
    };
    [spans.map(|span| span[0] - margin(span)), spans.map(|span| span[1] + margin(span))]
}

/// Ticks and a label along one of the box's outer edges.
fn rule(plot: &mut Plot, axis: usize, low: Point, high: Point) {
    let size = (0..3).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max);
    let (name, start, outward) = match axis {
        0 => ("x (m)", low, [0.6, -0.8]),
        1 => ("y (m)", low, [-0.75, -0.75]),
        _ => ("z (m)", [low[0], high[1], low[2]], [-1.15, 0.0]),
    };
    let beside = |value: f64, distance: f64| {
        let mut point = start;
        point[axis] = value;
        let at = project(point);
        [0, 1].map(|i| at[i] + outward[i] * distance * size)
    };
    let most = (5.0 * (high[axis] - low[axis]) / size).ceil() as usize;
    for (value, label) in round_ticks(low[axis], high[axis], most, 0.0) {
        plot.outline("", line([beside(value, 0.0), beside(value, 0.02)], Stroke::solid(Colour::GREY, 1.0)));
        plot.note(beside(value, 0.06), label);
    }
    plot.note(beside((low[axis] + high[axis]) / 2.0, 0.16), name);
}

fn line(ends: [[f64; 2]; 2], stroke: Stroke) -> Outline {
    Outline { points: ends.to_vec(), closed: false, fill: None, stroke, rimmed: false }
}
