//! Vectors, walls and panels.

use std::array::from_fn;

use scrooge_em_physics::{PanelSpec, Pitch, Point, Wall};

pub(crate) fn inner(a: Point, b: Point) -> f64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

pub(crate) fn normalised(a: Point) -> Point {
    a.map(|x| x / inner(a, a).sqrt())
}

/// The axis that a wall is normal to, and its coordinate on that axis.
pub(crate) fn wall_plane(wall: Wall, room: Point) -> (usize, f64) {
    match wall {
        Wall::X0 => (0, 0.0),
        Wall::X1 => (0, room[0]),
        Wall::Y0 => (1, 0.0),
        Wall::Y1 => (1, room[1]),
        Wall::Floor => (2, 0.0),
        Wall::Ceiling => (2, room[2]),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub rows: usize,
    pub cols: usize,
    pub across: f64,
    pub down: f64,
    pub center: Point,
    pub facing: Point,
    up: Point,
    right: Point,
}

impl Grid {
    pub(crate) fn new(spec: &PanelSpec, wavelength: f64, room: Option<Point>) -> Self {
        let [across, down] = match spec.pitch {
            Some(Pitch::Square(pitch)) => [pitch, pitch],
            Some(Pitch::Oblong(pitches)) => pitches,
            _ => [wavelength / 4.0; 2],
        };
        let (center, facing) = match spec.wall {
            Some(wall) => {
                let room = room.expect("a wall needs a room");
                let (axis, plane) = wall_plane(wall, room);
                let center: Point = from_fn(|i| if i == axis { plane } else { room[i] / 2.0 });
                (center, from_fn(|i| room[i] / 2.0 - center[i]))
            }
            None => spec.center.zip(spec.facing).expect("a panel has a center and a facing"),
        };
        let facing = normalised(facing);
        let level = facing[2].abs() > 1.0 - 1e-9;
        let hint = spec.up.unwrap_or(if level { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] });
        let up = normalised(from_fn(|i| hint[i] - inner(hint, facing) * facing[i]));
        let right =
            from_fn(|i| up[(i + 1) % 3] * facing[(i + 2) % 3] - up[(i + 2) % 3] * facing[(i + 1) % 3]);
        Self { rows: spec.rows, cols: spec.cols, across, down, center, facing, up, right }
    }

    /// From the panel's middle to an element.
    pub(crate) fn offset(&self, row: usize, col: usize) -> Point {
        let rightward = (col as f64 + 0.5 - self.cols as f64 / 2.0) * self.across;
        let upward = (self.rows as f64 / 2.0 - row as f64 - 0.5) * self.down;
        from_fn(|i| rightward * self.right[i] + upward * self.up[i])
    }

    pub(crate) fn holds(&self, point: Point) -> bool {
        let from_middle = from_fn(|i| point[i] - self.center[i]);
        let half_sides = [
            (self.facing, 1e-9),
            (self.right, self.cols as f64 * self.across / 2.0),
            (self.up, self.rows as f64 * self.down / 2.0),
        ];
        half_sides.iter().all(|&(direction, half)| inner(from_middle, direction).abs() <= half)
    }
}
