//! Fields at points and on planes.

use std::f64::consts::TAU;

use ndarray::{Array1, Array2};
use scrooge_em_physics::{
    Axis, Channel, Complex64, Configuration, ElementsSpec, Error, FLOOR_DB, Interrupt, PanelSpec, Plane,
    Point, RoomSpec, Scene, SceneSpec, States, Surface, Wall,
};
use scrooge_naive::{Model, scenes};

use crate::{
    assert_matches_naive, bits, changed, focus, largest, lone_panel, radiate, relative_gap, scene, scramble,
    turned,
};

const IN_ROOM: [Point; 4] = [[0.55, 0.31, 0.22], [0.02, 0.36, 0.31], [0.79, 0.01, 0.59], [0.4, 0.69, 0.0]];

#[test]
fn one_element_gives_the_closed_form() {
    let mut spec = lone_panel(1, 1, [3.0, 4.0, 0.0]);
    (spec.transmitter.direction, spec.transmitter.exponent) = (Some([0.0, 2.0, 0.0]), 3.0);
    (spec.elements.incidence_exponent, spec.elements.departure_exponent) = (2.0, 1.0);
    let field =
        radiate(&spec, &Array1::from_elem(1, Complex64::new(0.0, 0.5))).field([1.25, 0.0, 3.0]).unwrap();
    // Sides of 3, 4, 5 and 1.25, 3, 3.25 wavelengths: the second path and Γ are each a quarter turn ahead.
    let expected = -0.5 * (0.8f64.powi(3) * 0.6f64.powi(2) / 5.0) * (1.25 / 3.25 / 3.25);
    assert!((field / expected - 1.0).norm() < 1e-5, "{field}");
}

#[test]
fn rooms_and_slanted_panels_match_the_naive_model() {
    let flat_images = changed(scenes::small_room(), |spec| {
        (spec.elements.image_cosine, spec.elements.incidence_exponent) = (false, 2.0);
        (spec.transmitter.direction, spec.transmitter.exponent) = (Some([0.2, 1.0, 0.4]), 4.0);
    });
    for spec in [scenes::small_room(), scenes::linked_room(), scenes::faulty_room(), flat_images] {
        assert_matches_naive(&spec, &IN_ROOM);
    }
    assert_matches_naive(&scenes::slanted(), &[[1.0, 0.1, 0.8], [-0.5, -0.3, 1.0], [0.6, 0.69, 0.9]]);
    assert_matches_naive(&SceneSpec::lab(), &[[2.0, 0.5, 1.0]]);
}

#[test]
fn the_paper_scene_matches_the_naive_model_at_full_size() {
    assert_matches_naive(&SceneSpec::paper(), &[[0.75, 0.75, 1.25], [0.05, 1.45, 0.25]]);
}

#[test]
fn accuracy_holds_at_any_range() {
    // The kernels change precision when a panel's farthest element is 256 wavelengths away.
    for range in [0.01, 1.0, 200.0, 252.0, 255.0, 256.0, 257.0, 3e3, 1e6, 1e9] {
        for exponent in [0.0, 0.5, 1.0] {
            let mut spec = lone_panel(23, 37, [0.6 * range, -0.8 * range, 0.0]);
            (spec.coupling.strength, spec.elements.departure_exponent) = (0.15, exponent);
            assert_matches_naive(
                &spec,
                &[[0.8 * range, 0.0, 0.6 * range], [range, 0.1, 0.2], [3.0, 1.0, 2.0]],
            );
        }
    }
}

#[test]
fn every_elements_wave_keeps_its_phase_on_both_sides_of_the_switch() {
    for range in [130.0, 250.0, 260.0, 600.0, 2000.0, 1e6] {
        let spec = lone_panel(23, 37, [0.6 * range, -0.8 * range, 0.0]);
        let gap = relative_gap(&scene(&spec).surface().illumination(), Model::new(&spec).illumination());
        // One unit in the last place of a single-precision distance of 256 is 2e-4 rad.
        assert!(gap < 2e-4, "{gap} at {range} wavelengths");
    }
}

#[test]
fn a_narrow_beam_leaves_every_element_in_front_of_it_lit() {
    let mut spec = lone_panel(1, 99, [5.0, 0.0, 0.0]);
    (spec.transmitter.direction, spec.transmitter.exponent) = (Some([1.0, 0.0, 0.0]), 300.0);
    assert!(scene(&spec).surface().illumination().iter().all(|lit| lit.norm() > 0.0));
    assert_matches_naive(&spec, &[[0.1, 12.0, 0.0]]);
}

