//! A laid-out picture: plain shapes in pixels, y downwards, from which both SVG and PNG are made.

use tiny_skia::{ColorU8, Pixmap};

use super::Colour;

pub(super) type Xy = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn between([x0, y0]: Xy, [x1, y1]: Xy) -> Self {
        Self { left: x0.min(x1), top: y0.min(y1), width: (x1 - x0).abs(), height: (y1 - y0).abs() }
    }

    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    pub fn grown(self, by: f64) -> Self {
        Self::between([self.left - by, self.top - by], [self.right() + by, self.bottom() + by])
    }

    pub fn contains(self, [x, y]: Xy) -> bool {
        (self.left..=self.right()).contains(&x) && (self.top..=self.bottom()).contains(&y)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right()
            && other.left < self.right()
            && self.top < other.bottom()
            && other.top < self.bottom()
    }

    pub fn corners(self) -> Vec<Xy> {
        let (right, bottom) = (self.right(), self.bottom());
        vec![[self.left, self.top], [right, self.top], [right, bottom], [self.left, bottom]]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub colour: Colour,
    pub width: f64,
    /// Lengths of a dash and of a gap.
    pub dash: Option<[f64; 2]>,
}

impl Stroke {
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dash: None }
    }

    pub const fn dashed(colour: Colour, width: f64) -> Self {
        Self { colour, width, dash: Some([5.0, 3.0]) }
    }
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Text {
    pub content: String,
    /// A point on the baseline.
    pub at: Xy,
    pub size: f64,
    pub anchor: Anchor,
    pub colour: Colour,
    /// Reads from bottom to top.
    pub upright: bool,
    /// Has a white rim, to be legible on a heat map.
    pub halo: bool,
}

impl Text {
    pub const HALO_WIDTH: f64 = 3.0;

    pub fn new(content: &str, at: Xy, size: f64, anchor: Anchor) -> Self {
        let content = content.replace(char::is_control, " ");
        Self { content, at, size, anchor, colour: Colour::INK, upright: false, halo: false }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Path { points: Vec<Xy>, closed: bool, fill: Option<Colour>, stroke: Option<Stroke> },
    Circles { centres: Vec<Xy>, radius: f64, fill: Option<Colour>, stroke: Option<Stroke> },
    Text(Text),
    Image { pixels: Pixmap, area: Rect },
    Clipped { area: Rect, shapes: Vec<Shape> },
}

impl Shape {
    pub fn line(points: impl Into<Vec<Xy>>, stroke: Stroke) -> Self {
        Self::Path { points: points.into(), closed: false, fill: None, stroke: Some(stroke) }
    }

    pub fn polygon(points: Vec<Xy>, fill: Option<Colour>, stroke: Option<Stroke>) -> Self {
        Self::Path { points, closed: true, fill, stroke }
    }

    /// An image whose pixel in a row, from the top, and a column has the given colour. None if it is empty.
    pub fn image(
        area: Rect,
        [rows, columns]: [usize; 2],
        colour: impl Fn(usize, usize) -> Colour,
    ) -> Option<Self> {
        let mut pixels = Pixmap::new(columns as u32, rows as u32)?;
        for (index, pixel) in pixels.pixels_mut().iter_mut().enumerate() {
            let Colour([red, green, blue, opacity]) = colour(index / columns, index % columns);
            *pixel = ColorU8::from_rgba(red, green, blue, opacity).premultiply();
        }
        Some(Self::Image { pixels, area })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Canvas {
    pub title: String,
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}
