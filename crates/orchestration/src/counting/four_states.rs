//! Counting among up to four states, the usual case, with three sums in place of four scores.
//!
//! With scores S₀ to S₃ the sums are (S₀ + S₁) − (S₂ + S₃), S₁ − S₃ and (S₀ + S₂) − (S₁ + S₃). A vote is a single number to
//! fetch, since its state is marked in the last bits of its emphasis.

use fearless_simd::prelude::*;
use scrooge_kernels::lanes::{Real, load, load_bytes, pick_of_four, prefetch, splat, store, width};
use scrooge_kernels::{Backend, Floats, on_backend};

use super::blend::{Blend, Emphasis};
use super::block::{BLOCK, Line};
use super::tally::{Counter, PREFETCH, Step, larger};

/// Scores are equal within this share of the most that all voters could give: some sixteen roundings.
const TIE: f32 = 1e-6;

/// One user's emphasis for each element, with the state that it votes for in the last two bits.
#[derive(Debug)]
pub(crate) struct PackedVotes {
    emphasis: Floats,
    /// A bit for each element: whether its state is odd.
    odd: Vec<[u16; BLOCK / 16]>,
}

impl PackedVotes {
    /// `states` are under 4, and padded to whole blocks.
    pub(crate) fn new(backend: Backend, influence: &Floats, states: &[u8], emphasis: Emphasis) -> Self {
        #[inline(always)]
        fn kernel<S: Simd>(
            simd: S,
            influence: &[f32],
            states: &[u8],
            emphasis: Emphasis,
            out: &mut PackedVotes,
        ) {
            let votes = out.emphasis.padded_mut();
            for at in (0..states.len()).step_by(width::<S>()) {
                let bits =
                    emphasis.of(simd, load(simd, influence, at)).to_bits() | load_bytes(simd, states, at);
                store::<S>(Real::<S>::from_bits(bits), votes, at);
            }
            for (odd, states) in out.odd.as_flattened_mut().iter_mut().zip(states.as_chunks::<16>().0) {
                *odd = (fearless_simd::u8x16::from_slice(simd, states) & 1).simd_eq(1).to_bitmask() as u16;
            }
        }
        let mut out =
            Self { emphasis: Floats::dirty(influence.len()), odd: vec![[0; _]; states.len() / BLOCK] };
        on_backend!(backend, simd => kernel(simd, influence.padded(), states, emphasis, &mut out));
        out.emphasis.clear_padding();
        out
    }
}

struct Voter<'a> {
    /// For each sum, the weight with the sign that each state has in it.
    signed: [[f32; 4]; 3],
    votes: &'a [Line],
    odd: &'a [[u16; BLOCK / 16]],
}

pub(crate) struct FourStates<'a> {
    voters: Vec<Voter<'a>>,
    blend: Blend,
    /// The margin of a tie, for a heaviest vote of 1.
    margin: f32,
}

impl<'a> FourStates<'a> {
    /// Among very unequal weights, the margin of a tie could hide the lighter voters.
    pub(crate) fn suits(states: usize, blend: Blend) -> bool {
        (3..=4).contains(&states) && blend.has_alike_weights
    }

    pub(crate) fn new(voters: impl Iterator<Item = &'a PackedVotes>, weights: &[f32], blend: Blend) -> Self {
        let voter = |(packed, &w): (&'a PackedVotes, &f32)| Voter {
            signed: [[w, w, -w, -w], [0.0, w, 0.0, -w], [w, -w, w, -w]],
            votes: packed.emphasis.padded().as_chunks().0,
            odd: &packed.odd,
        };
        Self {
            voters: voters.zip(weights).map(voter).collect(),
            blend,
            margin: TIE * weights.iter().sum::<f32>(),
        }
    }

