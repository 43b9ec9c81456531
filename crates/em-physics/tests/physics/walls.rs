//! What panels hide of the walls that reflect.

use scrooge_em_physics::{Axis, PanelSpec, Pitch, Plane, RoomSpec, SceneSpec, Wall};
use scrooge_naive::{Model, scenes};

use crate::{ONE_METRE_HZ, changed, largest, radiate, relative_gap, scene, scramble};

#[test]
fn a_panel_hides_the_wall_behind_it() {
    let bare = changed(scenes::small_room(), |spec| spec.panels.truncate(1));
    let covered = changed(bare.clone(), |spec| spec.panels.push(PanelSpec::on_wall(Wall::Floor, 11, 49)));
    let [bare_lit, covered_lit] = [&bare, &covered].map(|spec| scene(spec).surface().illumination());
    let [x, y, z] = bare.transmitter.position;
    let mut hidden = 0;
    for (n, element) in scene(&bare).panels()[0].positions().enumerate() {
        let share = z / (z + element[2]);
        let bounce = [x - share * x, y + share * (element[1] - y)];
        let pitch = scene(&bare).wavelength() / 4.0;
        let on_panel = (bounce[0] - 0.4).abs() < 24.5 * pitch && (bounce[1] - 0.35).abs() < 5.5 * pitch;
        hidden += usize::from(on_panel);
        assert_eq!((bare_lit[n] - covered_lit[n]).norm() > 1e-3, on_panel, "element {n}");
    }
    assert!((20..200).contains(&hidden), "{hidden} of 285 are hidden");
    // Each of three waves holds its phase to 2e-5 rad.
    assert!(relative_gap(&covered_lit, Model::new(&covered).illumination()) < 5e-5);
}

#[test]
fn shadows_match_the_naive_model_in_the_room_and_outside_it() {
    let spec = changed(scenes::linked_room(), |spec| {
        // Two on one wall, one of them turned; and one that fills a wall.
        let mut turned = PanelSpec::at([0.21, 0.33, 0.0], [0.0, 0.0, 1.0], 9, 23);
        turned.up = Some([0.4, 1.0, 0.0]);
        let mut whole = PanelSpec::on_wall(Wall::Ceiling, 7, 8);
        whole.pitch = Some(Pitch::Square(0.1));
        spec.panels.extend([turned, PanelSpec::at([0.61, 0.3, 0.0], [0.0, 0.0, 1.0], 31, 12), whole]);
    });
    let (told, model) = (scramble(&spec), Model::new(&spec));
    let plane = Plane::new(Axis::Y, 0.283, [-0.41, -0.33], [1.17, 0.94], [15, 13]).unwrap();
    let (map, naive) = (radiate(&spec, &told).map(&plane).unwrap(), model.radiate(&told.to_vec()));
    let errors = map
        .indexed_iter()
        .map(|((row, col), &found)| naive.field(plane.point(row, col)).relative_error(found));
    let error = largest(errors);
    assert!(error < 1.0, "{error} times the promised error");
}

#[test]
fn no_ray_slips_between_two_panels_that_tile_a_wall() {
    // The middle column sees the transmitter's image exactly along the seam.
    let lit = |reflectivity| {
        let half = |y| {
            let mut panel = PanelSpec::at([1.5, y, 0.0], [0.0, 0.0, 1.0], 7, 10);
            panel.pitch = Some(Pitch::Square(0.3));
            panel
        };
        let panels = [PanelSpec::on_wall(Wall::X0, 5, 7), half(1.05), half(3.15)];
        let mut spec = SceneSpec::new(ONE_METRE_HZ, [2.0, 2.1, 1.0], panels);
        spec.room.insert(RoomSpec::new([3.0, 4.2, 3.0])).reflectivity.insert(Wall::Floor, reflectivity);
        scene(&spec).surface().illumination().into_iter().take(35).collect::<Vec<_>>()
    };
    // Single precision, since the scale of the two may differ.
    assert!(relative_gap(&lit(0.9).into(), &lit(0.0)) < 1e-6);
}
