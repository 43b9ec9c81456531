//! What paths end on: a rectangle of receivers, or a panel's elements.

use scrooge_kernels::vector::{along, cross, dot, minus, norm, unit};

use crate::{Error, Point, Result};

/// An origin and three perpendicular unit vectors: along a row, down a column, and out of the front.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub origin: Point,
    pub axes: [Point; 3],
}

impl Frame {
    pub(crate) fn components(&self, vector: Point) -> Point {
        self.axes.map(|axis| dot(axis, vector))
    }

    pub(crate) fn local(&self, point: Point) -> Point {
        self.components(minus(point, self.origin))
    }
}

/// Points in rows and columns, numbered row by row: upright isotropic antennas, or the elements of a panel.
///
/// ```
/// # use scrooge_geometry::Grid;
/// let desks = Grid::receivers([0.0, 0.0, 1.1], [0.5, 0.0, 0.0], [0.0, 0.5, 0.0], [20, 12])?;
/// assert_eq!(desks.position(21), [0.5, 0.5, 1.1]);
/// # Ok::<(), scrooge_geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// Its origin is the first point.
    pub(crate) frame: Frame,
    pub(crate) pitch: [f64; 2],
    pub(crate) counts: [usize; 2],
    /// For a panel, the power of the cosine with which its elements respond.
    pub(crate) exponent: Option<f64>,
    /// How far in front of its true place a panel is taken to be when shadows are cast, so that it hides its wall.
    pub(crate) lift: f64,
}

impl Grid {
    /// One upright antenna.
    pub fn point(position: Point) -> Self {
        let frame = Frame { origin: position, axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, -1.0]] };
        Self { frame, pitch: [1.0; 2], counts: [1; 2], exponent: None, lift: 0.0 }
    }

    /// Upright antennas at `first` + col · `across` + row · `down`. `counts` are columns, then rows.
    ///
    /// # Errors
    /// If the two steps are not perpendicular or have no length, or a count is 0 or beyond 2²⁴.
    pub fn receivers(first: Point, across: Point, down: Point, counts: [usize; 2]) -> Result<Self> {
        let axes = unit(across).zip(unit(down)).filter(|(across, down)| dot(*across, *down).abs() < 1e-9);
        let (right, below) = axes.ok_or_else(|| Error::invalid("a grid", "needs two perpendicular steps"))?;
        if counts.contains(&0) || counts[0].saturating_mul(counts[1]) > 1 << 24 {
            return Err(Error::invalid("a grid", format!("of {counts:?} points must have from 1 to 2^24")));
        }
        let frame = Frame { origin: first, axes: [right, below, cross(below, right)] };
        Ok(Self { frame, pitch: [norm(across), norm(down)], counts, exponent: None, lift: 0.0 })
    }

    /// The same points as elements, which take the field on their front only, times the cosine of incidence to this
    /// power. [`Building::mount`](crate::Building::mount) also checks them against the walls.
    pub fn with_exponent(self, exponent: f64) -> Self {
        Self { exponent: Some(exponent), ..self }
    }

    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.counts[0] * self.counts[1]
    }

    /// Where a point is.
    pub fn position(&self, index: usize) -> Point {
        self.at((index % self.counts[0]) as f64, (index / self.counts[0]) as f64)
    }

    fn at(&self, col: f64, row: f64) -> Point {
        let [across, down, _] = self.frame.axes;
        along(along(self.frame.origin, col * self.pitch[0], across), row * self.pitch[1], down)
    }

    pub(crate) fn facing(&self) -> Point {
        self.frame.axes[2]
    }

    /// The last column and row.
    pub(crate) fn last(&self) -> [f64; 2] {
        self.counts.map(|count| (count - 1) as f64)
    }

    /// The frame in which shadows are cast.
    pub(crate) fn lifted(&self) -> Frame {
        Frame { origin: along(self.frame.origin, self.lift, self.facing()), ..self.frame }
    }

    /// The centre and radius of a ball that holds its points.
    pub(crate) fn ball(&self) -> (Point, f64) {
        let [col, row] = self.last().map(|last| last / 2.0);
        (along(self.at(col, row), self.lift, self.facing()), (col * self.pitch[0]).hypot(row * self.pitch[1]))
    }

    /// The corners of the cells around its points, lifted, anticlockwise as seen from the front.
    pub(crate) fn outline(&self) -> [Point; 4] {
        let [right, bottom] = self.last().map(|last| last + 0.5);
        [(-0.5, -0.5), (-0.5, bottom), (right, bottom), (right, -0.5)]
            .map(|(col, row)| along(self.at(col, row), self.lift, self.facing()))
    }
}
