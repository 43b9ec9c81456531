//! A value for each element, drawn panel by panel as seen from the front.

use ndarray::{Array1, Array2, ArrayView1, AsArray};
use scrooge_codebook::Source;
use scrooge_em_physics::{Complex64, Panel, Scene};

use crate::draw::{Axis, Chart, Colour, ColourBar, Gradient, Plot};
use crate::error::check_shape;
use crate::{Error, Figure};

/// The panels to unfold: those of a [`Scene`] or of a [`Source`].
///
/// The elements of a codebook without geometry are folded into the squarest rectangle that they fill.
#[derive(Clone, Copy, Debug)]
pub struct Panels<'a> {
    elements: usize,
    placed: &'a [Panel],
}

impl<'a> From<&'a Scene> for Panels<'a> {
    fn from(scene: &'a Scene) -> Self {
        Self { elements: scene.element_count(), placed: scene.panels() }
    }
}

impl<'a> From<&'a Source> for Panels<'a> {
    fn from(source: &'a Source) -> Self {
        Self { elements: source.surface().element_count(), placed: source.scene().map_or(&[], Scene::panels) }
    }
}

impl Panels<'_> {
    /// The name, rows and columns of each.
    fn grids(&self) -> Vec<(String, usize, usize)> {
        if self.placed.is_empty() {
            let rows =
                (1..=self.elements.isqrt()).rfind(|&rows| self.elements.is_multiple_of(rows)).unwrap_or(1);
            return vec![(String::new(), rows, self.elements / rows)];
        }
        let grid = |(index, panel): (usize, &Panel)| {
            let wall = panel.wall().map(|wall| format!(", on {wall}")).unwrap_or_default();
            (format!("Panel {index}{wall}"), panel.rows(), panel.cols())
        };
        self.placed.iter().enumerate().map(grid).collect()
    }
}

impl Figure {
    /// The phase of each element's reflection coefficient, 0 being off.
    ///
    /// # Errors
    /// If there is not one coefficient for each element.
    pub fn configuration<'a, 'b>(
        panels: impl Into<Panels<'a>>,
        coefficients: impl AsArray<'b, Complex64>,
    ) -> Result<Self, Error> {
        let degrees: Array1<f64> = coefficients.into().mapv(|coefficient| match coefficient {
            Complex64::ZERO => f64::NAN,
            // Rounded first, so that a phase just under 0 does not come out as 360.
            _ => ((coefficient.arg().to_degrees() * 1e4).round() / 1e4).rem_euclid(360.0) + 0.0,
        });
        let axis = Axis::new("Phase (degrees)").range(0.0, 360.0).ticks([0.0, 90.0, 180.0, 270.0, 360.0]);
        let colours = ColourBar { axis, gradient: Gradient::Cyclic, missing: (Colour::INK, "Off") };
        unfold("Phase of each element", "the configuration", panels.into(), degrees.view(), colours)
    }

    /// Each element's influence on one entry of a codebook, from 0 to 1.
    ///
    /// # Errors
    /// If there is not one value for each element.
    pub fn influence<'a, 'b, T: Copy + Into<f64> + 'b>(
        panels: impl Into<Panels<'a>>,
        influence: impl AsArray<'b, T>,
    ) -> Result<Self, Error> {
        let axis = Axis::new("Influence").range(0.0, 1.0);
        let colours = ColourBar { axis, gradient: Gradient::Rising, missing: (Colour::GRID, "No value") };
        let influence: Array1<f64> = influence.into().mapv(Into::into);
        unfold("Influence of each element", "the influence", panels.into(), influence.view(), colours)
    }
}

fn unfold(
    title: &str,
    what: &'static str,
    panels: Panels<'_>,
    values: ArrayView1<'_, f64>,
    colours: ColourBar,
) -> Result<Figure, Error> {
    check_shape(what, &[panels.elements], values.shape())?;
    if panels.elements == 0 {
        return Err(
            scrooge_em_physics::Error::invalid("panel", "is missing, so there is nothing to draw").into()
        );
    }
    let mut first = 0;
    let mut plots = Vec::new();
    for (name, rows, columns) in panels.grids() {
        let x = Axis::new("Column").whole().range(-0.5, columns as f64 - 0.5);
        let y = Axis::new("Row").whole().range(rows as f64 - 0.5, -0.5);
        let mut plot = Plot::new(name, x, y);
        plot.raster(Array2::from_shape_fn((rows, columns), |(row, column)| {
            values[first + row * columns + column]
        }));
        plots.push(plot);
        first += rows * columns;
    }
    let columns = (plots.len() as f64).sqrt().ceil();
    let (cell, height) = match plots.len() {
        1 => (530.0, 480.0),
        2..=4 => (390.0, 360.0),
        _ => (260.0, 220.0),
    };
    let view = match panels.placed {
        [] => "The codebook has no geometry: its elements are shown in reading order",
        _ => "Each panel as seen from the front",
    };
    let chart = Chart::new(title, plots).subtitle(view).columns(columns as usize);
    Ok(chart.size(130.0 + columns * cell, height).equal_aspect().colours(colours).into())
}
