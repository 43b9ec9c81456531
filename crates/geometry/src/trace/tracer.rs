//! Applies one chain of mirrors to a whole grid.
//!
//! On each leg of the chain, a ray runs from an image of the antenna toward an image of the grid. Whether it meets a
//! polygon is then a few inequalities that are linear in the column and row. So the polygons cast convex shadows on the
//! grid, and no ray is traced on its own.

use scrooge_kernels::vector::{along, cross, dot, minus};

use super::paths::Paths;
use super::raster::{Linear, Meeting, Raster};
use crate::grid::Frame;
use crate::model::bvh::{Bounds, Sweep};
use crate::model::polygon::{Plane, edges};
use crate::model::{Face, Model, TOUCHING};
use crate::{Grid, Point};

/// Shadows are cast from this far beside the antenna, in metres. A ray that runs exactly along a seam or into a corner
/// thus passes on one side of it, and counts once. Lengths and angles are taken from the true position.
const NUDGE: Point = [1.374_9e-7, 0.821_3e-7, 2.093_1e-7];

/// The images of the antenna and of the grid between which the rays run straight on one leg.
#[derive(Clone, Copy)]
struct Leg {
    antenna: Point,
    grid: Frame,
    pitch: [f64; 2],
    /// The nearness of the plane that ends it.
    end: Linear,
}

impl Leg {
    /// The product of `vector` with the ray from the antenna to a point of the grid.
    #[inline]
    fn along_ray(&self, vector: Point) -> Linear {
        let [across, down, _] = self.grid.axes;
        Linear {
            first: dot(vector, minus(self.grid.origin, self.antenna)),
            per_col: dot(vector, across) * self.pitch[0],
            per_row: dot(vector, down) * self.pitch[1],
        }
    }

    /// A ray's whole length over its length up to `plane`. `None` if the antenna is on the plane.
    #[inline]
    fn nearness(&self, plane: &Plane) -> Option<Linear> {
        let height = plane.height(self.antenna);
        (height.abs() > TOUCHING).then(|| self.along_ray(plane.normal).times(-1.0 / height))
    }

    /// Positive where the grid is beyond `plane`, and not merely on it.
    fn ends_beyond(&self, plane: &Plane, nearness: Linear) -> Linear {
        nearness.minus(Linear::constant(1.0 + TOUCHING / plane.height(self.antenna).abs()))
    }

    /// For each edge of a polygon, what is positive where the ray passes on its inner side.
    #[inline]
    fn within<'a>(&'a self, plane: &Plane, corners: &'a [Point]) -> impl Iterator<Item = Linear> + use<'a> {
        let side = -plane.height(self.antenna).signum();
        edges(corners)
            .map(move |(a, b)| self.along_ray(cross(minus(a, self.antenna), minus(b, a))).times(side))
    }

    /// A box around the points at which the rays to `region` have the nearness `nearness`.
    fn section(&self, region: &[[f64; 2]], nearness: Linear) -> Bounds {
        let ([across, down, _], first) = (self.grid.axes, minus(self.grid.origin, self.antenna));
        Bounds::of(region.iter().map(|&[col, row]| {
            let ray = along(along(first, col * self.pitch[0], across), row * self.pitch[1], down);
            along(self.antenna, 1.0 / nearness.at([col, row]), ray)
        }))
    }

    fn meeting(&self, leg: usize, face: &Face, reflects: bool) -> Meeting {
        let normal = self.grid.components(face.plane.normal).map(|x| x as f32);
        let stops = if reflects { !face.reflects } else { face.opaque };
        Meeting { layer: (leg as u32, face.mirror), normal, item: face.item, reflects, stops }
    }
}

