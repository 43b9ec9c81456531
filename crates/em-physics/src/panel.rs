//! A panel's place in space.

use std::ops::Range;

use scrooge_kernels::check;
use scrooge_kernels::vector::{along, cross, dot, minus, norm, unit};
use scrooge_kernels::wave::View;

use crate::{Error, PanelSpec, Pitch, Point, Result, Wall};

/// A checked panel. Its elements are numbered in reading order, as seen from the front.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    first: usize,
    rows: usize,
    cols: usize,
    pitch: [f64; 2],
    center: Point,
    facing: Point,
    up: Point,
    right: Point,
    wall: Option<Wall>,
}

impl Panel {
    /// `key` is the panel's own, such as `panel[0]`.
    pub(crate) fn new(
        spec: &PanelSpec,
        key: &str,
        first: usize,
        wavelength: f64,
        room: Option<Point>,
    ) -> Result<Self> {
        let key = |field: &str| format!("{key}.{field}");
        for (field, count) in [("rows", spec.rows), ("cols", spec.cols)] {
            if count == 0 {
                return Err(Error::invalid(key(field), "is 0, but must be at least 1"));
            }
        }
        let pitch = match spec.pitch {
            None => [wavelength / 4.0; 2],
            Some(Pitch::Square(pitch)) => [pitch; 2],
            Some(Pitch::Oblong(pitch)) => pitch,
        };
        for pitch in pitch {
            check::positive(&key("pitch"), pitch)?;
            if !(1e-4..=1e4).contains(&(pitch / wavelength)) {
                let problem = format!(
                    "is {pitch} m, which is {:.1e} wavelengths; give it in metres",
                    pitch / wavelength
                );
                return Err(Error::invalid(key("pitch"), problem));
            }
        }
        let (center, facing) = match (spec.wall, spec.center, spec.facing) {
            (Some(wall), None, None) => {
                let size = room.ok_or_else(|| Error::invalid(key("wall"), "needs a room: give room.size"))?;
                let (axis, far) = wall.axis_and_side();
                let (mut center, mut facing) = (size.map(|side| side / 2.0), [0.0; 3]);
                (center[axis], facing[axis]) = if far { (size[axis], -1.0) } else { (0.0, 1.0) };
                (center, facing)
            }
            (Some(_), ..) => {
                return Err(Error::invalid(key("wall"), "excludes center and facing: give one or the other"));
            }
            (None, Some(center), Some(facing)) => (center, direction(&key("facing"), facing)?),
            (None, Some(_), None) => return Err(Error::invalid(key("center"), "needs a facing too")),
            (None, None, _) => {
                return Err(Error::invalid(
                    key("center"),
                    "is missing: give a wall, or a center and a facing",
                ));
            }
        };
        let default_up = if facing[2].abs() > 1.0 - 1e-9 { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] };
        let up = direction(&key("up"), spec.up.unwrap_or(default_up))?;
        let upright = along(up, -dot(up, facing), facing);
        let up = unit(upright).filter(|_| norm(upright) > 1e-9).ok_or_else(|| {
            Error::invalid(key("up"), "is parallel to the facing; give a direction along the panel")
        })?;
        let (rows, cols, wall) = (spec.rows, spec.cols, spec.wall);
        Ok(Self { first, rows, cols, pitch, center, facing, up, right: cross(up, facing), wall })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The indices of its elements in the scene.
    pub fn elements(&self) -> Range<usize> {
        self.first..self.first + self.rows * self.cols
    }

    /// The spacing across and down, in metres.
    pub fn pitch(&self) -> [f64; 2] {
        self.pitch
    }

    /// Its width and height, in metres.
    pub fn size(&self) -> [f64; 2] {
        [self.cols as f64 * self.pitch[0], self.rows as f64 * self.pitch[1]]
    }

    /// Its middle.
    pub fn center(&self) -> Point {
        self.center
    }

    /// The unit vector toward the side that it serves.
    pub fn facing(&self) -> Point {
        self.facing
    }

    /// The unit vector toward row 0.
    pub fn up(&self) -> Point {
        self.up
    }

    /// The wall that it was placed on, if any.
    pub fn wall(&self) -> Option<Wall> {
        self.wall
    }

