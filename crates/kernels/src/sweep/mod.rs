//! The coupling sweep over one grid of elements.
//!
//! The unknown is z = Γx. A sweep sets z ← Γe + ΓCz in place: row by row, and in a row the even columns before
//! the odd. With four neighbours that gains as much as two sweeps that are not in place. Several sweeps run
//! together, each one row behind the last, so that a row is fetched once for all of them.

mod row;
mod transfer;

use fearless_simd::prelude::*;
use num_complex::{Complex32, Complex64};

use self::row::{EIGHT, Line, OBLONG, Record, SQUARE, Stencil};
use self::transfer::Transfer;
use crate::Floats;
use crate::lanes::single;
use crate::{Backend, on_backend};

/// Sweeps that run together: their rows of a usual panel fill the first-level cache.
const DEPTH: usize = 7;
/// The rows of the inputs that those sweeps need.
const RING: usize = DEPTH + 1;

/// The coupling from a neighbour in each direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights {
    down: Complex32,
    across_over_down: Complex32,
    diagonal_over_down: Complex32,
}

impl Weights {
    /// `down` is not 0.
    pub fn new(across: Complex64, down: Complex64, diagonal: Complex64) -> Self {
        let across_over_down = if across == down { Complex32::ONE } else { single(across.fdiv(down)) };
        Self { down: single(down), across_over_down, diagonal_over_down: single(diagonal.fdiv(down)) }
    }
}

/// A fixed-point problem on `rows` × `cols` elements. Both inputs may be read a vector past their end.
#[derive(Clone, Copy, Debug)]
pub struct Grid<'a> {
    pub rows: usize,
    pub cols: usize,
    pub weights: Weights,
    pub source: [&'a [f32]; 2],
    pub gamma: Gamma<'a>,
}