pub(super) struct Tracer<'a> {
    model: &'a Model,
    antenna: Point,
    panels: &'a [Grid],
    legs: Vec<Leg>,
    near: Vec<usize>,
    raster: Raster,
    paths: Paths,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(model: &'a Model, antenna: Point, grid: &Grid, panels: &'a [Grid]) -> Self {
        let paths = Paths { grid: *grid, routes: Vec::new(), steps: Vec::new(), runs: Vec::new() };
        let raster = Raster::new(model.max_interactions);
        Self { model, antenna, panels, legs: Vec::new(), near: Vec::new(), raster, paths }
    }

    pub(super) fn finish(self) -> Paths {
        self.paths
    }

    /// Adds the paths that are reflected by the mirrors `chain`, from the antenna's end.
    pub(super) fn trace(&mut self, chain: &[u32]) {
        let is_open = self.unfold(chain)
            && self.narrow(chain)
            && (0..=chain.len()).rev().all(|leg| self.shade(chain, leg));
        if is_open {
            let (frame, lift) = (self.legs[0].grid, self.paths.grid.lift);
            let [across, down, height] = frame.local(self.antenna);
            self.raster.emit([across, down, height + lift], frame.axes, chain.len(), &mut self.paths);
        }
    }

    /// Finds the legs. False if the rays would reach a panel from behind.
    fn unfold(&mut self, chain: &[u32]) -> bool {
        let grid = &self.paths.grid;
        let plane = |mirror: u32| &self.model.mirrors[mirror as usize].plane;
        let antenna = along(self.antenna, 1.0, NUDGE);
        let mut leg = Leg { antenna, grid: grid.lifted(), pitch: grid.pitch, end: Linear::constant(1.0) };
        self.legs.clear();
        for &mirror in chain {
            self.legs.push(leg);
            leg.antenna = plane(mirror).mirror(leg.antenna);
        }
        self.legs.push(leg);
        if grid.exponent.is_some() && leg.grid.local(leg.antenna)[2] <= 0.0 {
            return false;
        }
        for (index, &mirror) in chain.iter().enumerate().rev() {
            let (Frame { origin, axes }, plane) = (self.legs[index + 1].grid, plane(mirror));
            self.legs[index].grid =
                Frame { origin: plane.mirror(origin), axes: axes.map(|axis| plane.mirror_vector(axis)) };
        }
        true
    }

    /// Finds the region of the grid whose rays meet the mirrors' hulls in the right order. False if it is empty.
    fn narrow(&mut self, chain: &[u32]) -> bool {
        self.raster.start(&self.paths.grid);
        for (index, &mirror) in chain.iter().enumerate().rev() {
            let (mirror, leg) = (&self.model.mirrors[mirror as usize], self.legs[index]);
            let Some(nearness) = leg.nearness(&mirror.plane) else { return false };
            let in_order = if index + 1 == chain.len() {
                leg.ends_beyond(&mirror.plane, nearness)
            } else {
                nearness.minus(self.legs[index + 1].end)
            };
            if !(self.raster.narrow(in_order)
                && leg.within(&mirror.plane, &mirror.hull).all(|side| self.raster.narrow(side)))
            {
                return false;
            }
            self.legs[index].end = nearness;
        }
        true
    }

    /// Casts the shadows of what lies on one leg, and of the faces that end it. False if no ray gets through.
    fn shade(&mut self, chain: &[u32], index: usize) -> bool {
        let (model, leg, raster) = (self.model, &self.legs[index], &mut self.raster);
        let before = index.checked_sub(1).map(|before| (chain[before], self.legs[before].end));
        let start =
            before.map_or(Bounds::of([leg.antenna]), |(_, nearness)| leg.section(raster.region(), nearness));
        let end = leg.section(raster.region(), leg.end);
        let ends = [start, end].map(|bounds| (bounds.center(), bounds.half_size()));
        let parts_the_ends = |plane: &Plane| {
            let size = plane.normal.map(f64::abs);
            let [(a, a_reach), (b, b_reach)] =
                ends.map(|(center, half)| (plane.height(center), dot(size, half)));
            (a - a_reach < 0.0 || b - b_reach < 0.0) && (a + a_reach > 0.0 || b + b_reach > 0.0)
        };
        let margin = std::array::from_fn(|i| ends[0].1[i].max(ends[1].1[i]));
        let sweep = Sweep::new(ends[0].0, minus(ends[1].0, ends[0].0), margin);
        let (opening, closing) = (before.map(|(mirror, _)| mirror), chain.get(index).copied());
        let at_end = Sweep::new(ends[1].0, [0.0; 3], ends[1].1);
        self.near.clear();
        model.bvh.visit(&sweep, 1.0, |number| {
            let face = &model.faces[number];
            let is_near = if Some(face.mirror) == closing {
                at_end.touches(&face.bounds, 1.0)
            } else {
                Some(face.mirror) != opening
                    && parts_the_ends(&face.plane)
                    && sweep.touches(&face.bounds, 1.0)
            };
            if is_near {
                self.near.push(number);
            }
            1.0
        });
        self.near.sort_unstable();

        let cross = |raster: &mut Raster, plane: &Plane, corners: &[Point], meeting: Meeting| {
            let Some(nearness) = leg.nearness(plane) else { return };
            let early =
                if closing.is_some() { nearness.minus(leg.end) } else { leg.ends_beyond(plane, nearness) };
            let late = before.map(|(_, start)| start.minus(nearness));
            raster.cast(meeting, nearness, [early].into_iter().chain(late).chain(leg.within(plane, corners)));
        };
        let mut is_reflected = closing.is_none();
        for face in self.near.iter().map(|&number| &model.faces[number]) {
            if Some(face.mirror) != closing {
                cross(raster, &face.plane, &face.corners, leg.meeting(index, face, false));
            } else {
                // A mirror's only face is its hull, which the region is already within.
                let is_alone = model.mirrors[face.mirror as usize].faces.len() == 1;
                let sides = leg.within(&face.plane, if is_alone { &[] } else { &face.corners });
                is_reflected |= raster.cast(leg.meeting(index, face, true), leg.end, sides);
            }
            if raster.is_dark(chain.len()) {
                return false;
            }
        }
        for panel in self.panels {
            let plane = Plane::through(panel.lifted().origin, panel.facing());
            if parts_the_ends(&plane) {
                cross(raster, &plane, &panel.outline(), Meeting::PANEL);
            }
        }
        is_reflected && !raster.is_dark(chain.len())
    }
}
