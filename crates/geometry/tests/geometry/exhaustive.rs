//! The values in `data/*.csv` come from trying every chain of sheets in double precision, with NumPy.

use super::*;

const CASES: [(&str, &str); 3] = [
    (include_str!("data/office-5.5.toml"), include_str!("data/office-5.5.csv")),
    (include_str!("data/corridor-3.5.toml"), include_str!("data/corridor-3.5.csv")),
    (include_str!("data/corridor-28.toml"), include_str!("data/corridor-28.csv")),
];

fn check(form: impl Fn(BuildingSpec) -> BuildingSpec) {
    for (scene, values) in CASES {
        let keys: toml::Table = toml::from_str(scene).unwrap();
        let transmitter: Point = keys["transmitter"]["position"].clone().try_into().unwrap();
        let mut spec = form(building_of(scene));
        let buildings = [0, 1, 2, 3].map(|limit| {
            spec.max_interactions = Some(limit);
            Building::new(&spec).unwrap()
        });
        for line in values.lines().skip(1) {
            let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let [x, y, z, limit, re, im, gain, _] = row[..] else { panic!("{line}") };
            let frequency = keys["frequency_hz"].as_float().unwrap();
            let (sum, power) = channel(&buildings[limit as usize], frequency, transmitter, [x, y, z]);
            // Single precision holds the 270 rad inside a wall at 28 GHz to 3e-5.
            assert!((sum - Complex64::new(re, im)).norm() <= 2e-4 * gain.sqrt(), "{line}: {sum}");
            assert!((power - gain).abs() <= 2e-4 * gain, "{line}: {power}");
        }
    }
}

#[test]
fn typed_buildings_match_at_every_receiver_and_limit() {
    check(|spec| spec);
}

#[test]
fn so_do_meshes_with_doubled_and_degenerate_triangles() {
    check(|spec| {
        let mut mesh = as_mesh(&spec, 3, |vertex| vertex);
        for part in &mut mesh.parts {
            let [a, b, c] = part.triangles[4];
            part.triangles.extend([[c, b, a], [a, a, b], [0, 1, 2], [0, 3, 15]]);
        }
        mesh
    });
}

#[test]
fn a_mesh_is_joined_into_few_sheets() {
    let building = Building::new(&as_mesh(&office(), 4, |vertex| vertex)).unwrap();
    assert_eq!(building.plane_count(), 17);
    assert!(building.sheets().len() <= 3 * 30, "{} of 960 triangles", building.sheets().len());

    let mut doubled = as_mesh(&office(), 4, |vertex| vertex);
    doubled.parts.iter_mut().for_each(|part| part.triangles.extend_from_within(..));
    assert_eq!(Building::new(&doubled).unwrap().sheets().len(), building.sheets().len());
}

#[test]
fn launched_rays_find_the_paths_of_a_building_too_large_for_beams() {
    // Scraps far below the floor, each in a plane of its own, which no path to a receiver meets.
    let mut spec = office();
    let mut scraps = PartSpec::new("scraps", Material::absorber(), Vec::new());
    for index in 0..3000 {
        let (x, tilt) = (f64::from(index), f64::from(index % 61) / 61.0);
        scraps.vertices.extend([[x, 0.0, -900.0], [x + 0.5, 0.0, -900.1], [x, 0.5, -900.0 + tilt]]);
        scraps.triangles.push([0, 1, 2].map(|corner| 3 * index + corner));
    }
    spec.max_interactions = Some(2);
    let small = Building::new(&spec).unwrap();
    spec.parts.push(scraps);
    let (large, from) = (Building::new(&spec).unwrap(), [3.17, 2.43, 2.41]);
    let grid = Grid::receivers([0.4, 0.3, 1.1], [1.3, 0.0, 0.0], [0.0, 1.1, 0.0], [15, 11]).unwrap();
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let images = pool.install(|| Images::around(&large, from, 0.0, 2).unwrap());
        assert_eq!(images.complete_reflections(), 1);
        images.paths_to(from, &grid, &[]).iter().collect::<Vec<_>>()
    };
    let found = on_threads(1);
    assert_eq!(found, on_threads(3));
    assert_eq!(found.len(), paths(&small, from, &grid).iter().count());
}
