//! From a description to convex polygons, with the checks on it.

use scrooge_kernels::vector::{cross, distance, minus, norm, unit};

use super::polygon::{self, Plane};
use crate::{
    BoxSpec, BuildingSpec, Error, MAX_REFLECTIONS, MAX_TRIANGLES, Material, PartSpec, Point, Result, WallSpec,
};

/// How far a typed polygon's corners may be from one plane, in metres.
const FLAT: f64 = 1e-3;
/// Coordinates beyond this many metres are too coarse for shadows. It leaves room for those of a survey.
const FARTHEST: f64 = 2e7;
/// The most corners of a polygon, and openings in a wall. The work grows with their square.
const MAX_CORNERS: usize = 4096;

/// One wall, box, surface or part of the description.
#[derive(Debug)]
pub(crate) struct Item {
    /// Such as `building.wall[2]`.
    pub key: String,
    /// A part's name.
    pub name: String,
    pub material: Material,
    pub thickness: f64,
}

impl Item {
    /// An error in `field`, which is empty or starts with a dot.
    pub(crate) fn error(&self, field: &str, problem: impl AsRef<str>) -> Error {
        let name = if self.name.is_empty() { String::new() } else { format!("(of {:?}) ", self.name) };
        Error::invalid(format!("{}{field}", self.key), name + problem.as_ref())
    }

    fn check_coordinates<'a>(&self, field: &str, values: impl IntoIterator<Item = &'a f64>) -> Result<()> {
        match values.into_iter().find(|value| !(-FARTHEST..=FARTHEST).contains(*value)) {
            Some(value) => {
                Err(self.error(field, format!("holds {value}, but must be within {FARTHEST:e} m of 0")))
            }
            None => Ok(()),
        }
    }

    fn check_material(&self) -> Result<()> {
        if !(self.thickness > 0.0 && self.thickness <= 5.0) {
            let problem =
                format!("is {}, but must be above 0 and at most 5; it is in metres", self.thickness);
            return Err(self.error(".thickness", problem));
        }
        self.material.problem().map_or(Ok(()), |problem| Err(self.error(".material", problem)))
    }
}

/// A convex polygon, and the index of the item that it comes from.
pub(super) struct Piece {
    pub corners: Vec<Point>,
    pub item: u32,
}

/// The items in the order in which they cover each other, and their pieces.
pub(super) fn cut_up(spec: &BuildingSpec) -> Result<(Vec<Item>, Vec<Piece>)> {
    check_limits(spec)?;
    let (mut items, mut pieces) = (Vec::new(), Vec::new());
    let mut add = |item: Item, cut: &dyn Fn(&Item) -> Result<Vec<Vec<Point>>>| {
        item.check_material()?;
        pieces.extend(cut(&item)?.into_iter().map(|corners| Piece { corners, item: items.len() as u32 }));
        items.push(item);
        Ok::<_, Error>(())
    };
    let item = |kind: &str, index: usize, material: &Material, thickness: f64| Item {
        key: format!("building.{kind}[{index}]"),
        name: String::new(),
        material: material.clone(),
        thickness,
    };
    for (index, part) in spec.parts.iter().enumerate() {
        let named = Item { name: part.name.clone(), ..item("part", index, &part.material, part.thickness) };
        add(named, &|item| of_part(item, part))?;
    }
    for (index, cuboid) in spec.boxes.iter().enumerate() {
        add(item("box", index, &cuboid.material, cuboid.thickness), &|item| of_box(item, cuboid))?;
    }
    for (index, wall) in spec.walls.iter().enumerate() {
        add(item("wall", index, &wall.material, wall.thickness), &|item| of_wall(item, wall))?;
    }
    for (index, surface) in spec.surfaces.iter().enumerate() {
        add(item("surface", index, &surface.material, surface.thickness), &|item| {
            of_surface(item, &surface.corners)
        })?;
    }
    Ok((items, pieces))
}

