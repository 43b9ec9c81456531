//! Beam tracing: every chain of mirrors that a ray from the source can follow, one more reflection at a time.
//!
//! Rays cross walls, so nothing hides a mirror here. A chain ends only where its beam misses the next mirror.

use scrooge_kernels::vector::{along, cross, dot, minus, norm, unit};

use super::chains::Chains;
use crate::Point;
use crate::model::Model;
use crate::model::polygon::{self, Plane, edges};

/// The most pairs of a beam and a mirror that are tried for one more reflection: some tenths of a second.
const MOST_TRIALS: usize = 8_000_000;
/// The most images that are kept.
const MOST_IMAGES: usize = 400_000;
/// Beams are this many metres wider than they need be, so that rounding loses none.
const SLACK: f64 = 1e-5;

/// The space that a node's rays fill after their last reflection.
struct Beam {
    node: u32,
    sides: Vec<Plane>,
}

/// Adds all chains of up to `reflections` mirrors, or of as many as can be afforded. Returns that number.
pub(super) fn grow(model: &Model, chains: &mut Chains, reflections: usize) -> usize {
    let source = chains.source;
    let front = source.facing.map(|facing| Plane::through(source.center, facing));
    let mut beams = vec![Beam { node: 0, sides: front.into_iter().collect() }];
    let (mut window, mut scratch) = (Vec::new(), Vec::new());
    for done in 0..reflections {
        if beams.len() * model.mirrors.len() > MOST_TRIALS {
            return done;
        }
        let (complete, mut next) = (chains.nodes.len(), Vec::new());
        for beam in &beams {
            let last = chains.nodes[beam.node as usize].mirror;
            for (index, mirror) in (0..).zip(&model.mirrors).filter(|(index, _)| *index != last) {
                window.clone_from(&mirror.hull);
                // The first side is the last mirror, or the panel, and a mirror that only touches it is out of reach.
                let is_lit = beam.sides.iter().enumerate().all(|(number, side)| {
                    let slack = if number == 0 { -1e-9 } else { SLACK };
                    polygon::clip(&mut window, &mut scratch, |corner| side.height(corner) + slack);
                    !window.is_empty()
                });
                if is_lit {
                    let node = chains.add(model, beam.node, index);
                    if done + 1 < reflections {
                        let image = chains.nodes[node as usize].image;
                        next.push(Beam { node, sides: sides(&mirror.plane, &window, image, source.radius) });
                    }
                }
            }
            if done > 0 && chains.nodes.len() > MOST_IMAGES {
                chains.nodes.truncate(complete);
                return done;
            }
        }
        beams = next;
    }
    reflections
}

/// Half-spaces that hold every ray from a ball about `image` once it has passed `window`, a polygon on `mirror`.
fn sides(mirror: &Plane, window: &[Point], image: Point, radius: f64) -> Vec<Plane> {
    let height = mirror.height(image);
    if height.abs() <= radius {
        // The ball reaches both sides of the mirror, so its rays go everywhere.
        return Vec::new();
    }
    let forward = -height.signum();
    let side = |(a, b): (Point, Point)| {
        // The direction of a very short edge is mostly rounding, and a beam may always be left wider.
        let edge = unit(minus(b, a)).filter(|_| norm(minus(b, a)) > 100.0 * SLACK)?;
        let offset = minus(image, a);
        let to_image = along(offset, -dot(offset, edge), edge);
        let (toward, sine) = (unit(to_image)?, radius / norm(to_image));
        // The plane through the edge and the image, turned about the edge until it only touches the ball.
        let inward = cross(edge, toward).map(|x| x * forward * (1.0 - sine * sine).sqrt());
        Some(Plane::through(a, along(inward, -sine, toward)))
    };
    let front = Plane { normal: mirror.normal.map(|x| x * forward), offset: mirror.offset * forward };
    std::iter::once(front).chain(edges(window).filter_map(side)).collect()
}
