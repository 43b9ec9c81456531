//! The coupling sweep over one grid of elements.
//!
//! The unknown is z = Γx. A sweep sets z ← Γ(e + Cz) a row at a time and in place, so each row already sees the
//! new row above it. Several sweeps run together, each one row behind the last, so that a row is fetched once
//! for all of them.

use fearless_simd::prelude::*;
use num_complex::Complex32;

use super::Floats;
use super::lanes::{Cx, Real, first_lanes, load, splat, store, width};
use crate::{Backend, on_backend};

/// Sweeps that run together: their rows of a usual panel fill the first-level cache.
const DEPTH: usize = 6;
/// The rows of the inputs that those sweeps need, rounded up to a power of two.
const RING: usize = 8;

/// Four neighbours with one weight, four with two, or eight with three.
const SQUARE: u8 = 0;
const OBLONG: u8 = 1;
const EIGHT: u8 = 2;

/// The coupling from a neighbour in each direction.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Weights {
    pub across: Complex32,
    pub down: Complex32,
    pub diagonal: Complex32,
}

/// A fixed-point problem on `rows` × `cols` elements. Both inputs may be read a vector past their end.
#[derive(Clone, Copy, Debug)]
pub struct Grid<'a> {
    pub rows: usize,
    pub cols: usize,
    pub weights: Weights,
    pub source: [&'a [f32]; 2],
    pub gamma: [&'a [f32]; 2],
}

/// What is wanted of each element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    /// x.
    Incident,
    /// Γx.
    Radiated,
}

/// Where the result goes: the rows from `first_row` on, as many as fit.
#[derive(Debug)]
pub struct Output<'a> {
    pub planes: [&'a mut [f32]; 2],
    pub first_row: usize,
    pub wanted: Wanted,
}

/// Sums of squares over the last sweep.
#[derive(Clone, Copy, Debug, Default)]
pub struct Norms {
    pub change: f64,
    pub incident: f64,
}

/// A grid being solved. Its arrays are rows of cells, and a cell is a real vector and then an imaginary one.
#[derive(Debug)]
pub struct Relaxation<'a> {
    backend: Backend,
    grid: Grid<'a>,
    /// Between two rows of zeros.
    iterate: Floats,
    /// The source's cell and then Γ's, for the rows in hand: aligned, and zero past a row's end.
    given: Floats,
    /// The length of a row of the iterate.
    stride: usize,
    started: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(backend: Backend, grid: Grid<'a>) -> Self {
        let stride = 2 * grid.cols.next_multiple_of(backend.width());
        let mut iterate = Floats::dirty((grid.rows + 2) * stride);
        iterate[..stride].fill(0.0);
        iterate[(grid.rows + 1) * stride..].fill(0.0);
        Self {
            backend,
            grid,
            iterate,
            given: Floats::dirty(2 * RING.min(grid.rows) * stride),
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
            let Weights { across, down, diagonal } = self.grid.weights;
            norms = match (diagonal == Complex32::ZERO, across == down) {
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
    fn pass<S: Simd, const STENCIL: u8>(
        &mut self,
        simd: S,
        depth: usize,
        mut output: Option<&mut Output<'_>>,
    ) -> Norms {
        let (Grid { rows, cols, weights, source, gamma }, stride) = (self.grid, self.stride);
        let constants = Constants {
            simd,
            across: Cx::splat(simd, weights.across),
            down: Cx::splat(simd, weights.down),
            diagonal: Cx::splat(simd, weights.diagonal),
            tail: first_lanes(simd, cols + width::<S>() - stride / 2),
        };
        let (iterate, given) = (&mut *self.iterate, &mut *self.given);
        let mut norms = Norms::default();
        for front in 0..rows + depth {
            if front < rows {
                let (own, given) = (
                    &mut iterate[(front + 1) * stride..][..stride],
                    &mut given[2 * (front % RING) * stride..][..2 * stride],
                );
                constants.fetch([source, gamma], front * cols, own, given, !self.started);
            }
            for sweep in front.saturating_sub(rows)..depth.min(front) {
                let row = front - 1 - sweep;
                let (above, rest) = iterate[row * stride..][..3 * stride].split_at_mut(stride);
                let (own, below) = rest.split_at_mut(stride);
                let line =
                    Line { above, own, below, given: &given[2 * (row % RING) * stride..][..2 * stride] };
                match &mut output {
                    Some(output) if sweep + 1 == depth => {
                        let len = output.planes[0].len();
                        let at = row.checked_sub(output.first_row).map_or(len, |row| len.min(row * cols));
                        let [re, im] = &mut output.planes;
                        let zero = splat(simd, 0.0);
                        let mut record = Record {
                            out: [&mut re[at..], &mut im[at..]],
                            wanted: output.wanted,
                            change: zero,
                            incident: zero,
                        };
                        constants.relax::<STENCIL>(line, &mut record);
                        norms.change += f64::from(record.change.reduce_sum());
                        norms.incident += f64::from(record.incident.reduce_sum());
                    }
                    _ => constants.relax::<STENCIL>(line, &mut ()),
                }
            }
        }
        norms
    }
}

#[inline(always)]
fn load_cell<S: Simd>(simd: S, cell: &[f32]) -> Cx<S> {
    Cx { re: load(simd, cell, 0), im: load(simd, cell, width::<S>()) }
}

#[inline(always)]
fn store_cell<S: Simd>(value: Cx<S>, cell: &mut [f32]) {
    store::<S>(value.re, cell, 0);
    store::<S>(value.im, cell, width::<S>());
}

/// The sum of each lane's two neighbours in a row of three vectors.
#[inline(always)]
fn both_sides<S: Simd>(before: Real<S>, here: Real<S>, after: Real<S>) -> Real<S> {
    let left = match width::<S>() {
        4 => before.slide::<3>(here),
        8 => before.slide::<7>(here),
        _ => before.slide::<15>(here),
    };
    left + here.slide::<1>(after)
}

struct Line<'a> {
    above: &'a [f32],
    own: &'a mut [f32],
    below: &'a [f32],
    given: &'a [f32],
}

/// One cell of a row, read and waiting for the cell after it.
struct Column<'a, S: Simd> {
    own: &'a mut [f32],
    given: &'a [f32],
    vertical: Cx<S>,
    /// What it sends to the columns beside it; on a square grid, before the weight.
    sideways: Cx<S>,
}

