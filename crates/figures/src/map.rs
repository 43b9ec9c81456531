//! The SNR on a plane, with the scene drawn over it.

use std::f64::consts::TAU;

use ndarray::{Array2, ArrayView2, AsArray, Ix2};
use scrooge_em_physics::{FLOOR_DB, Plane, Point, Scene};

use crate::draw::{
    Axis, Chart, Colour, ColourBar, Gradient, Marker, Outline, Plot, Stroke, Style, extremes, number,
};
use crate::error::check_shape;
use crate::{Error, Figure};

pub(crate) const TRANSMITTER: Style = Style::pin(Marker::Star, Colour::VERMILION, 5.5);

/// The users and quiet zones to mark on a map. The panels and the transmitter are always marked.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    users: Vec<(String, Point)>,
    quiet_zones: Vec<(Point, f64)>,
}

impl Marks {
    /// Adds a user. Its name, which may be empty, is written beside it where there is room.
    #[must_use]
    pub fn user(mut self, name: impl Into<String>, position: Point) -> Self {
        self.users.push((name.into(), position));
        self
    }

    /// The median height of its users.
    pub(crate) fn usual_height(&self) -> Option<f64> {
        scrooge_eval::quantile(self.users.iter().map(|(_, position)| position[2]).collect(), 0.5)
    }

    /// Adds a ball, which is drawn where the plane cuts it.
    #[must_use]
    pub fn quiet_zone(mut self, center: Point, radius: f64) -> Self {
        self.quiet_zones.push((center, radius));
        self
    }
}

impl Figure {
    /// A map of the SNR in dB, given by row and column as [`Radiation::map`](scrooge_em_physics::Radiation::map)
    /// gives the field.
    ///
    /// # Errors
    /// If there is not one value for each of the plane's pixels.
    pub fn snr_map<'a>(
        scene: &Scene,
        plane: &Plane,
        snr_db: impl AsArray<'a, f64, Ix2>,
        marks: &Marks,
    ) -> Result<Self, Error> {
        let title = format!("SNR at {}", place_of(plane));
        Ok(Chart::snr_maps(&title, scene, &[("", plane, snr_db.into())], marks)?.size(680.0, 520.0).into())
    }

    /// A map of the [gain over no panel](scrooge_em_physics::gain_db) in dB, laid out as for [`Self::snr_map`].
    ///
    /// # Errors
    /// If there is not one value for each of the plane's pixels.
    pub fn gain_map<'a>(
        scene: &Scene,
        plane: &Plane,
        gain_db: impl AsArray<'a, f64, Ix2>,
        marks: &Marks,
    ) -> Result<Self, Error> {
        let gain_db: ArrayView2<'_, f64> = gain_db.into();
        // Losses are the panel's own shadow, or fading, and would take up half the colours.
        let finite = gain_db.iter().copied().filter(|gain| gain.is_finite());
        let high = scrooge_eval::quantile(finite.collect(), 0.999).unwrap_or(0.0).ceil().clamp(3.0, 80.0);
        let plot = heat_map("", scene, plane, gain_db.to_owned(), marks)?;
        let chart = Chart::new(format!("Gain over no panel at {}", place_of(plane)), [plot]);
        Ok(chart.equal_aspect().colours(colour_bar("Gain (dB)", [0.0, high])).size(680.0, 520.0).into())
    }
}

fn place_of(plane: &Plane) -> String {
    let to_a_tenth_of_a_millimetre = (plane.offset() * 1e4).round() / 1e4;
    format!("{} = {} m", plane.normal(), number(to_a_tenth_of_a_millimetre, None))
}

pub(crate) fn colour_bar(label: &str, [low, high]: [f64; 2]) -> ColourBar {
    ColourBar {
        axis: Axis::new(label).range(low, high),
        gradient: Gradient::Rising,
        missing: (Colour::GRID, "No field"),
    }
}

/// A plot that spans a plane.
pub(crate) fn plot_of(title: &str, plane: &Plane) -> Plot {
    let [x, y] = [0, 1].map(|i| {
        Axis::new(format!("{} (m)", plane.normal().others()[i])).range(plane.min()[i], plane.max()[i])
    });
    Plot::new(title, x, y)
}

fn heat_map(
    title: &str,
    scene: &Scene,
    plane: &Plane,
    mut cells: Array2<f64>,
    marks: &Marks,
) -> Result<Plot, Error> {
    let [columns, rows] = plane.pixels();
    check_shape("the map", &[rows, columns], cells.shape())?;
    let mut plot = plot_of(title, plane);
    cells.invert_axis(ndarray::Axis(0));
    plot.raster(cells);
    overlay(&mut plot, scene, plane, marks);
    Ok(plot)
}

