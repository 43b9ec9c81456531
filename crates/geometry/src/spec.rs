//! A building as its author writes it. Fields are named as the keys of a scene file's `[building]`;
//! [`Building::new`](crate::Building::new) checks them. Lengths are in metres.

use serde::{Deserialize, Serialize};

use crate::{Material, Point};

fn default_thickness() -> f64 {
    0.1
}

/// The description of a building: flat, two-sided sheets, each with a material and a thickness.
///
/// Thickness decides what a sheet reflects and lets through, and takes up no room. Sheets that overlap in one plane
/// count once, with the material of the last in the order parts, boxes, walls, surfaces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BuildingSpec {
    /// A file that is still to be read: Sionna's XML, PLY or OBJ. The reader of scene files turns it, with `up`,
    /// `material` and `thickness`, into `parts`, so that a description needs no file afterwards.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh: Option<String>,
    /// The axis that points up in `mesh`. Default z.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub up: Option<Up>,
    /// The material of a `mesh` in PLY or OBJ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub material: Option<Material>,
    /// Its thickness. Default 0.1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thickness: Option<f64>,
    /// The most reflections on each leg of a path over a panel. Default 2.
    pub reflections: usize,
    /// The most on a path that meets no panel. By default two more than `reflections`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direct_reflections: Option<usize>,
    /// The most reflections and crossings together on each leg, as Sionna's `max_depth`. By default crossings are free.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_interactions: Option<usize>,
    /// Rooms, cabinets and other boxes.
    #[serde(rename = "box", skip_serializing_if = "Vec::is_empty")]
    pub boxes: Vec<BoxSpec>,
    /// Upright walls, with doors and windows.
    #[serde(rename = "wall", skip_serializing_if = "Vec::is_empty")]
    pub walls: Vec<WallSpec>,
    /// Any other flat polygons.
    #[serde(rename = "surface", skip_serializing_if = "Vec::is_empty")]
    pub surfaces: Vec<SurfaceSpec>,
    /// Meshes of triangles.
    #[serde(rename = "part", skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<PartSpec>,
}

impl Default for BuildingSpec {
    fn default() -> Self {
        Self {
            mesh: None,
            up: None,
            material: None,
            thickness: None,
            reflections: 2,
            direct_reflections: None,
            max_interactions: None,
            boxes: Vec::new(),
            walls: Vec::new(),
            surfaces: Vec::new(),
            parts: Vec::new(),
        }
    }
}

/// The axis that points up in a mesh file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Up {
    /// +x.
    X,
    /// +y, with −z forward: what Blender's exporters write unless they are told otherwise.
    Y,
    /// +z, as in Sionna and here.
    #[default]
    Z,
}

impl Up {
    /// Turns a point of such a file so that +z is up.
    pub fn to_upright(self, [x, y, z]: Point) -> Point {
        match self {
            Self::X => [-z, y, x],
            Self::Y => [x, -z, y],
            Self::Z => [x, y, z],
        }
    }
}

/// An upright wall between two points of the floor plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct WallSpec {
    /// x and y of one end.
    pub from: [f64; 2],
    /// x and y of the other.
    pub to: [f64; 2],
    /// Its bottom and top.
    pub z: [f64; 2],
    /// Holes, each as start, end, bottom and top. Start and end are measured along the wall from `from`; bottom and top
    /// are values of z.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub openings: Vec<[f64; 4]>,
    /// What it is made of.
    pub material: Material,
    /// Default 0.1.
    #[serde(default = "default_thickness")]
    pub thickness: f64,
}

impl WallSpec {
    /// A wall of 0.1 m without openings.
    pub fn new(from: [f64; 2], to: [f64; 2], z: [f64; 2], material: Material) -> Self {
        Self { from, to, z, openings: Vec::new(), material, thickness: default_thickness() }
    }
}

/// Six sheets along the axes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BoxSpec {
    /// The corner with the smallest coordinates.
    pub min: Point,
    /// The opposite corner.
    pub max: Point,
    /// What its sheets are made of.
    pub material: Material,
    /// Of each sheet. Default 0.1.
    #[serde(default = "default_thickness")]
    pub thickness: f64,
}

impl BoxSpec {
    /// A box with sheets of 0.1 m.
    pub fn new(min: Point, max: Point, material: Material) -> Self {
        Self { min, max, material, thickness: default_thickness() }
    }
}

/// A flat polygon, which need not be convex.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SurfaceSpec {
    /// In order around it, either way, and within 1 mm of one plane.
    pub corners: Vec<Point>,
    /// What it is made of.
    pub material: Material,
    /// Default 0.1.
    #[serde(default = "default_thickness")]
    pub thickness: f64,
}

impl SurfaceSpec {
    /// A sheet of 0.1 m.
    pub fn new(corners: impl IntoIterator<Item = Point>, material: Material) -> Self {
        Self { corners: corners.into_iter().collect(), material, thickness: default_thickness() }
    }
}

/// Triangles of one material. Those without area are ignored, and doubled ones count once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PartSpec {
    /// What messages call it.
    #[serde(default)]
    pub name: String,
    /// What it is made of.
    pub material: Material,
    /// Default 0.1.
    #[serde(default = "default_thickness")]
    pub thickness: f64,
    /// The triangles' corners.
    pub vertices: Vec<Point>,
    /// Three indices into `vertices` for each triangle, from 0, either way round.
    pub triangles: Vec<[u32; 3]>,
}

impl PartSpec {
    /// A part of 0.1 m that has no triangles yet.
    pub fn new(name: impl Into<String>, material: Material, vertices: Vec<Point>) -> Self {
        Self { name: name.into(), material, thickness: default_thickness(), vertices, triangles: Vec::new() }
    }
}
