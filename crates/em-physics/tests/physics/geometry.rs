//! Where elements, locations and pixels are.

use approx::assert_abs_diff_eq;
use scrooge_em_physics::{
    Axis, LocationsSpec, PanelSpec, Pitch, Plane, Point, RoomSpec, Scene, SceneSpec, Wall,
};
use scrooge_naive::{Model, scenes};

use crate::{ONE_METRE_HZ, changed, lone_panel, scene};

#[track_caller]
fn assert_at(found: Point, expected: Point) {
    assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-12);
}

#[test]
fn elements_are_in_reading_order_as_seen_from_the_room() {
    // Top left, the one to its right, and the one under it.
    let expected = [
        (Wall::X0, [[0.0, 3.0, 5.25], [0.0, 4.0, 5.25], [0.0, 3.0, 4.75]]),
        (Wall::X1, [[6.0, 5.0, 5.25], [6.0, 4.0, 5.25], [6.0, 5.0, 4.75]]),
        (Wall::Y0, [[4.0, 0.0, 5.25], [3.0, 0.0, 5.25], [4.0, 0.0, 4.75]]),
        (Wall::Y1, [[2.0, 8.0, 5.25], [3.0, 8.0, 5.25], [2.0, 8.0, 4.75]]),
        (Wall::Floor, [[2.0, 4.25, 0.0], [3.0, 4.25, 0.0], [2.0, 3.75, 0.0]]),
        (Wall::Ceiling, [[4.0, 4.25, 10.0], [3.0, 4.25, 10.0], [4.0, 3.75, 10.0]]),
    ];
    let mut spec =
        SceneSpec::new(ONE_METRE_HZ, [2.0; 3], expected.map(|(wall, _)| PanelSpec::on_wall(wall, 2, 3)));
    spec.panels.iter_mut().for_each(|panel| panel.pitch = Some(Pitch::Oblong([1.0, 0.5])));
    spec.room = Some(RoomSpec::new([6.0, 8.0, 10.0]));
    let positions = scene(&spec).element_positions();
    for (panel, (wall, points)) in expected.into_iter().enumerate() {
        for (element, point) in [0, 1, 3].into_iter().zip(points) {
            assert_eq!(positions.row(6 * panel + element).to_vec(), point, "element {element} of {wall}");
        }
    }
}

#[test]
fn slanted_panels_are_where_the_naive_model_has_them() {
    let (scene, model) = (scene(&scenes::slanted()), Model::new(&scenes::slanted()));
    assert_eq!(scene.panels()[1].elements(), 117..206);
    for (element, position) in scene.panels().iter().flat_map(|panel| panel.positions()).enumerate() {
        assert_at(position, model.position(element));
    }
}

#[test]
fn a_panel_has_a_quarter_wave_pitch_and_an_upright_up() {
    let scene =
        scene(&changed(lone_panel(2, 4, [3.0, 0.0, 0.0]), |spec| spec.panels[0].up = Some([5.0, 0.0, 2.0])));
    let panel = &scene.panels()[0];
    assert_eq!((panel.pitch(), panel.size(), panel.up()), ([0.25; 2], [1.0, 0.5], [0.0, 0.0, 1.0]));
    assert_eq!(panel.corners(), [[0.0, -0.5, 0.25], [0.0, 0.5, 0.25], [0.0, 0.5, -0.25], [0.0, -0.5, -0.25]]);
    assert_eq!(scene.clearance([3.0, 4.375, 0.125]), 5.0);
    assert_eq!(scene.bounds(), [[0.0, -0.5, -0.25], [3.0, 0.5, 0.25]]);
}

#[test]
fn a_grid_includes_its_ends_runs_fastest_in_z_and_takes_the_middle_for_one() {
    let grid = LocationsSpec::grid([2, 1, 3], [1.0, 2.0, 3.0], [2.0, 4.0, 4.0]);
    let scene = scene(&changed(lone_panel(1, 1, [3.0, 0.0, 0.0]), |spec| spec.locations = Some(grid)));
    let expected = [1.0, 2.0].map(|x| [3.0, 3.5, 4.0].map(|z| [x, 3.0, z])).concat();
    assert_eq!(scene.locations(), ndarray::aview2(&expected));
}

#[test]
fn pixels_are_sampled_at_their_middles() {
    let plane = Plane::new(Axis::Y, 7.0, [0.0, 10.0], [4.0, 11.0], [4, 2]).unwrap();
    assert_eq!([plane.point(0, 0), plane.point(1, 3)], [[0.5, 7.0, 10.25], [3.5, 7.0, 10.75]]);
    let through = Plane::through(&scene(&scenes::small_room()), Axis::X, 0.4, 10).unwrap();
    assert_at(through.point(0, 9), [0.4, 0.665, 0.03]);
}

#[test]
fn the_standard_scenes_have_their_sizes_and_raise_no_warning() {
    for (scene, elements, locations) in
        [(Scene::paper(), 57_600, 18), (Scene::room(), 57_600, 512), (Scene::lab(), 256, 21)]
    {
        assert_eq!((scene.element_count(), scene.locations().nrows()), (elements, locations));
        assert_eq!(scene.warnings(), []);
    }
}
