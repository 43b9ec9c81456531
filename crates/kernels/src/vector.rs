//! Three-vectors.

use std::array::from_fn;

/// x, y and z.
pub type Point = [f64; 3];

#[inline]
pub fn minus(a: Point, b: Point) -> Point {
    from_fn(|i| a[i] - b[i])
}

/// `a + factor · b`.
#[inline]
pub fn along(a: Point, factor: f64, b: Point) -> Point {
    from_fn(|i| a[i] + factor * b[i])
}

#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub fn cross(a: Point, b: Point) -> Point {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

#[inline]
pub fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

#[inline]
pub fn distance(a: Point, b: Point) -> f64 {
    norm(minus(a, b))
}

/// `None` if `a` has no direction.
#[inline]
pub fn unit(a: Point) -> Option<Point> {
    let length = norm(a);
    (length > 0.0 && length.is_finite()).then(|| a.map(|x| x / length))
}