/// Each element's reflection coefficient.
#[derive(Clone, Copy, Debug)]
pub enum Gamma<'a> {
    Values([&'a [f32]; 2]),
    /// An eighth of the memory, for as many different values as a vector has lanes.
    Coded {
        codes: &'a [u8],
        palette: [&'a [f32]; 2],
    },
}

/// Where the results go: the rows from `first_row` on, as many as fit. Planes that are not wanted are empty.
#[derive(Debug, Default)]
pub struct Output<'a> {
    pub first_row: usize,
    /// x, or x · `factor`, which starts at the grid's first row like the source.
    pub incident: [&'a mut [f32]; 2],
    pub factor: Option<[&'a [f32]; 2]>,
    /// Γx.
    pub radiated: [&'a mut [f32]; 2],
}

/// Sums of squares of z over the last sweep.
#[derive(Clone, Copy, Debug, Default)]
pub struct Norms {
    pub change: f64,
    pub size: f64,
}

/// A grid being solved.
#[derive(Debug)]
pub struct Relaxation<'a> {
    backend: Backend,
    grid: Grid<'a>,
    /// Between two rows of zeros.
    iterate: Floats,
    /// What is given of the rows in hand: aligned, and zero past a row's end.
    given: Floats,
    /// One row of the neighbours' waves, from which x follows.
    gathered: Floats,
    /// The length of a row of the iterate.
    stride: usize,
    started: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(backend: Backend, grid: Grid<'a>) -> Self {
        let stride = 2 * grid.cols.next_multiple_of(2 * backend.width());
        let mut iterate = Floats::dirty((grid.rows + 2) * stride);
        iterate[..stride].fill(0.0);
        iterate[(grid.rows + 1) * stride..].fill(0.0);
        Self {
            backend,
            grid,
            iterate,
            given: Floats::dirty(2 * RING.min(grid.rows) * stride),
            gathered: Floats::dirty(stride),
            stride,
            started: false,
        }
    }

    /// Runs `sweeps` sweeps, at least one. The last writes the result.
    pub fn run(&mut self, sweeps: usize, output: &mut Output<'_>) -> Norms {
        let passes = sweeps.div_ceil(DEPTH);
        let mut norms = Norms::default();
        for pass in 0..passes {
            let depth = (sweeps + pass) / passes;
            let output = (pass + 1 == passes).then_some(&mut *output);
            let weights = self.grid.weights;
            norms = match (
                weights.diagonal_over_down == Complex32::ZERO,
                weights.across_over_down == Complex32::ONE,
            ) {
                (true, true) => {
                    on_backend!(self.backend, simd => self.pass::<_, SQUARE>(simd, depth, output))
                }
                (true, false) => {
                    on_backend!(self.backend, simd => self.pass::<_, OBLONG>(simd, depth, output))
                }
                (false, _) => on_backend!(self.backend, simd => self.pass::<_, EIGHT>(simd, depth, output)),
            };
            self.started = true;
        }
        norms
    }

    #[inline(always)]
    fn pass<S: Simd, const SHAPE: u8>(
        &mut self,
        simd: S,
        depth: usize,
        mut output: Option<&mut Output<'_>>,
    ) -> Norms {
        let (grid, stride) = (self.grid, self.stride);
        let (stencil, transfer) = (Stencil::new(simd, grid.weights), Transfer::new(simd, &grid));
        let (iterate, given) = (&mut *self.iterate, &mut *self.given);
        let mut norms = Norms::default();
        for front in 0..grid.rows + depth {
            if front < grid.rows {
                let own = &mut iterate[(front + 1) * stride..][..stride];
                let given = &mut given[2 * (front % RING) * stride..][..2 * stride];
                transfer.fetch(&grid, front, own, given, !self.started);
            }
            for sweep in front.saturating_sub(grid.rows)..depth.min(front) {
                let row = front - 1 - sweep;
                let (above, rest) = iterate[row * stride..][..3 * stride].split_at_mut(stride);
                let (own, below) = rest.split_at_mut(stride);
                let line = Line {
                    above,
                    own: &mut *own,
                    below,
                    given: &given[2 * (row % RING) * stride..][..2 * stride],
                };
                match &mut output {
                    Some(output) if sweep + 1 == depth => {
                        let mut record = Record::new(simd, &mut self.gathered);
                        stencil.relax::<SHAPE>(line, &mut record);
                        norms.change += f64::from(record.change.reduce_sum());
                        norms.size += f64::from(record.size.reduce_sum());
                        transfer.export(&grid, row, [own, &self.gathered], output);
                    }
                    _ => stencil.relax::<SHAPE>(line, &mut ()),
                }
            }
        }
        norms
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Phasors, noise};

    fn naive(
        grid: &Grid<'_>,
        [across, down, diagonal]: [Complex64; 3],
        source: &Phasors,
        gamma: &Phasors,
    ) -> Vec<Complex64> {
        let (rows, cols) = (grid.rows as isize, grid.cols as isize);
        let mut x: Vec<_> = source.iter().collect();
        for _ in 0..80 {
            let coupled = |n: isize| -> Complex64 {
                let neighbour = |(i, j): (isize, isize)| {
                    let (row, col) = (n / cols + i, n % cols + j);
                    let weight = match (i, j) {
                        (0, 0) => return None,
                        (0, _) => across,
                        (_, 0) => down,
                        _ => diagonal,
                    };
                    let m = (row * cols + col) as usize;
                    ((0..rows).contains(&row) && (0..cols).contains(&col))
                        .then(|| weight * gamma.get(m) * x[m])
                };
                (0..9).map(|k| (k / 3 - 1, k % 3 - 1)).filter_map(neighbour).sum()
            };
            x = (0..rows * cols).map(|n| source.get(n as usize) + coupled(n)).collect();
        }
        x
    }

    #[test]
    fn every_back_end_reaches_the_naive_fixed_point_on_every_lane() {
        for (rows, cols) in [(1, 1), (9, 1), (1, 35), (2, 16), (7, 5), (13, 33), (3, 50), (4, 64)] {
            let [across, other, corner] =
                [(0.01, 0.09), (-0.05, 0.03), (-0.03, 0.02)].map(|(re, im)| Complex64::new(re, im));
            for (down, diagonal) in [(across, Complex64::ZERO), (other, Complex64::ZERO), (other, corner)] {
                let (source, gamma) = (noise(rows * cols, 6), noise(rows * cols, 7));
                let weights = Weights::new(across, down, diagonal);
                let grid = Grid {
                    rows,
                    cols,
                    weights,
                    source: source.planes(0),
                    gamma: Gamma::Values(gamma.planes(0)),
                };
                let exact = naive(&grid, [across, down, diagonal], &source, &gamma);
                for backend in Backend::available() {
                    let mut x = Phasors::dirty(rows * cols);
                    let mut relaxation = Relaxation::new(backend, grid);
                    let mut output = Output { incident: [&mut x.re, &mut x.im], ..Output::default() };
                    relaxation.run(7, &mut output);
                    let norms = relaxation.run(13, &mut output);
                    assert!(norms.change < 1e-12 * norms.size);
                    let squares: f64 =
                        exact.iter().zip(gamma.iter()).map(|(x, gamma)| (x * gamma).norm_sqr()).sum();
                    approx::assert_relative_eq!(norms.size, squares, max_relative = 1e-5);
                    for (n, exact) in exact.iter().enumerate() {
                        // A dozen roundings of 6e-8 on values under 2.
                        assert!((x.get(n) - exact).norm() < 1e-6, "{backend}, {rows} × {cols}, element {n}");
                    }
                }
            }
        }
    }
}
