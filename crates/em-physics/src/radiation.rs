//! The field of one configuration, at points and on planes.

use ndarray::{Array1, Array2, ArrayView2, AsArray, Ix2};
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::ranges::RangeTable;
use scrooge_kernels::{check, parallel};

use crate::{Interrupt, MAX_POINTS, Plane, Point, Result, Scene, Solution};

/// The lowest level that is reported, so that a field of 0 still has a finite SNR.
pub const FLOOR_DB: f64 = -400.0;

/// The rows of a map that are worked on together.
const BAND: usize = 16;

/// 10 log₁₀ |field|², which for a received field is its SNR; never under [`FLOOR_DB`].
pub fn decibels(field: Complex64) -> f64 {
    (20.0 * field.norm().log10()).max(FLOOR_DB)
}

/// A scene in one configuration.
#[derive(Clone, Debug)]
pub struct Radiation {
    scene: Scene,
    solution: Solution,
}

impl Radiation {
    pub(crate) fn new(scene: Scene, solution: Solution) -> Self {
        Self { scene, solution }
    }

    /// The solved coupling behind it.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The field at a point. Its square is the SNR.
    pub fn field(&self, point: Point) -> Result<Complex64> {
        self.scene.layout.check_point(point)?;
        Ok(self.total(point, &[]))
    }

    /// The part of the field at a point that comes from the panels.
    pub fn reflected_field(&self, point: Point) -> Result<Complex64> {
        self.scene.layout.check_point(point)?;
        Ok(self.reflected(point, &[]))
    }

    /// The SNR at a point.
    pub fn snr_db(&self, point: Point) -> Result<f64> {
        self.field(point).map(decibels)
    }

    /// The field at each row of x, y and z, on all threads.
    pub fn fields<'a>(&self, points: impl AsArray<'a, f64, Ix2>) -> Result<Array1<Complex64>> {
        self.fields_with_progress(points, |_, _| ())
    }

    /// [`Self::fields`], telling `progress` how many of how many points are done.
    pub fn fields_with_progress<'a>(
        &self,
        points: impl AsArray<'a, f64, Ix2>,
        progress: impl FnMut(usize, usize),
    ) -> Result<Array1<Complex64>> {
        let points: ArrayView2<'a, f64> = points.into();
        check::length("a point", 3, points.ncols())?;
        check::at_most("points", points.nrows() as u128, MAX_POINTS)?;
        let point = |index: usize| [0, 1, 2].map(|axis| points[(index, axis)]);
        (0..points.nrows()).try_for_each(|index| self.scene.layout.check_point(point(index)))?;
        self.each(points.nrows(), |index| self.total(point(index), &[]), progress).map(Array1::from)
    }

    /// The field at each pixel, by row and column. A panel adds nothing to a pixel in its own plane.
    ///
    /// It is as accurate as [`Self::fields`] and, where the plane cuts panels squarely, several times as fast.
    pub fn map(&self, plane: &Plane) -> Result<Array2<Complex64>> {
        self.map_with_progress(plane, |_, _| ())
    }

    /// [`Self::map`], telling `progress` how many of how many pixels are done.
    pub fn map_with_progress(
        &self,
        plane: &Plane,
        progress: impl FnMut(usize, usize),
    ) -> Result<Array2<Complex64>> {
        let [cols, rows] = plane.pixels();
        self.scene.layout.check_range(plane.point(0, 0))?;
        self.scene.layout.check_range(plane.point(rows - 1, cols - 1))?;
        let tables = self.scene.layout.tables(plane, self.solution.kernel_radiated())?;
        // Down each column of a band of rows, so that pixels in turn read the same parts of the tables.
        let field = |index: usize| {
            let (top, within) = (index / (BAND * cols) * BAND, index % (BAND * cols));
            let height = BAND.min(rows - top);
            self.total(plane.point(top + within % height, within / height), &tables)
        };
        let mut fields = self.each(rows * cols, field, progress)?;
        for band in fields.chunks_mut(BAND * cols) {
            let (by_column, height) = (band.to_vec(), band.len() / cols);
            for (index, field) in by_column.into_iter().enumerate() {
                band[index % height * cols + index / height] = field;
            }
        }
        Ok(Array2::from_shape_vec((rows, cols), fields).expect("there is a field for each pixel"))
    }

    fn each(
        &self,
        count: usize,
        field: impl Fn(usize) -> Complex64 + Sync,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Vec<Complex64>> {
        // About half a millisecond of work, and a tenth of a second between reports.
        let (piece, pieces_between_reports) = ((1_000_000 / (self.scene.element_count() + 200)).max(1), 200);
        let work = |index: usize| {
            Interrupt::check()?;
            Ok((index * piece..count.min((index + 1) * piece)).map(&field).collect::<Vec<_>>())
        };
        let mut fields = Vec::with_capacity(count);
        parallel::in_batches(
            0..count.div_ceil(piece),
            pieces_between_reports,
            work,
            |batch| -> Result<()> {
                fields.extend(batch.into_iter().flatten());
                progress(fields.len(), count);
                Ok(())
            },
        )?;
        Ok(fields)
    }

    fn total(&self, point: Point, tables: &[Option<RangeTable>]) -> Complex64 {
        self.reflected(point, tables) + self.scene.layout.bypass(point)
    }

    fn reflected(&self, point: Point, tables: &[Option<RangeTable>]) -> Complex64 {
        let layout = &self.scene.layout;
        layout.collect(point, self.solution.kernel_radiated(), tables)
            * layout.reradiation()
            * self.scene.surface().illumination_scale()
    }
}
