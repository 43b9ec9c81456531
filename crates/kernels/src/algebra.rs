//! Element-wise products, sums and conversions on [`Phasors`].

use std::f32::consts::TAU;

use fearless_simd::prelude::*;
use num_complex::{Complex32, Complex64};

use crate::lanes::{Cx, load, prefetch, single, splat, store, width};
use crate::{Backend, on_backend};
use crate::{Floats, Phasors, padded_len, parallel};

/// Elements that stay in the first-level cache while many arrays stream past them. Also the longest sum that
/// is taken in single precision.
const BLOCK: usize = 1024;
/// Elements in one thread's piece of work.
const PIECE: usize = 16 * BLOCK;

/// Σₙ rowₙ · valuesₙ for each row.
pub fn dots(backend: Backend, rows: &[&Phasors], values: &Phasors) -> Vec<Complex64> {
    dot_table(backend, rows, &[values]).swap_remove(0)
}

/// [`dots`] for each of at least one column. Memory is what takes the time, and each row is fetched only once,
/// even if it is listed twice.
pub fn dot_table(backend: Backend, rows: &[&Phasors], columns: &[&Phasors]) -> Vec<Vec<Complex64>> {
    let len = padded_len(columns[0].len());
    let first_like =
        |row: usize| rows[..row].iter().position(|&other| std::ptr::eq(other, rows[row])).unwrap_or(row);
    let firsts: Vec<_> = (0..rows.len()).map(first_like).collect();
    let distinct: Vec<_> = (0..rows.len()).filter(|&row| firsts[row] == row).collect();
    let pieces = parallel::map(rows.len() * columns.len() * len, (0..len).step_by(PIECE), |first| {
        let mut sums = vec![Complex64::ZERO; rows.len() * columns.len()];
        for start in (first..len.min(first + PIECE)).step_by(BLOCK) {
            let count = BLOCK.min(len - start);
            // Two rows at a time share each load of a column.
            for (turn, pair) in distinct.chunks(2).enumerate() {
                let (coming, from) = match distinct.get(2 * turn + 2..) {
                    Some(rest @ [_, ..]) => (rest, start),
                    _ => (&distinct[..], start + count),
                };
                let [one, two] = [0, 1 % coming.len()].map(|row| rows[coming[row]].planes(from));
                for (index, column) in columns.iter().enumerate() {
                    // Each row and column is asked for while the one before it is read.
                    let next = if index + 1 < columns.len() {
                        columns[index + 1].planes(start)
                    } else {
                        columns[0].planes(start + count)
                    };
                    let soon =
                        &[one, two, next][if index == 0 { 0 } else { 2 }..if turn == 0 { 3 } else { 2 }];
                    let (row, column) = (|row: usize| rows[row].planes(start), column.planes(start));
                    let mut add = |found: &[Complex64]| {
                        pair.iter().zip(found).for_each(|(row, sum)| sums[row * columns.len() + index] += sum)
                    };
                    match *pair {
                        [a, b] => add(
                            &on_backend!(backend, simd => dot(simd, [row(a), row(b)], column, count, soon)),
                        ),
                        _ => {
                            add(&on_backend!(backend, simd => dot(simd, [row(pair[0])], column, count, soon)))
                        }
                    }
                }
            }
        }
        sums
    });
    let total =
        |row: usize, column: usize| pieces.iter().map(|sums| sums[row * columns.len() + column]).sum();
    (0..columns.len()).map(|column| firsts.iter().map(|&row| total(row, column)).collect()).collect()
}

