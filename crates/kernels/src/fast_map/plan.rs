//! Into which patches a tile cuts the pixels, and how many nodes each needs.

use std::f64::consts::TAU;
use std::ops::Range;

use super::Vector;
use crate::WIDEST;
use crate::vector::{along, dot, minus, norm};

/// The logarithm of the accuracy that is sought for the wave from a tile's corner. Most elements' waves are far smoother.
const ACCURACY: f64 = 11.0;
/// A patch of this many rows, and one vector of columns, is not halved.
const FEWEST_ROWS: usize = 8;

/// A rectangle of elements. Places are from its centre.
pub(super) struct Tile {
    /// Columns, then rows.
    pub elements: [Range<usize>; 2],
    pub pitch: [f64; 2],
    /// Of the first pixel.
    pub origin: Vector,
    pub steps: [Vector; 2],
}

/// A rectangle of pixels, by column and row. It starts at a whole vector of columns.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub first: [usize; 2],
    pub size: [usize; 2],
}

/// A patch with its numbers of nodes along a row and down a column.
pub(super) type Planned = (Patch, [usize; 2]);

impl Patch {
    /// Cut across whichever side is longer, where pixels are `lengths` apart.
    fn halves(self, lengths: [f64; 2]) -> Option<[Self; 2]> {
        let axes = (0..2).filter(|&axis| self.size[axis] > [WIDEST, FEWEST_ROWS][axis]);
        let length = |&axis: &usize| self.size[axis] as f64 * lengths[axis];
        let axis = axes.max_by(|a, b| length(a).total_cmp(&length(b)))?;
        let (mut low, mut high) = (self, self);
        low.size[axis] = self.size[axis].div_ceil(2).next_multiple_of([WIDEST, 1][axis]);
        (high.first[axis], high.size[axis]) =
            (self.first[axis] + low.size[axis], self.size[axis] - low.size[axis]);
        Some([low, high])
    }
}

impl Tile {
    pub(super) fn pixel(&self, [col, row]: [f64; 2]) -> Vector {
        along(along(self.origin, col, self.steps[0]), row, self.steps[1])
    }

    /// From its centre to its last element, across and down.
    pub(super) fn half_size(&self) -> [f64; 2] {
        [0, 1].map(|axis| (self.elements[axis].len() - 1) as f64 / 2.0 * self.pitch[axis])
    }

    /// Adds the patches that cover what the tile reaches of `whole`.
    pub(super) fn plan(&self, whole: Patch, patches: &mut Vec<Planned>) {
        if let Some(counts) = self.node_counts(whole) {
            self.refine((whole, counts), patches);
        }
    }

    fn refine(&self, whole @ (patch, counts): Planned, patches: &mut Vec<Planned>) {
        let Some(halves) = patch.halves(self.steps.map(norm)) else { return patches.push(whole) };
        let halves = halves.map(|half| Some((half, self.node_counts(half)?)));
        // Where a side cannot be interpolated at all, it may take several halvings to gain anything.
        let is_stuck = (0..2).any(|axis| counts[axis] == patch.size[axis] && counts[axis] > WIDEST);
        if is_stuck || halves.iter().flatten().map(|&half| self.cost(half)).sum::<f64>() < self.cost(whole) {
            halves.into_iter().flatten().for_each(|half| self.refine(half, patches));
        } else {
            patches.push(whole);
        }
    }

    /// In waves from one element to one point.
    fn cost(&self, (Patch { size: [cols, rows], .. }, [across, down]): Planned) -> f64 {
        let sums = across * down * self.elements[0].len() * self.elements[1].len();
        (sums + 2 * cols * rows) as f64 + (cols * down * (across + rows)) as f64 / 10.0
    }

    /// `None` if all of the patch is behind the panel.
    fn node_counts(&self, Patch { first, size }: Patch) -> Option<[usize; 2]> {
        let reach = size.map(|count| (count - 1) as f64 / 2.0);
        let middle = self.pixel([0, 1].map(|axis| first[axis] as f64 + reach[axis]));
        let sides = [0, 1].map(|axis| self.steps[axis].map(|x| x * reach[axis]));
        let extent = |axis: usize| sides[0][axis].abs() + sides[1][axis].abs();
        if middle[2] + extent(2) <= 0.0 {
            return None;
        }
        let at = |[s, t]: [f64; 2]| along(along(middle, s, sides[0]), t, sides[1]);
        let nearest =
            sides.map(|side| (-dot(middle, side) / dot(side, side).max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0));

        // Two lower bounds of the distance between the two rectangles: by boxes around them, and by a ball around the tile.
        let [width, height] = self.half_size();
        let gaps =
            [0, 1, 2].map(|axis| (middle[axis].abs() - extent(axis) - [width, height, 0.0][axis]).max(0.0));
        let distance = norm(gaps).max(norm(at(nearest)) - width.hypot(height));
        if distance <= 0.0 {
            return Some(size);
        }

        // How far the phase from a corner turns against the centre's, from the patch's middle to its side.
        let (mut turns, direction) = ([0.0f64; 2], |ray: Vector| ray.map(|x| x / dot(ray, ray).sqrt()));
        for point in
            [-1.0, nearest[0], 1.0].into_iter().flat_map(|s| [-1.0, nearest[1], 1.0].map(|t| at([s, t])))
        {
            let central = direction(point);
            for corner in [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]]
                .map(|[x, y]| [x * width, y * height, 0.0])
            {
                let apart = minus(direction(minus(point, corner)), central);
                turns = [0, 1].map(|axis| turns[axis].max(TAU * dot(apart, sides[axis]).abs()));
            }
        }
        Some([0, 1].map(|axis| nodes_for(turns[axis], distance / norm(sides[axis])).min(size[axis])))
    }
}

/// The Chebyshev nodes on [−1, 1] for a wave of at most `radians` for each unit, whose source is `clearance` away.
///
/// The error is the wave's largest size on an ellipse around the interval, over the ellipse's size to the power of the
/// nodes (Bernstein). This takes the best of a few ellipses that keep clear of the source.
fn nodes_for(radians: f64, clearance: f64) -> usize {
    let on_ellipse = |half_width: f64| {
        let growth = radians * half_width / (1.0 - (half_width / clearance).powi(2)).sqrt();
        (growth + ACCURACY) / half_width.asinh()
    };
    let widest = (0.85 * clearance).min(16.0 / radians.max(0.01));
    [1.0, 0.7, 0.45].map(|share| on_ellipse(share * widest)).into_iter().fold(f64::MAX, f64::min).ceil()
        as usize
}
