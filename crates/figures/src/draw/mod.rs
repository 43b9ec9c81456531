//! The drawing layer: a [`Chart`] of [`Plot`]s is laid out on a canvas, which becomes SVG or PNG.
//!
//! It serves the repository's own tasks and is not part of the stable interface.

mod axis;
mod canvas;
mod chart;
mod colour;
mod data;
mod font;
mod frame;
mod key;
mod markup;
mod page;
mod plot;
mod png;
mod style;
mod svg;

pub(crate) use axis::round_ticks;
pub use axis::{Axis, extremes, number};
pub(crate) use canvas::Stroke;
pub use chart::Chart;
pub use colour::Colour;
pub(crate) use colour::Gradient;
pub use page::{Cell, Page, Tone};
pub(crate) use plot::{ColourBar, Outline};
pub use plot::{Plot, Point};
pub(crate) use style::Marker;
pub use style::Style;

impl Chart {
    pub(crate) fn svg(&self) -> String {
        svg::render(&self.lay_out())
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        png::render(&self.lay_out())
    }
}
