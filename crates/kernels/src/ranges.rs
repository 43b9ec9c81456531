//! A panel's field all over a plane that cuts it squarely, from a table for each line of elements.
//!
//! Seen from such a plane, every line that crosses it is the same distance up or down from each pixel. What the line
//! sends to a pixel thus depends only on the range between them, and is interpolated in that: one step for each
//! line, in place of one for each element.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::lanes::{splat, store, width};
use crate::wave::{View, Wave};
use crate::{Backend, Interrupt, Result, on_backend};
use crate::{Phasors, algebra, parallel};

/// A cubic through samples this close is within 3e-6 of a wave.
const PER_WAVELENGTH: f64 = 64.0;
/// Nearer the panel than this many wavelengths, or with a narrower lobe, the wave bends too sharply for that.
const NEAREST: f64 = 1.0;
const NARROWEST_LOBE: f64 = 2.0;
/// Shorter lines, or fewer pixels for each sample, are quicker to sum than to tabulate.
const SHORTEST_LINE: usize = 16;
const PIXELS_PER_SAMPLE: usize = 2;
/// The table is in shells of this many steps of the range, which threads fill alone.
const SHELL: usize = 64;
/// A line's samples in one shell: a cubic needs three more.
const RUN: usize = SHELL + 3;
/// Lines in a sum in single precision.
const PIECE: usize = 64;

/// Lagrange's four weights as cubics in the fraction of a step, highest power first; each twice, for a complex sample.
const CUBICS: [[f32; 8]; 4] = [
    twice([-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0]),
    twice([0.5, -1.0, 0.5, 0.0]),
    twice([-1.0 / 3.0, -0.5, 1.0, -1.0 / 6.0]),
    twice([0.0, 1.0, 0.0, 0.0]),
];

const fn twice([a, b, c, d]: [f32; 4]) -> [f32; 8] {
    [a, a, b, b, c, c, d, d]
}

/// A table before it is filled. Its lines are the panel's columns, once the panel is transposed if need be.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    is_transposed: bool,
    /// From any pixel.
    view: View,
    exponent: f64,
    /// The range of the first sample, in steps.
    first: f64,
    shells: usize,
}

impl Outline {
    /// For a plane whose corner pixels see the panel so. `None` if no table fits it, or would pay.
    pub fn new(corners: [View; 4], exponent: f64, pixels: usize) -> Option<Self> {
        let is_level =
            |axis: usize| corners.iter().all(|own| (own.foot[axis] - corners[0].foot[axis]).abs() < 1e-9);
        let is_transposed = !is_level(1);
        if (is_transposed && !is_level(0)) || exponent > NARROWEST_LOBE || corners.iter().any(View::is_far) {
            return None;
        }
        let corners = corners.map(|own| if is_transposed { own.transposed() } else { own });
        let reach = |own: &View| {
            let to_last = own.foot[0] - (own.cols - 1) as f64 * own.pitch[0];
            own.foot[0].abs().max(to_last.abs()).hypot(own.height)
        };
        let heights = corners.map(|own| own.height);
        let least = heights.into_iter().fold(f64::INFINITY, f64::min).max(NEAREST);
        // A cubic starts a sample early, and one more on each side allows for rounding.
        let first = (least * PER_WAVELENGTH).floor() - 2.0;
        let shells =
            (corners.iter().map(reach).fold(0.0, f64::max) * PER_WAVELENGTH - first) as usize / SHELL + 1;
        let pays = corners[0].rows >= SHORTEST_LINE && shells * RUN * PIXELS_PER_SAMPLE <= pixels;
        (pays && heights.iter().any(|&height| height >= NEAREST)).then_some(Self {
            is_transposed,
            view: corners[0],
            exponent,
            first,
            shells,
        })
    }

    pub fn bytes(&self) -> usize {
        self.shells * self.view.cols * RUN * size_of::<[f32; 2]>()
    }

    /// For the panel whose first element is `start`.
    pub fn fill(self, backend: Backend, weights: &Phasors, start: usize) -> Result<RangeTable> {
        let View { rows, cols, pitch, foot, .. } = self.view;
        let index = |row, col| start + if self.is_transposed { col * rows + row } else { row * cols + col };
        let row = |row| Phasors::from_values((0..cols).map(|col| weights.get(index(row, col))));
        let weights: Vec<_> = (0..rows).map(row).collect();
        let weights: Vec<_> = weights.iter().collect();
        let sample = |sample: usize| {
            // One line, laid along a row so that it fills the vectors.
            let height = (self.first + sample as f64) / PER_WAVELENGTH;
            let line = View { rows: 1, cols: rows, pitch: [pitch[1]; 2], foot: [foot[1], 0.0], height };
            let wave = Wave::new(line, self.exponent).expect("a range is positive").precise(true);
            let mut waves = Phasors::dirty(rows);
            wave.fill(backend, (wave.peak() / height.powf(self.exponent)) as f32, &mut waves, 0);
            algebra::combine(backend, &weights, &waves.iter().collect::<Vec<_>>())
        };
        let mut values = vec![[0.0; 2]; self.shells * cols * RUN];
        let shells = values.chunks_exact_mut(cols * RUN).enumerate();
        let filled = parallel::map(self.shells * RUN * rows * cols, shells, |(shell, lines)| {
            Interrupt::check()?;
            for step in 0..RUN {
                let sums = sample(shell * SHELL + step);
                for (col, line) in lines.chunks_exact_mut(RUN).enumerate() {
                    line[step] = [sums.re[col], sums.im[col]];
                }
            }
            Ok(())
        });
        filled.into_iter().collect::<Result<()>>()?;
        Ok(RangeTable { outline: self, values })
    }
}

