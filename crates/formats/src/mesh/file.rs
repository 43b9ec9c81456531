//! The bytes of a mesh file, and the limits that all of a building's files share.

use std::path::Path;

use scrooge_em_physics::geometry::{MAX_TRIANGLES, PartSpec};

use crate::error::{Origin, Result, printable};
use crate::text;

/// Room for the most triangles, written out with normals and colours.
const MOST_BYTES: u64 = 1 << 30;
const MOST_VERTICES: usize = 4 * MAX_TRIANGLES;

/// What has been read so far. A scene may name one file, or one group of shapes, any number of times.
#[derive(Default)]
pub(super) struct Budget {
    bytes: u64,
    vertices: usize,
    triangles: usize,
}

impl Budget {
    /// Refuses so many more vertices and triangles, if they are too many.
    pub fn check(&self, vertices: usize, triangles: usize) -> Result<(), String> {
        let counts = [
            ("triangles", self.triangles, triangles, MAX_TRIANGLES),
            ("vertices", self.vertices, vertices, MOST_VERTICES),
        ];
        match counts.into_iter().find(|&(_, before, more, limit)| before.saturating_add(more) > limit) {
            Some((what, .., limit)) => {
                Err(format!("the building has more {what} than the limit of {limit}; simplify it"))
            }
            None => Ok(()),
        }
    }

    pub fn spend(&mut self, part: &PartSpec) -> Result<(), String> {
        // An empty part takes memory too.
        let triangles = part.triangles.len().max(1);
        self.check(part.vertices.len(), triangles)?;
        (self.vertices, self.triangles) = (self.vertices + part.vertices.len(), self.triangles + triangles);
        Ok(())
    }
}

pub(super) struct MeshFile {
    pub origin: Origin,
    pub bytes: Vec<u8>,
}

impl MeshFile {
    pub fn read(path: &Path, budget: &mut Budget) -> Result<Self> {
        let origin = Origin::new(path);
        let about = std::fs::metadata(path).map_err(|error| origin.unreadable(error))?;
        if !about.is_file() {
            return Err(origin.error("a mesh must be an ordinary file"));
        }
        budget.bytes = budget.bytes.saturating_add(about.len());
        if budget.bytes > MOST_BYTES {
            return Err(origin.error(format!(
                "the building's files are larger than the limit of {} MiB",
                MOST_BYTES >> 20
            )));
        }
        let bytes = std::fs::read(path).map_err(|error| origin.unreadable(error))?;
        match &bytes[..] {
            [] => Err(origin.error("the file is empty")),
            start if start.starts_with(b"version https://git-lfs") => {
                Err(origin.error("this is a Git LFS pointer, not the mesh; run `git lfs pull`"))
            }
            _ => Ok(Self { origin, bytes }),
        }
    }

    /// Without its folder.
    pub fn name(&self) -> String {
        printable(&self.origin.file().file_name().unwrap_or_default().to_string_lossy())
    }

    /// The first characters, whatever the encoding, without marks and spaces.
    fn start(&self) -> impl Iterator<Item = u8> {
        self.bytes.iter().take(4096).copied().filter(u8::is_ascii_graphic)
    }

    pub fn is_xml(&self) -> bool {
        self.start().next() == Some(b'<')
    }

    pub fn is_ply(&self) -> bool {
        self.start().take(3).eq(*b"ply")
    }

    pub fn into_text(self) -> Result<String> {
        let advice = |cause| format!("{cause}; a building is read from Sionna's XML, PLY or OBJ");
        Ok(text::decode(self.bytes).map_err(|cause| self.origin.error(advice(cause)))?.0)
    }
}
