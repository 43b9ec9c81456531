//! Counting votes, a vector of elements at a time.

use fearless_simd::prelude::*;
use scrooge_em_physics::internal::lanes::{
    Real, bytes_equal, load, power, prefetch, splat, store, store_bytes, width,
};
use scrooge_em_physics::internal::parallel;
use scrooge_em_physics::{Backend, Bits, States, on_backend};

/// Elements in one thread's piece of work.
const PIECE: usize = 8192;
/// How many elements ahead memory is asked for.
const PREFETCH: usize = 2 * BLOCK;
/// Elements whose blends are found together. Arrays are padded to a multiple of it.
const BLOCK: usize = 64;
/// The two lowest bits of an emphasis hold the voter's ideal two-bit state. At that depth, the usual one, a vote
/// is then a single number to fetch.
pub(crate) const MARK: u32 = 3;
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
        unmarked::<S>(if self.exponent == 1.5 {
            base * base.sqrt()
        } else {
            power(simd, base, self.exponent)
        })
    }
}

#[inline(always)]
fn unmarked<S: Simd>(emphasis: Real<S>) -> Real<S> {
    Real::<S>::from_bits(emphasis.to_bits() & !MARK)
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
    fn of<S: Simd>(self, simd: S, largest: Real<S>, [low, high]: [Real<S>; 2]) -> Real<S> {
        let influence = power(simd, largest, 1.0 / self.emphasis.exponent) - self.emphasis.floor;
        let between = ((influence - self.low) * (1.0 / (self.high - self.low))).max(0.0).min(1.0);
        largest.simd_le(low).select(splat(simd, 0.0), largest.simd_ge(high).select(splat(simd, 1.0), between))
    }
}

/// The states that marks name.
pub(crate) fn marked_states() -> States {
    States::ideal(Bits::new(2).expect("2 is a depth"))
}

/// Both arrays are padded to whole vectors. The emphasis is read only with a [`Blend`].
pub(super) struct Voter<'a> {
    pub states: &'a [u8],
    pub emphasis: &'a [f32],
    pub weight: f32,
}

/// The heaviest state for each element; of equals, the lowest.
pub(super) fn winners(
    backend: Backend,
    voters: &[Voter<'_>],
    blend: Option<Blend>,
    table: &States,
) -> Vec<u8> {
    let levels = table.values().len();
    let is_marked = *table == marked_states();
    let mut winners = vec![0; voters[0].states.len()];
    parallel::map(voters.len() * winners.len(), winners.chunks_mut(PIECE).enumerate(), |(piece, out)| {
        let count = Count { voters, levels, start: piece * PIECE };
        match (blend, levels) {
            (Some(blend), _) if is_marked => {
                on_backend!(backend, simd => count.aware::<_, 0, 2>(simd, blend, out))
            }
            (Some(blend), ..=2) => on_backend!(backend, simd => count.aware::<_, 2, 2>(simd, blend, out)),
            (Some(blend), 3..=4) => on_backend!(backend, simd => count.aware::<_, 4, 2>(simd, blend, out)),
            (Some(blend), 5..=8) => on_backend!(backend, simd => count.aware::<_, 8, 1>(simd, blend, out)),
            (Some(blend), _) => on_backend!(backend, simd => count.aware::<_, 16, 1>(simd, blend, out)),
            (None, ..=2) => on_backend!(backend, simd => count.plain::<_, 2, 4>(simd, out)),
            (None, 3..=4) => on_backend!(backend, simd => count.plain::<_, 4, 2>(simd, out)),
            (None, _) => on_backend!(backend, simd => count.plain::<_, 8, 2>(simd, out)),
        }
    });
    winners
}

/// `STATES` states of a run of `RUN` vectors are counted at once, in registers. With none, the marks are.
struct Count<'a> {
    voters: &'a [Voter<'a>],
    levels: usize,
    start: usize,
}

