//! A building's mesh files: Sionna's scenes, PLY and OBJ.

mod file;
mod obj;
mod ply;
mod sionna;
mod xml;

use std::path::Path;

use scrooge_em_physics::geometry::{BuildingSpec, PartSpec};

use self::file::{Budget, MeshFile};
use crate::error::Result;

/// Reads the file that `building.mesh` names, relative to `folder`, into `building.parts`. The keys `mesh`, `up`,
/// `material` and `thickness` are then cleared, so the description needs no file any more. Without a `mesh` it does
/// nothing.
///
/// The file is a Sionna (Mitsuba) scene in XML, or a mesh in PLY or OBJ. `building.material` is the material of a
/// mesh, and of a scene's shapes that have no radio material.
///
/// # Errors
/// If a file is missing, cut or damaged, a material is unknown or not given, or there are more triangles than a
/// building may have. The error names the file, and the line where there is one. `building` is then unchanged.
pub fn read_mesh(building: &mut BuildingSpec, folder: impl AsRef<Path>) -> Result<()> {
    let Some(name) = &building.mesh else { return Ok(()) };
    let mut budget = Budget::default();
    let file = MeshFile::read(&folder.as_ref().join(name), &mut budget)?;
    let (origin, label) = (file.origin.clone(), file.name());
    let plain = building.material.clone().map(|material| {
        let mut part = PartSpec::new(label, material, Vec::new());
        part.thickness = building.thickness.unwrap_or(part.thickness);
        part
    });
    let mut parts = match plain {
        plain if file.is_xml() => sionna::read(file, plain, &mut budget)?,
        Some(mut part) => {
            sionna::read_shape(file, &mut part, &mut budget)?;
            vec![part]
        }
        None => {
            return Err(origin.error("a mesh in PLY or OBJ needs building.material, such as \"concrete\""));
        }
    };
    parts.retain(|part| !part.triangles.is_empty());
    if parts.is_empty() {
        return Err(origin.error("it holds no triangle; a building needs faces, not only points or lines"));
    }
    let up = building.up.unwrap_or_default();
    parts.iter_mut().flat_map(|part| &mut part.vertices).for_each(|vertex| *vertex = up.to_upright(*vertex));
    building.parts.append(&mut parts);
    (building.mesh, building.up, building.material, building.thickness) = (None, None, None, None);
    Ok(())
}
