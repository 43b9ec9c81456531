//! Bad input gets an error that names its place and its cause.

use ndarray::{Array1, Array2, array};
use scrooge_em_physics::{
    AmplitudeSpec, Axis, Bits, Channel, Complex64, Configuration, ElementsSpec, Error, LocationsSpec,
    PanelSpec, Pitch, Plane, PowerSpec, Result, Scene, SceneSpec, Solver, States, Surface, Technology, Wall,
};
use scrooge_naive::scenes;

use crate::{bits, changed, lone_panel, radiate, scene, scramble};

const NAN: f64 = f64::NAN;

#[track_caller]
fn refused(key: &str, cause: &str, change: impl FnOnce(&mut SceneSpec)) {
    let error = Scene::new(changed(scenes::small_room(), change)).unwrap_err();
    assert_eq!(error.key(), Some(key), "{error}");
    assert!(error.to_string().starts_with(key) && error.to_string().contains(cause), "{error}");
}

#[track_caller]
fn says<T>(result: Result<T>, words: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn frequency_room_and_transmitter() {
    refused("frequency_hz", "write 6e9", |s| s.frequency_hz = 6.0);
    refused("frequency_hz", "write 2400e6", |s| s.frequency_hz = 2400.0);
    refused("frequency_hz", "NaN", |s| s.frequency_hz = NAN);
    refused("room.size", "above 0", |s| s.room.as_mut().unwrap().size[1] = 0.0);
    refused("room.reflectivity.y1", "-1 to 1", |s| {
        s.room.as_mut().unwrap().reflectivity.extend([(Wall::Y1, 1.01)])
    });
    refused("transmitter.position", "outside the room", |s| s.transmitter.position[2] = 0.61);
    refused("transmitter.position", "not finite", |s| s.transmitter.position[0] = NAN);
    refused("transmitter.position", "on element 142", |s| s.transmitter.position = [0.0, 0.35, 0.3]);
    refused("transmitter.exponent", "needs a transmitter.direction", |s| s.transmitter.exponent = 2.0);
    refused("transmitter.exponent", "is -1", |s| s.transmitter.exponent = -1.0);
    refused("transmitter.direction", "no direction", |s| s.transmitter.direction = Some([0.0; 3]));
    refused("transmitter.position", "behind every panel", |s| *s = lone_panel(2, 2, [-1.0, 0.0, 0.0]));
    refused("transmitter.position", "in its plane", |s| *s = lone_panel(2, 2, [0.0, 3.0, 0.0]));
    refused("transmitter.position", "beam", |s| {
        *s = lone_panel(2, 2, [9.0, 0.0, 0.0]);
        (s.transmitter.direction, s.transmitter.exponent) = (Some([0.0, 1.0, 0.0]), 100.0);
    });
}

#[test]
fn panels() {
    let free = |center, facing| PanelSpec::at(center, facing, 2, 2);
    refused("panel", "at least one", |s| s.panels.clear());
    refused("panel[2].rows", "at least 1", |s| s.panels[2].rows = 0);
    refused("panel[1].cols", "at least 1", |s| s.panels[1].cols = 0);
    refused("panel[0].pitch", "above 0", |s| s.panels[0].pitch = Some(Pitch::Oblong([0.01, NAN])));
    refused("panel[0].pitch", "in metres", |s| s.panels[0].pitch = Some(Pitch::Square(1e-9)));
    refused("panel[3]", "larger than its wall y1", |s| s.panels[3].rows = 49);
    refused("panel[0].wall", "needs a room", |s| s.room = None);
    refused("panel[0].wall", "one or the other", |s| s.panels[0].center = Some([0.1; 3]));
    refused("panel[0].center", "is missing", |s| s.panels[0].wall = None);
    refused("panel[0].center", "needs a facing", |s| {
        (s.panels[0].wall, s.panels[0].center) = (None, Some([0.1; 3]))
    });
    refused("panel[1].center", "outside the room", |s| s.panels[1] = free([2.0; 3], [1.0; 3]));
    refused("panel[1].facing", "no direction", |s| s.panels[1] = free([0.1; 3], [NAN; 3]));
    refused("panel[0].up", "parallel", |s| s.panels[0].up = Some([-2.0, 0.0, 0.0]));
}

#[test]
fn elements_coupling_link_and_power() {
    let two = || Some(vec![[1.0, 0.0], [1.0, 180.0]]);
    refused("elements.incidence_exponent", "NaN", |s| s.elements.incidence_exponent = NAN);
    refused("elements.departure_exponent", "is -1", |s| s.elements.departure_exponent = -1.0);
    refused("elements.states", "from 2 to 256", |s| s.elements.states = Some(vec![[1.0, 0.0]]));
    refused("elements.states", "all the same", |s| s.elements.states = Some(vec![[1.0, 0.0], [1.0, 360.0]]));
    refused("elements.states[1]", "not dB", |s| s.elements.states = Some(vec![[1.0, 0.0], [-5.0, 180.0]]));
    refused("elements.amplitude", "excludes", |s| {
        (s.elements.states, s.elements.amplitude) = (two(), Some(AmplitudeSpec::default()));
    });
    refused("elements.amplitude.minimum", "0 to 1", |s| {
        s.elements.amplitude.get_or_insert_default().minimum = 2.0
    });
    refused("elements.off", "contradicts", |s| {
        (s.elements.off, s.elements.can_switch_off) = (Some([0.1; 2]), false)
    });
    refused("elements.dead", "from 0 to 1052", |s| s.elements.dead = vec![1053]);
    refused("elements.stuck", "fault already", |s| {
        (s.elements.dead, s.elements.stuck) = (vec![4], vec![(4, 0.0)])
    });
    refused("elements.stuck", "NaN", |s| s.elements.stuck = vec![(4, NAN)]);
    refused("coupling.neighbours", "4 or 8", |s| s.coupling.neighbours = 6);
    refused("coupling.strength", "NaN", |s| s.coupling.strength = NAN);
    refused("coupling.strength", "under 0.3926", |s| s.coupling.strength = 0.5);
    refused("link.noise_dbm", "NaN", |s| s.link.get_or_insert_default().noise_dbm = NAN);
    refused("link.transmit_gain_dbi", "is 1000", |s| s.link.get_or_insert_default().transmit_gain_dbi = 1e3);
    let (diodes, varactors) = (PowerSpec::new(Technology::PinDiode), PowerSpec::new(Technology::Varactor));
    refused("power.unit_watts", "is -1", |s| s.power.insert(diodes.clone()).unit_watts = Some(-1.0));
    refused("power.elements_per_signal", "varactor", |s| {
        s.power.insert(diodes).elements_per_signal = Some(2)
    });
    refused("power.elements_per_signal", "at least 1", |s| {
        s.power.insert(varactors).elements_per_signal = Some(0)
    });
}

#[test]
fn locations() {
    let grid = |counts, min| Some(LocationsSpec::grid(counts, min, [0.5; 3]));
    refused("locations", "either", |s| s.locations = Some(LocationsSpec::points([])));
    refused("locations", "outside the room", |s| {
        s.locations = Some(LocationsSpec::points([[0.1, 0.1, -0.1]]))
    });
    refused("locations", "not finite", |s| s.locations = grid([2; 3], [0.1, NAN, 0.1]));
    refused("locations.grid", "at least 1", |s| s.locations = grid([2, 0, 2], [0.1; 3]));
    refused("locations.min", "beyond", |s| s.locations = grid([2; 3], [0.1, 0.6, 0.1]));
}

#[test]
fn sizes_beyond_the_limits_are_refused_before_anything_is_allocated() {
    let too_many = |result: Result<()>| assert!(matches!(result, Err(Error::TooMany { .. })), "{result:?}");
    for side in [4097, usize::MAX] {
        too_many(Scene::new(lone_panel(side, side, [1.0; 3])).map(drop));
        too_many(Plane::new(Axis::Z, 0.0, [0.0; 2], [1.0; 2], [side; 2]).map(drop));
        let grid = LocationsSpec::grid([side; 3], [0.1; 3], [0.2; 3]);
        too_many(Scene::new(changed(scenes::small_room(), |spec| spec.locations = Some(grid))).map(drop));
    }
    too_many(Surface::without_geometry(usize::MAX, &ElementsSpec::default(), None).map(drop));
}

#[test]
fn points() {
    let spec = scenes::linked_room();
    let (scene, radiation) = (scene(&spec), radiate(&spec, &scramble(&spec)));
    let on_element = scene.panels()[2].positions().nth(30).unwrap();
    let cases = [
        (on_element, "is on element 536"),
        (spec.transmitter.position, "is on the transmitter"),
        ([0.1, NAN, 0.1], "is not finite"),
        ([1e12, 0.0, 0.0], "too far away"),
    ];
    for (point, words) in cases {
        says(radiation.field(point), words);
        says(radiation.reflected_field(point), words);
        says(radiation.fields(&Array2::from(vec![[0.3; 3], point])), words);
        says(scene.channel(point), words);
        says(scene.check_position(point), words);
    }
    assert!(matches!(scene.check_position([0.9, 0.1, 0.1]), Err(Error::OutsideRoom { .. })));
    assert_eq!(scene.check_position([0.8, 0.7, 0.6]), Ok(()));
    says(radiation.fields(&Array2::zeros((3, 2))), "expected 3 values, found 2");
}

#[test]
fn arrays() {
    let (scene, table) = (scene(&lone_panel(2, 3, [3.0, 0.0, 0.0])), States::ideal(bits(1)));
    let (short, six) = (Configuration::uniform(table.clone(), 5), Configuration::uniform(table.clone(), 6));
    let (solution, foreign) =
        (scene.surface().solve(&six).unwrap(), Channel::from_cascade(&[Complex64::ONE; 5]).unwrap());
    let wrong_lengths = [
        scene.radiate(&short).map(drop),
        scene.radiate(&short.coefficients()).map(drop),
        scene.surface().watts(&short).map(drop),
        scene.surface().cascade(&foreign).map(drop),
        solution.fields([&foreign]).map(drop),
        solution.gradient(&foreign).map(drop),
        six.changes_from(&short).map(drop),
        six.clone().keep_on(&[true; 5]),
    ];
    for result in wrong_lengths {
        assert!(matches!(result, Err(Error::Length { expected: 6, found: 5, .. })), "{result:?}");
    }
    let mut spoilt = Array1::from_elem(6, Complex64::ONE);
    spoilt[4].im = NAN;
    let not_finite = [
        scene.radiate(&spoilt).map(drop),
        Channel::from_cascade(&spoilt).map(drop),
        Configuration::from_coefficients(table.clone(), &spoilt).map(drop),
        Configuration::from_phases(table.clone(), &spoilt.mapv(|z| z.im)).map(drop),
    ];
    for result in not_finite {
        assert!(matches!(result, Err(Error::NotFinite { index: 4, .. })), "{result:?}");
    }
    says(scene.radiate(&Array1::from_elem(6, Complex64::from(1e200))), "largest reflection coefficient");
    says(Configuration::new(table.clone(), &[0, 1, 2]), "element 2 is 2, but states run from 0 to 1");
    says(Configuration::from_coefficients(table, &array![Complex64::I]), "none of the 2 states");
}

#[test]
fn depths_solvers_and_planes() {
    says(Bits::new(0), "from 1 to 8");
    says(Bits::new(9), "from 1 to 8");
    let room = scene(&scenes::small_room());
    says(room.surface().states(None), "bits is needed");
    says(Scene::lab().surface().states(Some(bits(2))), "leave it out");
    says(room.with_solver(Solver::default().with_tolerance(NAN)), "tolerance");
    says(room.with_solver(Solver::default().with_tolerance(1e-12)), "tolerance");
    says(Surface::without_geometry(0, &ElementsSpec::default(), None), "number of elements");
    says(Plane::through(&room, Axis::Z, 0.7, 8), "outside the room");
    says(Plane::through(&room, Axis::Z, 0.3, 0), "resolution");
    says(Plane::through(&Scene::lab(), Axis::Z, NAN, 8), "finite");
    says(Plane::new(Axis::X, 0.0, [0.0, 1.0], [1.0, 1.0], [2, 2]), "not empty");
}
