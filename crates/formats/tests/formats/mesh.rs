use scrooge_em_physics::geometry::{BuildingSpec, Material};
use scrooge_formats::{Result, read_mesh};

use crate::{assert_refused, saved};

const CORNERS: [[f64; 3]; 3] = [[5.0, 0.0, 0.0], [5.0, 4.0, 0.0], [5.0, 4.0, 2.5]];
/// The last three are [`CORNERS`].
const VERTICES: &str = "v 9 9 9\nv 5 0 0\nv 5 4 0\nv 5 4 2.5\n";

/// The corners of each triangle.
fn read(name: &str, content: impl AsRef<[u8]>) -> Result<Vec<[[f64; 3]; 3]>> {
    let (file, mut building) = (saved(name, content), BuildingSpec::default());
    (building.mesh, building.material) = (Some(name.into()), Some(Material::itu("brick")));
    read_mesh(&mut building, file.path.parent().unwrap())?;
    let part = &building.parts[0];
    Ok(part.triangles.iter().map(|triangle| triangle.map(|corner| part.vertices[corner as usize])).collect())
}

#[test]
fn every_way_to_write_a_face_in_obj_gives_the_same_triangle() {
    for face in
        ["f 2 3 4", "f -3 -2 -1", "f 2/1/1 3/2/1 4//1", "f 2 3 \\\n 4 # a wall", "f -3 -2 -1\nv 7 7 7"]
    {
        assert_eq!(read("wall.obj", format!("{VERTICES}{face}\n")).unwrap(), [CORNERS], "{face}");
    }
    for (face, cause) in [("f 2 3 5", "`5`"), ("f 0 1 2", "`0`"), ("f -5 1 2", "`-5`"), ("f 2 3", "three")] {
        assert_refused(read("wall.obj", format!("{VERTICES}{face}\n")), &["wall.obj", "line 5", cause]);
    }
}

#[test]
fn every_encoding_of_ply_gives_the_same_triangle() {
    let header = |format: &str| {
        format!(
            "ply\nformat {format} 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
             element face 1\nproperty list uchar int vertex_indices\nend_header\n"
        )
    };
    let binary = |format: &str, bytes: fn(u32) -> [u8; 4]| -> Vec<u8> {
        let vertices = CORNERS.as_flattened().iter().flat_map(|&x| bytes((x as f32).to_bits()));
        header(format).bytes().chain(vertices).chain([3]).chain((0..3).flat_map(bytes)).collect()
    };
    let text = (header("ascii") + "5 0 0\n5 4 0\n5 4 2.5\n3 0 1 2\n").into_bytes();
    let little = binary("binary_little_endian", u32::to_le_bytes);
    for file in [&text, &little, &binary("binary_big_endian", u32::to_be_bytes)] {
        assert_eq!(read("wall.ply", file).unwrap(), [CORNERS]);
        assert_refused(read("wall.ply", &file[..file.len() - 3]), &["wall.ply", "cut"]);
    }
}
