//! The sides of the upright walls, on which a panel can hang.

use scrooge_em_physics::geometry::Sheet;
use scrooge_em_physics::{Point, Scene};
use scrooge_kernels::vector::{along, cross, dot, minus, unit};

/// A panel hangs this many metres before a building's wall.
const STANDOFF: f64 = 0.02;
/// Rounding may put a point on a wall's edge this far beyond it.
const SLACK: f64 = 1e-6;

/// Metres to the right and up a wall, from its origin.
pub(super) type OnWall = [f64; 2];

/// One side of all sheets in one plane.
pub(super) struct Wall {
    pub facing: Point,
    /// Before the wall by the panel's standoff.
    origin: Point,
    axes: [Point; 2],
    /// Convex, and anticlockwise as seen from the front.
    pieces: Vec<Vec<OnWall>>,
    pub min: OnWall,
    pub max: OnWall,
}

impl Wall {
    /// `None` if it leans by more than about 15°.
    fn new(polygons: &[&[Point]], facing: Point, standoff: f64) -> Option<Self> {
        let right = unit(cross([0.0, 0.0, 1.0], facing)).filter(|_| facing[2].abs() < 0.25)?;
        let (origin, axes) = (along(polygons[0][0], standoff, facing), [right, cross(facing, right)]);
        let piece = |corners: &&[Point]| {
            let mut flat: Vec<_> =
                corners.iter().map(|&corner| axes.map(|axis| dot(minus(corner, origin), axis))).collect();
            if edges(&flat).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() < 0.0 {
                flat.reverse();
            }
            flat
        };
        let pieces: Vec<_> = polygons.iter().map(piece).collect();
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|i| pieces.iter().flatten().map(|corner| corner[i]).reduce(pick).unwrap_or(0.0))
        };
        Some(Self { facing, origin, axes, min: extreme(f64::min), max: extreme(f64::max), pieces })
    }

    /// Both sides of a building's walls, or the inner sides of a room's.
    pub(super) fn all(scene: &Scene) -> Vec<Self> {
        if let Some(building) = scene.building() {
            let sheets: Vec<_> = building.sheets().collect();
            let sides = |sheets: &[Sheet<'_>]| {
                let polygons: Vec<_> = sheets.iter().map(Sheet::corners).collect();
                // Adding 0 takes the sign off −0.
                [1.0, -1.0]
                    .map(|side| Self::new(&polygons, sheets[0].normal().map(|x| side * x + 0.0), STANDOFF))
            };
            return sheets.chunk_by(|a, b| a.plane() == b.plane()).flat_map(sides).flatten().collect();
        }
        let Some(room) = &scene.spec().room else { return Vec::new() };
        let [x, y, z] = room.size;
        let sides = [
            ([0.0, 0.0], [0.0, y], [1.0, 0.0, 0.0]),
            ([x, 0.0], [x, y], [-1.0, 0.0, 0.0]),
            ([0.0, 0.0], [x, 0.0], [0.0, 1.0, 0.0]),
            ([0.0, y], [x, y], [0.0, -1.0, 0.0]),
        ];
        let wall = |(a, b, facing): ([f64; 2], [f64; 2], Point)| {
            Self::new(
                &[&[[a[0], a[1], 0.0], [b[0], b[1], 0.0], [b[0], b[1], z], [a[0], a[1], z]]],
                facing,
                0.0,
            )
        };
        sides.into_iter().filter_map(wall).collect()
    }

    pub(super) fn point(&self, [right, up]: OnWall) -> Point {
        along(along(self.origin, right, self.axes[0]), up, self.axes[1])
    }

    /// How far a point is from the rectangle around the wall.
    pub(super) fn distance(&self, point: Point) -> f64 {
        let nearest =
            [0, 1].map(|i| dot(minus(point, self.origin), self.axes[i]).clamp(self.min[i], self.max[i]));
        scrooge_kernels::vector::distance(point, self.point(nearest))
    }

    pub(super) fn size(&self) -> OnWall {
        [0, 1].map(|i| self.max[i] - self.min[i])
    }

    fn contains(&self, [x, y]: OnWall) -> bool {
        let is_left =
            |(a, b): (OnWall, OnWall)| (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) >= -SLACK;
        self.pieces.iter().any(|piece| edges(piece).all(is_left))
    }

    /// Whether a panel of a width and height has wall behind all of it, and no door or window.
    pub(super) fn holds(&self, center: OnWall, size: OnWall) -> bool {
        const SHARES: [f64; 5] = [-0.5, 0.5, 0.0, -0.25, 0.25];
        SHARES
            .iter()
            .all(|x| SHARES.iter().all(|y| self.contains([center[0] + x * size[0], center[1] + y * size[1]])))
    }
}

fn edges(corners: &[OnWall]) -> impl Iterator<Item = (OnWall, OnWall)> + '_ {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}