fn check_limits(spec: &BuildingSpec) -> Result<()> {
    if let Some(file) = &spec.mesh {
        let problem =
            format!("is {file:?}, which has not been read; open the scene from its file, or give parts");
        return Err(Error::invalid("building.mesh", problem));
    }
    let of_mesh = [
        ("up", spec.up.is_some()),
        ("material", spec.material.is_some()),
        ("thickness", spec.thickness.is_some()),
    ];
    if let Some((key, _)) = of_mesh.iter().find(|(_, given)| *given) {
        return Err(Error::invalid(format!("building.{key}"), "describes building.mesh, which is not given"));
    }
    for (key, count) in
        [("reflections", Some(spec.reflections)), ("direct_reflections", spec.direct_reflections)]
    {
        if let Some(count) = count.filter(|&count| count > MAX_REFLECTIONS) {
            let problem = format!("is {count}, more than the limit of {MAX_REFLECTIONS}");
            return Err(Error::invalid(format!("building.{key}"), problem));
        }
    }
    let triangles = spec.parts.iter().map(|part| part.triangles.len()).sum::<usize>()
        + spec.walls.iter().map(|wall| 2 + 6 * wall.openings.len()).sum::<usize>()
        + spec.surfaces.iter().map(|surface| surface.corners.len().saturating_sub(2)).sum::<usize>()
        + 12 * spec.boxes.len();
    if triangles > MAX_TRIANGLES {
        let problem =
            format!("has {triangles} triangles, more than the limit of {MAX_TRIANGLES}; simplify it");
        return Err(Error::invalid("building", problem));
    }
    Ok(())
}

fn of_part(item: &Item, part: &PartSpec) -> Result<Vec<Vec<Point>>> {
    item.check_coordinates(".vertices", part.vertices.as_flattened())?;
    let corner = |&index: &u32| {
        let problem = || format!("name vertex {index}, but there are only {}", part.vertices.len());
        part.vertices.get(index as usize).copied().ok_or_else(|| item.error(".triangles", problem()))
    };
    part.triangles.iter().map(|triangle| triangle.iter().map(corner).collect()).collect()
}

fn of_box(item: &Item, BoxSpec { min, max, .. }: &BoxSpec) -> Result<Vec<Vec<Point>>> {
    item.check_coordinates(".min", min)?;
    item.check_coordinates(".max", max)?;
    if (0..3).any(|axis| min[axis] >= max[axis]) {
        return Err(
            item.error(".max", format!("is {max:?}, but must be beyond min {min:?} along every axis"))
        );
    }
    let side = |axis: usize, end: usize| {
        let corner = |(first, second): (usize, usize)| {
            std::array::from_fn(|i| [min, max][[end, first, second][(i + 3 - axis) % 3]][i])
        };
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(corner).to_vec()
    };
    Ok((0..3).flat_map(|axis| [side(axis, 0), side(axis, 1)]).collect())
}