/// Σ rowₙ · bₙ for each row, over `count` values: a whole number of vectors. Meanwhile as much of `soon` is fetched.
#[inline(always)]
pub fn dot<S: Simd, const ROWS: usize>(
    simd: S,
    mut rows: [[&[f32]; 2]; ROWS],
    b: [&[f32]; 2],
    count: usize,
    soon: &[[&[f32]; 2]],
) -> [Complex64; ROWS] {
    rows.as_flattened_mut().iter_mut().for_each(|plane| *plane = &plane[..count]);
    let b = [&b[0][..count], &b[1][..count]];
    // Four separate sums for each row, so that no addition waits for the one before.
    let mut sums = [[Cx::zero(simd); 2]; ROWS];
    for at in (0..count).step_by(width::<S>()) {
        for [re, im] in soon {
            prefetch(simd, re, at);
            prefetch(simd, im, at);
        }
        let b = Cx::load(simd, b, at);
        for ([straight, crossed], &row) in sums.iter_mut().zip(&rows) {
            let a = Cx::load(simd, row, at);
            *straight = Cx { re: a.re.mul_add(b.re, straight.re), im: a.re.mul_add(b.im, straight.im) };
            *crossed = Cx { re: a.im.mul_add(b.im, crossed.re), im: a.im.mul_add(b.re, crossed.im) };
        }
    }
    let mut totals = [Complex64::ZERO; ROWS];
    for (total, [straight, crossed]) in totals.iter_mut().zip(sums) {
        *total = Cx::<S> { re: straight.re - crossed.re, im: straight.im + crossed.im }.total();
    }
    totals
}

/// Σₖ weightₖ · rowₖ, for at least one row.
pub fn combine(backend: Backend, rows: &[&Phasors], weights: &[Complex64]) -> Phasors {
    let mut sum = Phasors::dirty(rows[0].len());
    let len = padded_len(sum.len());
    let [re, im] = sum.planes_mut(0);
    let pieces = re[..len].chunks_mut(PIECE).zip(im[..len].chunks_mut(PIECE)).enumerate();
    parallel::map(rows.len() * len, pieces, |(piece, (re, im))| {
        for (block, (re, im)) in re.chunks_mut(BLOCK).zip(im.chunks_mut(BLOCK)).enumerate() {
            let start = piece * PIECE + block * BLOCK;
            re.fill(0.0);
            im.fill(0.0);
            for (index, (row, &weight)) in rows.iter().zip(weights).enumerate() {
                let soon =
                    rows.get(index + 1).map_or(rows[0].planes(start + re.len()), |next| next.planes(start));
                on_backend!(backend, simd => accumulate(simd, [re, im], row.planes(start), single(weight), &[soon]));
            }
        }
    });
    sum
}

/// Adds weight · row to `sum`, a whole number of vectors. Meanwhile as much of `soon` is fetched.
#[inline(always)]
pub fn accumulate<S: Simd>(
    simd: S,
    mut sum: [&mut [f32]; 2],
    row: [&[f32]; 2],
    weight: Complex32,
    soon: &[[&[f32]; 2]],
) {
    let (count, weight) = (sum[0].len(), Cx::splat(simd, weight));
    let row = [&row[0][..count], &row[1][..count]];
    for at in (0..count).step_by(width::<S>()) {
        for [re, im] in soon {
            prefetch(simd, re, at);
            prefetch(simd, im, at);
        }
        let before = Cx::load(simd, [sum[0], sum[1]], at);
        weight.times_plus(Cx::load(simd, row, at), before).store(&mut sum, at);
    }
}

/// aₙ · bₙ.
pub fn product(backend: Backend, a: &Phasors, b: &Phasors) -> Phasors {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, a: [&[f32]; 2], b: [&[f32]; 2], mut out: [&mut [f32]; 2]) {
        for at in (0..out[0].len()).step_by(width::<S>()) {
            Cx::load(simd, a, at).times(Cx::load(simd, b, at)).store(&mut out, at);
        }
    }
    let mut out = Phasors::dirty(a.len());
    on_backend!(backend, simd => kernel(simd, a.planes(0), b.planes(0), out.planes_mut(0)));
    out
}

/// |valuesₙ|.
pub fn magnitudes(backend: Backend, values: &Phasors) -> Floats {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, values: [&[f32]; 2], out: &mut [f32]) {
        for at in (0..out.len()).step_by(width::<S>()) {
            store::<S>(Cx::load(simd, values, at).norm_sqr().sqrt(), out, at);
        }
    }
    let mut out = Floats::dirty(values.len());
    on_backend!(backend, simd => kernel(simd, values.planes(0), out.padded_mut()));
    out
}

