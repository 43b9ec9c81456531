//! The wave between one point and every element of a panel: illumination, channels and the field sum.

use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::Phasors;
use crate::lanes::{Cx, first_lanes, power, prefetch, splat, width};
use crate::{Backend, on_backend};

/// Up to this many wavelengths a single-precision distance keeps the phase within 2e-4 rad. Beyond it the
/// distance is taken in double precision.
const SINGLE_PRECISION_RANGE: f64 = 256.0;
/// Rows that are walked together, a strip of columns at a time. Also the longest sum in single precision.
const ROW_BLOCK: usize = 64;

/// A point as a panel sees it, in wavelengths from the panel's first element.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub rows: usize,
    pub cols: usize,
    /// Across, down.
    pub pitch: [f64; 2],
    /// Across, down.
    pub foot: [f64; 2],
    /// Positive in front of the panel.
    pub height: f64,
}

impl View {
    /// The row and column of the nearest element, and its distance.
    pub fn nearest(&self) -> ([usize; 2], f64) {
        let along = |axis: usize, count: usize| {
            let index = (self.foot[axis] / self.pitch[axis]).round().clamp(0.0, (count - 1) as f64);
            (index as usize, self.foot[axis] - index * self.pitch[axis])
        };
        let ((col, across), (row, down)) = (along(0, self.cols), along(1, self.rows));
        ([row, col], (across * across + down * down + self.height * self.height).sqrt())
    }

    fn is_far(&self) -> bool {
        let along = |axis: usize, count: usize| {
            self.foot[axis].abs().max((self.foot[axis] - (count - 1) as f64 * self.pitch[axis]).abs()).powi(2)
        };
        along(0, self.cols) + along(1, self.rows) + self.height.powi(2) > SINGLE_PRECISION_RANGE.powi(2)
    }
}

/// The wave e^(2πjr) · (nearest/r)^(1 + exponent), which is 1 in size at the nearest element. The true wave
/// e^(2πjr)/r · cos^exponent is this times [`Wave::peak`], so no range or angle can underflow.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    view: View,
    exponent: f64,
    nearest: f64,
    in_double: bool,
}

impl Wave {
    /// `None` behind the panel and in its plane, where nothing arrives.
    pub fn new(view: View, exponent: f64) -> Option<Self> {
        (view.height > 1e-9).then(|| Self {
            view,
            exponent,
            nearest: view.nearest().1,
            in_double: view.is_far(),
        })
    }

    /// Takes distances in double precision at any range if `wanted`: for a wave that another may nearly cancel.
    pub fn precise(self, wanted: bool) -> Self {
        Self { in_double: self.in_double || wanted, ..self }
    }

    pub fn peak(&self) -> f64 {
        (self.view.height / self.nearest).powf(self.exponent) / self.nearest
    }

    /// Σ wave · weight over the panel whose first element is `start`.
    pub fn sum(&self, backend: Backend, weights: &Phasors, start: usize) -> Complex64 {
        let mut sum = Sum { weights: weights.planes(start), total: Complex64::ZERO };
        on_backend!(backend, simd => self.walk(simd, &mut sum));
        sum.total
    }

    /// Writes `gain` · wave from `start` on, and may spoil one vector after the panel's end.
    pub fn fill(&self, backend: Backend, gain: f32, out: &mut Phasors, start: usize) {
        let mut fill = Fill { out: out.planes_mut(start), gain };
        on_backend!(backend, simd => self.walk(simd, &mut fill));
    }

    #[inline(always)]
    fn walk<S: Simd>(&self, simd: S, sink: &mut impl Sink) {
        // Two rows end to end need a vector less if one ends in the first half of its last.
        let pairs =
            self.view.rows.is_multiple_of(2) && (self.view.cols - 1) % width::<S>() < width::<S>() / 2;
        match (self.in_double, self.exponent) {
            (false, 0.0) if pairs => self.walk_as::<S, false, FLAT, 2>(simd, sink),
            (false, 0.0) => self.walk_as::<S, false, FLAT, 1>(simd, sink),
            (false, 0.5) => self.walk_as::<S, false, ROOT, 1>(simd, sink),
            (false, _) => self.walk_as::<S, false, ANY, 1>(simd, sink),
            (true, 0.0) => self.walk_as::<S, true, FLAT, 1>(simd, sink),
            (true, _) => self.walk_as::<S, true, ANY, 1>(simd, sink),
        }
    }

