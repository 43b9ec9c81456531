//! The coupling sweep over one grid of elements.
//!
//! The unknown is z = Γx. A sweep sets z ← Γ(e + Cz) a row at a time and in place, so each row already sees the
//! new row above it. Several sweeps run together, each one row behind the last, so that a row is fetched once
//! for all of them.

use fearless_simd::prelude::*;
use num_complex::Complex32;

use super::Floats;
use super::lanes::{Cx, Real, first_lanes, splat, width};
use crate::{Backend, on_backend};

/// Sweeps that run together: their rows of a usual panel fill the first-level cache.
const DEPTH: usize = 5;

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

/// Where the incident field goes: the rows from `first_row` on, as many as fit.
#[derive(Debug)]
pub struct Output<'a> {
    pub planes: [&'a mut [f32]; 2],
    pub first_row: usize,
}

/// Sums of squares over the last sweep.
#[derive(Clone, Copy, Debug, Default)]
pub struct Norms {
    pub change: f64,
    pub incident: f64,
}

/// The iterate: each row's real parts and then its imaginary parts, between two rows of zeros.
#[derive(Debug)]
pub struct Relaxation<'a> {
    backend: Backend,
    grid: Grid<'a>,
    iterate: Floats,
    stride: usize,
    started: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(backend: Backend, grid: Grid<'a>) -> Self {
        let stride = 2 * grid.cols.next_multiple_of(backend.width());
        let mut iterate = Floats::dirty((grid.rows + 2) * stride);
        iterate[..stride].fill(0.0);
        iterate[(grid.rows + 1) * stride..].fill(0.0);
        Self { backend, grid, iterate, stride, started: false }
    }

    /// Runs `sweeps` sweeps, at least one. The last writes the incident field.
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
        let span = stride / 2;
        let constants = Constants {
            simd,
            across: Cx::splat(simd, weights.across),
            down: Cx::splat(simd, weights.down),
            diagonal: Cx::splat(simd, weights.diagonal),
            tail: first_lanes(simd, cols + width::<S>() - span),
        };
        let iterate = &mut *self.iterate;
        let mut norms = Norms::default();
        for front in 0..rows + depth {
            if !self.started && front < rows {
                let (source, gamma) = (window(source, front * cols, span), window(gamma, front * cols, span));
                constants.start(source, gamma, halves_mut(&mut iterate[(front + 1) * stride..], span));
            }
            for sweep in front.saturating_sub(rows)..depth.min(front) {
                let row = front - 1 - sweep;
                let (above, rest) = iterate[row * stride..][..3 * stride].split_at_mut(stride);
                let (own, below) = rest.split_at_mut(stride);
                let (source, gamma) = (window(source, row * cols, span), window(gamma, row * cols, span));
                let line = Line {
                    above: halves(above, span),
                    own: halves_mut(own, span),
                    below: halves(below, span),
                    source,
                    gamma,
                };
                match &mut output {
                    Some(output) if sweep + 1 == depth => {
                        let len = output.planes[0].len();
                        let at = row.checked_sub(output.first_row).map_or(len, |row| len.min(row * cols));
                        let [re, im] = &mut output.planes;
                        let zero = splat(simd, 0.0);
                        let mut record =
                            Record { out: [&mut re[at..], &mut im[at..]], change: zero, incident: zero };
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
fn window(planes: [&[f32]; 2], start: usize, len: usize) -> [&[f32]; 2] {
    [&planes[0][start..][..len], &planes[1][start..][..len]]
}

#[inline(always)]
fn halves(row: &[f32], len: usize) -> [&[f32]; 2] {
    [&row[..len], &row[len..][..len]]
}

#[inline(always)]
fn halves_mut(row: &mut [f32], len: usize) -> [&mut [f32]; 2] {
    let (re, im) = row.split_at_mut(len);
    [re, &mut im[..len]]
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

/// All of one length, so that one check of an index serves them all.
struct Line<'a> {
    above: [&'a [f32]; 2],
    own: [&'a mut [f32]; 2],
    below: [&'a [f32]; 2],
    source: [&'a [f32]; 2],
    gamma: [&'a [f32]; 2],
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
    fn start(&self, source: [&[f32]; 2], gamma: [&[f32]; 2], mut own: [&mut [f32]; 2]) {
        let last = source[0].len() - width::<S>();
        for at in (0..last).step_by(width::<S>()) {
            Cx::load(self.simd, source, at).times(Cx::load(self.simd, gamma, at)).store(&mut own, at);
        }
        let end = Cx::load(self.simd, source, last).times(Cx::load(self.simd, gamma, last));
        end.scaled(self.tail).store(&mut own, last);
    }

    #[inline(always)]
    fn vertical(&self, line: &Line<'_>, at: usize) -> Cx<S> {
        Cx::load(self.simd, line.above, at).plus(Cx::load(self.simd, line.below, at))
    }

    /// What the columns at `at` send to those beside them; on a square grid, before its weight.
    #[inline(always)]
    fn sideways<const STENCIL: u8>(&self, line: &Line<'_>, at: usize) -> Cx<S> {
        let own = Cx::load(self.simd, [line.own[0], line.own[1]], at);
        match STENCIL {
            SQUARE => own,
            OBLONG => self.across.times(own),
            _ => self.diagonal.times_plus(self.vertical(line, at), self.across.times(own)),
        }
    }

    #[inline(always)]
    fn relax<const STENCIL: u8>(&self, mut line: Line<'_>, watcher: &mut impl Watcher<S>) {
        let (zero, len) = (Cx::zero(self.simd), line.source[0].len());
        let (mut before, mut here, mut at) = (zero, self.sideways::<STENCIL>(&line, 0), 0);
        while at + 2 * width::<S>() <= len {
            let after = self.sideways::<STENCIL>(&line, at + width::<S>());
            let incident = self.incident::<STENCIL>(&line, at, [before, here, after]);
            self.update(&mut line, at, incident, watcher);
            (before, here, at) = (here, after, at + width::<S>());
        }
        let incident = self.incident::<STENCIL>(&line, at, [before, here, zero]);
        self.update(&mut line, at, incident.scaled(self.tail), watcher);
    }

    #[inline(always)]
    fn incident<const STENCIL: u8>(
        &self,
        line: &Line<'_>,
        at: usize,
        [before, here, after]: [Cx<S>; 3],
    ) -> Cx<S> {
        let (re, im) =
            (both_sides::<S>(before.re, here.re, after.re), both_sides::<S>(before.im, here.im, after.im));
        let (sides, vertical, source) =
            (Cx { re, im }, self.vertical(line, at), Cx::load(self.simd, line.source, at));
        match STENCIL {
            SQUARE => self.down.times_plus(vertical.plus(sides), source),
            _ => self.down.times_plus(vertical, source.plus(sides)),
        }
    }

    #[inline(always)]
    fn update(&self, line: &mut Line<'_>, at: usize, incident: Cx<S>, watcher: &mut impl Watcher<S>) {
        let radiated = incident.times(Cx::load(self.simd, line.gamma, at));
        watcher.see(at, incident, radiated.minus(Cx::load(self.simd, [line.own[0], line.own[1]], at)));
        radiated.store(&mut line.own, at);
    }
}

/// Looks on while a row is relaxed; `()` does not.
trait Watcher<S: Simd> {
    fn see(&mut self, at: usize, incident: Cx<S>, change: Cx<S>);
}

impl<S: Simd> Watcher<S> for () {
    #[inline(always)]
    fn see(&mut self, _: usize, _: Cx<S>, _: Cx<S>) {}
}

struct Record<'a, S: Simd> {
    out: [&'a mut [f32]; 2],
    change: Real<S>,
    incident: Real<S>,
}

impl<S: Simd> Watcher<S> for Record<'_, S> {
    #[inline(always)]
    fn see(&mut self, at: usize, incident: Cx<S>, change: Cx<S>) {
        self.change += change.norm_sqr();
        self.incident += incident.norm_sqr();
        // What spills into the next row is overwritten when that row's turn comes.
        let room = self.out[0].len().saturating_sub(at);
        if room >= width::<S>() {
            incident.store(&mut self.out, at);
        } else if room > 0 {
            let (re, im) = (incident.re.to_array(), incident.im.to_array());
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
                    let mut output = Output { planes: [&mut x.re, &mut x.im], first_row: 0 };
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