struct Constants<S: Simd> {
    simd: S,
    across: Cx<S>,
    down: Cx<S>,
    diagonal: Cx<S>,
    /// Which lanes of a row's last vector are elements.
    tail: Real<S>,
}

impl<S: Simd> Constants<S> {
    #[inline(always)]
    fn fetch(
        &self,
        [source, gamma]: [[&[f32]; 2]; 2],
        first: usize,
        own: &mut [f32],
        given: &mut [f32],
        is_first_pass: bool,
    ) {
        let (cell, cells) = (2 * width::<S>(), own.len() / (2 * width::<S>()));
        for (index, (own, given)) in
            own.chunks_exact_mut(cell).zip(given.chunks_exact_mut(2 * cell)).enumerate()
        {
            let at = first + index * width::<S>();
            let (source, mut gamma) = (Cx::load(self.simd, source, at), Cx::load(self.simd, gamma, at));
            if index + 1 == cells {
                gamma = gamma.scaled(self.tail);
            }
            store_cell(source, given);
            store_cell(gamma, &mut given[cell..]);
            if is_first_pass {
                store_cell(source.times(gamma), own);
            }
        }
    }

    #[inline(always)]
    fn column<'a, const STENCIL: u8>(
        &self,
        [above, below, given]: [&'a [f32]; 3],
        own: &'a mut [f32],
    ) -> Column<'a, S> {
        let (radiated, vertical) =
            (load_cell(self.simd, own), load_cell(self.simd, above).plus(load_cell(self.simd, below)));
        let sideways = match STENCIL {
            SQUARE => radiated,
            OBLONG => self.across.times(radiated),
            _ => self.diagonal.times_plus(vertical, self.across.times(radiated)),
        };
        Column { own, given, vertical, sideways }
    }

    #[inline(always)]
    fn relax<const STENCIL: u8>(&self, line: Line<'_>, watcher: &mut impl Watcher<S>) {
        let (cell, zero) = (2 * width::<S>(), Cx::zero(self.simd));
        let (first, own) = line.own.split_at_mut(cell);
        let mut here = self.column::<STENCIL>([line.above, line.below, line.given], first);
        let (mut before, mut at) = (zero, 0);
        let beside = line.above[cell..].chunks_exact(cell).zip(line.below[cell..].chunks_exact(cell));
        for ((above, below), (given, own)) in
            beside.zip(line.given[2 * cell..].chunks_exact(2 * cell).zip(own.chunks_exact_mut(cell)))
        {
            let after = self.column::<STENCIL>([above, below, given], own);
            let incident = self.incident::<STENCIL>(before, &here, after.sideways);
            self.update(&mut here, at, incident, watcher);
            (before, here, at) = (here.sideways, after, at + width::<S>());
        }
        let incident = self.incident::<STENCIL>(before, &here, zero).scaled(self.tail);
        self.update(&mut here, at, incident, watcher);
    }

    #[inline(always)]
    fn incident<const STENCIL: u8>(&self, before: Cx<S>, here: &Column<'_, S>, after: Cx<S>) -> Cx<S> {
        let re = both_sides::<S>(before.re, here.sideways.re, after.re);
        let im = both_sides::<S>(before.im, here.sideways.im, after.im);
        let (sides, source) = (Cx { re, im }, load_cell(self.simd, here.given));
        match STENCIL {
            SQUARE => self.down.times_plus(here.vertical.plus(sides), source),
            _ => self.down.times_plus(here.vertical, source).plus(sides),
        }
    }

    #[inline(always)]
    fn update(&self, here: &mut Column<'_, S>, at: usize, incident: Cx<S>, watcher: &mut impl Watcher<S>) {
        let radiated = incident.times(load_cell(self.simd, &here.given[2 * width::<S>()..]));
        watcher.see(at, incident, radiated, radiated.minus(load_cell(self.simd, here.own)));
        store_cell(radiated, here.own);
    }
}

