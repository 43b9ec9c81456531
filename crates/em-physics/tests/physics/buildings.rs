//! Panels in a building.

use ndarray::Array1;
use scrooge_em_physics::geometry::BuildingSpec;
use scrooge_em_physics::{Axis, Complex64, LinkSpec, Plane, Point, Scene, SceneSpec, Warning, decibels};

fn scrambled(count: usize) -> Array1<Complex64> {
    (0..count).map(|n| Complex64::cis((n * n) as f64 * 0.37)).collect()
}

#[test]
fn the_office_agrees_with_an_exhaustive_search_in_double_precision() {
    // Path gains from NumPy: the direct paths, the best phases, and the field of `scrambled`. At the last two places
    // the door's shadow crosses the panel.
    let cases: [(Point, f64, [f64; 2], [f64; 2]); 3] = [
        ([9.0, 6.0, 1.1], -60.3126, [-3.87631e-05, -1.81456e-05], [1.96870e-05, -3.53980e-06]),
        ([7.2, 7.5, 1.1], -65.1001, [-4.51453e-06, -2.42285e-05], [1.23440e-05, 1.06875e-05]),
        ([10.5, 5.3, 1.1], -62.3529, [-2.05699e-05, -8.19024e-05], [2.79924e-05, -4.20559e-06]),
    ];
    let (scene, budget) = (Scene::office(), 10f64.powf(108.0 / 20.0));
    let radiation = scene.radiate(&scrambled(1024)).unwrap();
    for (point, best_db, [re, im], [panel_re, panel_im]) in cases {
        let (channel, direct, panel) =
            (scene.channel(point).unwrap(), Complex64::new(re, im), Complex64::new(panel_re, panel_im));
        let in_step: f64 = scene.surface().cascade(&channel).unwrap().iter().map(|value| value.norm()).sum();
        assert!((decibels((in_step + channel.direct().norm()).into()) - 108.0 - best_db).abs() < 0.005);
        // Equation 27, with room for a fade.
        assert!((channel.direct() / budget - direct).norm() < 2e-3 * direct.norm(), "{point:?}");
        assert!(
            (radiation.reflected_field(point).unwrap() / budget - panel).norm() < 2e-3 * panel.norm(),
            "{point:?}"
        );
    }
}

#[test]
fn an_empty_building_is_free_space() {
    let mut spec = SceneSpec::lab();
    (spec.link, spec.coupling.strength) = (Some(LinkSpec::with_direct_paths()), 0.1);
    let free = Scene::new(spec).unwrap();
    let empty = free.edited(|spec| spec.building = Some(BuildingSpec::default())).unwrap();
    for point in [[2.0, 0.5, 1.0], [0.7, -1.0, 2.5]] {
        let [free, empty] = [&free, &empty].map(|scene| scene.radiate(&scrambled(256)).unwrap());
        for part in [scrooge_em_physics::Radiation::field, scrooge_em_physics::Radiation::reflected_field] {
            let (free, empty) = (part(&free, point).unwrap(), part(&empty, point).unwrap());
            assert!((free - empty).norm() < 1e-3 * free.norm());
        }
    }
}

#[test]
fn swapping_the_antennas_changes_nothing() {
    let (scene, desk) =
        (Scene::office().edited(|spec| spec.coupling.strength = 0.1).unwrap(), [9.3, 5.1, 1.1]);
    let swapped = scene.edited(|spec| spec.transmitter.position = desk).unwrap();
    let there = scene.radiate(&scrambled(1024)).unwrap().field(desk).unwrap();
    let back = swapped.radiate(&scrambled(1024)).unwrap().field(scene.spec().transmitter.position).unwrap();
    assert!((there - back).norm() < 1e-3 * there.norm());
}

#[test]
fn an_edited_scene_is_the_one_that_is_built_anew() {
    let edits: [fn(&mut SceneSpec); 4] = [
        |spec| spec.transmitter.position[0] = 3.0,
        |spec| spec.panels[0].center = Some([5.0, 0.02, 1.6]),
        |spec| spec.frequency_hz = 5.2e9,
        |spec| spec.building.as_mut().unwrap().walls.clear(),
    ];
    let (office, point) = (Scene::office(), [9.0, 1.0, 1.1]);
    let field = |scene: &Scene| scene.radiate(&scrambled(1024)).unwrap().field(point).unwrap();
    let before = field(&office);
    for edit in edits {
        let edited = office.edited(edit).unwrap();
        assert_eq!(field(&edited), field(&Scene::new(edited.spec().clone()).unwrap()));
        assert_ne!(field(&edited), before);
    }
}

#[test]
fn a_map_is_the_field_at_its_pixels_and_the_local_mean_is_their_mean_power() {
    let scene = Scene::office();
    let radiation = scene.radiate(&scrambled(1024)).unwrap();
    let plane = Plane::new(Axis::Z, 1.1, [5.0, 1.0], [12.0, 7.0], [37, 35]).unwrap();
    for ((row, col), field) in radiation.map(&plane).unwrap().indexed_iter().step_by(7) {
        let (point, channel) = (plane.point(row, col), scene.channel(plane.point(row, col)).unwrap());
        let terms = scene
            .surface()
            .cascade(&channel)
            .unwrap()
            .iter()
            .map(|value| value.norm_sqr())
            .sum::<f64>()
            .sqrt();
        let direct = 10f64.powf(scene.unaided_snr_db(point).unwrap() / 20.0);
        assert!((field - radiation.field(point).unwrap()).norm() < 1e-3 * (terms + direct), "{point:?}");
    }
    let patch = Plane::new(Axis::Z, 1.1, [3.0, 0.6], [4.5, 1.9], [40, 40]).unwrap();
    let coherent = radiation.map(&patch).unwrap().mapv(|field| field.norm_sqr()).mean().unwrap();
    let local =
        radiation.local_mean_map(&patch).unwrap().mapv(|snr_db| 10f64.powf(snr_db / 10.0)).mean().unwrap();
    // The floor's and the ceiling's waves keep their phases over much of a level patch.
    assert!((10.0 * (coherent / local).log10()).abs() < 1.0);
}

#[test]
fn a_panel_on_its_side_or_in_the_dark_draws_a_warning_and_one_in_a_wall_is_refused() {
    let office = Scene::office();
    assert_eq!(office.warnings(), []);
    let turned = office.edited(|spec| spec.panels[0].up = Some([1.0, 0.0, 0.0])).unwrap();
    assert!(matches!(turned.warnings()[..], [Warning::PanelAcrossPolarisation { .. }]));
    let hidden = office.edited(|spec| spec.panels[0].center = Some([13.0, 3.1, 1.0])).unwrap();
    assert!(matches!(hidden.warnings()[..], [Warning::PanelInShadow { .. }]));
    let cut = office.edited(|spec| spec.panels[0].center = Some([6.1, 5.0, 1.6]));
    assert!(cut.unwrap_err().to_string().contains("building.wall[1]"));
}
