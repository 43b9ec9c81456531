//! Random scenes against the naive model.

use proptest::array::uniform3;
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use scrooge_em_physics::{Error, LinkSpec, PanelSpec, Pitch, Point, RoomSpec, Scene, SceneSpec, Wall};
use scrooge_naive::Model;

use crate::{ONE_METRE_HZ, error_against_naive, scramble};

const WALLS: &[Wall] = &[Wall::X0, Wall::X1, Wall::Y0, Wall::Y1, Wall::Floor, Wall::Ceiling];

fn inside() -> impl Strategy<Value = Point> {
    uniform3(0.5..24.5)
}

fn exponent() -> impl Strategy<Value = f64> {
    prop_oneof![select(&[0.0, 0.5, 1.0, 2.0]), 0.0..6.0]
}

prop_compose! {
    fn panel()(
        (rows, cols) in (1..20usize, 1..36usize),
        wall in proptest::option::of(select(WALLS)),
        (center, facing, up) in (inside(), uniform3(-1.0..1.0), proptest::option::of(uniform3(-1.0..1.0))),
        pitch in proptest::option::of([0.2..0.55, 0.2..0.55]),
    ) -> PanelSpec {
        let free = || PanelSpec::at(center, facing, rows, cols);
        let mut panel = wall.map_or_else(free, |wall| PanelSpec::on_wall(wall, rows, cols));
        (panel.up, panel.pitch) = (up, pitch.map(Pitch::Oblong));
        panel
    }
}

prop_compose! {
    fn room()(
        (transmitter, direction, pattern) in (inside(), uniform3(-1.0..1.0), exponent()),
        panels in vec(panel(), 1..4),
        reflectivity in btree_map(select(WALLS), -1.0..1.0, 0..5),
        (incidence, departure, image_cosine) in (exponent(), exponent(), any::<bool>()),
        (strength, neighbours) in (prop_oneof![Just(0.0), 0.0..0.18], select(&[4, 8])),
        link in proptest::option::of(any::<(bool, bool)>()),
    ) -> SceneSpec {
        let mut spec = SceneSpec::new(ONE_METRE_HZ, transmitter, panels);
        (spec.transmitter.direction, spec.transmitter.exponent) = (Some(direction), pattern);
        spec.room.insert(RoomSpec::new([25.0, 27.0, 26.0])).reflectivity = reflectivity;
        (spec.elements.incidence_exponent, spec.elements.departure_exponent) = (incidence, departure);
        spec.elements.image_cosine = image_cosine;
        (spec.coupling.strength, spec.coupling.neighbours) = (strength, neighbours);
        spec.link = link.map(|paths| {
            let mut link = LinkSpec::default();
            (link.line_of_sight, link.wall_bounce) = paths;
            link
        });
        spec
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_room_matches_the_naive_model(spec in room(), points in vec(inside(), 3), stretch in select(&[1.0, 9.0, 4e4])) {
        // A larger room has the same panels, but moves them out of the single-precision range.
        let (mut spec, stretched) = (spec, |point: Point| point.map(|x| x * stretch));
        spec.transmitter.position = stretched(spec.transmitter.position);
        spec.panels.iter_mut().for_each(|panel| panel.center = panel.center.map(stretched));
        spec.room.iter_mut().for_each(|room| room.size = stretched(room.size));
        let points: Vec<_> = points.into_iter().map(stretched).collect();
        if Model::new(&spec).illumination().iter().all(|lit| lit.norm() == 0.0) {
            prop_assert!(matches!(Scene::new(spec), Err(Error::Unlit { .. })), "it is lit");
        } else {
            let error = error_against_naive(&spec, &scramble(&spec), &points);
            prop_assert!(error < 1.0, "{} times the promised error", error);
        }
    }

    #[test]
    fn any_number_anywhere_is_refused_or_gives_a_finite_field(
        spec in room(),
        place in 0..14usize,
        number in select(&[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, 1e-320, 1e-30, 0.0, -1.0, 49.0, 1e6, 1e30]),
    ) {
        let (mut spec, mut point) = (spec, [3.0, 4.0, 5.0]);
        let (panel, room) = (&mut spec.panels[0], spec.room.as_mut().unwrap());
        let Pitch::Oblong([pitch, _]) = panel.pitch.insert(Pitch::Oblong([0.3; 2])) else { unreachable!() };
        let places = [
            &mut spec.frequency_hz,
            &mut spec.transmitter.position[0],
            &mut spec.transmitter.direction.as_mut().unwrap()[1],
            &mut spec.transmitter.exponent,
            &mut spec.elements.incidence_exponent,
            &mut spec.elements.departure_exponent,
            &mut spec.elements.off.insert([0.1, 0.0])[0],
            &mut spec.coupling.strength,
            &mut spec.link.get_or_insert_default().noise_dbm,
            &mut room.size[2],
            room.reflectivity.entry(Wall::Floor).or_default(),
            &mut panel.up.get_or_insert([0.1, 0.2, 0.3])[2],
            pitch,
            &mut point[1],
        ];
        *places.into_iter().nth(place).unwrap() = number;
        let told = scramble(&spec);
        match Scene::new(spec).and_then(|scene| scene.radiate(&told)?.field(point)) {
            Ok(field) => prop_assert!(number.is_finite() && field.is_finite(), "{}", field),
            Err(error) => prop_assert!(error.key().is_some() || place == 13, "{}", error),
        }
    }
}
