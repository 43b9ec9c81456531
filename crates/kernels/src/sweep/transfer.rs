//! Between the elements' own order and the blocks that a sweep works on.

use fearless_simd::prelude::*;

use super::row::{BLOCK, EVEN, ODD, get, put};
use super::{Gamma, Grid, Output};
use crate::lanes::{Cx, Real, first_lanes, load_bytes, prefetch, width};

/// Up to this many elements, a grid's arrays stay in the cache from solve to solve.
const CACHED: usize = 40_000;

/// Two vectors of consecutive columns as the even columns and the odd.
#[inline(always)]
fn unzip<S: Simd>([left, right]: [Cx<S>; 2]) -> [Cx<S>; 2] {
    let (re, im) = (left.re.deinterleave(right.re), left.im.deinterleave(right.im));
    [Cx { re: re.0, im: im.0 }, Cx { re: re.1, im: im.1 }]
}

#[inline(always)]
fn zip<S: Simd>([even, odd]: [Cx<S>; 2]) -> [Cx<S>; 2] {
    let (re, im) = (even.re.interleave(odd.re), even.im.interleave(odd.im));
    [Cx { re: re.0, im: im.0 }, Cx { re: re.1, im: im.1 }]
}

pub(super) struct Transfer<S: Simd> {
    simd: S,
    weight: Cx<S>,
    /// Which of the columns in a row's last block are elements.
    tail: [Real<S>; 2],
    /// Whether it is worth asking for the next row early.
    is_large: bool,
}

impl<S: Simd> Transfer<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, grid: &Grid<'_>) -> Self {
        let in_last = (grid.cols - 1) % (2 * width::<S>()) + 1;
        Self {
            simd,
            weight: Cx::splat(simd, grid.weights.down),
            tail: [first_lanes(simd, in_last), first_lanes(simd, in_last.saturating_sub(width::<S>()))],
            is_large: grid.rows * grid.cols > CACHED,
        }
    }

    /// Prepares what is given of a row, and starts `own` from Γe if it is the first pass.
    #[inline(always)]
    pub(super) fn fetch(
        &self,
        grid: &Grid<'_>,
        row: usize,
        own: &mut [f32],
        given: &mut [f32],
        is_first: bool,
    ) {
        let (simd, block, end) = (self.simd, BLOCK * width::<S>(), (row + 1) * grid.cols);
        let mut at = row * grid.cols;
        for (own, given) in own.chunks_exact_mut(block).zip(given.chunks_exact_mut(2 * block)) {
            let right = end.min(at + width::<S>());
            let source = unzip([Cx::load(simd, grid.source, at), Cx::load(simd, grid.source, right)]);
            let mut gamma = [self.gamma(grid, at), self.gamma(grid, right)];
            if self.is_large {
                self.prefetch(grid.source, at + grid.cols);
                if let Gamma::Values(planes) = grid.gamma {
                    self.prefetch(planes, at + grid.cols);
                }
            }
            at += 2 * width::<S>();
            if at > end {
                gamma = [gamma[0].scaled(self.tail[0]), gamma[1].scaled(self.tail[1])];
            }
            let gamma = unzip(gamma);
            for half in [EVEN, ODD] {
                let uncoupled = gamma[half].times(source[half]);
                put(uncoupled, given, half);
                put(gamma[half].times(self.weight), &mut given[block..], half);
                if is_first {
                    put(uncoupled, own, half);
                }
            }
        }
    }

    #[inline(always)]
    fn gamma(&self, grid: &Grid<'_>, at: usize) -> Cx<S> {
        match grid.gamma {
            Gamma::Values(planes) => Cx::load(self.simd, planes, at),
            Gamma::Coded { codes, palette } => {
                Cx::load(self.simd, palette, 0).pick(self.simd, load_bytes(self.simd, codes, at))
            }
        }
    }

    /// Writes the results of a row whose last sweep left `radiated` and `gathered`.
    #[inline(always)]
    pub(super) fn export(
        &self,
        grid: &Grid<'_>,
        row: usize,
        [radiated, gathered]: [&[f32]; 2],
        output: &mut Output<'_>,
    ) {
        let Some(start) = row.checked_sub(output.first_row).map(|row| row * grid.cols) else { return };
        let first = row * grid.cols;
        self.write::<0>(radiated, grid.cols, &mut output.radiated, start, []);
        let source = [&grid.source[0][first..], &grid.source[1][first..]];
        match output.factor {
            None => self.write(gathered, grid.cols, &mut output.incident, start, [source]),
            Some([re, im]) => self.write(
                gathered,
                grid.cols,
                &mut output.incident,
                start,
                [source, [&re[first..], &im[first..]]],
            ),
        }
    }

    /// Writes a row in the order of its columns: as it is, or weighted and added to a source, or that times a factor.
    #[inline(always)]
    fn write<const INPUTS: usize>(
        &self,
        row: &[f32],
        cols: usize,
        [re, im]: &mut [&mut [f32]; 2],
        start: usize,
        inputs: [[&[f32]; 2]; INPUTS],
    ) {
        if start >= re.len() {
            return;
        }
        // What spills into the next row is overwritten when that row's turn comes.
        let (out, both) = ([&mut re[start..], &mut im[start..]], 2 * width::<S>());
        let len = out[0].len().min(cols.next_multiple_of(width::<S>()));
        let ([re, im], whole) = (out, len / both * both);
        let ((re, last_re), (im, last_im)) = (re[..len].split_at_mut(whole), im[..len].split_at_mut(whole));
        let (blocks, last) = row.split_at(2 * whole);
        let mut at = 0;
        for ((re, im), block) in
            re.chunks_exact_mut(both).zip(im.chunks_exact_mut(both)).zip(blocks.chunks_exact(2 * both))
        {
            let mut out = [re, im];
            if self.is_large {
                self.prefetch([out[0], out[1]], cols);
                if let Some(&factor) = inputs.get(1) {
                    self.prefetch(factor, at + cols);
                }
            }
            let [left, right] = zip([get(self.simd, block, EVEN), get(self.simd, block, ODD)]);
            self.result(left, inputs, at).store(&mut out, 0);
            self.result(right, inputs, at + width::<S>()).store(&mut out, width::<S>());
            at += both;
        }
        if whole < len {
            let rest = last_re.chunks_mut(width::<S>()).zip(last_im.chunks_mut(width::<S>()));
            for ((re, im), value) in rest.zip(zip([get(self.simd, last, EVEN), get(self.simd, last, ODD)])) {
                let value = self.result(value, inputs, at);
                re.copy_from_slice(&value.re.as_slice()[..re.len()]);
                im.copy_from_slice(&value.im.as_slice()[..im.len()]);
                at += width::<S>();
            }
        }
    }

    #[inline(always)]
    fn result<const INPUTS: usize>(
        &self,
        mut value: Cx<S>,
        inputs: [[&[f32]; 2]; INPUTS],
        at: usize,
    ) -> Cx<S> {
        if let Some(&source) = inputs.first() {
            value = self.weight.times_plus(value, Cx::load(self.simd, source, at));
        }
        if let Some(&factor) = inputs.get(1) {
            value = value.times(Cx::load(self.simd, factor, at));
        }
        value
    }

    /// A block's columns.
    #[inline(always)]
    fn prefetch(&self, planes: [&[f32]; 2], at: usize) {
        for plane in planes {
            prefetch(self.simd, plane, at);
            prefetch(self.simd, plane, at + width::<S>());
        }
    }
}
