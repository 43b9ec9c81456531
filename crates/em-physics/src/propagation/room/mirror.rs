//! A reflective wall, and what the panels on it hide from an antenna's image.

use std::ops::Range;

use scrooge_kernels::vector::{along, dot, minus};

use crate::scene::SLACK;
use crate::{Panel, Point, Wall};

#[derive(Debug)]
pub(super) struct Mirror {
    /// The axis that it is normal to, and its coordinate there.
    axis: usize,
    plane: f64,
    pub reflectivity: f64,
    /// The panels that lie on it.
    covers: Vec<Panel>,
}

impl Mirror {
    pub(super) fn new(wall: Wall, room: Point, reflectivity: f64, panels: &[Panel]) -> Self {
        let (axis, is_far) = wall.axis_and_side();
        let plane = if is_far { room[axis] } else { 0.0 };
        let lies_on_it =
            |panel: &&Panel| panel.corners().iter().all(|corner| (corner[axis] - plane).abs() < SLACK);
        Self { axis, plane, reflectivity, covers: panels.iter().filter(lies_on_it).cloned().collect() }
    }

    pub(super) fn image(&self, mut point: Point) -> Point {
        point[self.axis] = 2.0 * self.plane - point[self.axis];
        point
    }

    /// A direction as it is reflected.
    pub(super) fn turn(&self, mut ray: Point) -> Point {
        ray[self.axis] = -ray[self.axis];
        ray
    }

    pub(super) fn is_partly_covered(&self) -> bool {
        !self.covers.is_empty()
    }

    /// Whether the ray from `image` to `target` meets the wall on a panel.
    pub(super) fn hides(&self, image: Point, target: Point) -> bool {
        self.shadows(image).any(|shadow| !shadow.run(minus(target, image), [0.0; 3], 1).is_empty())
    }

    /// The elements of `target` that it [hides](Self::hides), in runs that are in order and do not touch.
    pub(super) fn hidden_elements(&self, image: Point, target: &Panel) -> Vec<Range<usize>> {
        let ([right, up], [across, down], cols) = (target.sides(), target.pitch(), target.cols());
        let (corner, step) = (minus(target.position(0), image), right.map(|x| x * across));
        let mut runs = Vec::new();
        for shadow in self.shadows(image) {
            let of_rows = (0..target.rows()).map(|row| {
                let run = shadow.run(along(corner, -(row as f64) * down, up), step, cols);
                let first = target.elements().start + row * cols;
                first + run.start..first + run.end
            });
            runs.extend(of_rows.filter(|run| !run.is_empty()));
        }
        runs.sort_by_key(|run| run.start);
        runs.dedup_by(|next, run| {
            let touches = next.start <= run.end;
            if touches {
                run.end = run.end.max(next.end);
            }
            touches
        });
        runs
    }

    /// Two for each panel on the wall: a ray is a whole line, which matters for a pixel outside the room.
    fn shadows(&self, image: Point) -> impl Iterator<Item = Shadow> {
        self.covers.iter().flat_map(move |panel| {
            let (offset, depth) = (minus(image, panel.center()), self.plane - image[self.axis]);
            let faces = [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].map(|(side, sign)| {
                // The slack keeps rays from slipping through the seam between two panels.
                let (direction, half) = (panel.sides()[side], panel.size()[side] / 2.0 + SLACK);
                let mut inward = direction.map(|x| sign * depth * x);
                inward[self.axis] += half + sign * dot(offset, direction);
                inward
            });
            [Shadow(faces), Shadow(faces.map(|inward| inward.map(|x| -x)))]
        })
    }
}

/// The pyramid of rays from an image through a panel, as the inward normals of its faces.
struct Shadow([Point; 4]);

impl Shadow {
    /// The n under `count` for which the ray `first` + n · `step` is inside.
    fn run(&self, first: Point, step: Point, count: usize) -> Range<usize> {
        let mut run = 0..count;
        for inward in self.0 {
            let (inside, slope) = (dot(inward, first), dot(inward, step));
            // The casts saturate.
            if slope > 0.0 {
                run.start = run.start.max((1.0 - inside / slope) as usize).min(count);
            } else if slope < 0.0 {
                run.end = run.end.min((-inside / slope).ceil() as usize);
            } else if inside <= 0.0 {
                return 0..0;
            }
        }
        run
    }
}
