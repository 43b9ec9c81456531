//! Counting in bytes, where payment alone counts and the payments are in the ratios of small integers.

use fearless_simd::prelude::*;
use scrooge_kernels::{Backend, on_backend, parallel};

/// Elements in one thread's piece of work.
const PIECE: usize = 16_384;

/// Integers in the same ratios as the weights, whose sum fits a byte, if there are any.
pub(crate) fn as_integers(weights: &[f64]) -> Option<Vec<u8>> {
    let (least, sum) = (weights.iter().copied().fold(f64::INFINITY, f64::min), weights.iter().sum::<f64>());
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-12 * value;
    let mut scales = (1..=255).map(|whole| f64::from(whole) / least).take_while(|scale| scale * sum < 255.5);
    let scale = scales.find(|scale| weights.iter().all(|weight| is_whole(weight * scale)))?;
    Some(weights.iter().map(|weight| (weight * scale).round() as u8).collect())
}

/// The heaviest state for each element; of equals, the lowest. The wishes are padded to whole blocks.
pub(crate) fn winners(backend: Backend, wishes: &[&[u8]], weights: &[u8], state_count: usize) -> Vec<u8> {
    let mut winners = vec![0; wishes[0].len()];
    parallel::map(wishes.len() * winners.len() / 4, winners.chunks_mut(PIECE).enumerate(), |(piece, out)| {
        let voters: Vec<_> =
            wishes.iter().map(|wish| &wish[piece * PIECE..]).zip(weights.iter().copied()).collect();
        match state_count {
            ..=2 => on_backend!(backend, simd => count::<_, 2>(simd, &voters, state_count, out)),
            3..=4 => on_backend!(backend, simd => count::<_, 4>(simd, &voters, state_count, out)),
            _ => on_backend!(backend, simd => count::<_, 8>(simd, &voters, state_count, out)),
        }
    });
    winners
}

/// `STATES` states at a time.
#[inline(always)]
fn count<S: Simd, const STATES: usize>(simd: S, voters: &[(&[u8], u8)], state_count: usize, out: &mut [u8]) {
    let (width, zero) = (S::u8s::LEN, S::u8s::splat(simd, 0));
    for (index, out) in out.chunks_exact_mut(width).enumerate() {
        let (mut winner, mut most) = (zero, zero);
        for first in (0..state_count).step_by(STATES) {
            let mut scores = [zero; STATES];
            for &(wishes, weight) in voters {
                let wishes = S::u8s::from_slice(simd, &wishes[index * width..][..width]);
                for (state, score) in scores.iter_mut().enumerate() {
                    *score = wishes.simd_eq((first + state) as u8).select(*score + weight, *score);
                }
            }
            for (state, score) in scores.into_iter().enumerate() {
                winner = score.simd_gt(most).select(S::u8s::splat(simd, (first + state) as u8), winner);
                most = most.max(score);
            }
        }
        winner.store_slice(out);
    }
}