    /// `RUN` vectors at a time, as many as the registers hold.
    #[inline(always)]
    fn add_runs<S: Simd, const RUN: usize>(&self, simd: S, step: Step<'_>) {
        let (resumes, zeros, sums) = (step.resumes(), [splat(simd, 0.0); RUN], &mut step.sums[..3]);
        for first in (0..BLOCK).step_by(RUN * width::<S>()) {
            let (mut offsets, mut largest, mut found) = (zeros, zeros, [zeros; 3]);
            for (vector, offset) in offsets.iter_mut().enumerate() {
                *offset = load(simd, step.offsets, first + vector * width::<S>());
            }
            if resumes {
                for vector in 0..RUN {
                    let lane = first + vector * width::<S>();
                    largest[vector] = load(simd, step.largest, lane);
                    for sum in 0..3 {
                        found[sum][vector] = load(simd, &sums[sum], lane);
                    }
                }
            }
            let [halves, odds, parity] = &mut found;
            for voter in &self.voters[step.voters.clone()] {
                let (votes, later, odd) =
                    (&voter.votes[step.block], &voter.votes[step.ahead], &voter.odd[step.block]);
                prefetch(simd, odd, PREFETCH / 4);
                for vector in 0..RUN {
                    let lane = first + vector * width::<S>();
                    prefetch(simd, later, lane + PREFETCH);
                    largest[vector] = larger::<S>(largest[vector], load(simd, later, lane));
                    let vote = load(simd, votes, lane);
                    let (size, state) = (vote + offsets[vector], vote.to_bits());
                    parity[vector] =
                        size.mul_add(pick_of_four(simd, &voter.signed[2], state), parity[vector]);
                    let weight = pick_of_four(simd, &voter.signed[0], state);
                    halves[vector] = size.mul_add(weight, halves[vector]);
                    odds[vector] = if width::<S>() == 16 {
                        // A mask register spares a look-up.
                        let is_odd = S::mask32s::from_bitmask(simd, odd[vector].into());
                        is_odd.select(size.mul_add(weight, odds[vector]), odds[vector])
                    } else {
                        size.mul_add(pick_of_four(simd, &voter.signed[1], state), odds[vector])
                    };
                }
            }
            for vector in 0..RUN {
                let lane = first + vector * width::<S>();
                store::<S>(largest[vector], step.largest, lane);
                for sum in 0..3 {
                    store::<S>(found[sum][vector], &mut sums[sum], lane);
                }
            }
        }
    }
}

impl Counter for FourStates<'_> {
    fn voter_count(&self) -> usize {
        self.voters.len()
    }

    fn sum_count(&self) -> usize {
        3
    }

    fn blend(&self) -> Option<Blend> {
        Some(self.blend)
    }

    fn emphasis(&self, voter: usize) -> &[Line] {
        self.voters[voter].votes
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, step: Step<'_>) {
        if width::<S>() == 16 { self.add_runs::<S, 4>(simd, step) } else { self.add_runs::<S, 2>(simd, step) }
    }

    #[inline(always)]
    fn elect<S: Simd>(&self, simd: S, sums: &[Line], lane: usize, heaviest_vote: Real<S>) -> S::u32s {
        let (odds, parity) = (load(simd, &sums[1], lane), load(simd, &sums[2], lane));
        let evens = load(simd, &sums[0], lane) - odds;
        let clearly_less = heaviest_vote * -self.margin;
        let (two_over_zero, three_over_one) = (evens.simd_lt(clearly_less), odds.simd_lt(clearly_less));
        // Twice the better even state's lead on the better odd one. A tie goes to the odd one only for 1 against 2.
        let lead = parity + evens.abs() - odds.abs();
        let odd_wins = lead.simd_lt((two_over_zero & !three_over_one).select(-clearly_less, clearly_less));
        let even = two_over_zero.select(S::u32s::splat(simd, 2), S::u32s::splat(simd, 0));
        odd_wins.select(three_over_one.select(S::u32s::splat(simd, 3), S::u32s::splat(simd, 1)), even)
    }
}
