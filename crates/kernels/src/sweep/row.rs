//! One row of a sweep.
//!
//! A row is kept in blocks of two vectors' columns: the even ones, then the odd. A column's neighbours in the row
//! are then one whole vector and one that is shifted by a lane, and the odd columns can use the new even ones.

use std::slice::ChunksExactMut;

use fearless_simd::prelude::*;

use super::Weights;
use crate::lanes::{Cx, Real, load, splat, store, width};

/// Four neighbours with one weight, four with two, or eight with three.
pub(super) const SQUARE: u8 = 0;
pub(super) const OBLONG: u8 = 1;
pub(super) const EIGHT: u8 = 2;

/// The vectors in a block: the even columns' real and imaginary parts, then the odd columns'.
pub(super) const BLOCK: usize = 4;
pub(super) const EVEN: usize = 0;
pub(super) const ODD: usize = 1;

#[inline(always)]
pub(super) fn get<S: Simd>(simd: S, block: &[f32], half: usize) -> Cx<S> {
    Cx {
        re: load(simd, block, 2 * half * width::<S>()),
        im: load(simd, block, (2 * half + 1) * width::<S>()),
    }
}

#[inline(always)]
pub(super) fn put<S: Simd>(value: Cx<S>, block: &mut [f32], half: usize) {
    store::<S>(value.re, block, 2 * half * width::<S>());
    store::<S>(value.im, block, (2 * half + 1) * width::<S>());
}

/// In each lane, the value from the lane before.
#[inline(always)]
fn from_left<S: Simd>(before: Cx<S>, here: Cx<S>) -> Cx<S> {
    match width::<S>() {
        4 => Cx { re: before.re.slide::<3>(here.re), im: before.im.slide::<3>(here.im) },
        8 => Cx { re: before.re.slide::<7>(here.re), im: before.im.slide::<7>(here.im) },
        _ => Cx { re: before.re.slide::<15>(here.re), im: before.im.slide::<15>(here.im) },
    }
}

#[inline(always)]
fn from_right<S: Simd>(here: Cx<S>, after: Cx<S>) -> Cx<S> {
    Cx { re: here.re.slide::<1>(after.re), im: here.im.slide::<1>(after.im) }
}

/// A row of the iterate between its neighbours. `given` has two blocks for each of theirs: Γe, then Γ · weight.
pub(super) struct Line<'a> {
    pub above: &'a [f32],
    pub own: &'a mut [f32],
    pub below: &'a [f32],
    pub given: &'a [f32],
}

/// A block whose even columns are done, and whose odd ones wait for the next block.
struct Halfway<'a, S: Simd> {
    own: &'a mut [f32],
    given: &'a [f32],
    even: Update<S>,
    /// What each half sends to the columns beside it.
    sideways: [Cx<S>; 2],
    odd_vertical: Cx<S>,
}

/// What a sweep does to a vector of elements.
#[derive(Clone, Copy)]
pub(super) struct Update<S: Simd> {
    /// The neighbours' waves, before the weight.
    gathered: Cx<S>,
    before: Cx<S>,
    radiated: Cx<S>,
}

/// A grid's constants, in vectors.
pub(super) struct Stencil<S: Simd> {
    simd: S,
    across: Cx<S>,
    diagonal: Cx<S>,
}