    /// `JOINED` rows are walked as one; only one if the point is `FAR`.
    #[inline(always)]
    fn walk_as<S: Simd, const FAR: bool, const LOBE: u8, const JOINED: usize>(
        &self,
        simd: S,
        sink: &mut impl Sink,
    ) {
        let View { rows, cols, pitch, foot, height } = self.view;
        let (nearest, falloff) = (splat(simd, self.nearest as f32), (1.0 + self.exponent) as f32);
        let lane = S::f64s::from_fn(simd, |lane| lane as f64);
        for first_row in (0..rows).step_by(ROW_BLOCK) {
            // r² is a row's part plus a column's.
            let (mut row_parts, mut single_row_parts) = ([0.0; ROW_BLOCK], [0.0; ROW_BLOCK]);
            for row in 0..ROW_BLOCK {
                let down = (first_row as f64 + row as f64) * pitch[1] - foot[1];
                row_parts[row] = down * down + height * height;
                single_row_parts[row] = row_parts[row] as f32;
            }
            // From the right, so that what a row's last vector writes past its end is overwritten later.
            for strip in (0..(JOINED * cols).div_ceil(width::<S>())).rev() {
                let col = strip * width::<S>();
                let mut halves = [lane + col as f64, lane + (col + S::f64s::LEN) as f64];
                for half in &mut halves {
                    let wrapped = if JOINED == 1 {
                        *half
                    } else {
                        half.simd_lt(cols as f64).select(*half, *half - cols as f64)
                    };
                    let across = wrapped * pitch[0] - foot[0];
                    *half = across * across;
                }
                let [left, right] = halves;
                let (col_part, in_first) =
                    (left.narrow(right), first_lanes(simd, cols.saturating_sub(col)).simd_gt(0.0));
                let mut partial = Cx::zero(simd);
                for row in (0..ROW_BLOCK.min(rows - first_row) / JOINED).map(|line| line * JOINED) {
                    let (distance, turns) = if FAR {
                        let (left, right) = ((left + row_parts[row]).sqrt(), (right + row_parts[row]).sqrt());
                        (
                            left.narrow(right),
                            (left - left.round_ties_even()).narrow(right - right.round_ties_even()),
                        )
                    } else {
                        let (first, last) = (single_row_parts[row], single_row_parts[row + JOINED - 1]);
                        let distance = in_first.select(col_part + first, col_part + last).sqrt();
                        (distance, distance)
                    };
                    let ratio = nearest / distance;
                    let size = match LOBE {
                        FLAT => ratio,
                        ROOT => ratio * ratio.sqrt(),
                        // Lanes past the row's end may be nearer than any element.
                        _ => power(simd, ratio.min(2.0), falloff),
                    };
                    let at = (first_row + row) * cols + col;
                    sink.take(simd, &mut partial, Cx::from_turns(simd, size, turns), at);
                }
                sink.end_strip(simd, partial, JOINED * cols - col);
            }
        }
    }
}

const PREFETCH: usize = 32;

const FLAT: u8 = 0;
const ROOT: u8 = 1;
const ANY: u8 = 2;

/// What is done with the wave.
trait Sink {
    fn take<S: Simd>(&mut self, simd: S, partial: &mut Cx<S>, wave: Cx<S>, at: usize);
    fn end_strip<S: Simd>(&mut self, simd: S, partial: Cx<S>, real_lanes: usize);
}

struct Sum<'a> {
    weights: [&'a [f32]; 2],
    total: Complex64,
}

impl Sink for Sum<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, partial: &mut Cx<S>, wave: Cx<S>, at: usize) {
        // Strips go from the right, and a large panel's are not in the cache.
        for plane in self.weights {
            prefetch(simd, plane, at.wrapping_sub(PREFETCH));
        }
        *partial = wave.times_plus(Cx::load(simd, self.weights, at), *partial);
    }

    #[inline(always)]
    fn end_strip<S: Simd>(&mut self, simd: S, partial: Cx<S>, real_lanes: usize) {
        self.total += partial.scaled(first_lanes(simd, real_lanes)).total();
    }
}

struct Fill<'a> {
    out: [&'a mut [f32]; 2],
    gain: f32,
}

impl Sink for Fill<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, _: &mut Cx<S>, wave: Cx<S>, at: usize) {
        wave.scaled(splat(simd, self.gain)).store(&mut self.out, at);
    }

    #[inline(always)]
    fn end_strip<S: Simd>(&mut self, _: S, _: Cx<S>, _: usize) {}
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::noise;

    fn naive(view: &View, exponent: f64, index: usize) -> Complex64 {
        let across = (index % view.cols) as f64 * view.pitch[0] - view.foot[0];
        let down = (index / view.cols) as f64 * view.pitch[1] - view.foot[1];
        let r = (across * across + down * down + view.height * view.height).sqrt();
        Complex64::cis(TAU * r) / r * (view.height / r).powf(exponent)
    }

    #[test]
    fn every_back_end_matches_the_naive_wave_on_every_lane() {
        let shapes = [(1, 1), (40, 1), (1, 37), (5, 3), (33, 17), (7, 50), (66, 18), (4, 24)];
        let points = [([1.3, -0.7], 0.05), ([14.0, 2.0], 9.0), ([-120.0, 150.0], 140.0), ([6e5, -3e5], 8e5)];
        for backend in Backend::available() {
            for ((rows, cols), (foot, height)) in shapes.into_iter().flat_map(|s| points.map(|p| (s, p))) {
                for exponent in [0.0, 0.5, 2.0, 3.7] {
                    let view = View { rows, cols, pitch: [0.25, 0.4], foot, height };
                    let wave = Wave::new(view, exponent).unwrap();
                    let (start, len) = (3, rows * cols);
                    let (weights, mut filled) = (noise(start + len + 9, 5), Phasors::dirty(start + len));
                    wave.fill(backend, 1.0, &mut filled, start);
                    let (mut exact, mut squares) = (Complex64::ZERO, 0.0);
                    for index in 0..len {
                        let term = naive(&view, exponent, index);
                        // One unit in the last place of a distance of 256 is 2e-4 rad.
                        let error = (filled.get(start + index) * wave.peak() - term).norm();
                        assert!(error < 2e-4 * term.norm(), "{backend} {view:?} {exponent} {index}");
                        exact += term * weights.get(start + index);
                        squares += (term * weights.get(start + index)).norm_sqr();
                    }
                    let error = (wave.sum(backend, &weights, start) * wave.peak() - exact).norm();
                    assert!(error < 3e-4 * f64::sqrt(squares), "{backend} {view:?} {exponent}");
                }
            }
        }
    }
}
