//! The field that one route brings to many points at once: equation B4.
//!
//! Unfolded, a path is one straight ray through images of the sheets, so all but its length depends on its direction.

use fearless_simd::prelude::*;
use scrooge_kernels::lanes::{Cx, Real, power, splat};

use super::slab::Slabs;
use crate::trace::{Route, Step};
use crate::{Grid, Paths};

type Vector<S> = [Real<S>; 3];

#[inline(always)]
fn vector<S: Simd>(simd: S, [x, y, z]: [f32; 3]) -> Vector<S> {
    [splat(simd, x), splat(simd, y), splat(simd, z)]
}

#[inline(always)]
fn dot<S: Simd>(a: &Vector<S>, b: &Vector<S>) -> Real<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

#[inline(always)]
fn cross<S: Simd>(a: &Vector<S>, b: &Vector<S>) -> Vector<S> {
    [a[1].mul_sub(b[2], a[2] * b[1]), a[2].mul_sub(b[0], a[0] * b[2]), a[0].mul_sub(b[1], a[1] * b[0])]
}

/// The part of a complex field along a real vector.
#[inline(always)]
fn project<S: Simd>(field: &[Cx<S>; 3], onto: &Vector<S>) -> Cx<S> {
    Cx {
        re: dot::<S>(&[field[0].re, field[1].re, field[2].re], onto),
        im: dot::<S>(&[field[0].im, field[1].im, field[2].im], onto),
    }
}

/// An antenna's axis, and a direction square to it that stands in for a ray along the axis, which has no θ̂.
#[derive(Clone, Copy)]
struct Polarisation {
    up: [f32; 3],
    side: [f32; 3],
}

impl Polarisation {
    /// Of an upright antenna, in a frame whose axes point along `axes`.
    fn upright(axes: &[[f64; 3]; 3]) -> Self {
        Self { up: axes.map(|axis| axis[2] as f32), side: axes.map(|axis| axis[0] as f32) }
    }

    /// θ̂ for a ray of unit length, not to scale, and its squared length.
    #[inline(always)]
    fn of<S: Simd>(&self, simd: S, ray: &Vector<S>) -> (Vector<S>, Real<S>) {
        let (usual, spare) =
            (cross::<S>(ray, &vector(simd, self.up)), cross::<S>(ray, &vector(simd, self.side)));
        let on_axis = dot::<S>(&usual, &usual).simd_lt(1e-10);
        let across = [
            on_axis.select(spare[0], usual[0]),
            on_axis.select(spare[1], usual[1]),
            on_axis.select(spare[2], usual[2]),
        ];
        (cross::<S>(ray, &across), dot::<S>(&across, &across))
    }
}

/// A route at one frequency. Lengths are in wavelengths, along the grid's axes.
pub(super) struct Ray<'a> {
    /// From the antenna's image to the grid's first point.
    pub first: [f64; 3],
    pub pitch: [f64; 2],
    steps: &'a [Step],
    slabs: &'a Slabs,
    sent: Polarisation,
    taken: Polarisation,
    exponent: f32,
}

impl<'a> Ray<'a> {
    pub(super) fn new(paths: &'a Paths, route: &Route, slabs: &'a Slabs) -> Self {
        let Grid { frame, pitch, exponent, .. } = paths.grid;
        let of_element = Polarisation { up: [0.0, -1.0, 0.0], side: [1.0, 0.0, 0.0] };
        Self {
            first: route.image.map(|x| -x / slabs.wavelength()),
            pitch: pitch.map(|x| x / slabs.wavelength()),
            steps: &paths.steps[route.steps.clone()],
            slabs,
            sent: Polarisation::upright(&route.departure),
            taken: if exponent.is_some() { of_element } else { Polarisation::upright(&frame.axes) },
            exponent: exponent.unwrap_or(0.0) as f32,
        }
    }

    /// The wave at columns and rows without its e^(−jkL), in 1/m; and L in wavelengths, less a whole number.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, simd: S, cols: Real<S>, rows: Real<S>) -> (Cx<S>, Real<S>) {
        let ((cols_low, cols_high), (rows_low, rows_high)) = (cols.widen(), rows.widen());
        let (low, high) = (self.offset::<S>(cols_low, rows_low), self.offset::<S>(cols_high, rows_high));
        // A point may fall on the antenna itself, and then gets nothing.
        let length = low[2].narrow(high[2]);
        let inverse = length.simd_gt(1e-9).select(splat(simd, 1.0) / length, splat(simd, 0.0));
        let turns = (low[2] - low[2].round_ties_even()).narrow(high[2] - high[2].round_ties_even());
        let ray = [
            low[0].narrow(high[0]) * inverse,
            low[1].narrow(high[1]) * inverse,
            inverse * self.first[2] as f32,
        ];

        let ((sent, sent_square), (taken, taken_square)) =
            (self.sent.of(simd, &ray), self.taken.of(simd, &ray));
        let zero = splat(simd, 0.0);
        let mut field =
            [Cx { re: sent[0], im: zero }, Cx { re: sent[1], im: zero }, Cx { re: sent[2], im: zero }];
        for step in self.steps {
            let normal = vector(simd, step.normal);
            let cosine = dot::<S>(&ray, &normal).abs().max(1e-6);
            let [te, tm] = self.slabs.of_items[step.item as usize].coefficients(simd, cosine, step.reflects);
            // All of the field gets TM's factor, and its TE part the difference. At normal incidence there is none, so
            // it does no harm that the direction of TE is then unknown.
            let across = cross::<S>(&ray, &normal);
            let to_unit = splat(simd, 1.0) / dot::<S>(&across, &across).max(1e-12);
            let extra = te.minus(tm).times(project(&field, &across).scaled(to_unit));
            for axis in 0..3 {
                field[axis] = tm.times_plus(field[axis], extra.scaled(across[axis]));
            }
        }
        let mut size =
            inverse * (1.0 / self.slabs.wavelength()) as f32 / (sent_square * taken_square).max(1e-30).sqrt();
        if self.exponent != 0.0 {
            size *= power(simd, -ray[2], self.exponent);
        }
        (project(&field, &taken).scaled(size), turns)
    }

    /// How far points are from the image: across, down, and in all.
    #[inline(always)]
    fn offset<S: Simd>(&self, cols: S::f64s, rows: S::f64s) -> [S::f64s; 3] {
        let (across, down) = (cols * self.pitch[0] + self.first[0], rows * self.pitch[1] + self.first[1]);
        [across, down, (across * across + down * down + self.first[2] * self.first[2]).sqrt()]
    }
}