/// Looks on while a row is relaxed; `()` does not.
trait Watcher<S: Simd> {
    fn see(&mut self, at: usize, incident: Cx<S>, radiated: Cx<S>, change: Cx<S>);
}

impl<S: Simd> Watcher<S> for () {
    #[inline(always)]
    fn see(&mut self, _: usize, _: Cx<S>, _: Cx<S>, _: Cx<S>) {}
}

struct Record<'a, S: Simd> {
    out: [&'a mut [f32]; 2],
    wanted: Wanted,
    change: Real<S>,
    incident: Real<S>,
}

impl<S: Simd> Watcher<S> for Record<'_, S> {
    #[inline(always)]
    fn see(&mut self, at: usize, incident: Cx<S>, radiated: Cx<S>, change: Cx<S>) {
        self.change += change.norm_sqr();
        self.incident += incident.norm_sqr();
        let result = if self.wanted == Wanted::Radiated { radiated } else { incident };
        // What spills into the next row is overwritten when that row's turn comes.
        let room = self.out[0].len().saturating_sub(at);
        if room >= width::<S>() {
            result.store(&mut self.out, at);
        } else if room > 0 {
            let (re, im) = (result.re.to_array(), result.im.to_array());
            self.out[0][at..].copy_from_slice(&re.as_ref()[..room]);
            self.out[1][at..].copy_from_slice(&im.as_ref()[..room]);
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::internal::{Phasors, noise};

    fn naive(grid: &Grid<'_>, source: &Phasors, gamma: &Phasors) -> Vec<Complex64> {
        let (rows, cols, weights) = (grid.rows as isize, grid.cols as isize, grid.weights);
        let mut x: Vec<_> = source.iter().collect();
        for _ in 0..80 {
            let coupled = |n: isize| -> Complex64 {
                let neighbour = |(i, j): (isize, isize)| {
                    let (row, col) = (n / cols + i, n % cols + j);
                    let weight = match (i, j) {
                        (0, 0) => return None,
                        (0, _) => weights.across,
                        (_, 0) => weights.down,
                        _ => weights.diagonal,
                    };
                    let m = (row * cols + col) as usize;
                    ((0..rows).contains(&row) && (0..cols).contains(&col))
                        .then(|| Complex64::new(weight.re.into(), weight.im.into()) * gamma.get(m) * x[m])
                };
                (0..9).map(|k| (k / 3 - 1, k % 3 - 1)).filter_map(neighbour).sum()
            };
            x = (0..rows * cols).map(|n| source.get(n as usize) + coupled(n)).collect();
        }
        x
    }

    #[test]
    fn every_back_end_reaches_the_naive_fixed_point_on_every_lane() {
        for (rows, cols) in [(1, 1), (9, 1), (1, 35), (2, 16), (7, 5), (13, 33), (3, 50)] {
            let [across, other, corner] =
                [(0.01, 0.09), (-0.05, 0.03), (-0.03, 0.02)].map(|(re, im)| Complex32::new(re, im));
            for (down, diagonal) in [(across, Complex32::ZERO), (other, Complex32::ZERO), (other, corner)] {
                let (source, gamma) = (noise(rows * cols, 6), noise(rows * cols, 7));
                let weights = Weights { across, down, diagonal };
                let grid = Grid { rows, cols, weights, source: source.planes(0), gamma: gamma.planes(0) };
                let exact = naive(&grid, &source, &gamma);
                for backend in Backend::available() {
                    let mut x = Phasors::dirty(rows * cols);
                    let mut relaxation = Relaxation::new(backend, grid);
                    let mut output =
                        Output { planes: [&mut x.re, &mut x.im], first_row: 0, wanted: Wanted::Incident };
                    relaxation.run(7, &mut output);
                    let norms = relaxation.run(13, &mut output);
                    assert!(norms.change < 1e-12 * norms.incident);
                    let squares: f64 = exact.iter().map(Complex64::norm_sqr).sum();
                    approx::assert_relative_eq!(norms.incident, squares, max_relative = 1e-5);
                    for (n, exact) in exact.iter().enumerate() {
                        // A dozen roundings of 6e-8 on values under 2.
                        assert!((x.get(n) - exact).norm() < 1e-6, "{backend}, {rows} × {cols}, element {n}");
                    }
                }
            }
        }
    }
}
