//! A panel's field at many pixels, by fast physical optics (after A. Boag).
//!
//! The panel is cut into tiles. With the wave from its centre taken out, a tile's field changes slowly from pixel to pixel,
//! and the more slowly the smaller the tile looks. So it is summed only at a few Chebyshev nodes of each patch of pixels,
//! and interpolated. Near a tile, patches are halved until that holds again or the nodes are the pixels themselves.
//!
//! Lengths are in wavelengths, along the panel's own axes: across, down, and out of its front.

mod nodes;
mod plan;
mod sums;

use std::ops::Range;

use self::nodes::NodeSets;
use self::plan::{Patch, Tile};
use crate::vector::along;
use crate::wave::View;
use crate::{Backend, Interrupt, Phasors, Result, WIDEST};

type Vector = [f64; 3];

/// With fewer elements, a panel is as quick to sum.
const FEWEST_ELEMENTS: usize = 64;
/// A narrower lobe changes too quickly for the nodes.
const NARROWEST_LOBE: f64 = 2.0;
/// A tile has at most so many elements along a side, and spans at most so many wavelengths, which single precision holds
/// to a few millionths of a radian.
const TILE_ELEMENTS: usize = 16;
const TILE_SPAN: f64 = 8.0;
/// Tiles in one thread's piece of work.
const GROUP: usize = 16;

/// A panel before a plane of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Aperture {
    /// From the plane's first pixel.
    view: View,
    /// From one column of pixels to the next, and from one row to the next.
    steps: [Vector; 2],
    exponent: f64,
    /// How many tiles there are across and down.
    tiles: [usize; 2],
}

impl Aperture {
    /// `views` are from the plane's first pixel, the last of its first row, and the first of its last row. `pixels`
    /// counts its columns and rows. `None` if the panel is better summed element by element.
    pub fn new(views: [View; 3], pixels: [usize; 2], exponent: f64) -> Option<Self> {
        let (view, place) = (views[0], |view: View| [view.foot[0], view.foot[1], view.height]);
        let step = |axis: usize| {
            along(place(views[axis + 1]), -1.0, place(view)).map(|x| x / (pixels[axis] - 1).max(1) as f64)
        };
        let sides = view.pitch.map(|pitch| TILE_ELEMENTS.min((TILE_SPAN / pitch) as usize));
        let pays = view.rows * view.cols >= FEWEST_ELEMENTS && sides.iter().all(|&side| side >= 4);
        (pays && exponent <= NARROWEST_LOBE).then(|| Self {
            view,
            steps: [step(0), step(1)],
            exponent,
            tiles: [view.cols.div_ceil(sides[0]), view.rows.div_ceil(sides[1])],
        })
    }

    /// How many parts [`Self::field`] comes in.
    pub fn part_count(&self) -> usize {
        (self.tiles[0] * self.tiles[1]).div_ceil(GROUP)
    }

    /// One part of Σ weight · e^(2πjr)/r · cos^exponent, at a block of pixels given by its columns and rows, row by row.
    /// The panel's first element is `start` among the weights.
    pub fn field(
        &self,
        backend: Backend,
        weights: &Phasors,
        start: usize,
        part: usize,
        block: [Range<usize>; 2],
    ) -> Result<Phasors> {
        let (first, size) = (block.clone().map(|range| range.start), block.clone().map(|range| range.len()));
        let stride = size[0].next_multiple_of(WIDEST);
        let (mut padded, mut node_sets, mut patches) =
            (Phasors::zeros(stride * size[1]), NodeSets::default(), Vec::new());
        for index in (part * GROUP..self.tiles[0] * self.tiles[1]).take(GROUP) {
            Interrupt::check()?;
            let tile = self.tile(index, first);
            patches.clear();
            tile.plan(Patch { first: [0; 2], size }, &mut patches);
            let own = tile.elements[1]
                .clone()
                .flat_map(|row| tile.elements[0].clone().map(move |col| start + row * self.view.cols + col));
            let own: Vec<_> = own.map(|element| [weights.re[element], weights.im[element]]).collect();
            for (patch, counts) in &patches {
                let nodes = [0, 1].map(|axis| node_sets.get(counts[axis], patch.size[axis]));
                let job = sums::Job {
                    tile: &tile,
                    weights: &own,
                    exponent: self.exponent as f32,
                    patch,
                    nodes: [&nodes[0], &nodes[1]],
                };
                job.add(backend, &mut padded, stride);
            }
        }
        let mut field = Phasors::dirty(size[0] * size[1]);
        for (to, from) in [(&mut field.re, &padded.re), (&mut field.im, &padded.im)] {
            to.chunks_mut(size[0])
                .zip(from.chunks(stride))
                .for_each(|(to, from)| to.copy_from_slice(&from[..size[0]]));
        }
        Ok(field)
    }

