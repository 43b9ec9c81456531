use std::f64::consts::TAU;

use scrooge_geometry::{BoxSpec, SurfaceSpec, WallSpec};

use super::*;

/// No path between these runs exactly through an edge, where the field jumps.
const PAIRS: [(Point, Point); 3] = [
    ([3.17, 2.43, 2.41], [15.2, 9.1, 1.1]),
    ([1.0, 6.1, 0.4], [18.3, 5.6, 2.2]),
    ([8.7001, 1.2002, 1.0003], [12.4, 3.3, 1.5]),
];

/// Single precision, as a share of the root of the paths' power.
fn assert_close((sum, power): (Complex64, f64), expected: Complex64) {
    assert!((sum - expected).norm() <= 1e-4 * power.sqrt(), "{sum} is not {expected}");
}

fn room(reflections: usize) -> BuildingSpec {
    let mut spec = BuildingSpec::default();
    spec.boxes.push(BoxSpec::new([0.0; 3], [4.0; 3], concrete()));
    spec.reflections = reflections;
    spec
}

#[test]
fn a_channel_is_the_same_both_ways() {
    let mut spec = office();
    spec.max_interactions = None;
    let building = Building::new(&spec).unwrap();
    for (a, b) in PAIRS {
        assert_close(channel(&building, 5.5e9, a, b), channel(&building, 5.5e9, b, a).0);
    }
}

#[test]
fn moving_and_turning_a_building_changes_nothing() {
    let (sine, cosine) = 0.7f64.sin_cos();
    let place = |[x, y, z]: Point| {
        [cosine * x - sine * y + 691_000.0, sine * x + cosine * y + 5_334_000.0, z + 519.0]
    };
    let [here, there] = [office(), as_mesh(&office(), 2, place)].map(|spec| Building::new(&spec).unwrap());
    assert_eq!(there.plane_count(), here.plane_count());
    for (a, b) in PAIRS {
        assert_close(channel(&there, 5.5e9, place(a), place(b)), channel(&here, 5.5e9, a, b).0);
    }
}

#[test]
fn an_empty_building_is_free_space_even_straight_down() {
    let building = Building::new(&BuildingSpec::default()).unwrap();
    for (to, length) in [([3.0, 0.0, 1.0], 5.0), ([0.0, 0.0, 1.0], 4.0)] {
        let wavelengths = length * 3.3e9 / 299_792_458.0;
        let friis = Complex64::cis(-TAU * wavelengths) / (4.0 * PI * wavelengths);
        assert_close(channel(&building, 3.3e9, [0.0, 0.0, 5.0], to), friis);
    }
}

#[test]
fn rays_into_corners_count_once() {
    // On a cube's diagonals, rays run exactly into its edges and corners. A box has 1, 6, 18 and 38 images.
    let building = Building::new(&room(3)).unwrap();
    for (from, to) in
        [([1.0; 3], [2.0; 3]), ([1.0, 1.0, 2.0], [3.0, 3.0, 2.0]), ([2.0, 2.0, 1.0], [2.0, 2.0, 3.0])]
    {
        assert_eq!(paths(&building, from, &Grid::point(to)).iter().count(), 63, "{from:?} {to:?}");
    }
    let grid = Grid::receivers([0.5, 0.5, 1.0], [0.5, 0.0, 0.0], [0.0, 0.5, 0.0], [7, 7]).unwrap();
    assert_eq!(paths(&building, [2.0; 3], &grid).iter().count(), 63 * 49);
}

#[test]
fn a_ray_along_a_seam_meets_the_wall_once_and_at_normal_incidence_matches_the_closed_form() {
    // Four triangles meet where the rays do. They are of different parts, so they are not joined.
    let corners = [[0.0, -1.0, -1.0], [0.0, 1.0, -1.0], [0.0, 1.0, 1.0], [0.0, -1.0, 1.0]];
    let mut spec = BuildingSpec::default();
    spec.surfaces.extend(
        (0..4).map(|at| SurfaceSpec::new([[0.0; 3], corners[at], corners[(at + 1) % 4]], concrete())),
    );
    let (building, wavelength) = (Building::new(&spec).unwrap(), 299_792_458.0 / 3.5e9);
    let index = concrete().permittivity(3.5e9).unwrap().sqrt();
    let (face, through) =
        ((1.0 - index) / (1.0 + index), (-Complex64::I * TAU * 0.1 * index / wavelength).exp());
    let echoes = 1.0 - (face * through).powi(2);
    let free = |length: f64| Complex64::cis(-TAU * length / wavelength) * wavelength / (4.0 * PI * length);
    let at = |x: f64| channel(&building, 3.5e9, [2.0, 0.0, 0.0], [x, 0.0, 0.0]);
    assert_close(at(-1.0), free(3.0) * (1.0 - face * face) * through / echoes);
    assert_close(at(1.0), free(1.0) + free(3.0) * face * (1.0 - through * through) / echoes);
}

