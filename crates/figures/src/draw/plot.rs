//! What a figure shows, in the units of its data. Whatever is not finite counts as missing.

use ndarray::Array2;

use super::canvas::Stroke;
use super::colour::Gradient;
use super::{Axis, Colour, Style};

/// A value, perhaps with its 95% interval.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub(super) at: [f64; 2],
    pub(super) interval: Option<[f64; 2]>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { at: [x, y], interval: None }
    }

    pub fn within(self, low: f64, high: f64) -> Self {
        Self { interval: (low.is_finite() && high.is_finite()).then_some([low, high]), ..self }
    }
}

/// One pair of axes and what is drawn on them.
#[derive(Clone, Debug)]
pub struct Plot {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) layers: Vec<Layer>,
}

/// Something drawn. It is in the legend under its label, unless that is empty.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub label: String,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Series {
        style: Style,
        points: Vec<Point>,
    },
    /// A box plot of sorted, finite values.
    Distribution {
        colour: Colour,
        x: f64,
        width: f64,
        values: Vec<f64>,
    },
    /// Row 0 is at the top of the plot, which the cells fill.
    Raster(Array2<f64>),
    Outline(Outline),
    /// Markers with names beside them.
    Pins {
        style: Style,
        pins: Vec<([f64; 2], String)>,
    },
    /// Text centred on a point.
    Note {
        at: [f64; 2],
        text: String,
    },
}

/// A shape that is scenery and not data.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub points: Vec<[f64; 2]>,
    pub closed: bool,
    pub fill: Option<Colour>,
    pub stroke: Stroke,
    /// Has a dark rim, to show on a heat map.
    pub rimmed: bool,
}

/// What the colours of a figure's heat maps mean.
#[derive(Clone, Debug)]
pub(crate) struct ColourBar {
    pub axis: Axis,
    pub gradient: Gradient,
    /// The colour of cells that are NaN, and its meaning.
    pub missing: (Colour, &'static str),
}

impl Plot {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, layers: Vec::new() }
    }

    /// Adds a series, unless all of it is missing. Its line breaks at a missing value.
    pub fn series(
        &mut self,
        label: &str,
        style: Style,
        points: impl IntoIterator<Item = Point>,
    ) -> &mut Self {
        let points: Vec<Point> = points.into_iter().collect();
        if points.iter().any(|point| point.at.iter().all(|value| value.is_finite())) {
            self.add(label, Content::Series { style, points });
        }
        self
    }

    /// Adds a box plot at `x`: quartiles, whiskers to 1.5 times the box, and each value beyond.
    pub(crate) fn distribution(
        &mut self,
        label: &str,
        colour: Colour,
        [x, width]: [f64; 2],
        mut values: Vec<f64>,
    ) {
        values.retain(|value| value.is_finite());
        values.sort_by(f64::total_cmp);
        if !values.is_empty() {
            self.add(label, Content::Distribution { colour, x, width, values });
        }
    }

    pub(crate) fn raster(&mut self, cells: Array2<f64>) {
        self.add("", Content::Raster(cells));
    }

    pub(crate) fn outline(&mut self, label: &str, outline: Outline) {
        self.add(label, Content::Outline(outline));
    }

    pub(crate) fn pins(&mut self, label: &str, style: Style, pins: Vec<([f64; 2], String)>) {
        if !pins.is_empty() {
            self.add(label, Content::Pins { style, pins });
        }
    }

    pub(crate) fn note(&mut self, at: [f64; 2], text: impl Into<String>) {
        self.add("", Content::Note { at, text: text.into() });
    }

    fn add(&mut self, label: &str, content: Content) {
        self.layers.push(Layer { label: label.to_owned(), content });
    }

    /// Every point that the axes must reach.
    pub(super) fn extent(&self) -> Vec<[f64; 2]> {
        let mut all = Vec::new();
        for layer in &self.layers {
            match &layer.content {
                Content::Series { points, .. } => {
                    for &Point { at: [x, y], interval } in points {
                        all.extend(interval.into_iter().flatten().chain([y]).map(|y| [x, y]));
                    }
                }
                Content::Distribution { x, width, values, .. } => {
                    all.extend([[x - width / 2.0, values[0]], [x + width / 2.0, values[values.len() - 1]]]);
                }
                Content::Raster(_) => {}
                Content::Outline(outline) => all.extend(&outline.points),
                Content::Pins { pins, .. } => all.extend(pins.iter().map(|(at, _)| at)),
                Content::Note { at, .. } => all.push(*at),
            }
        }
        all
    }
}
