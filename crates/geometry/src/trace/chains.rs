//! Sequences of mirrors, stored as a tree of a source's images.

use scrooge_kernels::vector::minus;

use crate::Point;
use crate::model::Model;
use crate::model::bvh::Sweep;

/// A ball that holds every point at which rays start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source {
    pub center: Point,
    pub radius: f64,
    /// For a panel, the side to which rays leave.
    pub facing: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// Of the source's centre.
    pub image: Point,
    pub mirror: u32,
    pub parent: u32,
}

/// Node 0 is the source itself. Every other is its parent, seen in one more mirror.
#[derive(Debug)]
pub(super) struct Chains {
    pub source: Source,
    pub nodes: Vec<Node>,
}

impl Chains {
    pub(super) fn new(source: Source) -> Self {
        Self { source, nodes: vec![Node { image: source.center, mirror: u32::MAX, parent: 0 }] }
    }

    pub(super) fn add(&mut self, model: &Model, parent: u32, mirror: u32) -> u32 {
        let image = model.mirrors[mirror as usize].plane.mirror(self.nodes[parent as usize].image);
        self.nodes.push(Node { image, mirror, parent });
        self.nodes.len() as u32 - 1
    }

    /// A node and its ancestors but the source: the chain from its last mirror to its first.
    pub(super) fn backwards(&self, mut index: u32) -> impl Iterator<Item = &Node> {
        std::iter::from_fn(move || {
            let node = (index != 0).then(|| &self.nodes[index as usize])?;
            index = node.parent;
            Some(node)
        })
    }

    /// A quick test that is true whenever the chain leads from the source into a ball, and seldom otherwise.
    #[inline]
    pub(super) fn may_reach(&self, model: &Model, index: u32, (mut target, radius): (Point, f64)) -> bool {
        let margin = [radius.max(self.source.radius); 3];
        self.backwards(index).all(|node| {
            let mirror = &model.mirrors[node.mirror as usize];
            let (behind, before) = (mirror.plane.height(node.image), mirror.plane.height(target));
            let same_side =
                behind * before > 0.0 && behind.abs() > self.source.radius && before.abs() > radius;
            let passes = !same_side
                && Sweep::new(node.image, minus(target, node.image), margin).touches(&mirror.bounds, 1.0);
            target = mirror.plane.mirror(target);
            passes
        })
    }
}
