//! The transmitter's pattern.

use scrooge_em_physics::{Error, Scene, SceneSpec, Warning};
use scrooge_naive::scenes;

use crate::{changed, lone_panel, scene};

/// One element 10 m from an antenna that points so many degrees away from it.
fn aimed_off(degrees: f64) -> SceneSpec {
    let (sin, cos) = degrees.to_radians().sin_cos();
    changed(lone_panel(1, 1, [10.0, 0.0, 0.0]), |spec| spec.transmitter.direction = Some([-cos, sin, 0.0]))
}

#[test]
fn a_measured_pattern_is_interpolated_in_decibels_and_held_beyond_its_ends() {
    for (degrees, expected_db) in
        [(0.0, 0.0), (10.0, 0.0), (25.0, -5.0), (40.0, -10.0), (70.0, -20.0), (170.0, -30.0)]
    {
        let mut spec = aimed_off(degrees);
        spec.transmitter.pattern = Some(vec![[10.0, 0.0], [40.0, -10.0], [100.0, -30.0]]);
        let found_db = 20.0 * (10.0 * scene(&spec).surface().illumination()[0].norm()).log10();
        // The wave is within 7e-6 of its size.
        assert!((found_db - expected_db).abs() < 1e-3, "{degrees}°: {found_db} dB");
    }
}

#[test]
fn a_horn_that_faces_away_warns_or_lights_nothing() {
    let horn = |degrees| changed(aimed_off(degrees), |spec| spec.transmitter.exponent = 10.0);
    assert!(matches!(scene(&horn(180.0)).warnings()[..], [Warning::PanelInBackLobe { panel: 0, .. }]));
    assert_eq!(scene(&horn(0.0)).warnings(), []);
    let without_back_lobe =
        |degrees| Scene::new(changed(horn(degrees), |spec| spec.transmitter.back_lobe = false));
    assert!(matches!(without_back_lobe(180.0), Err(Error::Unlit { .. })));
    assert_eq!(
        without_back_lobe(20.0).unwrap().surface().illumination(),
        scene(&horn(20.0)).surface().illumination()
    );
}

#[test]
fn a_user_behind_the_horn_warns_or_gets_no_direct_path() {
    let mut spec = changed(SceneSpec::lab(), |spec| spec.link.as_mut().unwrap().line_of_sight = true);
    let (behind, in_front) = ([2.0, -1.2, 1.0], [0.5, 0.5, 1.0]);
    assert!(matches!(scene(&spec).point_warning(behind), Some(Warning::PointInBackLobe { .. })));
    assert_eq!(scene(&spec).point_warning(in_front), None);
    spec.transmitter.back_lobe = false;
    assert_eq!(scene(&spec).point_warning(behind), None);
    assert_eq!(scene(&spec).channel(behind).unwrap().direct(), 0.0.into());
}

#[test]
fn no_wall_reflects_a_back_lobe_that_is_not_there() {
    let mut spec = scenes::small_room();
    (spec.transmitter.direction, spec.transmitter.back_lobe) = (Some([0.0, 0.0, 1.0]), false);
    let with_floor = scene(&spec).surface().illumination();
    assert!(spec.room.as_mut().unwrap().reflectivity.remove(&scrooge_em_physics::Wall::Floor).is_some());
    let gaps = &with_floor - &scene(&spec).surface().illumination();
    // Single precision, on waves of up to 10/m.
    assert!(gaps.iter().all(|gap| gap.norm() < 1e-5));
}

#[test]
fn a_bad_pattern_is_refused_with_its_place() {
    let refusal = |pattern: &[[f64; 2]], change: fn(&mut SceneSpec)| {
        let mut spec = changed(aimed_off(0.0), change);
        spec.transmitter.pattern = Some(pattern.into());
        Scene::new(spec).unwrap_err().to_string()
    };
    let good = [[0.0, 0.0], [90.0, -20.0]];
    assert!(refusal(&good, |s| s.transmitter.exponent = 2.0).contains("excludes an exponent"));
    assert!(refusal(&good, |s| s.transmitter.direction = None).contains("needs a transmitter.direction"));
    assert!(refusal(&good[..1], |_| ()).contains("at least two"));
    for second in [[-5.0, 0.0], [0.0, -3.0], [f64::NAN, 0.0], [20.0, f64::NAN]] {
        assert!(refusal(&[good[0], second], |_| ()).contains("transmitter.pattern[1]"));
    }
}
