//! Sorts pieces into planes, and joins those of one plane into as few convex polygons as is easy.
//!
//! All sheets of a plane share their images, so the search for paths grows with the planes and not with the triangles.

use std::collections::{BTreeMap, HashMap, HashSet};

use scrooge_kernels::vector::{distance, dot, minus, norm};

use super::bvh::Bounds;
use super::polygon::{self, Plane, edges, turn};
use super::sheets::Piece;
use crate::Point;

/// A direction that no wall is likely to be parallel to.
const ODD: Point = [0.742_3, 0.529_1, 0.411_2];
/// Joined polygons stay small enough to be tested edge by edge.
const MOST_CORNERS: usize = 12;

/// The planes, each with its pieces. Those run anticlockwise about its normal, and come before any that they cover.
pub(super) fn into_planes(pieces: Vec<Piece>) -> Vec<(Plane, Vec<Piece>)> {
    let bounds = Bounds::of(pieces.iter().flat_map(|piece| piece.corners.iter().copied()));
    let farthest = bounds.min.iter().chain(&bounds.max).fold(0.0, |most: f64, x| most.max(x.abs()));
    // Meshes come in single precision, which rounds by 6e-8 of a coordinate.
    let tolerance = (1e-6 + 4e-7 * farthest).min(2e-4);
    let mut planes = group(pieces, &bounds, tolerance);
    for (plane, pieces) in &mut planes {
        pieces.sort_by_key(|piece| std::cmp::Reverse(piece.item));
        let mut seen = HashSet::new();
        pieces.retain(|piece| {
            let mut corners: Vec<_> = piece.corners.iter().copied().map(bits).collect();
            corners.sort_unstable();
            seen.insert(corners)
        });
        while pieces.len() > 1 && join_pairs(plane.normal, pieces, tolerance) {}
    }
    planes
}

fn bits(point: Point) -> [u64; 3] {
    // Adding 0 takes the sign off −0.
    point.map(|x| (x + 0.0).to_bits())
}

fn group(pieces: Vec<Piece>, bounds: &Bounds, tolerance: f64) -> Vec<(Plane, Vec<Piece>)> {
    let (center, radius) = (bounds.center(), norm(bounds.half_size()));
    let mut pieces: Vec<_> = pieces.into_iter().map(|piece| (polygon::area(&piece.corners), piece)).collect();
    // A sliver that is narrower than rounding has no plane.
    pieces.retain(|(area, piece)| edges(&piece.corners).all(|(a, b)| norm(*area) > 1e-7 * distance(a, b)));
    // The largest pieces know their planes best.
    pieces.sort_by(|a, b| norm(b.0).total_cmp(&norm(a.0)));
    let mut planes: Vec<(Plane, Vec<Piece>)> = Vec::new();
    // Planes by a number that changes little when a plane does, in steps of a ten-thousandth of the building.
    let mut by_number: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
    for (area, mut piece) in pieces {
        let normal = area.map(|x| x / norm(area).copysign(dot(area, ODD)));
        let number =
            ((dot(normal, minus(piece.corners[0], center)) / radius + dot(normal, ODD)) * 1e4) as i64;
        let holds = |&index: &usize| {
            let (plane, _) = &planes[index];
            dot(plane.normal, normal) > 0.99
                && piece.corners.iter().all(|&at| plane.height(at).abs() < tolerance)
        };
        let near = by_number.range(number - 2..=number + 2).flat_map(|(_, indices)| indices).copied();
        let index = near.filter(holds).min().unwrap_or_else(|| {
            by_number.entry(number).or_default().push(planes.len());
            planes.push((Plane::through(piece.corners[0], normal), Vec::new()));
            planes.len() - 1
        });
        let (plane, members) = &mut planes[index];
        if dot(area, plane.normal) < 0.0 {
            piece.corners.reverse();
        }
        piece.corners.iter_mut().for_each(|corner| *corner = plane.project(*corner));
        members.push(piece);
    }
    planes
}

/// Joins pairs of pieces along a whole edge, longest first, where that is convex. Says whether it joined any.
fn join_pairs(normal: Point, pieces: &mut Vec<Piece>, tolerance: f64) -> bool {
    let (mut owners, mut shared) = (HashMap::new(), Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        for (edge, (a, b)) in edges(&piece.corners).enumerate() {
            if let Some(&other) = owners.get(&(piece.item, bits(b), bits(a))) {
                shared.push((distance(a, b), other, (index, edge)));
            }
            owners.insert((piece.item, bits(a), bits(b)), (index, edge));
        }
    }
    shared.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut changed = vec![false; pieces.len()];
    for (_, first, second) in shared {
        if changed[first.0] || changed[second.0] {
            continue;
        }
        // From the shared edge's end round to the corner before its start.
        let rest = |(index, edge): (usize, usize)| {
            let corners = &pieces[index].corners;
            corners.iter().copied().cycle().skip(edge + 1).take(corners.len() - 1)
        };
        if let Some(joined) = convex(normal, rest(first).chain(rest(second)).collect(), tolerance) {
            (pieces[first.0].corners, pieces[second.0].corners) = (joined, Vec::new());
            (changed[first.0], changed[second.0]) = (true, true);
        }
    }
    pieces.retain(|piece| !piece.corners.is_empty());
    changed.contains(&true)
}

/// The polygon without the corners at which it runs straight on, if it is convex.
fn convex(normal: Point, corners: Vec<Point>, tolerance: f64) -> Option<Vec<Point>> {
    let mut kept = Vec::new();
    for (at, &corner) in corners.iter().enumerate() {
        let (before, after) =
            (corners[(at + corners.len() - 1) % corners.len()], corners[(at + 1) % corners.len()]);
        match turn(normal, before, corner, after) / distance(before, after) {
            bulge if bulge > tolerance => kept.push(corner),
            bulge if bulge >= -tolerance && dot(minus(corner, before), minus(after, corner)) > 0.0 => {}
            _ => return None,
        }
    }
    (3..=MOST_CORNERS).contains(&kept.len()).then_some(kept)
}
