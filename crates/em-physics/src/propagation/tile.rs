//! The pieces in which a map is drawn.

use std::ops::Range;

use scrooge_geometry::Grid;

use crate::{Plane, Point, Result};

/// A rectangle of a plane's pixels.
#[derive(Clone)]
pub(super) struct Tile {
    rows: Range<usize>,
    cols: Range<usize>,
}

impl Tile {
    pub(super) fn whole(plane: &Plane) -> Self {
        let [cols, rows] = plane.pixels();
        Self { rows: 0..rows, cols: 0..cols }
    }

    /// Its columns, then its rows.
    pub(super) fn ranges(&self) -> [Range<usize>; 2] {
        [self.cols.clone(), self.rows.clone()]
    }

    pub(super) fn cut(&self, side: usize) -> impl Iterator<Item = Self> + use<> {
        let pieces =
            move |all: Range<usize>| all.clone().step_by(side).map(move |at| at..all.end.min(at + side));
        let cols = self.cols.clone();
        pieces(self.rows.clone())
            .flat_map(move |rows| pieces(cols.clone()).map(move |cols| Self { rows: rows.clone(), cols }))
    }

    pub(super) fn pixels(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.rows.clone().flat_map(|row| self.cols.clone().map(move |col| (row, col)))
    }

    pub(super) fn index_of(&self, (row, col): (usize, usize)) -> usize {
        (row - self.rows.start) * self.cols.len() + col - self.cols.start
    }

    pub(super) fn grid(&self, plane: &Plane) -> Result<Grid> {
        let step = |side: usize| -> Point {
            let length = (plane.max()[side] - plane.min()[side]) / plane.pixels()[side] as f64;
            std::array::from_fn(
                |axis| if axis == plane.normal().others()[side].index() { length } else { 0.0 },
            )
        };
        let first = plane.point(self.rows.start, self.cols.start);
        Ok(Grid::receivers(first, step(0), step(1), [self.cols.len(), self.rows.len()])?)
    }
}
