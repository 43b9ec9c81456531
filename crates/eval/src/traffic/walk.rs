//! Where a walker is.

use std::array::from_fn;

use scrooge_em_physics::Point;

/// A straight walk that turns back at the edges of a box.
pub(super) struct Walk {
    /// When it began, in seconds, and where.
    pub began: f64,
    pub start: Point,
    /// In metres a second.
    pub velocity: Point,
    /// The box's smallest and largest corner.
    pub bounds: [Point; 2],
}

impl Walk {
    pub(super) fn position(&self, time: f64) -> Point {
        let straight = |axis: usize| self.start[axis] + (time - self.began) * self.velocity[axis];
        from_fn(|axis| fold(straight(axis), self.bounds[0][axis], self.bounds[1][axis]))
    }
}

/// Mirrors a coordinate back into a range, as often as it takes.
fn fold(x: f64, low: f64, high: f64) -> f64 {
    let span = high - low;
    if span > 0.0 { (high - ((x - low).rem_euclid(2.0 * span) - span).abs()).max(low) } else { low }
}

#[test]
fn walkers_turn_back_at_the_edges() {
    assert_eq!([1.5, 3.5, 0.25, 5.5].map(|x| fold(x, 1.0, 3.0)), [1.5, 2.5, 1.75, 1.5]);
    assert_eq!(fold(7.0, 2.0, 2.0), 2.0);
}