/// The phase in [−π, π] that turns each value to the direction `towards`. A value of 0 gets that direction.
pub fn aligning_phases(backend: Backend, values: &Phasors, towards: f64) -> Floats {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, values: [&[f32]; 2], towards: f32, out: &mut [f32]) {
        for at in (0..out.len()).step_by(width::<S>()) {
            let phase = splat(simd, towards) - Cx::load(simd, values, at).angle(simd);
            store::<S>(phase - (phase * (1.0 / TAU)).round_ties_even() * TAU, out, at);
        }
    }
    let mut out = Floats::dirty(values.len());
    on_backend!(backend, simd => kernel(simd, values.planes(0), towards as f32, out.padded_mut()));
    out.clear_padding();
    out
}

/// e^(j·sign·phaseₙ).
pub fn unit_phasors(backend: Backend, phases: &Floats, sign: f32) -> Phasors {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, phases: &[f32], sign: f32, mut out: [&mut [f32]; 2]) {
        for at in (0..phases.len()).step_by(width::<S>()) {
            Cx::from_turns(simd, splat(simd, 1.0), load(simd, phases, at) * (sign / TAU)).store(&mut out, at);
        }
    }
    let mut out = Phasors::dirty(phases.len());
    on_backend!(backend, simd => kernel(simd, phases.padded(), sign, out.planes_mut(0)));
    out.clear_padding();
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::power;
    use crate::noise;

    /// Around one vector, one block and one piece, none a multiple of a width.
    const SIZES: [usize; 6] = [1, 3, 17, 131, BLOCK + 5, PIECE + 21];

    #[test]
    fn sums_and_products_match_double_precision() {
        for (backend, len) in Backend::available().into_iter().flat_map(|b| SIZES.map(|len| (b, len))) {
            let (a, b, c) = (noise(len, 1), noise(len, 2), noise(len, 3));
            let weights = [Complex64::new(0.5, -2.0), Complex64::new(-1.0, 0.25)];
            let (combined, multiplied) = (combine(backend, &[&a, &b], &weights), product(backend, &a, &b));
            // A few roundings of 6e-8 on values under 4.
            for n in 0..len {
                assert!((combined.get(n) - weights[0] * a.get(n) - weights[1] * b.get(n)).norm() < 1e-6);
                assert!((multiplied.get(n) - a.get(n) * b.get(n)).norm() < 1e-6);
            }
            for (row, sum) in [&a, &b].into_iter().zip(dots(backend, &[&a, &b], &c)) {
                let exact: Complex64 = row.iter().zip(c.iter()).map(|(x, y)| x * y).sum();
                assert!((sum - exact).norm() < 3e-6 * (len as f64).sqrt(), "{backend}, {len}");
            }
        }
    }

    #[test]
    fn phases_and_magnitudes_match_double_precision() {
        for (backend, len) in Backend::available().into_iter().flat_map(|b| SIZES.map(|len| (b, len))) {
            let values = noise(len, 4);
            let (phases, sizes) = (aligning_phases(backend, &values, 2.0), magnitudes(backend, &values));
            let turned = unit_phasors(backend, &phases, 1.0);
            for (n, value) in values.iter().enumerate() {
                assert!((f64::from(sizes[n]) - value.norm()).abs() < 3e-7);
                // The cosine's polynomial is within 7e-6.
                assert!((turned.get(n) - Complex64::cis(2.0 - value.arg())).norm() < 1e-5, "{backend}, {n}");
            }
            assert!(turned.re.padded()[len..].iter().all(|&pad| pad == 0.0));
        }
    }

    #[test]
    fn power_matches_double_precision() {
        for backend in Backend::available() {
            for base in [0.0, 1e-9, 0.001, 0.3, 0.71, 1.0, 1.001, 7.0] {
                for exponent in [0.25, 1.0, 1.5, 3.0] {
                    let got = on_backend!(backend, simd => power(simd, splat(simd, base), exponent)[0]);
                    // The logarithm, of up to 90, is rounded to single precision.
                    approx::assert_relative_eq!(got, base.powf(exponent), max_relative = 6e-6, epsilon = 0.0);
                }
            }
        }
    }
}