#[test]
fn a_grid_gets_what_its_points_get_one_by_one() {
    // Two walls that pass through each other change their order within a row.
    let mut spec = office();
    spec.walls.push(WallSpec::new([1.0, 1.0], [9.0, 11.0], [0.0, 3.0], Material::itu("glass")));
    (spec.reflections, spec.max_interactions) = (2, None);
    let (building, from) = (Building::new(&spec).unwrap(), [1.17, 3.43, 2.41]);
    let (slabs, images) = (building.slabs(5.5e9).unwrap(), Images::around(&building, from, 0.0, 2).unwrap());
    let grid = Grid::receivers([-0.4, 0.3, 1.1], [0.93, 0.0, 0.0], [0.0, 0.71, 0.0], [23, 18]).unwrap();
    let together = images.paths_to(from, &grid, &[]).waves(&slabs);
    for point in 0..grid.point_count() {
        let alone = images.paths_to(from, &Grid::point(grid.position(point)), &[]).waves(&slabs);
        assert_close((together.sum(point), together.powers()[point]), alone.sum(0));
    }
}

#[test]
fn a_panels_own_images_give_the_paths_that_the_antennas_do() {
    let building = Building::new(&office()).unwrap();
    let elements = Grid::receivers([4.2, 7.0, 2.9], [0.09, 0.0, 0.0], [0.0, 0.0, -0.09], [16, 16]).unwrap();
    let panel = building.mount("panel", &elements, 0.0).unwrap();
    let images = Images::of_panel(&building, &panel, 3).unwrap();
    for antenna in PAIRS.into_iter().flat_map(|(a, b)| [a, b]) {
        let outward = Images::around(&building, antenna, 0.0, 3).unwrap().paths_to(antenna, &panel, &[panel]);
        assert_eq!(images.paths_from(antenna, &panel, &[panel]).iter().count(), outward.iter().count());
    }
}

#[test]
fn a_flush_panel_is_lit_and_hides_its_wall() {
    let building = Building::new(&room(1)).unwrap();
    // Exactly on the wall, and behind it by what rounding a typed position gives.
    for y in [4.0, 4.0005] {
        let elements = Grid::receivers([1.55, y, 2.45], [0.1, 0.0, 0.0], [0.0, 0.0, -0.1], [10, 10]).unwrap();
        let (panel, from) = (building.mount("panel", &elements, 1.0).unwrap(), [1.5, 1.0, 2.0]);
        let images = Images::around(&building, from, 0.0, 1).unwrap();
        let onto_panel = images.paths_to(from, &panel, &[panel]);
        assert!(onto_panel.iter().all(|path| path.crossings == 0));
        assert_eq!(onto_panel.iter().count(), 6 * 100);
        assert_eq!(images.paths_to(from, &Grid::point([2.5, 1.0, 2.0]), &[panel]).iter().count(), 6);
        let behind = images.paths_to(from, &Grid::point([2.1, 5.0, 2.0]), &[panel]);
        assert!(behind.iter().all(|path| path.reflections == 1));
    }
}

#[test]
fn a_polygon_that_is_not_convex_and_a_wall_with_a_window_over_its_door_have_their_holes() {
    let mut spec = BuildingSpec::default();
    let ell = [[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.0, 3.0], [0.0, 3.0]];
    spec.surfaces.push(SurfaceSpec::new(ell.map(|[x, y]| [x, y, 5.0]), concrete()));
    spec.walls.push(WallSpec::new([0.0, 9.0], [4.0, 9.0], [0.0, 3.0], concrete()));
    spec.walls[0].openings.extend([[1.0, 2.0, 0.0, 2.0], [0.5, 2.5, 2.25, 2.75]]);
    let building = Building::new(&spec).unwrap();
    let area: f64 = building.sheets().map(|sheet| sheet.area()).sum();
    assert!((area - (5.0 + 12.0 - 2.0 - 1.0)).abs() < 1e-12);
    assert!(building.first_hit([1.5, 1.5, 0.0], [0.0, 0.0, 1.0]).is_none());
    let (distance, sheet) = building.first_hit([1.5, 0.0, 2.1], [0.0, 1.0, 0.0]).unwrap();
    assert_eq!((distance, sheet.name()), (9.0, "building.wall[0]"));
}