fn of_wall(item: &Item, WallSpec { from, to, z, openings, .. }: &WallSpec) -> Result<Vec<Vec<Point>>> {
    [(".from", from), (".to", to), (".z", z)]
        .into_iter()
        .try_for_each(|(key, pair)| item.check_coordinates(key, pair))?;
    let (length, [floor, ceiling]) = ((to[0] - from[0]).hypot(to[1] - from[1]), *z);
    if length == 0.0 {
        return Err(item.error(".to", format!("is {to:?}, the same as from, so the wall has no length")));
    }
    if floor >= ceiling {
        return Err(item.error(".z", format!("is {z:?}, but must be the bottom and then a higher top")));
    }
    if openings.len() > MAX_CORNERS {
        return Err(item.error(".openings", format!("are more than the limit of {MAX_CORNERS}")));
    }
    for opening @ &[start, end, bottom, top] in openings {
        if !(start < end && bottom < top) {
            let problem = format!(
                "has {opening:?}, but each is [start, end, bottom, top], with start < end and bottom < top"
            );
            return Err(item.error(".openings", problem));
        }
        if start < -FLAT || end > length + FLAT || bottom < floor - FLAT || top > ceiling + FLAT {
            let problem = format!(
                "has {opening:?}, which is outside the wall: that runs from 0 to {length:.3} m, measured from `from`, \
                 and from z = {floor} to {ceiling}"
            );
            return Err(item.error(".openings", problem));
        }
    }
    let mut cuts: Vec<f64> = openings.iter().flat_map(|opening| [opening[0], opening[1]]).collect();
    cuts.retain(|cut| (0.0..length).contains(cut));
    cuts.extend([0.0, length]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let mut upward = openings.clone();
    upward.sort_by(|a, b| a[2].total_cmp(&b[2]));
    let at = |along: f64, z: f64| {
        let [x, y] = [0, 1].map(|i| from[i] + (to[i] - from[i]) * along / length);
        [x, y, z]
    };
    let mut pieces = Vec::new();
    for &[left, right] in cuts.array_windows() {
        let holes =
            upward.iter().filter(|hole| hole[0] < right && hole[1] > left).map(|hole| [hole[2], hole[3]]);
        let mut low = floor;
        for [bottom, top] in holes.chain([[ceiling; 2]]) {
            if bottom > low {
                pieces.push(vec![at(left, low), at(right, low), at(right, bottom), at(left, bottom)]);
            }
            low = low.max(top);
        }
    }
    Ok(pieces)
}

fn of_surface(item: &Item, corners: &[Point]) -> Result<Vec<Vec<Point>>> {
    let refuse = |problem: String| Err(item.error(".corners", problem));
    item.check_coordinates(".corners", corners.as_flattened())?;
    if !(3..=MAX_CORNERS).contains(&corners.len()) {
        return refuse(format!("are {}, but a polygon has from 3 to {MAX_CORNERS}", corners.len()));
    }
    // The first corner and the two that span the largest triangle with it: sides that cross would cancel in the area.
    let most = |size: &dyn Fn(Point) -> f64| {
        corners
            .iter()
            .copied()
            .fold(corners[0], |best, next| if size(next) > size(best) { next } else { best })
    };
    let far = most(&|corner| distance(corner, corners[0]));
    let span = |corner: Point| cross(minus(far, corners[0]), minus(corner, corners[0]));
    let wide = span(most(&|corner| norm(span(corner))));
    let Some(normal) = unit(wide).filter(|_| norm(wide) > 1e-6 * distance(far, corners[0])) else {
        return refuse("lie in one line, so the polygon has no area".into());
    };
    let plane = Plane::through(corners[0], normal);
    let worst = most(&|corner| plane.height(corner).abs());
    if plane.height(worst).abs() > FLAT {
        return refuse(format!(
            "are not flat: {worst:?} is {:.3} m off the plane of three others, and 1 mm is allowed; split the polygon \
             into triangles",
            plane.height(worst).abs()
        ));
    }
    let flat: Vec<Point> = corners.iter().map(|&corner| plane.project(corner)).collect();
    if polygon::crosses_itself(&flat, normal) {
        return refuse("give sides that cross each other; list them in order around the polygon".into());
    }
    Ok(polygon::triangulate(&flat).into_iter().map(|triangle| triangle.map(|at| flat[at]).to_vec()).collect())
}

impl PartSpec {
    /// Adds a flat polygon, convex or not, as triangles. `corners` are indices into `vertices`, in order around it.
    ///
    /// # Errors
    /// If an index is beyond the vertices, or there are more than 4,096 corners.
    pub fn add_polygon(&mut self, corners: &[u32]) -> Result<()> {
        if let Some(index) = corners.iter().find(|&&index| index as usize >= self.vertices.len()) {
            let problem =
                format!("names vertex {index}, counted from 0, but there are only {}", self.vertices.len());
            return Err(Error::invalid("a face", problem));
        }
        match *corners {
            [a, b, c] => self.triangles.push([a, b, c]),
            _ if corners.len() > MAX_CORNERS => {
                return Err(Error::invalid(
                    "a face",
                    format!("has more corners than the limit of {MAX_CORNERS}"),
                ));
            }
            _ => {
                let points: Vec<Point> = corners.iter().map(|&index| self.vertices[index as usize]).collect();
                self.triangles
                    .extend(polygon::triangulate(&points).into_iter().map(|ear| ear.map(|at| corners[at])));
            }
        }
        Ok(())
    }
}
