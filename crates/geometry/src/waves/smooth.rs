//! A route's wave on a panel, quickly.
//!
//! All of a wave but e^(−jkL) changes slowly across a panel. So that part is found at a few Chebyshev nodes and
//! interpolated, and only the spherical phase is found for each element.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use fearless_simd::prelude::*;
use num_complex::Complex64;
use scrooge_kernels::lanes::{Cx, Real, first_lanes, load, single, splat, store, width};

use super::ray::Ray;
use crate::trace::Run;

/// The most that the last terms of a series may add up to, as a share of the wave. Those left out are smaller again,
/// which keeps a field well within the 10⁻³ of equation 27.
const TOLERANCE: f32 = 5e-4;
/// A wave that is this much weaker than another on the same panel is left out.
const NEGLIGIBLE: f32 = 2e-5;
/// Beyond this many wavelengths across, single precision no longer holds the phase to 10⁻⁴ rad.
const WIDEST: f64 = 200.0;
/// Floats in the widest vector.
pub(super) const LANES: usize = 16;

/// Interpolation at K Chebyshev nodes from −1 to 1.
struct Chebyshev<const K: usize> {
    nodes: [f32; K],
    /// `powers[node][n]`: what the value at a node adds to the polynomial's coefficient of xⁿ.
    powers: [[f32; K]; K],
}

impl<const K: usize> Chebyshev<K> {
    fn new() -> Self {
        let nodes: [f64; K] = from_fn(|node| (PI * (node as f64 + 0.5) / K as f64).cos());
        let lagrange = |node: usize| {
            let mut product: [f64; K] = from_fn(|n| f64::from(n == 0));
            for other in (0..K).filter(|&other| other != node) {
                let shifted = |n: usize| n.checked_sub(1).map_or(0.0, |below| product[below]);
                product =
                    from_fn(|n| (shifted(n) - nodes[other] * product[n]) / (nodes[node] - nodes[other]));
            }
            product.map(|x| x as f32)
        };
        Self { nodes: nodes.map(|x| x as f32), powers: from_fn(lagrange) }
    }

    /// From values by node to coefficients by power, along the outer index.
    #[inline(always)]
    fn fit(&self, values: &[[f32; K]; K]) -> [[f32; K]; K] {
        let mut fitted = [[0.0; K]; K];
        for (n, fitted) in fitted.iter_mut().enumerate() {
            for (powers, values) in self.powers.iter().zip(values) {
                for (sum, value) in fitted.iter_mut().zip(values) {
                    *sum += powers[n] * value;
                }
            }
        }
        fitted
    }

    /// The largest Chebyshev coefficient of the highest order, given the coefficients of the highest power.
    #[inline(always)]
    fn last_term(highest: &[f32; K]) -> f32 {
        highest.iter().fold(0.0, |most: f32, x| most.max(x.abs())) / (1 << (K - 2)) as f32
    }
}

static COARSE: LazyLock<Chebyshev<4>> = LazyLock::new(Chebyshev::new);
static FINE: LazyLock<Chebyshev<8>> = LazyLock::new(Chebyshev::new);

/// Adds routes to one panel.
#[derive(Default)]
pub(super) struct Interpolator {
    /// The largest root mean square over the panel that a route has had so far.
    strongest: f32,
    /// For each column: its part of the squared distance, and then the coefficients of a polynomial in the row.
    columns: Vec<f32>,
}

/// The rectangle around a route's runs.
struct Patch<'a> {
    runs: &'a [Run],
    first_col: usize,
    cols: usize,
    middle: [f32; 2],
    half: [f32; 2],
    /// The root of the share of the panel that the runs cover.
    weight: f32,
}