impl Chart {
    /// Maps side by side on one scale of colours, each given by its title, plane and SNR in dB.
    pub fn snr_maps(
        title: &str,
        scene: &Scene,
        maps: &[(&str, &Plane, ArrayView2<'_, f64>)],
        marks: &Marks,
    ) -> Result<Self, Error> {
        let has_field = |snr_db: f64| snr_db > FLOOR_DB && snr_db.is_finite();
        let mut plots = Vec::new();
        for (title, plane, snr_db) in maps {
            let cells = snr_db.mapv(|value| if has_field(value) { value } else { f64::NAN });
            plots.push(heat_map(title, scene, plane, cells, marks)?);
        }
        let levels = maps.iter().flat_map(|(.., snr_db)| snr_db.iter().copied());
        let range = colour_range(levels.filter(|&level| has_field(level)).collect());
        Ok(Self::new(title, plots).equal_aspect().colours(colour_bar("SNR (dB)", range)))
    }
}

/// From just above the deepest nulls, which would otherwise take up most of the colours, to the peak.
fn colour_range(mut levels: Vec<f64>) -> [f64; 2] {
    const WIDEST_DB: f64 = 80.0;
    levels.sort_unstable_by(f64::total_cmp);
    let Some(peak) = levels.last() else { return [0.0, 1.0] };
    let high = peak.ceil();
    [scrooge_eval::quantile(levels, 0.005).unwrap_or(high).floor().clamp(high - WIDEST_DB, high - 1.0), high]
}

/// Everything is projected onto the plane, and drawn differently if it does not lie in it.
pub(crate) fn overlay(plot: &mut Plot, scene: &Scene, plane: &Plane, marks: &Marks) {
    let project = |point: Point| plane.normal().others().map(|axis| point[axis.index()]);
    let height = |point: Point| point[plane.normal().index()] - plane.offset();
    // About the reach of a focus: a user who is further off does not see what the map shows.
    let is_near = |point: Point| height(point).abs() <= scene.wavelength() / 4.0;
    let in_view =
        |point: Point| (0..2).all(|i| (plane.min()[i]..=plane.max()[i]).contains(&project(point)[i]));

    for sheet in scene.building().iter().flat_map(|building| building.sheets()) {
        if let Some(ends) = sheet.section(plane.normal().index(), plane.offset()) {
            let (points, stroke) = (ends.map(project).to_vec(), Stroke::solid(Colour::WHITE, 1.6));
            plot.outline("Wall", Outline { points, closed: false, fill: None, stroke, rimmed: true });
        }
    }
    for panel in scene.panels() {
        let corners = panel.corners();
        let is_cut = extremes(corners.map(height)).is_some_and(|[low, high]| low <= 0.0 && high >= 0.0);
        let (label, stroke) = match is_cut {
            true => ("Panel", Stroke::solid(Colour::ORANGE, 3.5)),
            false => ("Panel off the plane", Stroke::solid(Colour::ORANGE, 1.2)),
        };
        let points = corners.map(project).to_vec();
        plot.outline(label, Outline { points, closed: true, fill: None, stroke, rimmed: true });
    }
    for &(center, radius) in
        marks.quiet_zones.iter().filter(|&&(center, radius)| height(center).abs() < radius)
    {
        let (cut_radius, [x, y]) = ((radius.powi(2) - height(center).powi(2)).sqrt(), project(center));
        let circle = (0..72).map(|step| (f64::from(step) / 72.0 * TAU).sin_cos());
        let points = circle.map(|(sin, cos)| [x + cut_radius * cos, y + cut_radius * sin]).collect();
        let stroke = Stroke::dashed(Colour::WHITE, 1.4);
        plot.outline("Quiet zone", Outline { points, closed: true, fill: None, stroke, rimmed: true });
    }
    let transmitter = scene.spec().transmitter.position;
    if in_view(transmitter) {
        let label = if is_near(transmitter) { "Transmitter" } else { "Transmitter off the plane" };
        plot.pins(label, TRANSMITTER, vec![(project(transmitter), String::new())]);
    }
    // A ring leaves the focus at a user's position to be seen.
    let kinds = [
        (true, "User", Style::ring()),
        (false, "User off the plane", Style::pin(Marker::Wedge, Colour::WHITE, 3.6)),
    ];
    for (near, label, style) in kinds {
        let users =
            marks.users.iter().filter(|(_, position)| in_view(*position) && is_near(*position) == near);
        plot.pins(label, style, users.map(|(name, position)| (project(*position), name.clone())).collect());
    }
}