#[test]
fn a_panel_wider_than_the_single_precision_range_is_accurate_from_close_by() {
    assert_matches_naive(
        &lone_panel(1, 20_001, [40.0, 900.0, 0.0]),
        &[[30.0, -2400.0, 1.0], [500.0, 0.0, 0.0]],
    );
}

#[test]
fn a_wave_that_the_floor_nearly_cancels_is_accurate() {
    // The wavelength is 1 m. At 0.1 m over the floor the two waves leave a hundredth of each other.
    let panel = PanelSpec::at([0.0, 5.0, 2.0], [1.0, 0.0, 0.0], 8, 8);
    let mut spec = SceneSpec::new(299_792_458.0, [200.0, 5.0, 0.1], [panel]);
    let mut room = RoomSpec::new([210.0, 10.0, 10.0]);
    room.reflectivity.insert(Wall::Floor, -1.0);
    spec.room = Some(room);
    assert_matches_naive(&spec, &[[20.0, 3.0, 4.0], [5.0, 6.0, 1.0]]);
}

#[test]
fn moving_or_turning_the_whole_scene_changes_no_field() {
    let spec = changed(scenes::slanted(), |spec| {
        spec.panels[1].up = Some([0.0, 0.0, 1.0]);
        spec.locations = None;
    });
    let (told, model) = (scramble(&spec), Model::new(&spec));
    let naive = model.radiate(&told.to_vec());
    let survey = [512_345.678, 5_412_345.678, 312.5];
    for (shift, radians) in [([3.0, -7.0, 0.5], 0.0), ([0.0; 3], 2.1), (survey, 0.0), (survey, -0.7)] {
        let turn = |v: Point| turned(v, [1.0, -2.0, 0.5], radians);
        let carry = |p: Point| [0, 1, 2].map(|i| turn(p)[i] + shift[i]);
        let mut moved = spec.clone();
        moved.transmitter.position = carry(spec.transmitter.position);
        moved.transmitter.direction = spec.transmitter.direction.map(turn);
        for panel in &mut moved.panels {
            (panel.center, panel.facing, panel.up) =
                (panel.center.map(carry), panel.facing.map(turn), panel.up.map(turn));
        }
        for point in [[1.0, 0.1, 0.8], [20.0, -3.0, 4.0]] {
            let found = radiate(&moved, &told).field(carry(point)).unwrap();
            assert!(naive.field(point).relative_error(found) < 1.0, "{shift:?}, {radians} rad");
        }
    }
}

#[test]
fn quantisation_costs_what_theory_says() {
    let (spec, point) = (lone_panel(150, 150, [25.0, 31.0, -9.0]), [18.0, -7.0, 13.0]);
    let (scene, best) = (scene(&spec), focus(&spec, point));
    let optimum = scene.radiate(&best).unwrap().snr_db(point).unwrap();
    for (depth, theory) in [(1, 3.92), (2, 0.91), (3, 0.22)] {
        let rounded =
            Configuration::from_phases(States::ideal(bits(depth)), &best.mapv(|z| z.arg())).unwrap();
        let loss = optimum - scene.radiate(&rounded).unwrap().snr_db(point).unwrap();
        // Theory takes the errors as uniform; 22,500 of them scatter the loss by 0.03 dB at one bit.
        assert!((loss - theory).abs() < 0.06 / f64::from(depth), "{loss} dB at {depth} bits");
    }
}

#[test]
fn a_batch_equals_its_points_one_by_one() {
    for spec in [scenes::small_room(), scenes::linked_room()] {
        let radiation = radiate(&spec, &scramble(&spec));
        // Columns are contiguous here, and there are points for several pieces of work.
        let points =
            Array2::from_shape_fn((3, 1700), |(axis, n)| 0.3 + 0.25 * ((n * (axis + 2)) as f64).sin());
        let mut reported = (0, 0);
        let batch = radiation.fields_with_progress(points.t(), |done, all| reported = (done, all)).unwrap();
        assert_eq!(reported, (1700, 1700));
        for (field, point) in batch.iter().zip(points.columns()) {
            assert_eq!(*field, radiation.field([point[0], point[1], point[2]]).unwrap());
        }
        assert!(radiation.fields(&Array2::zeros((0, 3))).unwrap().is_empty());
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let tall = changed(lone_panel(700, 90, [50.0, 3.0, 0.0]), |spec| spec.coupling.strength = 0.15);
    for spec in [SceneSpec::paper(), tall] {
        let on = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let (scene, radiation) = (scene(&spec), radiate(&spec, &scramble(&spec)));
                let channels = vec![scene.channel([0.7, 0.4, 0.9]).unwrap(); 9];
                let (solution, plane) =
                    (radiation.solution(), Plane::through(&scene, Axis::Z, 0.6, 9).unwrap());
                let sums = (solution.fields(&channels).unwrap(), radiation.map(&plane).unwrap());
                (sums, solution.gradient(&channels[0]).unwrap(), solution.convergence())
            })
        };
        assert!(on(1) == on(3));
    }
}

