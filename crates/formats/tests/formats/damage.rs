//! Whatever happens to a file, it is read or refused by name, and nothing panics.

use ndarray::array;
use proptest::prelude::*;
use proptest::sample::Index;
use scrooge_em_physics::Complex64;
use scrooge_em_physics::geometry::BuildingSpec;
use scrooge_formats::{Points, Result, read_array, read_mesh, write_arrays};

use crate::workbook::{SHEET, workbook};
use crate::{saved, seeded};

const PLY: &[u8] = include_bytes!("../data/office/meshes/glass.ply");
const OBJ: &[u8] = b"o wall\nv 0 0 0\nv 2 0 0\nv 2 0 3\nv 0 0 3\nvn 0 1 0\nf 1//1 2//1 3//1 -1//1\n";
const XML: &[u8] = br#"<scene version="2.1.0"><shape type="cube" id="a"><transform name="to_world">
<scale value="2 1 3"/><rotate z="1" angle="30"/><translate x="4"/></transform></shape></scene>"#;

/// Bytes that are overwritten, and perhaps where the file is cut.
#[derive(Debug)]
struct Damage(Vec<(Index, u8)>, Option<Index>);

impl Damage {
    fn done_to(&self, whole: &[u8]) -> Vec<u8> {
        let mut bytes = whole.to_vec();
        self.0.iter().for_each(|(at, byte)| bytes[at.index(whole.len())] = *byte);
        bytes.truncate(self.1.map_or(whole.len(), |end| end.index(whole.len())));
        bytes
    }
}

fn damage() -> impl Strategy<Value = Damage> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"\x00\xFF\x7F09-e. \n\"<"[..])];
    (prop::collection::vec((any::<Index>(), byte), 1..4), prop::option::weighted(0.2, any::<Index>()))
        .prop_map(|(bytes, end)| Damage(bytes, end))
}

/// The file must be read while it is whole.
fn check<T>(name: &str, whole: &[u8], damage: &Damage, read: impl Fn(&[u8]) -> Result<T>) {
    read(whole).unwrap_or_else(|error| panic!("{error}"));
    if let Err(error) = read(&damage.done_to(whole)) {
        assert!(error.to_string().contains(name), "{error}");
    }
}

fn binary_ply() -> Vec<u8> {
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty float x\nproperty float y\n\
                  property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n";
    let corners = [0f32, 0.0, 0.0, 2.0, 0.0, 0.0, 2.0, 0.0, 3.0].map(f32::to_le_bytes);
    [header.as_bytes(), corners.as_flattened(), &[3], [0, 1, 2].map(i32::to_le_bytes).as_flattened()].concat()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_array(damage in damage()) {
        let values = array![[Complex64::ONE, Complex64::I], [Complex64::I, Complex64::ZERO]];
        for name in ["paths.mat", "paths.npz", "paths.npy"] {
            let file = saved(name, "");
            write_arrays(&file.path, &[("H", values.view().into())]).unwrap();
            let whole = std::fs::read(&file.path).unwrap();
            check(name, &whole, &damage, |bytes| read_array(saved(name, bytes).path, |_| true));
        }
    }

    #[test]
    fn a_workbook_or_its_sheet(damage in damage()) {
        let read = |bytes: &[u8]| Points::read(saved("desks.xlsx", bytes).path);
        check("desks.xlsx", &workbook(SHEET.as_bytes()), &damage, read);
        check("desks.xlsx", SHEET.as_bytes(), &damage, |sheet| read(&workbook(sheet)));
    }

    #[test]
    fn a_mesh(damage in damage()) {
        for (name, whole) in [("a.ply", PLY), ("b.ply", &binary_ply()), ("c.obj", OBJ), ("d.xml", XML)] {
            check(name, whole, &damage, |bytes| {
                let file = saved(name, bytes);
                let mut building: BuildingSpec = toml::from_str(&format!("mesh = {name:?}\nmaterial = 'wood'")).unwrap();
                read_mesh(&mut building, file.path.parent().unwrap())
            });
        }
    }

    #[cfg(feature = "log")]
    #[test]
    fn a_log(damage in damage()) {
        let whole = b"pattern,power_dbm,x,y,z\n0xA5,-61.5,1,2,1\n10010110,-70,1,2,1\n1 0 0 1 1 1 0 0,,1,2.5,1\n";
        check("log.csv", whole, &damage, |bytes| scrooge_formats::Log::read(saved("log.csv", bytes).path, 8));
    }
}