impl Interpolator {
    /// Adds a route's wave to `sum`, the planes of a panel with `counts` columns and rows. Returns false, and adds
    /// nothing, if the wave is not smooth enough or reaches too few elements for this to pay.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        ray: &Ray,
        runs: &[Run],
        counts: [usize; 2],
        sum: &mut [&mut [f32]; 2],
    ) -> bool {
        let (mut start, mut end, mut count) = (u32::MAX, 0, 0);
        for run in runs {
            (start, end, count) = (start.min(run.start), end.max(run.end), count + run.cols().len());
        }
        let (first, last) = ([start, runs[0].row], [end - 1, runs[runs.len() - 1].row]);
        let patch = Patch {
            runs,
            first_col: start as usize,
            cols: (end - start) as usize,
            middle: from_fn(|i| (first[i] + last[i]) as f32 / 2.0),
            half: from_fn(|i| ((last[i] - first[i]) as f32 / 2.0).max(0.5)),
            weight: (count as f32 / (counts[0] * counts[1]) as f32).sqrt(),
        };
        (0..2).all(|i| 2.0 * f64::from(patch.half[i]) * ray.pitch[i] < WIDEST)
            && ((count > 32 && self.add_with(simd, &COARSE, ray, &patch, counts[0], sum))
                || (count > 128 && self.add_with(simd, &FINE, ray, &patch, counts[0], sum)))
    }

    #[inline(always)]
    fn add_with<S: Simd, const K: usize>(
        &mut self,
        simd: S,
        basis: &Chebyshev<K>,
        ray: &Ray,
        patch: &Patch,
        cols: usize,
        sum: &mut [&mut [f32]; 2],
    ) -> bool {
        // Real and imaginary parts, by the node's row and column.
        let (mut values, mut squares) = ([[[0.0; K]; K]; 2], 0.0);
        let node_cols: [[f32; K]; K] = [basis.nodes.map(|x| patch.middle[0] + patch.half[0] * x); K];
        let node_rows: [[f32; K]; K] = basis.nodes.map(|y| [patch.middle[1] + patch.half[1] * y; K]);
        for at in (0..K * K).step_by(width::<S>()) {
            let (wave, _) = ray.at(
                simd,
                load(simd, node_cols.as_flattened(), at),
                load(simd, node_rows.as_flattened(), at),
            );
            store::<S>(wave.re, values[0].as_flattened_mut(), at);
            store::<S>(wave.im, values[1].as_flattened_mut(), at);
            squares += wave.norm_sqr().reduce_sum();
        }
        let size = squares.sqrt() / K as f32;
        if size < NEGLIGIBLE * self.strongest {
            return true;
        }
        // By the power of the column, and then of the row.
        let (mut terms, mut last_terms) = ([[[0.0; K]; K]; 2], 0.0);
        for (terms, values) in terms.iter_mut().zip(&values) {
            let down = basis.fit(values);
            let across = basis.fit(&transposed(values));
            last_terms += Chebyshev::last_term(&down[K - 1]) + Chebyshev::last_term(&across[K - 1]);
            *terms = basis.fit(&transposed(&down));
        }
        // Squares underflow for a wave under 10⁻¹⁹, and it is then found element by element.
        if last_terms >= TOLERANCE * size.max(self.strongest) {
            return false;
        }
        self.strongest = self.strongest.max(size * patch.weight);
        self.spread(simd, &terms, ray, patch, cols, sum);
        true
    }

    /// Adds the polynomial `terms` times e^(−jkL).
    #[inline(always)]
    fn spread<S: Simd, const K: usize>(
        &mut self,
        simd: S,
        terms: &[[[f32; K]; K]; 2],
        ray: &Ray,
        patch: &Patch,
        cols: usize,
        sum: &mut [&mut [f32]; 2],
    ) {
        // With R the distance to the patch's middle, L − R = (L² − R²)/(L + R) needs only single precision.
        let to_middle: [f64; 2] = from_fn(|i| ray.first[i] + f64::from(patch.middle[i]) * ray.pitch[i]);
        let range = (to_middle[0].powi(2) + to_middle[1].powi(2) + ray.first[2].powi(2)).sqrt();
        let common = Cx::splat(simd, single(Complex64::cis(-TAU * range.fract())));
        let (range, twice, pitch) =
            (range as f32, to_middle.map(|x| 2.0 * x as f32), ray.pitch.map(|x| x as f32));

        let stride = patch.cols.next_multiple_of(LANES) + LANES;
        self.columns.resize(self.columns.len().max((2 * K + 1) * stride), 0.0);
        let lane = Real::<S>::from_fn(simd, |lane| lane as f32);
        for at in (0..patch.cols).step_by(width::<S>()) {
            let col = lane + ((patch.first_col + at) as f32 - patch.middle[0]);
            let (across, x) = (col * pitch[0], (col * (1.0 / patch.half[0])).min(1.0));
            store::<S>(across * (across + twice[0]), &mut self.columns, at);
            #[expect(clippy::needless_range_loop, reason = "n indexes two tables and the output")]
            for n in 0..K {
                let mut term = Cx::zero(simd);
                for m in (0..K).rev() {
                    term =
                        Cx { re: term.re.mul_add(x, terms[0][m][n]), im: term.im.mul_add(x, terms[1][m][n]) };
                }
                let term = term.times(common);
                store::<S>(term.re, &mut self.columns, (2 * n + 1) * stride + at);
                store::<S>(term.im, &mut self.columns, (2 * n + 2) * stride + at);
            }
        }
        // A strip of columns at a time, so that its coefficients are loaded once.
        for at in (0..patch.cols).step_by(width::<S>()) {
            let (col_part, col) = (load(simd, &self.columns, at), patch.first_col + at);
            let mut strip = [Cx::zero(simd); K];
            for (n, term) in strip.iter_mut().enumerate() {
                *term = Cx::load(
                    simd,
                    [&self.columns[(2 * n + 1) * stride..], &self.columns[(2 * n + 2) * stride..]],
                    at,
                );
            }
            for run in patch.runs {
                let (start, end) = (run.start as usize, run.end as usize);
                if end <= col || start >= col + width::<S>() {
                    continue;
                }
                let row = run.row as f32 - patch.middle[1];
                let (down, y) = (row * pitch[1], splat(simd, row * (1.0 / patch.half[1])));
                let mut slow = strip[K - 1];
                for term in strip[..K - 1].iter().rev() {
                    slow = Cx { re: slow.re.mul_add(y, term.re), im: slow.im.mul_add(y, term.im) };
                }
                let excess = col_part + down * (down + twice[1]);
                let turns = excess / (-(excess + range * range).max(0.0).sqrt() - range);
                let lit = if start <= col && end >= col + width::<S>() {
                    splat(simd, 1.0)
                } else {
                    first_lanes(simd, end - col) - first_lanes(simd, start.saturating_sub(col))
                };
                let element = run.row as usize * cols + col;
                let before = Cx::load(simd, [&*sum[0], &*sum[1]], element);
                slow.times_plus(Cx::from_turns(simd, lit, turns), before).store(sum, element);
            }
        }
    }
}

#[inline(always)]
fn transposed<const K: usize>(table: &[[f32; K]; K]) -> [[f32; K]; K] {
    from_fn(|col| from_fn(|row| table[row][col]))
}
