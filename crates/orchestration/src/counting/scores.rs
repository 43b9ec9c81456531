//! Counting with a score for each state, which suits any states and weights.

use fearless_simd::prelude::*;
use scrooge_kernels::lanes::{Real, bytes_equal, load, prefetch, splat, store, width};

use super::blend::Blend;
use super::block::{BLOCK, Line};
use super::tally::{Counter, PREFETCH, Step, larger};

/// A later state must be this much heavier to win. It is some thirty roundings.
const CLEARLY: f32 = 1.0 + 2e-6;

pub(crate) struct Voter<'a> {
    pub states: &'a [[u8; BLOCK]],
    /// Empty without a blend.
    pub emphasis: &'a [Line],
    pub weight: f32,
}

pub(crate) struct Scores<'a> {
    pub voters: Vec<Voter<'a>>,
    pub state_count: usize,
    pub blend: Option<Blend>,
}

impl Scores<'_> {
    /// `STATES` states of `RUN` vectors at a time, as many as the registers hold.
    #[inline(always)]
    fn add_runs<S: Simd, const STATES: usize, const RUN: usize>(&self, simd: S, step: Step<'_>) {
        let (resumes, zeros) = (step.resumes(), [splat(simd, 0.0); RUN]);
        for (chunk, sums) in step.sums.as_chunks_mut::<STATES>().0.iter_mut().enumerate() {
            for first in (0..BLOCK).step_by(RUN * width::<S>()) {
                let (mut offsets, mut largest, mut scores) = (zeros, zeros, [zeros; STATES]);
                for (vector, offset) in offsets.iter_mut().enumerate() {
                    *offset = load(simd, step.offsets, first + vector * width::<S>());
                }
                if resumes {
                    for vector in 0..RUN {
                        let lane = first + vector * width::<S>();
                        largest[vector] = load(simd, step.largest, lane);
                        for state in 0..STATES {
                            scores[state][vector] = load(simd, &sums[state], lane);
                        }
                    }
                }
                for voter in &self.voters[step.voters.clone()] {
                    let wishes = &voter.states[step.block];
                    prefetch(simd, wishes, PREFETCH);
                    for vector in 0..RUN {
                        let (lane, mut weight) = (first + vector * width::<S>(), splat(simd, voter.weight));
                        if self.blend.is_some() {
                            let later = &voter.emphasis[step.ahead];
                            prefetch(simd, later, lane + PREFETCH);
                            largest[vector] = larger::<S>(largest[vector], load(simd, later, lane));
                            weight *= load(simd, &voter.emphasis[step.block], lane) + offsets[vector];
                        }
                        for (state, scores) in scores.iter_mut().enumerate() {
                            let chosen = bytes_equal(simd, wishes, lane, (chunk * STATES + state) as u8);
                            scores[vector] = chosen.select(scores[vector] + weight, scores[vector]);
                        }
                    }
                }
                for vector in 0..RUN {
                    let lane = first + vector * width::<S>();
                    store::<S>(largest[vector], step.largest, lane);
                    for state in 0..STATES {
                        store::<S>(scores[state][vector], &mut sums[state], lane);
                    }
                }
            }
        }
    }

    /// Each vote alone to its state's score, which takes the same time however many states there are.
    #[inline(always)]
    fn add_singly<S: Simd>(&self, simd: S, step: Step<'_>) {
        if !step.resumes() {
            step.sums.as_flattened_mut().fill(0.0);
            step.largest.fill(0.0);
        }
        let (scores, mut weights) = (step.sums.as_flattened_mut(), [0.0; BLOCK]);
        for voter in &self.voters[step.voters] {
            let wishes = &voter.states[step.block];
            prefetch(simd, wishes, PREFETCH);
            if self.blend.is_some() {
                let (own, later) = (&voter.emphasis[step.block], &voter.emphasis[step.ahead]);
                for lane in (0..BLOCK).step_by(width::<S>()) {
                    prefetch(simd, later, lane + PREFETCH);
                    let largest = larger::<S>(load(simd, step.largest, lane), load(simd, later, lane));
                    store::<S>(largest, step.largest, lane);
                    let size = load(simd, own, lane) + load(simd, step.offsets, lane);
                    store::<S>(size * voter.weight, &mut weights, lane);
                }
            } else {
                weights.fill(voter.weight);
            }
            for (lane, (&wish, weight)) in wishes.iter().zip(&weights).enumerate() {
                scores[usize::from(wish) * BLOCK + lane] += weight;
            }
        }
    }
}

impl Counter for Scores<'_> {
    fn voter_count(&self) -> usize {
        self.voters.len()
    }

    fn sum_count(&self) -> usize {
        self.state_count.next_power_of_two()
    }

    fn blend(&self) -> Option<Blend> {
        self.blend
    }

    fn emphasis(&self, voter: usize) -> &[Line] {
        self.voters[voter].emphasis
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, step: Step<'_>) {
        match (step.sums.len(), width::<S>()) {
            (2, 16) => self.add_runs::<S, 2, 4>(simd, step),
            (2, _) => self.add_runs::<S, 2, 2>(simd, step),
            (4, _) => self.add_runs::<S, 4, 2>(simd, step),
            (8, _) | (16, 8) => self.add_runs::<S, 8, 1>(simd, step),
            (16 | 32, 16) => self.add_runs::<S, 16, 1>(simd, step),
            _ => self.add_singly(simd, step),
        }
    }

    #[inline(always)]
    fn elect<S: Simd>(&self, simd: S, sums: &[Line], lane: usize, _: Real<S>) -> S::u32s {
        let (mut winner, mut to_beat) = (S::u32s::splat(simd, 0), load(simd, &sums[0], lane) * CLEARLY);
        for (state, scores) in (1..).zip(&sums[1..]) {
            let score = load(simd, scores, lane);
            winner = score.simd_gt(to_beat).select(S::u32s::splat(simd, state), winner);
            to_beat = larger::<S>(to_beat, score * CLEARLY);
        }
        winner
    }
}