    /// With the pixels counted from `first`.
    fn tile(&self, index: usize, first: [usize; 2]) -> Tile {
        let View { rows, cols, pitch, foot, height } = self.view;
        let share = |nth: usize, tiles: usize, count: usize| nth * count / tiles..(nth + 1) * count / tiles;
        let elements = [
            share(index % self.tiles[0], self.tiles[0], cols),
            share(index / self.tiles[0], self.tiles[1], rows),
        ];
        let center =
            [0, 1].map(|axis| (elements[axis].start + elements[axis].end - 1) as f64 / 2.0 * pitch[axis]);
        let origin = [foot[0] - center[0], foot[1] - center[1], height];
        let origin = along(along(origin, first[0] as f64, self.steps[0]), first[1] as f64, self.steps[1]);
        Tile { elements, pitch, origin, steps: self.steps }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    /// Of the whole map from the sum in double precision, over its root mean square, at the worst of every seventh pixel.
    fn worst_error(backend: Backend, views: [View; 3], pixels: [usize; 2], exponent: f64) -> f64 {
        let (aperture, View { rows, cols, pitch, .. }) =
            (Aperture::new(views, pixels, exponent).unwrap(), views[0]);
        let (weights, block) = (crate::noise(3 + rows * cols, 5), [3..pixels[0], 2..pixels[1]]);
        let parts: Vec<_> = (0..aperture.part_count())
            .map(|part| aperture.field(backend, &weights, 3, part, block.clone()).unwrap())
            .collect();
        let (mut worst, mut squares) = (0.0f64, Vec::new());
        for index in (0..parts[0].len()).step_by(7) {
            let shares = [(3 + index % block[0].len(), 0), (2 + index / block[0].len(), 1)]
                .map(|(at, axis)| at as f64 / (pixels[axis] - 1) as f64);
            let place = |of: fn(&View) -> f64| {
                of(&views[0])
                    + shares[0] * (of(&views[1]) - of(&views[0]))
                    + shares[1] * (of(&views[2]) - of(&views[0]))
            };
            let (x, y, z) =
                (place(|view| view.foot[0]), place(|view| view.foot[1]), place(|view| view.height));
            let wave = |element: usize| {
                let r = (x - (element % cols) as f64 * pitch[0])
                    .hypot(y - (element / cols) as f64 * pitch[1])
                    .hypot(z);
                weights.get(3 + element)
                    * Complex64::from_polar((z / r).powf(exponent) / r, std::f64::consts::TAU * r.fract())
            };
            let truth: Complex64 = (0..rows * cols).filter(|_| z > 1e-9).map(wave).sum();
            let error = (parts.iter().map(|part| part.get(index)).sum::<Complex64>() - truth).norm();
            assert!(error.is_finite());
            // Beside an element the field is far above its mean, and single precision is relative.
            worst = worst.max(error - 1e-5 * truth.norm());
            squares.push(truth.norm_sqr());
        }
        worst / (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    }

    #[test]
    fn every_back_end_matches_the_sum_on_planes_of_every_slant_and_range() {
        // The first pixel and the two far corners; the pitch; the exponent.
        let cases = [
            ([[-3.0, 4.1, 0.05], [20.0, 4.1, 0.05], [-3.0, 4.1, 19.0]], [0.25, 0.25], 0.0),
            ([[-8.0, -6.0, 5.0], [22.0, -6.0, 5.0], [-8.0, 17.0, 5.0]], [0.25, 0.4], 0.5),
            ([[-8.0, -6.0, 0.4], [12.0, -6.0, 0.4], [-8.0, 17.0, 0.4]], [0.5, 0.5], 1.0),
            ([[-20.0, 0.0, -10.0], [20.0, 0.0, 20.0], [-35.0, 30.0, 10.0]], [0.5, 0.3], 2.0),
            ([[-900.0, 40.0, 300.0], [700.0, 40.0, 300.0], [-900.0, 40.0, 2000.0]], [1.0, 0.5], 0.5),
            ([[1e6, -3e5, 2e6], [1.3e6, -3e5, 2.4e6], [1e6, 4e5, 2e6]], [2.0, 0.1], 1.3),
            // With pixels on the elements themselves.
            ([[0.0, 0.0, -1.0], [37.0, 0.0, -1.0], [0.0, 0.0, 29.0]], [0.5, 0.5], 2.0),
        ];
        for (corners, pitch, exponent) in cases {
            let views =
                corners.map(|[x, y, height]| View { rows: 21, cols: 35, pitch, foot: [x, y], height });
            for backend in Backend::available() {
                // The kernels' sine is good to 7e-6, twice over, and this is the worst of some 1,300 pixels.
                let error = worst_error(backend, views, [75, 121], exponent);
                assert!(error < 3e-5, "{backend}, {corners:?}: {error:e}");
            }
        }
    }
}
