//! Each doubt is raised where it applies, and not just short of there.

use scrooge_em_physics::{PanelSpec, Pitch, SceneSpec, Warning};
use scrooge_naive::scenes;

use crate::{changed, lone_panel, scene};

fn warnings(change: impl FnOnce(&mut SceneSpec)) -> Vec<Warning> {
    scene(&changed(lone_panel(5, 5, [3.0, 0.0, 0.0]), change)).warnings()
}

#[track_caller]
fn warns(words: &str, change: impl FnOnce(&mut SceneSpec)) {
    let found = warnings(change);
    assert!(found.len() == 1 && found[0].to_string().contains(words), "{found:?}");
}

#[test]
fn about_geometry() {
    let second = |center, facing| move |s: &mut SceneSpec| s.panels.push(PanelSpec::at(center, facing, 5, 5));
    warns("transmitter is 0.99 wavelengths", |s| s.transmitter.position[0] = 0.99);
    assert_eq!(warnings(|s| s.transmitter.position[0] = 1.01), []);
    warns("behind panel 1", second([0.0; 3], [-1.0, 0.0, 0.0]));
    // In its plane, but for rounding.
    warns("behind panel 1", second([0.0, 0.3, 9.0], [0.1, 1.0 - 1e-15, 0.0]));
    warns("panels 0 and 1 overlap", second([0.0, 0.5, 0.0], [1.0, 0.0, 0.0]));
    warns("panels 0 and 1 overlap", second([0.0, 1.2, -1.2], [1.0, 0.0, 0.0]));
    assert_eq!(warnings(second([0.0, 1.25, 0.0], [1.0, 0.0, 0.0])), []);
    assert_eq!(warnings(second([0.1, 0.0, 0.0], [1.0, 0.0, 0.0])), []);
    warns("is it in metres", |s| s.panels[0].pitch = Some(Pitch::Oblong([0.5, 2.1])));
    warns("panel 4 reaches out of the room", |s| {
        *s = scenes::small_room();
        s.panels.push(PanelSpec::at([0.5, 0.3, 0.02], [-1.0, 0.0, 0.0], 5, 5));
    });
}

#[test]
fn about_points() {
    let room = scene(&scenes::small_room());
    assert!(matches!(room.point_warning([0.049, 0.35, 0.3]), Some(Warning::NearPanel { .. })));
    assert_eq!(room.point_warning([0.051, 0.35, 0.3]), None);
    assert!(matches!(room.point_warning([0.4, 0.35, 0.7]), Some(Warning::OutsideRoom { .. })));
}

#[test]
fn about_more_power_out_than_in() {
    warns("amplitude 1.2", |s| s.elements.states = Some(vec![[1.2, 0.0], [1.0, 180.0]]));
    warns("amplitude 1.5", |s| s.elements.off = Some([1.5, 0.0]));
    assert_eq!(warnings(|s| s.elements.states = Some(vec![[1.0, 0.0], [1.0, 180.0]])), []);

    // A square seen from half its side is a face of a cube: it catches a sixth, which 7.78 dBi makes all.
    let facing_a_cube = |gain_dbi| {
        move |s: &mut SceneSpec| {
            (s.panels[0].rows, s.panels[0].cols, s.elements.incidence_exponent) = (24, 24, 0.5);
            s.link.get_or_insert_default().transmit_gain_dbi = gain_dbi;
        }
    };
    assert_eq!(warnings(facing_a_cube(7.78)), []);
    warns("catch 2.00 times", facing_a_cube(10.79));

    // 10 dBm are sent, and the noise is at −85 dBm.
    let linked = scene(&scenes::linked_room());
    assert_eq!(linked.snr_warning(94.9), None);
    assert!(linked.snr_warning(98.0).unwrap().to_string().contains("3.0 dB above"));
    assert_eq!(scene(&scenes::small_room()).snr_warning(300.0), None);
}

#[test]
fn about_a_link_that_will_be_off() {
    warns("4 to 5 dB off", |s| s.link = Some(Default::default()));
    warns("only one of them", |s| {
        (s.elements.incidence_exponent, s.link.get_or_insert_default().transmit_gain_dbi) = (0.5, 6.0);
        (s.transmitter.direction, s.transmitter.pattern) =
            (Some([-1.0, 0.0, 0.0]), Some(vec![[0.0, 6.0], [90.0, -9.0]]));
    });
}
