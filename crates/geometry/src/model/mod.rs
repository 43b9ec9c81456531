//! A checked building: its sheets, sorted into planes.

pub(crate) mod bvh;
mod merge;
pub(crate) mod polygon;
mod sheets;

use std::ops::Range;
use std::sync::Arc;

use scrooge_kernels::vector::{along, cross, dot, minus, norm};

use self::bvh::{Bounds, Bvh, Sweep};
use self::polygon::{Plane, edges};
pub(crate) use self::sheets::Item;
use crate::{BuildingSpec, Error, Grid, MAX_REFLECTIONS, Material, Point, Result};

/// Closer than this many metres, a point is on a plane: it is neither reflected in it nor behind it.
pub(crate) const TOUCHING: f64 = 1e-6;
/// A wall that stands at most this many metres proud of a panel is the wall that the panel hangs on.
const FLUSH: f64 = 2e-3;

/// A convex polygon that runs anticlockwise about its mirror's normal.
#[derive(Debug)]
pub(crate) struct Face {
    pub corners: Vec<Point>,
    pub plane: Plane,
    pub bounds: Bounds,
    pub mirror: u32,
    pub item: u32,
    pub opaque: bool,
    pub reflects: bool,
}

/// All the faces in one plane.
#[derive(Debug)]
pub(crate) struct Mirror {
    pub plane: Plane,
    pub hull: Vec<Point>,
    pub bounds: Bounds,
    /// Each comes before those that it covers.
    pub faces: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Model {
    pub items: Vec<Item>,
    pub faces: Vec<Face>,
    pub mirrors: Vec<Mirror>,
    pub bvh: Bvh,
    pub max_interactions: usize,
    reflections: [usize; 2],
}

impl Model {
    /// The distance along the unit vector `direction` to the first face that is not on `start`'s own plane.
    pub(crate) fn first_hit(&self, start: Point, direction: Point) -> Option<(f64, &Face)> {
        let (mut nearest, mut found) = (f64::MAX, None);
        self.bvh.visit(&Sweep::new(start, direction, [0.0; 3]), nearest, |index| {
            let face = &self.faces[index];
            let height = face.plane.height(start);
            let distance = -height / dot(face.plane.normal, direction);
            if height.abs() > TOUCHING
                && (0.0..nearest).contains(&distance)
                && polygon::contains(&face.corners, face.plane.normal, along(start, distance, direction))
            {
                (nearest, found) = (distance, Some(face));
            }
            nearest
        });
        found.map(|face| (nearest, face))
    }
}

/// A checked building, ready to be traced. Clones share their data. The crate's front page has an example.
#[derive(Clone, Debug)]
pub struct Building {
    pub(crate) model: Arc<Model>,
}

impl Building {
    /// Checks a description, and joins the triangles that lie in one plane.
    ///
    /// # Errors
    /// [`Error::Invalid`] names the key at fault: an unknown material, a polygon that is not flat, an opening outside
    /// its wall, a mesh that has not been read, or more triangles or reflections than the limits allow.
    pub fn new(spec: &BuildingSpec) -> Result<Self> {
        let (items, pieces) = sheets::cut_up(spec)?;
        let (mut faces, mut mirrors) = (Vec::new(), Vec::new());
        for (plane, pieces) in merge::into_planes(pieces) {
            let hull = match &pieces[..] {
                [only] => only.corners.clone(),
                _ => polygon::hull(
                    pieces.iter().flat_map(|piece| piece.corners.clone()).collect(),
                    plane.normal,
                ),
            };
            let (first, mirror) = (faces.len(), mirrors.len() as u32);
            faces.extend(pieces.into_iter().map(|sheets::Piece { corners, item }| {
                let Item { material, thickness, .. } = &items[item as usize];
                let (opaque, reflects) = (material.is_opaque(*thickness), material.reflects());
                Face {
                    bounds: Bounds::of(corners.iter().copied()),
                    corners,
                    plane,
                    mirror,
                    item,
                    opaque,
                    reflects,
                }
            }));
            mirrors.push(Mirror {
                plane,
                bounds: Bounds::of(hull.iter().copied()),
                hull,
                faces: first..faces.len(),
            });
        }
        let bvh = Bvh::new(&faces.iter().map(|face| face.bounds).collect::<Vec<_>>());
        let max_interactions = spec.max_interactions.unwrap_or(usize::MAX);
        let direct = spec.direct_reflections.unwrap_or((spec.reflections + 2).min(MAX_REFLECTIONS));
        let reflections = [spec.reflections, direct].map(|count| count.min(max_interactions));
        Ok(Self { model: Arc::new(Model { items, faces, mirrors, bvh, max_interactions, reflections }) })
    }

    /// The most reflections on each leg of a path over a panel, with `max_interactions` taken into account.
    pub fn reflections(&self) -> usize {
        self.model.reflections[0]
    }

    /// Likewise, on a path that meets no panel.
    pub fn direct_reflections(&self) -> usize {
        self.model.reflections[1]
    }

    /// The number of different planes that its sheets lie in. The search for paths grows with this.
    pub fn plane_count(&self) -> usize {
        self.model.mirrors.len()
    }

