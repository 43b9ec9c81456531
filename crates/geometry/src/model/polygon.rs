//! Planes, and flat polygons as lists of corners.

use scrooge_kernels::vector::{along, cross, dot, minus, norm, unit};

use crate::Point;

/// The points x with normal · x = offset. As a half-space, those where [`Plane::height`] is positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    pub normal: Point,
    pub offset: f64,
}

impl Plane {
    pub(crate) fn through(point: Point, normal: Point) -> Self {
        Self { normal, offset: dot(normal, point) }
    }

    #[inline]
    pub(crate) fn height(&self, point: Point) -> f64 {
        dot(self.normal, point) - self.offset
    }

    #[inline]
    pub(crate) fn mirror(&self, point: Point) -> Point {
        along(point, -2.0 * self.height(point), self.normal)
    }

    #[inline]
    pub(crate) fn mirror_vector(&self, vector: Point) -> Point {
        along(vector, -2.0 * dot(self.normal, vector), self.normal)
    }

    pub(crate) fn project(&self, point: Point) -> Point {
        along(point, -self.height(point), self.normal)
    }
}

/// Each corner with the next.
#[inline]
pub(crate) fn edges<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    (0..corners.len()).map(|at| (corners[at], corners[if at + 1 == corners.len() { 0 } else { at + 1 }]))
}

/// The normal about which the corners run anticlockwise, as long as the polygon's area.
pub(crate) fn area(corners: &[Point]) -> Point {
    let fan = edges(corners).map(|(a, b)| cross(minus(a, corners[0]), minus(b, corners[0])));
    fan.fold([0.0; 3], |sum, twice| along(sum, 0.5, twice))
}

/// Twice the area of a triangle, positive if it runs anticlockwise about `normal`.
#[inline]
pub(crate) fn turn(normal: Point, a: Point, b: Point, c: Point) -> f64 {
    dot(normal, cross(minus(b, a), minus(c, a)))
}

/// Whether a point of its plane is in a convex polygon that runs anticlockwise about `normal`, or on its edge.
pub(crate) fn contains(corners: &[Point], normal: Point, point: Point) -> bool {
    edges(corners).all(|(a, b)| turn(normal, a, b, point) >= 0.0)
}

/// Cuts a convex polygon down to where the linear function `height` is positive (Sutherland and Hodgman), and says
/// whether that took anything off.
#[inline]
pub(crate) fn clip<const N: usize>(
    corners: &mut Vec<[f64; N]>,
    scratch: &mut Vec<[f64; N]>,
    height: impl Fn([f64; N]) -> f64,
) -> bool {
    let inside = corners.iter().filter(|&&corner| height(corner) > 0.0).count();
    if inside == corners.len() {
        return false;
    }
    scratch.clear();
    for (a, b) in edges(corners).filter(|_| inside > 0) {
        let (from, to) = (height(a), height(b));
        if from > 0.0 {
            scratch.push(a);
        }
        if (from > 0.0) != (to > 0.0) {
            scratch.push(std::array::from_fn(|i| a[i] + (b[i] - a[i]) * (from / (from - to))));
        }
    }
    std::mem::swap(corners, scratch);
    true
}

/// The convex hull of points in one plane, anticlockwise about `normal` (Andrew's monotone chain).
pub(crate) fn hull(mut points: Vec<Point>, normal: Point) -> Vec<Point> {
    // No wall's edge is square to so odd a direction, so rounding does not decide the order along an edge.
    let sideways = unit(cross(normal, [0.431_7, -0.276_3, 0.858_6])).unwrap_or([1.0, 0.0, 0.0]);
    points.sort_by(|a, b| dot(*a, sideways).total_cmp(&dot(*b, sideways)));
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &point in points {
            while let [.., a, b] = chain[..]
                && turn(normal, a, b, point) <= 1e-9 * norm(minus(point, a))
            {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

/// Whether two sides of a flat polygon cross each other.
pub(crate) fn crosses_itself(corners: &[Point], normal: Point) -> bool {
    let parts = |(a, b): (Point, Point), (c, d): (Point, Point)| {
        let (first, second, slack) = (turn(normal, a, b, c), turn(normal, a, b, d), 1e-7 * norm(minus(b, a)));
        first.min(second) < -slack && first.max(second) > slack
    };
    edges(corners)
        .enumerate()
        .any(|(at, one)| edges(corners).take(at).any(|two| parts(one, two) && parts(two, one)))
}

/// Cuts a flat polygon, convex or not, into triangles by clipping its ears. They are indices into `corners`.
pub(crate) fn triangulate(corners: &[Point]) -> Vec<[usize; 3]> {
    let (normal, mut left) = (area(corners), (0..corners.len()).collect::<Vec<_>>());
    let (mut triangles, mut next) = (Vec::new(), 1);
    while left.len() >= 3 {
        let around = |at: usize| [at + left.len() - 1, at, at + 1].map(|at| left[at % left.len()]);
        let is_ear = |&at: &usize| {
            let ear = around(at).map(|index| corners[index]);
            let covers = |other: Point| !ear.contains(&other) && contains(&ear, normal, other);
            turn(normal, ear[0], ear[1], ear[2]) > 0.0 && !left.iter().any(|&other| covers(corners[other]))
        };
        // Only corners in a line, or sides that cross, leave no ear.
        let Some(ear) = (next..next + left.len()).map(|at| at % left.len()).find(is_ear) else { break };
        triangles.push(around(ear));
        left.remove(ear);
        next = ear;
    }
    triangles
}