/// For each line, Σ weight · e^(2πjr)/r^(1 + exponent) at even steps of the range.
#[derive(Debug)]
pub struct RangeTable {
    outline: Outline,
    values: Vec<[f32; 2]>,
}

impl RangeTable {
    /// Σ weight · e^(2πjr)/r · cos^exponent at a pixel, unless that is too near the panel.
    pub fn sum(&self, backend: Backend, view: View) -> Option<Complex64> {
        let view = if self.outline.is_transposed { view.transposed() } else { view };
        (view.height >= NEAREST).then(|| {
            on_backend!(backend, simd => self.add_lines(simd, &view))
                * view.height.powf(self.outline.exponent)
        })
    }

    #[inline(always)]
    fn add_lines<S: Simd>(&self, simd: S, view: &View) -> Complex64 {
        let (first, cols) = (self.outline.first, view.cols);
        let lane = S::f64s::from_fn(simd, |lane| lane as f64);
        let cubics = CUBICS.map(|terms| f32x8::from_slice(simd, &terms));
        let (mut total, mut steps, mut fractions) = (Complex64::ZERO, [0_u32; PIECE], [0.0; PIECE]);
        for start in (0..cols).step_by(PIECE) {
            for at in (0..PIECE).step_by(width::<S>()) {
                let col = start + at;
                let left = (lane + col as f64) * view.pitch[0] - view.foot[0];
                let right = (lane + (col + S::f64s::LEN) as f64) * view.pitch[0] - view.foot[0];
                let squares = (left * left + view.height * view.height)
                    .narrow(right * right + view.height * view.height);
                // From the second sample, since a cubic starts one before.
                let place = squares.sqrt().mul_sub(splat(simd, PER_WAVELENGTH as f32), (first + 1.0) as f32);
                place.to_int::<S::i32s>().cast_unsigned().store_slice(&mut steps[at..at + width::<S>()]);
                store::<S>(place - place.floor(), &mut fractions, at);
            }
            let mut sum = f32x8::splat(simd, 0.0);
            for ((col, &step), &fraction) in (start..cols).zip(&steps).zip(&fractions) {
                let at = (step as usize / SHELL * cols + col) * RUN + step as usize % SHELL;
                let weights = cubics[0]
                    .mul_add(fraction, cubics[1])
                    .mul_add(fraction, cubics[2])
                    .mul_add(fraction, cubics[3]);
                sum += f32x8::from_slice(simd, self.values[at..at + 4].as_flattened()) * weights;
            }
            for part in sum.as_slice().chunks_exact(2) {
                total += Complex64::new(part[0].into(), part[1].into());
            }
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::noise;

    #[test]
    fn every_back_end_matches_the_naive_sum_all_over_the_plane() {
        let shapes = [(17, 3, false), (20, 70, false), (67, 19, true)];
        for ((rows, cols, is_transposed), exponent) in
            shapes.into_iter().flat_map(|s| [0.0, 0.5, 2.0].map(|q| (s, q)))
        {
            let view = |along: f64, height| {
                let foot = if is_transposed { [2.1, along] } else { [along, 2.1] };
                View { rows, cols, pitch: [0.25, 0.4], foot, height }
            };
            let corners = [view(-3.0, -1.0), view(9.0, -1.0), view(-3.0, 8.0), view(9.0, 8.0)];
            let weights = noise(5 + rows * cols, 9);
            for backend in Backend::available() {
                let table =
                    Outline::new(corners, exponent, 1 << 20).unwrap().fill(backend, &weights, 5).unwrap();
                assert_eq!(table.sum(backend, view(0.0, 0.99)), None);
                for (along, height) in
                    [(-3.0, 8.0), (9.0, 8.0), (0.0, 1.0), (0.26, 1.003), (4.7, 2.9), (9.0, 1.0)]
                {
                    let View { pitch, foot, .. } = view(along, height);
                    let terms = (0..rows * cols).map(|n| {
                        let across = (n % cols) as f64 * pitch[0] - foot[0];
                        let r = across.hypot((n / cols) as f64 * pitch[1] - foot[1]).hypot(height);
                        Complex64::cis(TAU * r) / r * (height / r).powf(exponent) * weights.get(5 + n)
                    });
                    let level = terms.clone().map(|term| term.norm_sqr()).sum::<f64>().sqrt();
                    let error =
                        (table.sum(backend, view(along, height)).unwrap() - terms.sum::<Complex64>()).norm();
                    // The wave is within 7e-6, the cubic within 1e-5 at its sharpest, and a range of 30 within 1e-5 rad.
                    assert!(
                        error < 3e-5 * level,
                        "{backend}, {rows} × {cols}, {exponent}, {along}, {height}"
                    );
                }
            }
        }
    }
}