    /// Its sheets, cut or joined into convex polygons. Those of one plane follow each other.
    pub fn sheets(&self) -> impl ExactSizeIterator<Item = Sheet<'_>> {
        self.model.faces.iter().map(|face| self.sheet(face))
    }

    fn sheet<'a>(&'a self, face: &'a Face) -> Sheet<'a> {
        Sheet { face, item: &self.model.items[face.item as usize] }
    }

    /// The smallest and largest corner of a box around it; `None` if it is empty.
    pub fn bounds(&self) -> Option<[Point; 2]> {
        let bounds = self.model.mirrors.iter().map(|mirror| mirror.bounds).reduce(Bounds::union)?;
        Some([bounds.min, bounds.max])
    }

    /// The first sheet that a ray from `start` meets, and after how many times `direction`. Sheets that `start` lies on
    /// are passed over.
    pub fn first_hit(&self, start: Point, direction: Point) -> Option<(f64, Sheet<'_>)> {
        self.model.first_hit(start, direction).map(|(distance, face)| (distance, self.sheet(face)))
    }

    /// Makes a panel of a grid, with an element at each of its points. It faces the side from which its columns run to
    /// the right and its rows down, and it may be flush with a wall, to within 2 mm.
    ///
    /// An element takes the field along θ̂ about the panel's up, times the cosine of incidence to the power `exponent`.
    /// A panel stops every ray that meets it, from either side.
    ///
    /// # Errors
    /// If a sheet cuts the panel. The error's key is `name`.
    pub fn mount(&self, name: &str, elements: &Grid, exponent: f64) -> Result<Grid> {
        let panel = Grid { exponent: Some(exponent), lift: 0.0, ..*elements };
        let (outline, facing) = (panel.outline(), panel.facing());
        let (bounds, front) = (Bounds::of(outline), Plane::through(outline[0], facing));
        let mut near = Vec::new();
        let around = Sweep::new(bounds.center(), [0.0; 3], bounds.half_size().map(|half| half + FLUSH));
        self.model.bvh.visit(&around, 1.0, |index| {
            near.push(&self.model.faces[index]);
            1.0
        });
        // A wall may touch the panel's rim.
        let rim = FLUSH.min(panel.pitch[0].min(panel.pitch[1]) / 4.0);
        let (mut proud, mut scratch) = (0.0f64, Vec::new());
        for face in near {
            let mut over = face.corners.clone();
            for (a, b) in edges(&outline) {
                let inward = cross(facing, minus(b, a));
                polygon::clip(&mut over, &mut scratch, |at| dot(inward, minus(at, a)) - rim * norm(inward));
            }
            let heights = || over.iter().map(|&corner| front.height(corner));
            let highest = heights().fold(f64::MIN, f64::max);
            if highest <= FLUSH {
                proud = proud.max(highest);
            } else if heights().any(|height| height <= TOUCHING) {
                polygon::clip(&mut over, &mut scratch, |at| FLUSH - front.height(at));
                let [x, y, z] = Bounds::of(over).center();
                let sheet = self.sheet(face);
                let problem = format!(
                    "is cut by {} ({}) near [{x:.3}, {y:.3}, {z:.3}]; move it clear, or use fewer rows or cols",
                    sheet.name(),
                    sheet.material()
                );
                return Err(Error::invalid(name, problem));
            }
        }
        Ok(Grid { lift: proud + 10.0 * TOUCHING, ..panel })
    }
}

/// A flat, convex piece of a [`Building`].
#[derive(Clone, Copy, Debug)]
pub struct Sheet<'a> {
    face: &'a Face,
    item: &'a Item,
}

impl<'a> Sheet<'a> {
    /// Its corners, anticlockwise about [`Self::normal`].
    pub fn corners(&self) -> &'a [Point] {
        &self.face.corners
    }

    /// A unit vector square to it. Both sides are alike.
    pub fn normal(&self) -> Point {
        self.face.plane.normal
    }

    /// Its area, in square metres.
    pub fn area(&self) -> f64 {
        norm(polygon::area(self.corners()))
    }

    /// The number of its plane, under [`Building::plane_count`].
    pub fn plane(&self) -> usize {
        self.face.mirror as usize
    }

    /// What it is made of.
    pub fn material(&self) -> &'a Material {
        &self.item.material
    }

    /// Its thickness, in metres.
    pub fn thickness(&self) -> f64 {
        self.item.thickness
    }

    /// The name of the part that it comes from, or a key such as `building.wall[2]`.
    pub fn name(&self) -> &'a str {
        if self.item.name.is_empty() { &self.item.key } else { &self.item.name }
    }

    /// The ends of the line along which a plane cuts it: the one where coordinate number `axis` is `offset`.
    pub fn section(&self, axis: usize, offset: f64) -> Option<[Point; 2]> {
        // Of a wall that only touches the plane, count the foot and not the top, as a floor plan does.
        let height = |corner: Point| corner[axis] - offset - TOUCHING;
        let mut ends = edges(self.corners())
            .filter(|&(a, b)| (height(a) > 0.0) != (height(b) > 0.0))
            .map(|(a, b)| along(a, height(a) / (height(a) - height(b)), minus(b, a)));
        Some([ends.next()?, ends.next()?])
    }
}
