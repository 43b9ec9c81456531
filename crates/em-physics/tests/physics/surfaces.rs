//! A surface's identity, the same hardware at another frequency, and what an outside allocator needs.

use scrooge_em_physics::{
    Channel, Complex64, Configuration, Error, Pitch, PowerSpec, SceneSpec, States, Technology, Warning,
};
use scrooge_naive::scenes;

use crate::{bits, changed, scene, scramble};

const POINT: [f64; 3] = [0.4, 0.35, 0.3];

#[test]
fn a_channel_of_another_scene_is_refused() {
    let own = scene(&scenes::small_room());
    let (solution, channel) =
        (own.surface().solve(&scramble(own.spec())).unwrap(), own.channel(POINT).unwrap());
    let moved = scene(&changed(scenes::small_room(), |spec| spec.transmitter.position[0] += 0.01));
    let foreign = moved.channel(POINT).unwrap();
    assert_ne!(own.surface().id(), moved.surface().id());
    assert!(matches!(solution.fields([&foreign]), Err(Error::OtherSurface { .. })));
    assert!(solution.gradient(&foreign).is_err() && own.surface().cascade(&foreign).is_err());
    assert!(Channel::weighted_sum([(Complex64::ONE, &channel), (Complex64::ONE, &foreign)]).is_err());

    let same = changed(scenes::small_room(), |spec| {
        (spec.locations, spec.elements.dead) = (None, vec![3]);
        spec.phase_convention = Some(Default::default());
    });
    assert_eq!(scene(&same).surface().id(), own.surface().id());
    let uncoupled = scene(&changed(same, |spec| spec.coupling.strength = 0.0));
    assert_ne!(uncoupled.surface().id(), own.surface().id());
    assert!(uncoupled.surface().check_channel(&channel).is_ok());
}

#[test]
fn a_weighted_sum_of_channels_has_the_weighted_sum_of_their_fields() {
    let scene = scene(&scenes::linked_room());
    let channels = [POINT, [0.2, 0.5, 0.1]].map(|point| scene.channel(point).unwrap());
    let weights = [Complex64::new(0.3, -2.0), Complex64::new(-1.0, 0.5)];
    let sum = Channel::weighted_sum(weights.into_iter().zip(&channels)).unwrap();
    let solution = scene.surface().solve(&scramble(scene.spec())).unwrap();
    let fields = solution.fields([&channels[0], &channels[1], &sum]).unwrap();
    // Single precision.
    assert!((weights[0] * fields[0] + weights[1] * fields[1] - fields[2]).norm() < 1e-5 * fields[2].norm());
}

#[test]
fn another_frequency_keeps_the_hardware_where_a_new_description_does_not() {
    let first = scene(&scenes::small_room());
    let retuned = first.at_frequency(6.3e9).unwrap();
    assert_eq!(retuned.element_positions(), first.element_positions());
    let typed = changed(scenes::small_room(), |spec| spec.frequency_hz = 6.3e9);
    assert!(matches!(scene(&typed).resize_warning(&first), Some(Warning::PanelResized { .. })));
    assert_eq!(retuned.resize_warning(&first), None);
    let pinned = changed(typed, |spec| {
        spec.panels
            .iter_mut()
            .zip(first.panels())
            .for_each(|(own, first)| own.pitch = Some(Pitch::Oblong(first.pitch())));
    });
    assert_eq!(retuned.surface().illumination(), scene(&pinned).surface().illumination());
}

#[test]
fn setting_an_element_is_checked() {
    let mut configuration = Configuration::uniform(States::ideal(bits(1)), 3);
    assert!(configuration.set(3, Some(0)).is_err() && configuration.set(0, Some(2)).is_err());
    configuration.set(1, Some(1)).and(configuration.set(2, None)).unwrap();
    assert_eq!(configuration.iter().collect::<Vec<_>>(), [Some(0), Some(1), None]);
}

#[test]
fn switches_that_stay_powered_draw_the_same_when_off() {
    let mut half_off = Configuration::uniform(States::ideal(bits(1)), 4);
    half_off.keep_on(&[true, false, true, false]).unwrap();
    for (powered_when_off, switches) in [(false, 2.0), (true, 4.0)] {
        let mut spec: SceneSpec = crate::lone_panel(2, 2, [3.0, 0.0, 0.0]);
        spec.power.insert(PowerSpec::new(Technology::RfSwitch)).powered_when_off = powered_when_off;
        assert_eq!(scene(&spec).surface().watts(&half_off).unwrap(), Some(4.8 + switches * 495e-6));
    }
}
