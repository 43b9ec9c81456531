use scrooge_eval::em_physics::geometry::{BuildingSpec, Material, WallSpec};
use scrooge_eval::em_physics::{Bits, PanelSpec, Scene, SceneSpec};
use scrooge_eval::orchestration::{Method, Orchestrator, Policy};
use scrooge_eval::{Demand, Placement};

#[test]
fn a_panel_hangs_on_the_users_side_with_wall_behind_all_of_it() {
    // The transmitter and the user stand beyond the wall's end and above it, so the nearest corner is the best place.
    for side in [1.0, -1.0] {
        let panel = PanelSpec::at([0.0, 5.0, 1.0], [0.0, 1.0, 0.0], 32, 32);
        let mut spec = SceneSpec::new(6e9, [3.0, side, 2.6], [panel]);
        let mut building = BuildingSpec::default();
        building.walls.push(WallSpec::new([0.0, 0.0], [2.0, 0.0], [0.0, 2.0], Material::itu("absorber")));
        spec.building = Some(building);
        let scene = Scene::new(spec).unwrap();
        let half = scene.panels()[0].size()[0] / 2.0;
        let joint =
            Orchestrator::new(scene, Policy::default(), Method::Joint, Bits::new(2).unwrap()).unwrap();
        let placement = Placement::search(&joint, &[Demand::new([2.6, 1.5 * side, 2.4], 1)]).unwrap();

        let best = &placement.spots[0];
        assert_eq!((best.facing, best.center[1]), ([0.0, side, 0.0], 0.02 * side));
        // Within two of the search's smallest steps of the corner, and not past it.
        for along in [best.center[0], best.center[2]] {
            assert!((1.94..=2.0 + 1e-5).contains(&(along + half)), "{:?}", best.center);
        }
    }
}
