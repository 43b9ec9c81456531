//! Sionna RT's scenes, as its package and Blender's Mitsuba add-on write them.

use std::collections::HashMap;
use std::path::Path;

use roxmltree::Node;
use scrooge_em_physics::geometry::{Material, PartSpec};

use super::file::{Budget, MeshFile};
use super::xml::{Xml, children};
use super::{obj, ply};
use crate::error::{Result, printable, quoted};

/// Reads a file in PLY or OBJ into a part that is still empty.
pub(super) fn read_shape(file: MeshFile, part: &mut PartSpec, budget: &mut Budget) -> Result<()> {
    let origin = file.origin.clone();
    if file.is_ply() { ply::read(file, part, budget) } else { obj::read(file, part, budget) }?;
    budget.spend(part).map_err(|problem| origin.error(problem))
}

/// A part for each shape. One that has no radio material gets that of `plain`.
pub(super) fn read(file: MeshFile, plain: Option<PartSpec>, budget: &mut Budget) -> Result<Vec<PartSpec>> {
    let origin = file.origin.clone();
    let text = file.into_text()?;
    let xml = Xml::parse(text.trim_start(), &origin)?;
    let root = xml.root();
    if !root.has_tag_name("scene") {
        return Err(xml.error(root, "this is no Sionna or Mitsuba scene, which starts with <scene>"));
    }
    if let Some(include) = children(root, "include").next() {
        return Err(
            xml.error(include, "<include> is not read; copy that file's shapes and materials into this one")
        );
    }
    let targets = root.descendants().filter(|node| node.has_tag_name("bsdf") || node.has_tag_name("shape"));
    let by_id = targets.filter_map(|node| Some((xml.attribute(node, "id")?, node))).collect();
    let folder = origin.file().parent().unwrap_or(Path::new(""));
    let mut scene = Scene { xml: &xml, by_id, folder, plain, budget };
    let mut parts = Vec::new();
    for shape in children(root, "shape") {
        match xml.attribute(shape, "type").as_deref() {
            Some("shapegroup") => {}
            Some("instance") => parts.extend(scene.instance(shape)?),
            _ => parts.push(scene.part(shape)?),
        }
    }
    Ok(parts)
}

struct Scene<'a, 't> {
    xml: &'a Xml<'t>,
    by_id: HashMap<String, Node<'a, 't>>,
    folder: &'a Path,
    plain: Option<PartSpec>,
    budget: &'a mut Budget,
}

impl<'a, 't> Scene<'a, 't> {
    /// What a node's `<ref>` names.
    fn referred(&self, node: Node<'a, 't>) -> Result<Option<Node<'a, 't>>> {
        let target = |reference| {
            let id = self.xml.attribute(reference, "id").unwrap_or_default();
            let found = self.by_id.get(&id).copied();
            found.ok_or_else(|| {
                self.xml.error(reference, format!("nothing in the file has the id {}", quoted(&id)))
            })
        };
        children(node, "ref").next().map(target).transpose()
    }

    fn instance(&mut self, instance: Node<'a, 't>) -> Result<Vec<PartSpec>> {
        let group = self.referred(instance)?.filter(|group| group.attribute("type") == Some("shapegroup"));
        let group =
            group.ok_or_else(|| self.xml.error(instance, "an instance needs a <ref> to a shapegroup"))?;
        let mut parts: Vec<_> =
            children(group, "shape").map(|shape| self.part(shape)).collect::<Result<_>>()?;
        let transform = self.xml.transform(instance)?;
        parts
            .iter_mut()
            .flat_map(|part| &mut part.vertices)
            .for_each(|vertex| *vertex = transform.apply(*vertex));
        Ok(parts)
    }

    fn part(&mut self, shape: Node<'a, 't>) -> Result<PartSpec> {
        let (xml, mut part) = (self.xml, self.material(shape)?);
        let (kind, file) =
            (xml.attribute(shape, "type").unwrap_or_default(), xml.property(shape, "filename"));
        let name = xml.attribute(shape, "id").or(file.clone()).unwrap_or(kind.clone());
        part.name = printable(name.strip_prefix("mesh-").unwrap_or(&name));
        match (kind.as_str(), file) {
            ("ply" | "obj", Some(file)) => {
                // Blender on Windows writes backslashes.
                let file = MeshFile::read(&self.folder.join(file.replace('\\', "/")), self.budget);
                read_shape(file.map_err(|error| xml.error(shape, error))?, &mut part, self.budget)?;
            }
            ("ply" | "obj", None) => {
                return Err(xml.error(shape, "the shape has no <string name=\"filename\">"));
            }
            ("rectangle" | "cube", _) => {
                unit_shape(&mut part, kind == "cube");
                self.budget.spend(&part).map_err(|problem| xml.error(shape, problem))?;
            }
            _ => {
                let problem = format!(
                    "a shape of the type {} is not read; use ply, obj, rectangle or cube",
                    quoted(&kind)
                );
                return Err(xml.error(shape, problem));
            }
        }
        let transform = xml.transform(shape)?;
        part.vertices.iter_mut().for_each(|vertex| *vertex = transform.apply(*vertex));
        Ok(part)
    }

    /// An empty part of a shape's material.
    fn material(&self, shape: Node<'a, 't>) -> Result<PartSpec> {
        let xml = self.xml;
        let plain_or = |node, problem: String| {
            let advice =
                "name its material like `itu_concrete`, or give building.material for all such shapes";
            self.plain.clone().ok_or_else(|| xml.error(node, format!("{problem}; {advice}")))
        };
        let Some(bsdf) = children(shape, "bsdf").next().or(self.referred(shape)?) else {
            return plain_or(shape, "the shape has no material".into());
        };
        let id = xml.attribute(bsdf, "id").unwrap_or_default();
        let bare = id.strip_prefix("mat-").unwrap_or(&id);
        // Blender calls a copy `itu_concrete.001`.
        let by_id =
            bare.strip_prefix("itu_").or(bare.strip_prefix("itu-")).and_then(|name| name.split('.').next());
        let kind = xml.attribute(bsdf, "type").unwrap_or_default();
        let material = if by_id.is_some() || kind == "itu-radio-material" {
            let name = xml.property(bsdf, "type").or(by_id.map(str::to_owned)).unwrap_or_default();
            if !Material::names().any(|known| known == name) {
                let known = Material::names().collect::<Vec<_>>().join(", ");
                return Err(
                    xml.error(bsdf, format!("{} is no ITU material; use one of {known}", quoted(&name)))
                );
            }
            Material::itu(name)
        } else if kind == "radio-material" {
            Material::Own {
                permittivity: xml.number_property(bsdf, "relative_permittivity")?.unwrap_or(1.0),
                conductivity: xml.number_property(bsdf, "conductivity")?.unwrap_or(0.0),
            }
        } else if kind == "absorber-radio-material" {
            Material::absorber()
        } else {
            return plain_or(bsdf, format!("{} is no radio material", quoted(&id)));
        };
        let mut part = PartSpec::new("", material, Vec::new());
        part.thickness = xml.number_property(bsdf, "thickness")?.unwrap_or(part.thickness);
        Ok(part)
    }
}

/// Mitsuba's rectangle or cube, from −1 to 1.
fn unit_shape(part: &mut PartSpec, is_cube: bool) {
    let levels: &[f64] = if is_cube { &[-1.0, 1.0] } else { &[0.0] };
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    part.vertices = levels.iter().flat_map(|&z| square.map(|[x, y]| [x, y, z])).collect();
    let sides = [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];
    let sides = &sides[..if is_cube { 6 } else { 1 }];
    part.triangles = sides.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
}