    /// Its outline from the top left, clockwise as seen from the front.
    pub fn corners(&self) -> [Point; 4] {
        let [width, height] = self.size();
        [(-0.5, 0.5), (0.5, 0.5), (0.5, -0.5), (-0.5, -0.5)]
            .map(|(across, up)| along(along(self.center, across * width, self.right), up * height, self.up))
    }

    /// The point at a distance in metres from its centre. Both angles are in radians and 0 along its facing: the
    /// azimuth turns to the right as seen from the front, toward its last column, and the elevation toward row 0.
    pub fn point_toward(&self, azimuth: f64, elevation: f64, distance: f64) -> Point {
        let level = along(self.right.map(|x| x * azimuth.sin()), azimuth.cos(), self.facing);
        along(self.center, distance, along(level.map(|x| x * elevation.cos()), elevation.sin(), self.up))
    }

    /// Where each of its elements is.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = Point> + '_ {
        (0..self.rows * self.cols).map(|index| self.position(index))
    }

    /// Of an element, counted within the panel.
    pub(crate) fn position(&self, index: usize) -> Point {
        let across = ((index % self.cols) as f64 - (self.cols - 1) as f64 / 2.0) * self.pitch[0];
        let down = ((index / self.cols) as f64 - (self.rows - 1) as f64 / 2.0) * self.pitch[1];
        along(along(self.center, across, self.right), -down, self.up)
    }

    /// The unit vectors along its width and its height.
    pub(crate) fn sides(&self) -> [Point; 2] {
        [self.right, self.up]
    }

    pub(crate) fn cell_area(&self) -> f64 {
        self.pitch[0] * self.pitch[1]
    }

    /// Whether both serve the same side from the same plane, and share more of it than an edge.
    fn overlaps(&self, other: &Self) -> bool {
        let apart = minus(other.center, self.center);
        let reach = |panel: &Self, direction: Point| {
            let [width, height] = panel.size();
            (width * dot(panel.right, direction).abs() + height * dot(panel.up, direction).abs()) / 2.0
        };
        // Two rectangles are clear of each other only if they are so along a side of one of them.
        let meet =
            |side| dot(apart, side).abs() < reach(self, side) + reach(other, side) - 1e-6 * self.pitch[0];
        dot(self.facing, other.facing) > 0.999
            && dot(apart, self.facing).abs() < 1e-9
            && [self.right, self.up, other.right, other.up].into_iter().all(meet)
    }

    pub(crate) fn view(&self, point: Point, wavelength: f64) -> View {
        // The offset comes first: it is exact where survey coordinates would swamp everything else.
        let offset = minus(point, self.center).map(|x| x / wavelength);
        let pitch = self.pitch.map(|pitch| pitch / wavelength);
        let across = dot(offset, self.right) + (self.cols - 1) as f64 / 2.0 * pitch[0];
        let down = -dot(offset, self.up) + (self.rows - 1) as f64 / 2.0 * pitch[1];
        View {
            rows: self.rows,
            cols: self.cols,
            pitch,
            foot: [across, down],
            height: dot(offset, self.facing),
        }
    }
}

pub(crate) fn direction(key: &str, vector: Point) -> Result<Point> {
    unit(vector).ok_or_else(|| Error::invalid(key, format!("is {vector:?}, which is no direction")))
}

/// Pairs of panels that overlap, the lower index first: at least one pair of each cluster.
pub(crate) fn overlapping_pairs(panels: &[Panel]) -> Vec<[usize; 2]> {
    // Sweep and prune, along a slant that no row of panels is likely to be square to.
    const SLANT: Point = [0.819, 0.471, 0.327];
    let span = |(index, panel): (usize, &Panel)| {
        let ends = panel.corners().map(|corner| dot(corner, SLANT));
        (ends.into_iter().fold(f64::MAX, f64::min), ends.into_iter().fold(f64::MIN, f64::max), index)
    };
    let mut spans: Vec<_> = panels.iter().enumerate().map(span).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let partner = |(place, &(_, end, index)): (usize, &(f64, f64, usize))| {
        let mut near = spans[place + 1..].iter().take_while(|other| other.0 <= end).map(|other| other.2);
        near.find(|&other| panels[index].overlaps(&panels[other]))
            .map(|other| [index.min(other), index.max(other)])
    };
    let mut pairs: Vec<_> = spans.iter().enumerate().filter_map(partner).collect();
    pairs.sort_unstable();
    pairs
}
