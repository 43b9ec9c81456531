//! Chains of mirrors for a building that is too large for beams: those that launched rays happen to follow.

use std::collections::{HashMap, HashSet};
use std::f64::consts::TAU;

use scrooge_kernels::vector::{along, dot};
use scrooge_kernels::{Interrupt, parallel};

use super::chains::Chains;
use crate::model::Model;
use crate::{Error, MAX_REFLECTIONS, Point, Result};

/// Neighbouring rays are 0.28° apart: 1 m at 200 m.
const RAYS: usize = 1 << 19;
const RAYS_IN_A_PIECE: usize = 1 << 14;

/// Mirrors in the order in which they are met, and then `END`.
type Chain = [u32; MAX_REFLECTIONS];
const END: u32 = u32::MAX;

/// Adds chains of more than `complete` mirrors and at most `reflections`.
pub(super) fn extend(model: &Model, chains: &mut Chains, complete: usize, reflections: usize) -> Result<()> {
    let source = chains.source;
    let pieces = parallel::map(usize::MAX, 0..RAYS / RAYS_IN_A_PIECE, |piece| {
        Interrupt::check().map_err(|_| Error::Interrupted)?;
        let mut walk = Walk { model, complete, reflections, found: HashSet::new() };
        for ray in piece * RAYS_IN_A_PIECE..(piece + 1) * RAYS_IN_A_PIECE {
            let direction = fibonacci(ray);
            if source.facing.is_none_or(|facing| dot(facing, direction) > 0.0) {
                // Each crossing doubles the work, so only every 3rd ray may cross one wall, every 9th two, and so on.
                let crossings = (1..=6).take_while(|&power| ray % 3usize.pow(power) == 0).count();
                walk.follow(
                    source.center,
                    direction,
                    [END; MAX_REFLECTIONS],
                    0,
                    crossings,
                    model.max_interactions,
                );
            }
        }
        Ok(walk.found)
    });
    let mut found: Vec<Chain> =
        pieces.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    found.sort_unstable();
    let mut children: HashMap<(u32, u32), u32> =
        (0..).zip(&chains.nodes).map(|(index, node)| ((node.parent, node.mirror), index)).collect();
    for chain in found {
        chain.into_iter().take_while(|&mirror| mirror != END).fold(0, |parent, mirror| {
            *children.entry((parent, mirror)).or_insert_with(|| chains.add(model, parent, mirror))
        });
    }
    Ok(())
}

/// One of `RAYS` directions that are spread evenly over the sphere.
fn fibonacci(ray: usize) -> Point {
    let z = 1.0 - (2 * ray + 1) as f64 / RAYS as f64;
    let (sine, cosine) = (TAU * (ray as f64 * (5f64.sqrt() - 1.0) / 2.0).fract()).sin_cos();
    let across = (1.0 - z * z).sqrt();
    [across * cosine, across * sine, z]
}

struct Walk<'a> {
    model: &'a Model,
    complete: usize,
    reflections: usize,
    found: HashSet<Chain>,
}

impl Walk<'_> {
    /// Follows a ray that has been reflected `depth` times, and may still make so many crossings and interactions.
    fn follow(
        &mut self,
        start: Point,
        direction: Point,
        chain: Chain,
        depth: usize,
        crossings: usize,
        interactions: usize,
    ) {
        if depth == self.reflections || depth.saturating_add(interactions) <= self.complete.max(depth) {
            return;
        }
        let Some((distance, face)) = self.model.first_hit(start, direction) else { return };
        let hit = along(start, distance, direction);
        if crossings > 0 && !face.opaque {
            self.follow(hit, direction, chain, depth, crossings - 1, interactions - 1);
        }
        if face.reflects {
            let mut longer = chain;
            longer[depth] = face.mirror;
            if depth >= self.complete {
                self.found.insert(longer);
            }
            self.follow(
                hit,
                face.plane.mirror_vector(direction),
                longer,
                depth + 1,
                crossings,
                interactions - 1,
            );
        }
    }
}