impl Count<'_> {
    #[inline(always)]
    fn plain<S: Simd, const STATES: usize, const RUN: usize>(&self, simd: S, out: &mut [u8]) {
        let (run, unused) = (RUN * width::<S>(), [splat(simd, 0.0); RUN]);
        for (index, out) in out.chunks_exact_mut(run).enumerate() {
            self.elect::<S, STATES, RUN, false>(simd, self.start + index * run, unused, 0, out);
        }
    }

    /// A run's blend needs every voter's emphasis first. That is gathered a block early, while others are
    /// counted, so waiting for memory and counting overlap.
    #[inline(always)]
    fn aware<S: Simd, const STATES: usize, const RUN: usize>(&self, simd: S, blend: Blend, out: &mut [u8]) {
        let (run, zeros) = (RUN * width::<S>(), [splat(simd, 0.0); RUN]);
        let edges = [
            blend.emphasis.of(simd, splat(simd, blend.low)),
            blend.emphasis.of(simd, splat(simd, blend.high)),
        ];
        let last = self.start + out.len() - BLOCK;
        let mut blends = [0.0; BLOCK];
        // The first step only gathers; what it elects is overwritten.
        for step in 0..=out.len() / BLOCK {
            let (block, ahead) = (step.saturating_sub(1) * BLOCK, last.min(self.start + step * BLOCK));
            for first in (0..BLOCK).step_by(run) {
                let mut now = zeros;
                for (vector, now) in now.iter_mut().enumerate() {
                    *now = load(simd, &blends, first + vector * width::<S>());
                }
                let (out, at) = (&mut out[block + first..][..run], self.start + block + first);
                let largest = match STATES {
                    0 => self.elect_by_marks::<S, RUN>(simd, at, now, ahead + first, out),
                    _ => self.elect::<S, STATES, RUN, true>(simd, at, now, ahead + first, out),
                };
                for (vector, &largest) in largest.iter().enumerate() {
                    store::<S>(largest, &mut blends, first + vector * width::<S>());
                }
            }
            for at in (0..BLOCK).step_by(width::<S>()) {
                store::<S>(blend.of(simd, unmarked::<S>(load(simd, &blends, at)), edges), &mut blends, at);
            }
        }
    }

    /// [`Self::elect`] from the marks. It sums all votes, those with either bit clear and those with both; the four
    /// scores are differences of these.
    #[inline(always)]
    fn elect_by_marks<S: Simd, const RUN: usize>(
        &self,
        simd: S,
        at: usize,
        blend: [Real<S>; RUN],
        ahead: usize,
        out: &mut [u8],
    ) -> [Real<S>; RUN] {
        let (run, zero) = (RUN * width::<S>(), splat(simd, 0.0));
        // Hidden from the compiler, which would turn three bit tests into twice as many instructions.
        let [low_bit, high_bit, both_bits] = std::hint::black_box([1, 2, MARK]);
        let (mut sums, mut largest) = ([[zero; 4]; RUN], [S::i32s::splat(simd, 0); RUN]);
        for voter in self.voters {
            let (emphasis, later) = (&voter.emphasis[at..at + run], &voter.emphasis[ahead..ahead + run]);
            for vector in 0..RUN {
                let lane = vector * width::<S>();
                prefetch(simd, voter.emphasis, at + lane + PREFETCH);
                // Sizes sort as their bits do, and integers have more execution units.
                largest[vector] = largest[vector].max(load(simd, later, lane).bitcast::<S::i32s>());
                let vote = load(simd, emphasis, lane);
                let weight = vote.mul_add(blend[vector], splat(simd, 1.0) - blend[vector]) * voter.weight;
                let (even, low) =
                    ((vote.to_bits() & low_bit).simd_eq(0), (vote.to_bits() & high_bit).simd_eq(0));
                let [all, evens, lows, both] = sums[vector];
                sums[vector] = [
                    all + weight,
                    even.select(evens + weight, evens),
                    low.select(lows + weight, lows),
                    (vote.to_bits() & both_bits).simd_eq(0).select(both + weight, both),
                ];
            }
        }
        let mut found = [zero; RUN];
        for (vector, [all, evens, lows, both]) in sums.into_iter().enumerate() {
            let margin = all * (CLEARLY - 1.0);
            let (mut winner, mut to_beat) = (S::u32s::splat(simd, 0), both + margin);
            for (state, score) in [(1, lows - both), (2, evens - both), (3, (all - evens) - (lows - both))] {
                let wins = score.simd_gt(to_beat);
                winner = wins.select(S::u32s::splat(simd, state), winner);
                to_beat = wins.select(score + margin, to_beat);
            }
            store_bytes::<S>(winner, out, vector * width::<S>());
            found[vector] = largest[vector].bitcast();
        }
        found
    }

    /// Elects the run at `at`, and returns the largest emphasis in the run at `ahead`.
    #[inline(always)]
    fn elect<S: Simd, const STATES: usize, const RUN: usize, const AWARE: bool>(
        &self,
        simd: S,
        at: usize,
        blend: [Real<S>; RUN],
        ahead: usize,
        out: &mut [u8],
    ) -> [Real<S>; RUN] {
        let (run, zeros) = (RUN * width::<S>(), [splat(simd, 0.0); RUN]);
        let (mut winners, mut to_beat, mut largest) = ([S::u32s::splat(simd, 0); RUN], zeros, zeros);
        for first in (0..self.levels).step_by(STATES) {
            let mut scores = [zeros; STATES];
            for voter in self.voters {
                let wishes = &voter.states[at..at + run];
                let (emphasis, later) = if AWARE {
                    (&voter.emphasis[at..at + run], &voter.emphasis[ahead..ahead + run])
                } else {
                    (&[][..], &[][..])
                };
                prefetch(simd, voter.states, at + 2 * PREFETCH);
                for vector in 0..RUN {
                    let (lane, mut weight) = (vector * width::<S>(), splat(simd, voter.weight));
                    if AWARE {
                        prefetch(simd, voter.emphasis, at + lane + PREFETCH);
                        weight *= load(simd, emphasis, lane)
                            .mul_add(blend[vector], splat(simd, 1.0) - blend[vector]);
                        largest[vector] = largest[vector].max(load(simd, later, lane));
                    }
                    for (offset, scores) in scores.iter_mut().enumerate() {
                        let chosen = bytes_equal(simd, wishes, lane, (first + offset) as u8);
                        scores[vector] = chosen.select(scores[vector] + weight, scores[vector]);
                    }
                }
            }
            for (offset, scores) in scores.iter().enumerate() {
                for vector in 0..RUN {
                    let wins = scores[vector].simd_gt(to_beat[vector]);
                    winners[vector] =
                        wins.select(S::u32s::splat(simd, (first + offset) as u32), winners[vector]);
                    to_beat[vector] = wins.select(scores[vector] * CLEARLY, to_beat[vector]);
                }
            }
        }
        for (vector, &winner) in winners.iter().enumerate() {
            store_bytes::<S>(winner, out, vector * width::<S>());
        }
        largest
    }
}

