//! A rectangle of points on which to map a field.

use std::fmt;

use scrooge_kernels::check;

use crate::{Error, MAX_POINTS, Point, Result, Scene};

/// A coordinate axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Axis {
    X,
    Y,
    Z,
}

impl Axis {
    /// Its place in a [`Point`].
    pub fn index(self) -> usize {
        self as usize
    }

    /// The other two axes, in order: a map's horizontal and vertical.
    pub fn others(self) -> [Self; 2] {
        match self {
            Self::X => [Self::Y, Self::Z],
            Self::Y => [Self::X, Self::Z],
            Self::Z => [Self::X, Self::Y],
        }
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["x", "y", "z"][self.index()])
    }
}

/// A rectangle normal to an axis, cut into pixels. Each pixel is sampled at its middle.
///
/// Pairs are in the order of [`Axis::others`]. Columns run along the first of those and rows along the second,
/// both toward larger coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    normal: Axis,
    offset: f64,
    min: [f64; 2],
    max: [f64; 2],
    pixels: [usize; 2],
}

impl Plane {
    /// The rectangle from `min` to `max` where the coordinate `normal` is `offset`, all in metres. `pixels` counts
    /// the columns, then the rows.
    ///
    /// # Errors
    ///
    /// If it is empty or not finite, or has no pixels or more than [`MAX_POINTS`].
    pub fn new(normal: Axis, offset: f64, min: [f64; 2], max: [f64; 2], pixels: [usize; 2]) -> Result<Self> {
        if pixels.contains(&0) {
            return Err(Error::invalid("the resolution", "is 0, but must be at least 1"));
        }
        check::at_most("points", pixels[0] as u128 * pixels[1] as u128, MAX_POINTS)?;
        if !offset.is_finite() || !(0..2).all(|i| min[i] < max[i] && (max[i] - min[i]).is_finite()) {
            let problem =
                format!("at {normal} = {offset} from {min:?} to {max:?} must be finite and not empty");
            return Err(Error::invalid("the plane", problem));
        }
        Ok(Self { normal, offset, min, max, pixels })
    }

    /// A cut of `resolution` × `resolution` pixels through the whole room or building or, in free space, through a square around
    /// all that the scene holds.
    ///
    /// # Errors
    ///
    /// If `offset` is outside the room, or as [`Self::new`].
    pub fn through(scene: &Scene, normal: Axis, offset: f64, resolution: usize) -> Result<Self> {
        let [low, high] = scene.bounds();
        let [mut min, mut max] = [low, high].map(|corner| normal.others().map(|axis| corner[axis.index()]));
        let is_flat = (0..2).any(|i| max[i] - min[i] < scene.wavelength());
        let is_open = scene.building().is_none_or(|building| building.plane_count() == 0) || is_flat;
        if scene.spec().room.is_none() && is_open {
            let reach = (0.6 * (max[0] - min[0]).max(max[1] - min[1])).max(4.0 * scene.wavelength());
            let middle = [0, 1].map(|i| (min[i] + max[i]) / 2.0);
            (min, max) = (middle.map(|x| x - reach), middle.map(|x| x + reach));
        } else if scene.spec().room.is_some() && !(0.0..=high[normal.index()]).contains(&offset) {
            let problem = format!(
                "{normal} = {offset} is outside the room, which ends at 0 and {} m",
                high[normal.index()]
            );
            return Err(Error::invalid("the plane", problem));
        }
        Self::new(normal, offset, min, max, [resolution; 2])
    }

    /// The axis that it is normal to.
    pub fn normal(&self) -> Axis {
        self.normal
    }

    /// Its coordinate along the normal.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The outer corner of the first pixel.
    pub fn min(&self) -> [f64; 2] {
        self.min
    }

    /// The outer corner of the last pixel.
    pub fn max(&self) -> [f64; 2] {
        self.max
    }

    /// The number of columns, then of rows.
    pub fn pixels(&self) -> [usize; 2] {
        self.pixels
    }

    /// The middle of a pixel.
    pub fn point(&self, row: usize, col: usize) -> Point {
        let mut point = [self.offset; 3];
        for (i, (axis, step)) in self.normal.others().into_iter().zip([col, row]).enumerate() {
            point[axis.index()] =
                self.min[i] + (step as f64 + 0.5) / self.pixels[i] as f64 * (self.max[i] - self.min[i]);
        }
        point
    }
}