impl<S: Simd> Stencil<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, weights: Weights) -> Self {
        Self {
            simd,
            across: Cx::splat(simd, weights.across_over_down),
            diagonal: Cx::splat(simd, weights.diagonal_over_down),
        }
    }

    #[inline(always)]
    pub(super) fn relax<const SHAPE: u8>(&self, line: Line<'_>, watcher: &mut impl Watcher<S>) {
        let (block, zero) = (BLOCK * width::<S>(), Cx::zero(self.simd));
        let (first, own) = line.own.split_at_mut(block);
        let mut here = self.begin::<SHAPE>([line.above, line.below, line.given], first, zero);
        let beside = line.above[block..].chunks_exact(block).zip(line.below[block..].chunks_exact(block));
        let rest = line.given[2 * block..].chunks_exact(2 * block).zip(own.chunks_exact_mut(block));
        for ((above, below), (given, own)) in beside.zip(rest) {
            let after = self.begin::<SHAPE>([above, below, given], own, here.sideways[ODD]);
            self.finish(here, after.sideways[EVEN], watcher);
            here = after;
        }
        self.finish(here, zero, watcher);
    }

    #[inline(always)]
    fn begin<'a, const SHAPE: u8>(
        &self,
        [above, below, given]: [&'a [f32]; 3],
        own: &'a mut [f32],
        odd_before: Cx<S>,
    ) -> Halfway<'a, S> {
        let even_vertical = get(self.simd, above, EVEN).plus(get(self.simd, below, EVEN));
        let odd_vertical = get(self.simd, above, ODD).plus(get(self.simd, below, ODD));
        let from_odd = self.sideways::<SHAPE>(get(self.simd, own, ODD), odd_vertical);
        let gathered = from_odd.plus(from_left(odd_before, from_odd)).plus(even_vertical);
        let even = self.update(gathered, own, given, EVEN);
        let sideways = [self.sideways::<SHAPE>(even.radiated, even_vertical), from_odd];
        Halfway { own, given, even, sideways, odd_vertical }
    }

    #[inline(always)]
    fn finish(&self, here: Halfway<'_, S>, even_after: Cx<S>, watcher: &mut impl Watcher<S>) {
        let from_even = here.sideways[EVEN];
        let gathered = here.odd_vertical.plus(from_even).plus(from_right(from_even, even_after));
        watcher.see([here.even, self.update(gathered, here.own, here.given, ODD)]);
    }

    #[inline(always)]
    fn sideways<const SHAPE: u8>(&self, radiated: Cx<S>, vertical: Cx<S>) -> Cx<S> {
        match SHAPE {
            SQUARE => radiated,
            OBLONG => self.across.times(radiated),
            _ => self.across.times_plus(radiated, self.diagonal.times(vertical)),
        }
    }

    #[inline(always)]
    fn update(&self, gathered: Cx<S>, own: &mut [f32], given: &[f32], half: usize) -> Update<S> {
        let gain = get(self.simd, &given[BLOCK * width::<S>()..], half);
        let (before, radiated) =
            (get(self.simd, own, half), gain.times_plus(gathered, get(self.simd, given, half)));
        put(radiated, own, half);
        Update { gathered, before, radiated }
    }
}

/// Sees each block of a row in turn; `()` does not.
pub(super) trait Watcher<S: Simd> {
    fn see(&mut self, halves: [Update<S>; 2]);
}

impl<S: Simd> Watcher<S> for () {
    #[inline(always)]
    fn see(&mut self, _: [Update<S>; 2]) {}
}

/// Keeps what each element of a row gathered, and adds up the squares of the row's change and of its size.
pub(super) struct Record<'a, S: Simd> {
    gathered: ChunksExactMut<'a, f32>,
    pub change: Real<S>,
    pub size: Real<S>,
}

impl<'a, S: Simd> Record<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, gathered: &'a mut [f32]) -> Self {
        let zero = splat(simd, 0.0);
        Self { gathered: gathered.chunks_exact_mut(BLOCK * width::<S>()), change: zero, size: zero }
    }
}

impl<S: Simd> Watcher<S> for Record<'_, S> {
    #[inline(always)]
    fn see(&mut self, [even, odd]: [Update<S>; 2]) {
        self.change +=
            even.radiated.minus(even.before).norm_sqr() + odd.radiated.minus(odd.before).norm_sqr();
        self.size += even.radiated.norm_sqr() + odd.radiated.norm_sqr();
        if let Some(block) = self.gathered.next() {
            put(even.gathered, block, EVEN);
            put(odd.gathered, block, ODD);
        }
    }
}
