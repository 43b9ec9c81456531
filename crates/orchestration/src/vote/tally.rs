//! Counting votes, a vector of elements at a time.

use fearless_simd::prelude::*;
use scrooge_em_physics::internal::lanes::{Real, load, load_bytes, power, splat, store, store_bytes, width};
use scrooge_em_physics::internal::parallel;
use scrooge_em_physics::{Backend, on_backend};

/// Elements whose votes stay in the first-level cache between the two passes over them.
const BLOCK: usize = 256;
const PIECE: usize = 32 * BLOCK;
/// A later state must be this much heavier to win. It is some thirty roundings.
const CLEARLY: f32 = 1.0 + 2e-6;

/// (floor + influence)^exponent. Each user's is found once, so that a vote takes no power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Emphasis {
    pub floor: f32,
    pub exponent: f32,
}

impl Emphasis {
    #[inline(always)]
    pub(crate) fn of<S: Simd>(self, simd: S, influence: Real<S>) -> Real<S> {
        let base = influence + self.floor;
        if self.exponent == 1.5 { base * base.sqrt() } else { power(simd, base, self.exponent) }
    }
}

/// How far influence counts on an element: the paper's η.
#[derive(Clone, Copy, Debug)]
pub(super) struct Blend {
    pub emphasis: Emphasis,
    pub low: f32,
    pub high: f32,
}

impl Blend {
    /// Emphasis rises with influence, so the largest emphasis gives the largest influence and that need not be
    /// read. The thresholds are compared as emphases, which keeps their edges exact.
    #[inline(always)]
    fn write<S: Simd>(self, simd: S, voters: &[Voter<'_>], start: usize, out: &mut [f32]) {
        let len = out.len();
        out.fill(0.0);
        for voter in voters {
            let emphasis = &voter.emphasis[start..][..len];
            for at in (0..len).step_by(width::<S>()) {
                store::<S>(load(simd, out, at).max(load(simd, emphasis, at)), out, at);
            }
        }
        let (low, high) =
            (self.emphasis.of(simd, splat(simd, self.low)), self.emphasis.of(simd, splat(simd, self.high)));
        for at in (0..len).step_by(width::<S>()) {
            let largest = load(simd, out, at);
            let influence = power(simd, largest, 1.0 / self.emphasis.exponent) - self.emphasis.floor;
            let between = ((influence - self.low) * (1.0 / (self.high - self.low))).max(0.0).min(1.0);
            let blend = largest
                .simd_le(low)
                .select(splat(simd, 0.0), largest.simd_ge(high).select(splat(simd, 1.0), between));
            store::<S>(blend, out, at);
        }
    }
}

/// Both arrays are padded to whole vectors. The emphasis is read only with a [`Blend`].
pub(super) struct Voter<'a> {
    pub states: &'a [u8],
    pub emphasis: &'a [f32],
    pub weight: f32,
}

/// The heaviest of `levels` states for each element; of equals, the lowest.
pub(super) fn winners(
    backend: Backend,
    voters: &[Voter<'_>],
    blend: Option<Blend>,
    levels: usize,
) -> Vec<u8> {
    let mut winners = vec![0; voters[0].states.len()];
    parallel::map(voters.len() * winners.len(), winners.chunks_mut(PIECE).enumerate(), |(piece, out)| {
        let count = Count { voters, blend, levels, start: piece * PIECE };
        match levels {
            ..=2 => on_backend!(backend, simd => count.piece::<_, 2>(simd, out)),
            3..=4 => on_backend!(backend, simd => count.piece::<_, 4>(simd, out)),
            _ => on_backend!(backend, simd => count.piece::<_, 8>(simd, out)),
        }
    });
    winners
}

struct Count<'a> {
    voters: &'a [Voter<'a>],
    blend: Option<Blend>,
    levels: usize,
    start: usize,
}

