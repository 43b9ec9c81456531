//! The tracer against an exhaustive search, closed forms and invariants.

mod exhaustive;
mod invariants;
mod refusals;

use std::f64::consts::PI;

use num_complex::Complex64;
use scrooge_geometry::{Building, BuildingSpec, Grid, Images, Material, PartSpec, Paths, Point};

/// The building of a scene file.
fn building_of(scene: &str) -> BuildingSpec {
    toml::from_str::<toml::Table>(scene).unwrap()["building"].clone().try_into().unwrap()
}

fn office() -> BuildingSpec {
    building_of(include_str!("data/office-5.5.toml"))
}

fn paths(building: &Building, from: Point, to: &Grid) -> Paths {
    Images::around(building, from, 0.0, building.reflections()).unwrap().paths_to(from, to, &[])
}

/// The channel between two isotropic antennas, and the sum of its paths' powers.
fn channel(building: &Building, frequency_hz: f64, from: Point, to: Point) -> (Complex64, f64) {
    let slabs = building.slabs(frequency_hz).unwrap();
    let (waves, friis) =
        (paths(building, from, &Grid::point(to)).waves(&slabs), slabs.wavelength() / (4.0 * PI));
    (waves.sum(0) * friis, waves.powers()[0] * friis * friis)
}

/// The same quadrilaterals as `cuts` × `cuts` pairs of triangles each, with every vertex put through `place`.
fn as_mesh(spec: &BuildingSpec, cuts: u32, place: impl Fn(Point) -> Point) -> BuildingSpec {
    let mut mesh = spec.clone();
    for surface in std::mem::take(&mut mesh.surfaces) {
        let [a, b, _, d] = surface.corners[..] else { panic!("the stored buildings have only rectangles") };
        let vertex = |index: u32| {
            let [u, v] =
                [index % (cuts + 1), index / (cuts + 1)].map(|step| f64::from(step) / f64::from(cuts));
            place(std::array::from_fn(|i| a[i] + u * (b[i] - a[i]) + v * (d[i] - a[i])))
        };
        let mut part = PartSpec::new("", surface.material, (0..(cuts + 1).pow(2)).map(vertex).collect());
        part.thickness = surface.thickness;
        for first in (0..cuts * cuts).map(|cell| cell / cuts * (cuts + 1) + cell % cuts) {
            part.add_polygon(&[first, first + 1, first + cuts + 2, first + cuts + 1]).unwrap();
        }
        mesh.parts.push(part);
    }
    mesh
}

fn concrete() -> Material {
    Material::itu("concrete")
}
