//! Wavefront OBJ: its vertices and faces. Normals, textures, groups and visual materials are passed over.

use scrooge_em_physics::geometry::PartSpec;

use super::file::{Budget, MeshFile};
use crate::error::{Result, quoted};

pub(super) fn read(file: MeshFile, part: &mut PartSpec, budget: &Budget) -> Result<()> {
    let origin = file.origin.clone();
    let (text, mut statement, mut corners) = (file.into_text()?, String::new(), Vec::new());
    for (index, line) in text.lines().enumerate() {
        let code = line.split('#').next().unwrap_or_default().trim_end();
        statement.extend([code.trim_end_matches('\\'), " "]);
        if !code.ends_with('\\') {
            take(&statement, part, &mut corners)
                .and_then(|()| budget.check(part.vertices.len(), part.triangles.len()))
                .map_err(|problem| origin.at_line(index + 1).error(problem))?;
            statement.clear();
        }
    }
    if part.vertices.is_empty() {
        return Err(origin.error("it has no vertices; a building is read from Sionna's XML, PLY or OBJ"));
    }
    Ok(())
}

fn take(statement: &str, part: &mut PartSpec, corners: &mut Vec<u32>) -> Result<(), String> {
    let mut words = statement.split_whitespace();
    let wrong = |needs: &str| format!("{} needs {needs}; is the file cut?", quoted(statement.trim()));
    match words.next() {
        Some("v") => {
            let mut number = || words.next()?.parse().ok().filter(|x: &f64| x.is_finite());
            let vertex = (|| Some([number()?, number()?, number()?]))();
            part.vertices.push(vertex.ok_or_else(|| wrong("three finite numbers with decimal points"))?);
        }
        Some("f") => {
            let count = part.vertices.len() as i64;
            corners.clear();
            for word in words {
                // From 1, or back from the latest vertex.
                corners.push(match word.split('/').next().and_then(|index| index.parse::<i64>().ok()) {
                    Some(index) if (1..=count).contains(&index) => (index - 1) as u32,
                    Some(index) if (-count..0).contains(&index) => (count + index) as u32,
                    _ => {
                        return Err(format!(
                            "the face names vertex {}, but {count} come before it",
                            quoted(word)
                        ));
                    }
                });
            }
            if corners.len() < 3 {
                return Err(wrong("at least three corners"));
            }
            part.add_polygon(corners).map_err(|error| error.to_string())?;
        }
        _ => {}
    }
    Ok(())
}