impl Count<'_> {
    /// `GROUP` states are counted at once, in registers.
    #[inline(always)]
    fn piece<S: Simd, const GROUP: usize>(&self, simd: S, out: &mut [u8]) {
        let mut blends = [0.0; BLOCK];
        for (block, out) in out.chunks_mut(BLOCK).enumerate() {
            let start = self.start + block * BLOCK;
            if let Some(blend) = self.blend {
                blend.write(simd, self.voters, start, &mut blends[..out.len()]);
            }
            for at in (0..out.len()).step_by(width::<S>()) {
                let winner = match self.blend {
                    Some(_) => self.winner::<S, GROUP, true>(simd, start + at, load(simd, &blends, at)),
                    None => self.winner::<S, GROUP, false>(simd, start + at, splat(simd, 0.0)),
                };
                store_bytes::<S>(winner, out, at);
            }
        }
    }

    #[inline(always)]
    fn winner<S: Simd, const GROUP: usize, const AWARE: bool>(
        &self,
        simd: S,
        at: usize,
        blend: Real<S>,
    ) -> S::u32s {
        let plain = splat(simd, 1.0) - blend;
        let (mut winner, mut to_beat) = (S::u32s::splat(simd, 0), splat(simd, 0.0));
        for first in (0..self.levels as u32).step_by(GROUP) {
            let mut scores = [splat(simd, 0.0); GROUP];
            for voter in self.voters {
                let weight = match AWARE {
                    true => load(simd, voter.emphasis, at).mul_add(blend, plain) * voter.weight,
                    false => splat(simd, voter.weight),
                };
                let wish = load_bytes(simd, voter.states, at);
                for (state, score) in (first..).zip(&mut scores) {
                    *score = wish.simd_eq(state).select(*score + weight, *score);
                }
            }
            for (state, score) in (first..).zip(scores) {
                let wins = score.simd_gt(to_beat);
                winner = wins.select(S::u32s::splat(simd, state), winner);
                to_beat = wins.select(score * CLEARLY, to_beat);
            }
        }
        winner
    }
}

#[cfg(test)]
mod tests {
    use scrooge_em_physics::internal::{Floats, padded_len};

    use super::*;
    use crate::ballot::emphasise;

    fn scatter(user: usize, element: usize, salt: f64) -> f64 {
        (((user * 7919 + element) as f64 * salt).sin() * 43_758.545).fract().abs()
    }

    #[test]
    fn every_back_end_elects_a_heaviest_state_on_every_lane() {
        let cases = [
            (1, 2, 1.5),
            (21, 3, 0.7),
            (BLOCK + 5, 4, 1.5),
            (77, 16, 2.0),
            (PIECE + 19, 8, 0.0),
            (45, 256, 1.5),
        ];
        for (backend, (len, levels, exponent)) in
            Backend::available().into_iter().flat_map(|b| cases.map(|c| (b, c)))
        {
            let users = 0..5;
            let state = |user, n| if n < len { (scatter(user, n, 1.1) * levels as f64) as u8 } else { 0 };
            let influence = |user, n| scatter(user, n, 2.3).powi(2) as f32;
            let emphasis = Emphasis { floor: 1e-3, exponent };
            let prepare = |user| {
                let influence = Floats::from_values((0..len).map(|n| influence(user, n)));
                (
                    (0..padded_len(len)).map(|n| state(user, n)).collect(),
                    emphasise(backend, &influence, emphasis),
                )
            };
            let prepared: Vec<(Vec<u8>, Floats)> = users.clone().map(prepare).collect();
            let voters = prepared.iter().zip(1..).map(|((states, emphasis), weight)| Voter {
                states,
                emphasis: emphasis.padded(),
                weight: weight as f32,
            });
            let blend = (exponent > 0.0).then_some(Blend { emphasis, low: 0.3, high: 0.8 });
            let elected = winners(backend, &voters.collect::<Vec<_>>(), blend, levels);
            for n in 0..len {
                let largest = users.clone().map(|user| f64::from(influence(user, n))).fold(0.0, f64::max);
                let blend = ((largest - 0.3) / 0.5).clamp(0.0, 1.0);
                let mut scores = vec![0.0; levels];
                for user in users.clone() {
                    let emphasis = (1e-3 + f64::from(influence(user, n))).powf(exponent.into());
                    scores[usize::from(state(user, n))] +=
                        (user + 1) as f64 * (1.0 - blend + blend * emphasis);
                }
                let most = scores.iter().copied().fold(0.0, f64::max);
                // No two unequal scores of these seeds are within single precision of each other.
                let expected = scores.iter().position(|&score| score > most * (1.0 - 1e-9));
                assert_eq!(
                    Some(usize::from(elected[n])),
                    expected,
                    "{backend}, {levels} states, element {n}"
                );
            }
        }
    }
}
