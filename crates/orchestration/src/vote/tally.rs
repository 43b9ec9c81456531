//! The order in which votes are counted, so that each is fetched from memory once.

use fearless_simd::prelude::*;
use scrooge_em_physics::internal::lanes::{Real, load, store, width};
use scrooge_em_physics::internal::{Floats, parallel};
use scrooge_em_physics::{Backend, on_backend};

use super::blend::Blend;

/// Elements that are counted together. Every array is padded to a multiple of it.
pub(super) const BLOCK: usize = 64;
/// Blocks in one thread's piece of work.
const PIECE: usize = 256;
/// How many elements past the block ahead memory is asked for.
pub(super) const PREFETCH: usize = 4 * BLOCK;

/// A number for each element of a block.
pub(super) type Line = [f32; BLOCK];

/// The counting of one block.
pub(super) struct Step<'a> {
    pub block: usize,
    /// See [`Blend::find_offsets`].
    pub offsets: &'a Line,
    pub sums: &'a mut [Line],
    /// A later block, whose largest emphasis is found on the way.
    pub ahead: usize,
    pub largest: &'a mut Line,
}

/// A way to add up votes.
pub(super) trait Counter: Sync {
    fn voter_count(&self) -> usize;
    /// How many sums each element has.
    fn sum_count(&self) -> usize;
    /// `None` if payment alone counts.
    fn blend(&self) -> Option<Blend>;
    /// Asked for only with a blend.
    fn emphasis(&self, voter: usize) -> &[Line];
    fn add<S: Simd>(&self, simd: S, step: Step<'_>);
    /// The heaviest state of the vector at `lane`; of equals, the lowest.
    fn elect<S: Simd>(&self, simd: S, sums: &[Line], lane: usize, heaviest_vote: Real<S>) -> S::u32s;
}

/// The winners of `len` elements, a whole number of blocks.
pub(super) fn winners(backend: Backend, counter: &impl Counter, len: usize) -> Vec<u8> {
    let mut winners = vec![0; len];
    let pieces = winners.as_chunks_mut::<BLOCK>().0.chunks_mut(PIECE).enumerate();
    parallel::map(counter.voter_count() * len, pieces, |(piece, out)| {
        on_backend!(backend, simd => count(simd, counter, piece * PIECE, out));
    });
    winners
}

/// A block's offsets need every voter's emphasis first. That is gathered two blocks early, while others are counted.
#[inline(always)]
fn count<S: Simd>(simd: S, counter: &impl Counter, start: usize, out: &mut [[u8; BLOCK]]) {
    let (blend, last) = (counter.blend(), start + out.len() - 1);
    let mut scratch = Floats::zeros((6 + counter.sum_count()) * BLOCK);
    // The largest emphases and the offsets are those of three blocks in turn.
    let (largest, rest) = scratch.as_chunks_mut::<BLOCK>().0.split_at_mut(3);
    let (offsets, sums) = rest.split_at_mut(3);
    if let Some(blend) = blend {
        for (turn, block) in [start, last.min(start + 1)].into_iter().enumerate() {
            for voter in 0..counter.voter_count() {
                let (own, largest) = (&counter.emphasis(voter)[block], &mut largest[turn]);
                for lane in (0..BLOCK).step_by(width::<S>()) {
                    store::<S>(larger::<S>(load(simd, largest, lane), load(simd, own, lane)), largest, lane);
                }
            }
            blend.find_offsets(simd, &largest[turn], &mut offsets[turn]);
        }
    }
    let [mut now, mut next, mut later] = [0, 1, 2];
    for (block, out) in (start..).zip(out) {
        let ahead = last.min(block + 2);
        counter.add(simd, Step { block, offsets: &offsets[now], sums, ahead, largest: &mut largest[later] });
        for (quad, out) in out.chunks_exact_mut(4 * width::<S>()).enumerate() {
            let mut elected = [S::u32s::splat(simd, 0); 4];
            for (vector, elected) in elected.iter_mut().enumerate() {
                let lane = (4 * quad + vector) * width::<S>();
                let heaviest = load(simd, &offsets[now], lane) + load(simd, &largest[now], lane);
                *elected = counter.elect(simd, sums, lane, heaviest);
            }
            let [a, b, c, d] = elected;
            a.narrow(b).narrow(c.narrow(d)).store_slice(out);
        }
        if let Some(blend) = blend {
            blend.find_offsets(simd, &largest[later], &mut offsets[later]);
        }
        [now, next, later] = [next, later, now];
    }
}

/// The larger of two emphases. They sort as their bits do, and integers have more execution units.
#[inline(always)]
pub(super) fn larger<S: Simd>(a: Real<S>, b: Real<S>) -> Real<S> {
    a.bitcast::<S::i32s>().max(b.bitcast::<S::i32s>()).bitcast()
}