#[test]
fn a_map_through_elements_and_the_transmitter_is_finite() {
    let mut spec = lone_panel(3, 3, [0.25, 0.0, 0.0]);
    spec.link = scenes::linked_room().link;
    let plane = Plane::new(Axis::Z, 0.0, [-0.375; 2], [0.375; 2], [3, 3]).unwrap();
    assert_eq!([plane.point(1, 1), plane.point(1, 2)], [[0.0; 3], spec.transmitter.position]);
    assert!(radiate(&spec, &scramble(&spec)).map(&plane).unwrap().iter().all(|field| field.is_finite()));
}

#[test]
fn a_fine_map_matches_the_naive_model_however_its_plane_cuts_the_panels() {
    let mut free = lone_panel(20, 24, [3.0, 1.0, 2.0]);
    free.panels.push(PanelSpec::at([5.0, 5.0, 0.3], [-1.0, -0.6, 0.0], 17, 9));
    free.panels.push(PanelSpec::at([2.0, -4.0, 1.0], [0.0, 1.0, -0.4], 18, 18));
    let linked = changed(free.clone(), |spec| {
        (spec.link, spec.elements.departure_exponent) = (scenes::linked_room().link, 0.5);
    });
    for (spec, normal) in
        [free, linked].iter().flat_map(|spec| [Axis::X, Axis::Y, Axis::Z].map(|axis| (spec, axis)))
    {
        let (told, model) = (scramble(spec), Model::new(spec));
        let plane = Plane::new(normal, 1.3, [-5.0, -4.0], [6.0, 7.0], [61, 53]).unwrap();
        let (map, naive) = (radiate(spec, &told).map(&plane).unwrap(), model.radiate(&told.to_vec()));
        let pixels = map.indexed_iter().step_by(7);
        let error = largest(
            pixels.map(|((row, col), &found)| naive.field(plane.point(row, col)).relative_error(found)),
        );
        // This near, the field at a point uses under a twentieth of the promise, and a map must do as well.
        assert!(error < 0.05, "{error} of the promised error, normal to {normal}");
    }
}

#[test]
fn a_surface_that_is_all_off_gives_the_floor() {
    let radiation = radiate(&scenes::small_room(), &Array1::zeros(1053));
    assert_eq!(radiation.snr_db(IN_ROOM[0]), Ok(FLOOR_DB));
}

#[test]
fn a_cascade_of_any_size_gives_its_plain_sum() {
    let surface = Surface::without_geometry(37, &ElementsSpec::default(), None).unwrap();
    let told = Array1::from(scrooge_naive::scrambled(37, 1));
    for size in [1e-150, 1.0, 1e150] {
        let cascade = Array1::from_shape_fn(37, |n| {
            Complex64::from_polar(size * (1.0 + n as f64), TAU * 0.37 * n as f64)
        });
        let field =
            surface.solve(&told).unwrap().fields([&Channel::from_cascade(&cascade).unwrap()]).unwrap()[0];
        // Single precision, on 37 terms of up to 37.
        assert!((field - cascade.dot(&told)).norm() < 1e-4 * size);
    }
}

#[test]
fn an_interrupt_stops_a_map_and_only_while_it_is_watched() {
    let (scene, interrupt) = (Scene::lab(), Interrupt::new());
    let radiation = scene.radiate(&scramble(scene.spec())).unwrap();
    let plane = Plane::through(&scene, Axis::Z, 1.0, 80).unwrap();
    interrupt.raise();
    assert_eq!(interrupt.watch(|| radiation.map(&plane)), Err(Error::Interrupted));
    assert_eq!(radiation.map(&plane).unwrap().dim(), (80, 80));
}
