//! The order in which votes are counted, so that each is fetched from memory once.

use std::ops::Range;

use fearless_simd::prelude::*;
use scrooge_kernels::lanes::{Real, load, store, width};
use scrooge_kernels::{Backend, Floats, on_backend, parallel};

use super::blend::Blend;
use super::block::{BLOCK, Line};

/// Blocks in one thread's piece of work.
const PIECE: usize = 256;
/// The first-level cache cannot follow more voters' arrays than this at once. A larger crowd is counted in groups of
/// voters and tiles of blocks, which for 180 users takes 0.6 of the time.
const CROWD: usize = 24;
const GROUP: usize = 6;
const TILE: usize = 8;
/// How many elements past the block ahead memory is asked for.
pub(crate) const PREFETCH: usize = 4 * BLOCK;

/// The counting of one block.
pub(crate) struct Step<'a> {
    pub block: usize,
    pub voters: Range<usize>,
    /// See [`Blend::find_offsets`].
    pub offsets: &'a Line,
    pub sums: &'a mut [Line],
    /// A later block, whose largest emphasis is found on the way.
    pub ahead: usize,
    pub largest: &'a mut Line,
}

impl Step<'_> {
    /// Whether `sums` and `largest` hold what earlier voters gave, to go on from.
    #[inline(always)]
    pub(crate) fn resumes(&self) -> bool {
        self.voters.start > 0
    }
}

/// A way to add up votes.
pub(crate) trait Counter: Sync {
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
pub(crate) fn winners(backend: Backend, counter: &impl Counter, len: usize) -> Vec<u8> {
    let mut winners = vec![0; len];
    let pieces = winners.as_chunks_mut::<BLOCK>().0.chunks_mut(PIECE).enumerate();
    parallel::map(counter.voter_count() * len, pieces, |(piece, out)| {
        if counter.voter_count() <= CROWD {
            on_backend!(backend, simd => count(simd, counter, piece * PIECE, out));
        } else {
            on_backend!(backend, simd => count_in_groups(simd, counter, piece * PIECE, out));
        }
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
            find_largest(simd, counter, 0..counter.voter_count(), block, &mut largest[turn]);
            blend.find_offsets(simd, &largest[turn], &mut offsets[turn]);
        }
    }
    let [mut now, mut next, mut later] = [0, 1, 2];
    for (block, out) in (start..).zip(out) {
        let ahead = last.min(block + 2);
        let voters = 0..counter.voter_count();
        counter.add(
            simd,
            Step { block, voters, offsets: &offsets[now], sums, ahead, largest: &mut largest[later] },
        );
        elect(simd, counter, sums, [&offsets[now], &largest[now]], out);
        if let Some(blend) = blend {
            blend.find_offsets(simd, &largest[later], &mut offsets[later]);
        }
        [now, next, later] = [next, later, now];
    }
}

/// The same sums for a crowd: a few voters at a time go through a tile of blocks, and look ahead to the next tile.
#[inline(always)]
fn count_in_groups<S: Simd>(simd: S, counter: &impl Counter, start: usize, out: &mut [[u8; BLOCK]]) {
    let (blend, last, everyone) = (counter.blend(), start + out.len() - 1, counter.voter_count());
    let groups = (0..everyone).step_by(GROUP).map(|first| first..everyone.min(first + GROUP));
    let mut scratch = Floats::zeros((3 + counter.sum_count()) * TILE * BLOCK);
    let (mut largest, rest) = scratch.as_chunks_mut::<BLOCK>().0.split_at_mut(TILE);
    let (mut later, rest) = rest.split_at_mut(TILE);
    let (offsets, sums) = rest.split_at_mut(TILE);
    for voters in groups.clone().filter(|_| blend.is_some()) {
        for (block, largest) in (start..=last).zip(&mut *largest) {
            find_largest(simd, counter, voters.clone(), block, largest);
        }
    }
    for (first, out) in (start..).step_by(TILE).zip(out.chunks_mut(TILE)) {
        if let Some(blend) = blend {
            for (largest, offsets) in largest.iter().zip(&mut *offsets) {
                blend.find_offsets(simd, largest, offsets);
            }
        }
        for voters in groups.clone() {
            for (at, sums) in sums.chunks_exact_mut(counter.sum_count()).take(out.len()).enumerate() {
                let (block, voters, ahead) = (first + at, voters.clone(), last.min(first + at + TILE));
                counter.add(
                    simd,
                    Step { block, voters, offsets: &offsets[at], sums, ahead, largest: &mut later[at] },
                );
            }
        }
        for (at, (sums, out)) in sums.chunks_exact(counter.sum_count()).zip(out).enumerate() {
            elect(simd, counter, sums, [&offsets[at], &largest[at]], out);
        }
        std::mem::swap(&mut largest, &mut later);
    }
}

#[inline(always)]
fn find_largest<S: Simd>(
    simd: S,
    counter: &impl Counter,
    voters: Range<usize>,
    block: usize,
    largest: &mut Line,
) {
    for voter in voters {
        let own = &counter.emphasis(voter)[block];
        for lane in (0..BLOCK).step_by(width::<S>()) {
            store::<S>(larger::<S>(load(simd, largest, lane), load(simd, own, lane)), largest, lane);
        }
    }
}

#[inline(always)]
fn elect<S: Simd>(
    simd: S,
    counter: &impl Counter,
    sums: &[Line],
    [offsets, largest]: [&Line; 2],
    out: &mut [u8; BLOCK],
) {
    for (quad, out) in out.chunks_exact_mut(4 * width::<S>()).enumerate() {
        let mut elected = [S::u32s::splat(simd, 0); 4];
        for (vector, elected) in elected.iter_mut().enumerate() {
            let lane = (4 * quad + vector) * width::<S>();
            *elected = counter.elect(simd, sums, lane, load(simd, offsets, lane) + load(simd, largest, lane));
        }
        let [a, b, c, d] = elected;
        a.narrow(b).narrow(c.narrow(d)).store_slice(out);
    }
}

/// The larger of two emphases. They sort as their bits do, and integers have more execution units.
#[inline(always)]
pub(crate) fn larger<S: Simd>(a: Real<S>, b: Real<S>) -> Real<S> {
    a.bitcast::<S::i32s>().max(b.bitcast::<S::i32s>()).bitcast()
}
