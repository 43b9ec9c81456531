//! One tile's field on one patch: the sums at the nodes, and their way to the pixels.

use fearless_simd::prelude::*;

use super::nodes::Nodes;
use super::plan::{Patch, Tile};
use crate::lanes::{Cx, Real, load, power, splat, width};
use crate::{Backend, Phasors, WIDEST, on_backend};

/// The exponents that need no general power.
const FLAT: u8 = 0;
const ROOT: u8 = 1;
const ANY: u8 = 2;

pub(super) struct Job<'a> {
    pub tile: &'a Tile,
    /// Of the tile's elements, row by row: real and imaginary part.
    pub weights: &'a [[f32; 2]],
    pub exponent: f32,
    pub patch: &'a Patch,
    /// Along a row, and down a column.
    pub nodes: [&'a Nodes; 2],
}

impl Job<'_> {
    /// Adds to `field`, whose rows of pixels are `stride` apart.
    pub(super) fn add(&self, backend: Backend, field: &mut Phasors, stride: usize) {
        on_backend!(backend, simd => {
            let sums = match self.exponent {
                0.0 => self.at_nodes::<_, FLAT>(simd),
                0.5 => self.at_nodes::<_, ROOT>(simd),
                _ => self.at_nodes::<_, ANY>(simd),
            };
            self.to_pixels(simd, &self.along_rows(simd, &sums), field, stride);
        });
    }

    /// Σ weight · e^(2πj(r − R)) · (R/r)^(1 + exponent) at each node, row by row, where R is its range from the tile's centre.
    #[inline(always)]
    fn at_nodes<S: Simd, const LOBE: u8>(&self, simd: S) -> Phasors {
        let ([across, down], tile) = (self.nodes.map(|nodes| &nodes.places), self.tile);
        let count = across.len() * down.len();
        let mut places = [(); 3].map(|()| vec![1.0; count.next_multiple_of(WIDEST)]);
        for (index, (row, col)) in
            down.iter().flat_map(|row| across.iter().map(move |col| (row, col))).enumerate()
        {
            let place = tile.pixel([self.patch.first[0] as f64 + col, self.patch.first[1] as f64 + row]);
            (0..3).for_each(|axis| places[axis][index] = place[axis] as f32);
        }
        let offsets = |axis: usize| -> Vec<f32> {
            (0..tile.elements[axis].len())
                .map(|step| (step as f64 * tile.pitch[axis] - tile.half_size()[axis]) as f32)
                .collect()
        };
        let (cols, rows, mut sums) = (offsets(0), offsets(1), Phasors::dirty(count));
        for at in (0..count).step_by(width::<S>()) {
            let (x, y, z) =
                (load(simd, &places[0], at), load(simd, &places[1], at), load(simd, &places[2], at));
            // A pixel may fall on an element, where it is later left out.
            let height_squared = (z * z).max(1e-18);
            let (range, mut sum) = (x.mul_add(x, y.mul_add(y, height_squared)).sqrt(), Cx::zero(simd));
            for (&row, weights) in rows.iter().zip(self.weights.chunks_exact(cols.len())) {
                let down = y - row;
                let (row_square, row_excess) = (down.mul_add(down, height_squared), (down + y) * -row);
                for (&col, &[re, im]) in cols.iter().zip(weights) {
                    // r − R = (r² − R²)/(r + R) needs only single precision, at any range.
                    let across = x - col;
                    let (distance, excess) =
                        (across.mul_add(across, row_square).sqrt(), (across + x).mul_add(-col, row_excess));
                    let both = distance + range;
                    let inverse = splat(simd, 1.0) / (distance * both);
                    let ratio = range * both * inverse;
                    let size = match LOBE {
                        FLAT => ratio,
                        ROOT => ratio * ratio.sqrt(),
                        _ => power(simd, ratio, 1.0 + self.exponent),
                    };
                    let weight = Cx { re: splat(simd, re), im: splat(simd, im) };
                    sum = Cx::from_turns(simd, size, excess * distance * inverse).times_plus(weight, sum);
                }
            }
            sum.store(&mut sums.planes_mut(0), at);
        }
        sums.clear_padding();
        sums
    }

    /// For each row of nodes, the sums at every column of pixels.
    #[inline(always)]
    fn along_rows<S: Simd>(&self, simd: S, sums: &Phasors) -> Phasors {
        let (across, count) = (self.nodes[0], self.nodes[0].places.len());
        let mut rows = Phasors::dirty(self.nodes[1].places.len() * across.stride);
        for (row, (re, im)) in sums.re.chunks_exact(count).zip(sums.im.chunks_exact(count)).enumerate() {
            for col in (0..across.stride).step_by(width::<S>()) {
                let mut value = Cx::<S>::zero(simd);
                for ((&re, &im), weights) in re.iter().zip(im).zip(across.weights.chunks_exact(across.stride))
                {
                    let weight = load(simd, weights, col);
                    value = Cx { re: weight.mul_add(re, value.re), im: weight.mul_add(im, value.im) };
                }
                value.store(&mut rows.planes_mut(0), row * across.stride + col);
            }
        }
        rows
    }

    /// Interpolates down the columns, and puts the centre's wave back.
    #[inline(always)]
    fn to_pixels<S: Simd>(&self, simd: S, rows: &Phasors, field: &mut Phasors, stride: usize) {
        let (Patch { first, size }, [across, down], mut field) =
            (*self.patch, self.nodes, field.planes_mut(0));
        let mut column = Vec::with_capacity(down.places.len());
        for col in (0..size[0]).step_by(width::<S>()) {
            column.clear();
            for node in 0..down.places.len() {
                column.push(Cx::<S>::load(simd, rows.planes(0), node * across.stride + col));
            }
            for row in 0..size[1] {
                let mut slow = Cx::<S>::zero(simd);
                for (value, weights) in column.iter().zip(down.weights.chunks_exact(down.stride)) {
                    slow = Cx {
                        re: value.re.mul_add(weights[row], slow.re),
                        im: value.im.mul_add(weights[row], slow.im),
                    };
                }
                let (at, wave) = (
                    (first[1] + row) * stride + first[0] + col,
                    self.central_wave(simd, [first[0] + col, first[1] + row]),
                );
                slow.times_plus(wave, Cx::load(simd, [&*field[0], &*field[1]], at)).store(&mut field, at);
            }
        }
    }

    /// e^(2πjR)/R · cos^exponent for a vector of pixels in a row; 0 behind the panel and in its plane.
    #[inline(always)]
    fn central_wave<S: Simd>(&self, simd: S, [col, row]: [usize; 2]) -> Cx<S> {
        let (start, step) = (self.tile.pixel([col as f64, row as f64]), self.tile.steps[0]);
        let lanes = S::f64s::from_fn(simd, |lane| lane as f64);
        let ([low_range, low_height], [high_range, high_height]) = (
            range_and_height::<S>(start, step, lanes),
            range_and_height::<S>(start, step, lanes + S::f64s::LEN as f64),
        );
        let turns =
            (low_range - low_range.round_ties_even()).narrow(high_range - high_range.round_ties_even());
        let (inverse, height): (Real<S>, Real<S>) =
            (splat(simd, 1.0) / low_range.narrow(high_range), low_height.narrow(high_height));
        let size = match self.exponent {
            0.0 => inverse,
            0.5 => inverse * (height * inverse).sqrt(),
            exponent => inverse * power(simd, height * inverse, exponent),
        };
        Cx::from_turns(simd, height.simd_gt(1e-9).select(size, splat(simd, 0.0)), turns)
    }
}

#[inline(always)]
fn range_and_height<S: Simd>(start: [f64; 3], step: [f64; 3], steps: S::f64s) -> [S::f64s; 2] {
    let (x, y, z) = (steps * step[0] + start[0], steps * step[1] + start[1], steps * step[2] + start[2]);
    [x.mul_add(x, y.mul_add(y, z * z)).sqrt(), z]
}
