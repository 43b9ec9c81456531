//! Limited-memory BFGS on long arrays of phases.

use std::collections::VecDeque;

use fearless_simd::prelude::*;

use crate::lanes::{Cx, load, splat, store, width};
use crate::{Backend, Floats, Phasors, on_backend};

/// Steps whose curvature is remembered.
const MEMORY: usize = 8;
/// The root mean square of the first step, in radians.
const FIRST_STEP: f64 = 0.2;
/// No step's root mean square is larger: beyond it, phases wrap and the slope says nothing.
const LARGEST_STEP: f64 = 0.8;

/// One step, and by how much the gradient fell along it.
struct Curvature {
    step: Floats,
    fall: Floats,
    /// step · fall, which is above 0.
    product: f64,
}

/// Raises a smooth function of `phases`, and returns the best phases found.
///
/// `function` gives the value and the gradient, and is called at most `evaluations` times. The search ends earlier
/// when eight steps together have gained less than `tolerance`.
pub fn maximise<E>(
    mut phases: Floats,
    evaluations: usize,
    tolerance: f64,
    mut function: impl FnMut(&Floats) -> Result<(f64, Floats), E>,
) -> Result<Floats, E> {
    if evaluations < 2 {
        return Ok(phases);
    }
    let (mut value, mut gradient) = function(&phases)?;
    let (mut history, mut values, mut left) = (VecDeque::new(), vec![value], evaluations - 1);
    while left > 0 && values.iter().nth_back(8).is_none_or(|earlier| value - earlier >= tolerance) {
        let direction = direction(&gradient, &history);
        let (slope, size) =
            (dot(&direction, &gradient), (dot(&direction, &direction) / phases.len() as f64).sqrt());
        if !(slope > 0.0 && size.is_normal()) {
            break;
        }
        let mut length = if history.is_empty() { FIRST_STEP / size } else { (LARGEST_STEP / size).min(1.0) };
        // Backtracking, to the top of the parabola through what is known.
        let (next, next_value, next_gradient) = loop {
            let next = plus(phases.clone(), length, &direction);
            let (next_value, next_gradient) = function(&next)?;
            left -= 1;
            if next_value > value {
                break (next, next_value, next_gradient);
            }
            if left == 0 || length * size < 1e-3 {
                return Ok(phases);
            }
            length *= (0.5 * slope * length / (slope * length + value - next_value)).max(0.1);
        };
        let (step, fall) = (plus(next.clone(), -1.0, &phases), plus(gradient, -1.0, &next_gradient));
        let product = dot(&step, &fall);
        if product > 0.0 {
            history.truncate(MEMORY - 1);
            history.push_front(Curvature { step, fall, product });
        }
        (phases, value, gradient) = (next, next_value, next_gradient);
        values.push(value);
    }
    Ok(phases)
}

/// The two-loop recursion. The newest of `history` is first.
fn direction(gradient: &Floats, history: &VecDeque<Curvature>) -> Floats {
    let (mut direction, mut shares) = (gradient.clone(), Vec::new());
    for past in history {
        let share = dot(&past.step, &direction) / past.product;
        direction = plus(direction, -share, &past.fall);
        shares.push(share);
    }
    if let Some(newest) = history.front() {
        let scale = (newest.product / dot(&newest.fall, &newest.fall)) as f32;
        direction.iter_mut().for_each(|value| *value *= scale);
    }
    for (past, share) in history.iter().zip(shares).rev() {
        let excess = share - dot(&past.fall, &direction) / past.product;
        direction = plus(direction, excess, &past.step);
    }
    direction
}

/// The gradient by phase of `scale` · Re Σ sensitivityₙ · phasorₙ, where phasorₙ is e^(j·phaseₙ).
pub fn phase_gradient(sensitivity: &Phasors, phasors: &Phasors, scale: f64) -> Floats {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, a: [&[f32]; 2], b: [&[f32]; 2], scale: f32, out: &mut [f32]) {
        for at in (0..out.len()).step_by(width::<S>()) {
            store::<S>(Cx::load(simd, a, at).times(Cx::load(simd, b, at)).im * -scale, out, at);
        }
    }
    let (mut out, [a, b]) = (Floats::dirty(phasors.len()), [sensitivity.planes(0), phasors.planes(0)]);
    on_backend!(Backend::current(), simd => kernel(simd, a, b, scale as f32, out.padded_mut()));
    out.clear_padding();
    out
}

fn dot(a: &Floats, b: &Floats) -> f64 {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f64 {
        // Separate sums, so that no addition waits for the one before.
        let mut sums = [splat(simd, 0.0); 4];
        for (a, b) in a.chunks_exact(4 * width::<S>()).zip(b.chunks_exact(4 * width::<S>())) {
            for (index, sum) in sums.iter_mut().enumerate() {
                *sum = load(simd, a, index * width::<S>()).mul_add(load(simd, b, index * width::<S>()), *sum);
            }
        }
        let total = Cx::<S> { re: sums[0] + sums[1], im: sums[2] + sums[3] }.total();
        total.re + total.im
    }
    on_backend!(Backend::current(), simd => kernel(simd, a.padded(), b.padded()))
}

/// a + factor · b.
fn plus(mut a: Floats, factor: f64, b: &Floats) -> Floats {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, a: &mut [f32], factor: f32, b: &[f32]) {
        for at in (0..a.len()).step_by(width::<S>()) {
            store::<S>(load(simd, b, at).mul_add(factor, load(simd, a, at)), a, at);
        }
    }
    on_backend!(Backend::current(), simd => kernel(simd, a.padded_mut(), factor as f32, b.padded()));
    a
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::unit_phasors;
    use crate::noise;

    #[test]
    fn phases_turn_to_align_terms_of_very_different_sizes() {
        let terms = noise(203, 5);
        let sum = |phases: &Floats| {
            let phasors = unit_phasors(Backend::current(), phases, 1.0);
            let value: f64 = terms.iter().zip(phasors.iter()).map(|(term, phasor)| (term * phasor).re).sum();
            Ok::<_, ()>((value, phase_gradient(&terms, &phasors, 1.0)))
        };
        let reached = sum(&maximise(Floats::zeros(203), 80, 0.0, sum).unwrap()).unwrap().0;
        // The largest sum is that of the sizes; the cosine's polynomial is within 7e-6.
        approx::assert_relative_eq!(reached, terms.iter().map(|term| term.norm()).sum(), max_relative = 1e-4);
    }
}
