//! A bounding volume hierarchy: which of many boxes a thick ray touches.

use std::array::from_fn;

use crate::Point;

/// Under this many boxes, trying them all is quicker than a tree.
const FEW: usize = 48;
const LEAF: usize = 4;
/// The most levels. From half of it on, nodes are split in the middle, which is enough for 2³² boxes.
const DEPTH: usize = 64;

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };

    pub(crate) fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(Self { min: point, max: point }))
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            min: from_fn(|i| least(self.min[i], other.min[i])),
            max: from_fn(|i| most(self.max[i], other.max[i])),
        }
    }

    pub(crate) fn center(&self) -> Point {
        from_fn(|i| (self.min[i] + self.max[i]) / 2.0)
    }

    pub(crate) fn half_size(&self) -> Point {
        from_fn(|i| (self.max[i] - self.min[i]) / 2.0)
    }

    fn area(&self) -> f64 {
        let [x, y, z] = self.half_size();
        x * y + y * z + z * x
    }
}

/// One instruction each, which `f64::min` and `f64::max` are not, since they look out for NaN.
#[inline]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// A box of half the size `margin` that moves from `start` by a multiple of `step`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    start: Point,
    inverse_step: Point,
    margin: Point,
}

impl Sweep {
    #[inline]
    pub(crate) fn new(start: Point, step: Point, margin: Point) -> Self {
        // Walls have no thickness, so their boxes need some against rounding.
        Self { start, inverse_step: step.map(|x| 1.0 / (x + 1e-100)), margin: margin.map(|x| x + 1e-6) }
    }

    /// Whether it touches `bounds` within `steps` steps.
    #[inline]
    pub(crate) fn touches(&self, bounds: &Bounds, steps: f64) -> bool {
        let (mut enters, mut leaves) = (0.0, steps);
        for i in 0..3 {
            let low = (bounds.min[i] - self.margin[i] - self.start[i]) * self.inverse_step[i];
            let high = (bounds.max[i] + self.margin[i] - self.start[i]) * self.inverse_step[i];
            (enters, leaves) = (most(enters, least(low, high)), least(leaves, most(low, high)));
        }
        enters <= leaves
    }
}

#[derive(Debug)]
enum Contents {
    /// A range of `Bvh::items`.
    Leaf(u32, u32),
    /// The next node, and another that lies further along the axis.
    Split { axis: u8, second: u32 },
}

#[derive(Debug)]
pub(crate) struct Bvh {
    nodes: Vec<(Bounds, Contents)>,
    items: Vec<u32>,
}

impl Bvh {
    pub(crate) fn new(boxes: &[Bounds]) -> Self {
        let mut tree = Self { nodes: Vec::new(), items: (0..boxes.len() as u32).collect() };
        tree.grow(boxes, 0, boxes.len(), 0);
        tree
    }

    fn grow(&mut self, boxes: &[Bounds], start: usize, end: usize, depth: usize) {
        let (items, node) = (&mut self.items[start..end], self.nodes.len());
        let bounds = items.iter().fold(Bounds::EMPTY, |all, &item| all.union(boxes[item as usize]));
        self.nodes.push((bounds, Contents::Leaf(start as u32, end as u32)));
        if items.len() <= LEAF || boxes.len() <= FEW {
            return;
        }
        let center = |item: &u32| boxes[*item as usize].center();
        let spread = Bounds::of(items.iter().map(center)).half_size();
        let axis = (0..3).max_by(|&a, &b| spread[a].total_cmp(&spread[b])).unwrap_or(0);
        items.sort_by(|a, b| center(a)[axis].total_cmp(&center(b)[axis]));
        let middle = start + if depth < DEPTH / 2 { cheapest_split(boxes, items) } else { items.len() / 2 };
        self.grow(boxes, start, middle, depth + 1);
        self.nodes[node].1 = Contents::Split { axis: axis as u8, second: self.nodes.len() as u32 };
        self.grow(boxes, middle, end, depth + 1);
    }

    /// Shows `visit` the boxes that `sweep` may touch within `steps`, roughly in order. It answers with the number of
    /// steps that are still of interest.
    #[inline]
    pub(crate) fn visit(&self, sweep: &Sweep, mut steps: f64, mut visit: impl FnMut(usize) -> f64) {
        let (mut pending, mut count) = ([0u32; DEPTH], 1);
        while count > 0 {
            count -= 1;
            let node = pending[count];
            match self.nodes[node as usize] {
                (ref bounds, _) if !sweep.touches(bounds, steps) => {}
                (_, Contents::Leaf(start, end)) => {
                    self.items[start as usize..end as usize]
                        .iter()
                        .for_each(|&item| steps = visit(item as usize));
                }
                (_, Contents::Split { axis, second }) => {
                    let forward = sweep.inverse_step[axis as usize] > 0.0;
                    [pending[count], pending[count + 1]] =
                        if forward { [second, node + 1] } else { [node + 1, second] };
                    count += 2;
                }
            }
        }
    }
}

/// How many of the sorted `items` go to the first child, by the surface area heuristic.
fn cheapest_split(boxes: &[Bounds], items: &[u32]) -> usize {
    let costs = |items: &mut dyn Iterator<Item = &u32>| {
        let mut all = Bounds::EMPTY;
        let cost = |(index, &item): (usize, &u32)| {
            all = all.union(boxes[item as usize]);
            all.area() * (index + 1) as f64
        };
        items.enumerate().map(cost).collect::<Vec<_>>()
    };
    let (first, second) = (costs(&mut items.iter()), costs(&mut items.iter().rev()));
    let cost = |count: usize| first[count - 1] + second[items.len() - count - 1];
    (1..items.len()).fold(items.len() / 2, |best, count| if cost(count) < cost(best) { count } else { best })
}
