//! How a series looks. Series differ in marker as well as in colour, so they survive a grey print.

use std::f64::consts::TAU;

use super::Colour;
use super::canvas::{Shape, Stroke, Xy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Circle,
    Ring,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Star,
}

/// A series' colour, marker and line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub(super) colour: Colour,
    marker: Option<Marker>,
    radius: f64,
    fill: Option<Colour>,
    rim: Option<Stroke>,
    pub(super) line: Option<Stroke>,
}

impl Style {
    /// The style of the `index`th series of a figure: markers on a line.
    pub fn nth(index: usize) -> Self {
        use {Colour as C, Marker as M};
        const COLOURS: [Colour; 9] =
            [C::ORANGE, C::BLUE, C::GREEN, C::VERMILION, C::PURPLE, C::SKY, C::GREY, C::WINE, C::OLIVE];
        const MARKERS: [Marker; 5] = [M::Square, M::Circle, M::Triangle, M::Diamond, M::Wedge];
        let colour = COLOURS[index % COLOURS.len()];
        let marker = Some(MARKERS[index % MARKERS.len()]);
        Self { marker, radius: 3.2, fill: Some(colour), ..Self::line(colour) }
    }

    /// A line with no markers.
    pub fn line(colour: Colour) -> Self {
        Self {
            colour,
            marker: None,
            radius: 0.0,
            fill: None,
            rim: None,
            line: Some(Stroke::solid(colour, 1.7)),
        }
    }

    /// Small translucent dots, for a cloud of points.
    pub fn dots(colour: Colour) -> Self {
        let fill = Some(colour.with_opacity(0.45));
        Self { colour, marker: Some(Marker::Circle), radius: 1.7, fill, rim: None, line: None }
    }

    /// A marker with a dark rim, which shows on any ground.
    pub(crate) const fn pin(marker: Marker, colour: Colour, radius: f64) -> Self {
        let rim = Some(Stroke::solid(Colour::INK, 1.0));
        Self { colour, marker: Some(marker), radius, fill: Some(colour), rim, line: None }
    }

    /// A ring around a point of a heat map.
    pub(crate) const fn ring() -> Self {
        Self { fill: None, ..Self::pin(Marker::Ring, Colour::INK, 7.0) }
    }

    /// The same with a broken line.
    pub fn dashed(self) -> Self {
        Self { line: self.line.map(|line| Stroke::dashed(line.colour, line.width)), ..self }
    }

    /// The same without a line.
    pub fn unjoined(self) -> Self {
        Self { line: None, ..self }
    }

    /// The same without markers.
    pub fn unmarked(self) -> Self {
        Self { marker: None, ..self }
    }

    /// The same shape in another colour.
    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, fill: Some(colour), line: self.line.map(|line| Stroke { colour, ..line }), ..self }
    }

    /// The same with small markers, for many points.
    pub fn small(self) -> Self {
        Self { radius: 1.9, ..self }
    }

    /// For someone else's values of the same series: larger, hollow and unjoined.
    pub fn hollow(self) -> Self {
        Self { radius: 5.2, fill: None, rim: Some(Stroke::solid(self.colour, 1.5)), line: None, ..self }
    }

    /// The same, with a marker large enough to be seen alone.
    pub(super) fn legible(self) -> Self {
        Self { radius: self.radius.max(3.2), ..self }
    }

    pub(super) fn markers(&self, centres: Vec<Xy>) -> Vec<Shape> {
        // Corners, their distances from the centre (for about equal areas), and the first one's bearing in turns.
        let (corners, reach, bearing): (u8, [f64; 2], f64) = match self.marker {
            None => return Vec::new(),
            Some(Marker::Circle) => {
                return vec![Shape::Circles {
                    centres,
                    radius: self.radius,
                    fill: self.fill,
                    stroke: self.rim,
                }];
            }
            Some(Marker::Ring) => {
                let strokes = [Stroke::solid(Colour::INK, 3.0), Stroke::solid(Colour::WHITE, 1.5)].map(Some);
                let ring = |stroke| Shape::Circles {
                    centres: centres.clone(),
                    radius: self.radius,
                    fill: None,
                    stroke,
                };
                return strokes.map(ring).into();
            }
            Some(Marker::Square) => (4, [1.27; 2], 0.125),
            Some(Marker::Diamond) => (4, [1.3; 2], 0.0),
            Some(Marker::Triangle) => (3, [1.4; 2], 0.0),
            Some(Marker::Wedge) => (3, [1.4; 2], 0.5),
            Some(Marker::Star) => (10, [1.6, 0.68], 0.0),
        };
        let outline = |[x, y]: Xy| {
            let corner = |index: u8| {
                let (sin, cos) = (TAU * (bearing + f64::from(index) / f64::from(corners))).sin_cos();
                let distance = self.radius * reach[usize::from(index % 2)];
                [x + distance * sin, y - distance * cos]
            };
            Shape::polygon((0..corners).map(corner).collect(), self.fill, self.rim)
        };
        centres.into_iter().map(outline).collect()
    }
}