#[cfg(test)]
mod tests {
    use scrooge_em_physics::internal::{Floats, padded_len};

    use num_complex::Complex64;

    use super::*;
    use crate::ballot::emphasise;

    fn scatter(user: usize, element: usize, salt: f64) -> f64 {
        (((user * 7919 + element) as f64 * salt).sin() * 43_758.545).fract().abs()
    }

    #[test]
    fn every_back_end_elects_a_heaviest_state_on_every_lane() {
        let cases =
            [(1, 2, 1.5), (21, 3, 0.7), (261, 4, 1.5), (77, 16, 2.0), (PIECE + 19, 8, 0.0), (45, 256, 1.5)];
        for (backend, (len, levels, exponent)) in
            Backend::available().into_iter().flat_map(|b| cases.map(|c| (b, c)))
        {
            let users = 0..5;
            let state = |user, n| if n < len { (scatter(user, n, 1.1) * levels as f64) as u8 } else { 0 };
            let influence = |user, n| scatter(user, n, 2.3).powi(2) as f32;
            let emphasis = Emphasis { floor: 1e-3, exponent };
            let prepare = |user| {
                let influence = Floats::from_values((0..len).map(|n| influence(user, n)));
                let states: Vec<_> = (0..padded_len(len)).map(|n| state(user, n)).collect();
                let emphasis = emphasise(backend, &influence, &states, emphasis);
                (states, emphasis)
            };
            let prepared: Vec<(Vec<u8>, Floats)> = users.clone().map(prepare).collect();
            let voters = prepared.iter().zip(1..).map(|((states, emphasis), weight)| Voter {
                states,
                emphasis: emphasis.padded(),
                weight: weight as f32,
            });
            let blend = (exponent > 0.0).then_some(Blend { emphasis, low: 0.3, high: 0.8 });
            let table = States::new(
                (0..levels).map(|state| Complex64::cis(std::f64::consts::TAU * state as f64 / levels as f64)),
            )
            .unwrap();
            let table = if levels == 4 { marked_states() } else { table };
            let elected = winners(backend, &voters.collect::<Vec<_>>(), blend, &table);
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
