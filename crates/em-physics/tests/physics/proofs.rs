//! The checks of `docs/proofs.md`. Each prints the figure that the page gives.

use std::f64::consts::{PI, TAU};

use ndarray::Array1;
use scrooge_em_physics::{
    Axis, Complex64, LinkSpec, PanelSpec, Pitch, Plane, Point, RoomSpec, SceneSpec, Wall, decibels,
};
use scrooge_naive::scenes;

use crate::{ONE_METRE_HZ, changed, focus, largest, lone_panel, radiate, scene, scramble, turned};

/// Physical optics between isotropic antennas, with 0 dBm sent and 0 dBm of noise: |E|² is the path's gain.
fn linked(mut spec: SceneSpec, line_of_sight: bool) -> SceneSpec {
    let mut link = LinkSpec::default();
    (link.noise_dbm, link.line_of_sight) = (0.0, line_of_sight);
    spec.link = Some(link);
    (spec.elements.incidence_exponent, spec.elements.departure_exponent) = (0.5, 0.5);
    spec
}

/// At a wavelength of one metre.
fn friis(from: Point, to: Point) -> Complex64 {
    let range = (0..3).map(|i| (to[i] - from[i]).powi(2)).sum::<f64>().sqrt();
    Complex64::cis(TAU * range) / (4.0 * PI * range)
}

fn best_db(spec: &SceneSpec, point: Point) -> f64 {
    radiate(spec, &focus(spec, point)).snr_db(point).unwrap()
}

#[track_caller]
fn prove(claim: &str, measured: f64, limit: f64) {
    println!("{claim}: {:.2e}, limit {limit:.0e}", measured.abs());
    assert!(measured.abs() <= limit, "{claim}: {measured}");
}

#[test]
fn a_large_mirror_gives_friis_for_the_unfolded_path() {
    let (transmitter, image, receiver) = ([12.0, -4.0, 0.0], [-12.0, -4.0, 0.0], [10.0, 6.0, 2.0]);
    for (name, line_of_sight) in [("mirror", false), ("mirror and direct path", true)] {
        let spec = linked(lone_panel(400, 400, transmitter), line_of_sight);
        let direct = if line_of_sight { friis(transmitter, receiver) } else { Complex64::ZERO };
        for sign in [1.0, -1.0] {
            let found = radiate(&spec, &Array1::from_elem(160_000, sign.into())).field(receiver).unwrap();
            let ratio = found / (sign * friis(image, receiver) + direct);
            // Physical optics is off by about 1/(kr), a degree here, and the edges diffract.
            prove(&format!("{name}, Γ = {sign}, dB"), decibels(ratio), 0.1);
            prove(&format!("{name}, Γ = {sign}, degrees"), ratio.arg().to_degrees(), 1.0);
        }
    }
}

#[test]
fn the_direct_path_alone_is_friis_with_the_link_budget() {
    let (transmitter, receiver) = ([4.0, -2.0, 0.0], [5.0, 3.0, 1.0]);
    let mut spec = linked(lone_panel(2, 2, transmitter), true);
    let link = spec.link.as_mut().unwrap();
    (link.transmit_dbm, link.transmit_gain_dbi, link.receive_gain_dbi, link.noise_dbm) =
        (20.0, 5.0, 3.0, -94.0);
    let snr_db = radiate(&spec, &Array1::zeros(4)).snr_db(receiver).unwrap();
    let expected = 28.0 + decibels(friis(transmitter, receiver));
    prove("direct path, dB", scene(&spec).power_dbm(snr_db).unwrap() - expected, 1e-9);
    assert_eq!(scene(&lone_panel(2, 2, transmitter)).power_dbm(snr_db), None);
}

#[test]
fn sixteen_cells_give_the_known_path_gain_along_every_axis() {
    let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 1.0, 1.0], [0.3, -2.0, 1.1]];
    let turns =
        axes.into_iter().flat_map(|axis| [0.0, 90.0, 120.0, 180.0, 240.0, 270.0].map(|angle| (axis, angle)));
    let errors = turns.map(|(axis, degrees)| {
        let turn = |v| turned(v, axis, f64::to_radians(degrees));
        let mut panel = PanelSpec::at(turn([0.0, 5.0, 0.0]), turn([0.0, -1.0, 0.0]), 4, 4);
        panel.pitch = Some(Pitch::Square(ONE_METRE_HZ / 1.2e9 / 2.0));
        best_db(&linked(SceneSpec::new(1.2e9, turn([10.0, 0.0, 0.0]), [panel]), false), [0.0; 3]) + 72.49
    });
    // The figure has two decimals.
    prove("sixteen cells, dB from −72.49", largest(errors), 5e-3);
}

#[test]
fn transmitter_and_receiver_can_be_swapped() {
    let (here, there) = ([0.23, 0.19, 0.33], [0.61, 0.52, 0.14]);
    let in_room = changed(scenes::linked_room(), |spec| {
        (spec.transmitter.exponent, spec.coupling.neighbours) = (0.0, 8)
    });
    let without_link = changed(scenes::small_room(), |spec| {
        spec.room.as_mut().unwrap().reflectivity.clear();
        spec.elements.departure_exponent = 1.0;
    });
    let errors = [in_room, without_link].map(|spec| {
        let [forth, back] = [(here, there), (there, here)].map(|(from, to)| {
            let spec = changed(spec.clone(), |spec| spec.transmitter.position = from);
            radiate(&spec, &scramble(&spec)).reflected_field(to).unwrap()
        });
        (forth / back - 1.0).norm()
    });
    // Both ways use the same single-precision waves; the solver's tolerance is left.
    prove("swap, relative", largest(errors), 1e-5);
}

#[test]
fn received_power_is_linear_in_transmitted_power() {
    let received = |dbm: f64| {
        let spec = changed(scenes::linked_room(), |spec| spec.link.as_mut().unwrap().transmit_dbm = dbm);
        radiate(&spec, &scramble(&spec)).snr_db([0.61, 0.52, 0.14]).unwrap() - dbm
    };
    prove("linearity, dB", largest([-60.0, 3.0, 46.0].map(|dbm| received(dbm) - received(0.0))), 1e-9);
}

#[test]
fn doubling_the_elements_gains_six_decibels_far_away() {
    let gains = [(4, 4), (4, 8), (8, 8), (8, 16), (16, 16), (16, 32), (32, 32)].map(|(rows, cols)| {
        best_db(&linked(lone_panel(rows, cols, [4e3, 3e3, 0.0]), false), [6e3, -1e3, 2e3])
    });
    // The panel's size over the range, squared, is 3e-6.
    prove(
        "doubling, dB from 6.0206",
        largest(gains.windows(2).map(|pair| pair[1] - pair[0] - 20.0 * 2f64.log10())),
        1e-4,
    );
}

#[test]
fn nothing_comes_from_behind_a_panel() {
    let mut spec = lone_panel(5, 7, [3.0, 1.0, 0.0]);
    (spec.elements.incidence_exponent, spec.coupling.strength) = (0.0, 0.15);
    // A second panel, with the transmitter behind it and the last point in front.
    spec.panels.push(PanelSpec::at([-5.0, 0.0, 0.0], [-1.0, 0.0, 0.0], 5, 7));
    for spec in [spec.clone(), linked(spec, false)] {
        let radiation = radiate(&spec, &scramble(&spec));
        let behind = [[-1e-3, 0.1, 0.0], [0.0, 9.0, 0.0], [-2.0, 1.0, 1.0], [-9.0, 0.0, 0.0]];
        prove("behind, field", largest(behind.map(|point| radiation.field(point).unwrap().norm())), 0.0);
        assert!(radiation.field([1e-3, 9.0, 0.0]).unwrap().norm() > 0.0);
    }
}

#[test]
fn focusing_becomes_steering_far_away_and_is_right_at_high_elevation() {
    let toward = |azimuth: f64, elevation: f64, range: f64| {
        let (azimuth, elevation) = (azimuth.to_radians(), elevation.to_radians());
        [elevation.cos() * azimuth.cos(), elevation.cos() * azimuth.sin(), elevation.sin()].map(|x| x * range)
    };
    let (from, to) = (toward(-20.0, 10.0, 1.0), toward(25.0, 60.0, 1.0));
    let spec = lone_panel(32, 32, toward(-20.0, 10.0, 1e6));
    // A ramp from the textbook: columns run along +y and rows along −z.
    let steering = Array1::from_shape_fn(1024, |n| {
        let (y, z) = ((n % 32) as f64 / 4.0, -((n / 32) as f64) / 4.0);
        Complex64::cis(TAU * (y * (from[1] + to[1]) + z * (from[2] + to[2])))
    });
    let focusing = focus(&spec, toward(25.0, 60.0, 1e6));
    let apart = (&focusing / &steering).mapv(|ratio| (ratio / focusing[0]).arg().to_degrees());
    // The wave fronts still curve by 0.01° over the panel.
    prove("focusing less steering, degrees", largest(apart), 0.02);

    let steered = radiate(&spec, &steering);
    let loss = |point| best_db(&spec, point) - steered.snr_db(point).unwrap();
    prove("steering far away, dB under focusing", loss(toward(25.0, 60.0, 1e6)), 1e-4);
    let near = loss(toward(25.0, 60.0, 8.0));
    println!("steering at 8 wavelengths: {near:.1} dB under focusing");
    assert!(near > 3.0);
    let around = (-20..=20).flat_map(|a| (-20..=20).map(move |e| (f64::from(a) / 10.0, f64::from(e) / 10.0)));
    let level = |&(a, e): &(f64, f64)| steered.snr_db(toward(25.0 + a, 60.0 + e, 1e6)).unwrap();
    let peak = around.max_by(|a, b| level(a).total_cmp(&level(b))).unwrap();
    prove("peak from the aim, degrees", peak.0.hypot(peak.1), 0.0);
}

#[test]
fn a_map_agrees_with_the_field_at_the_same_point() {
    let radiation = radiate(&scenes::linked_room(), &scramble(&scenes::linked_room()));
    let gaps = [Axis::X, Axis::Y, Axis::Z].map(|normal| {
        let map =
            radiation.map(&Plane::new(normal, 0.25, [0.125, 0.0], [0.5625, 0.5], [7, 4]).unwrap()).unwrap();
        assert_eq!(map.dim(), (4, 7));
        largest(map.indexed_iter().map(|((row, col), pixel)| {
            let mut point = vec![0.15625 + 0.0625 * col as f64, 0.0625 + 0.125 * row as f64];
            point.insert(normal.index(), 0.25);
            (pixel / radiation.field(point.try_into().unwrap()).unwrap() - 1.0).norm()
        }))
    });
    // The two ways to a pixel's coordinates may differ in the last place.
    prove("map, relative", largest(gaps), 1e-12);
}

#[test]
fn a_walls_path_is_its_reflectivity_times_the_field_at_the_mirrored_receiver() {
    let (reflectivity, receiver) = (-0.6, [9.0, 12.0, 2.5]);
    let below = |[x, y, z]: Point| [x, y, -z];
    let mut open = linked(lone_panel(9, 13, [7.0, 4.0, 3.0]), true);
    (open.panels[0].center, open.coupling.strength) = (Some([1.0, 8.0, 4.0]), 0.15);
    (open.transmitter.direction, open.transmitter.exponent) = (Some([-1.0, 0.5, -0.7]), 2.0);
    let floored = changed(open.clone(), |spec| {
        spec.room.insert(RoomSpec::new([20.0; 3])).reflectivity.insert(Wall::Floor, reflectivity);
        spec.link.as_mut().unwrap().wall_bounce = true;
    });
    let image = changed(open.clone(), |spec| {
        spec.transmitter.position = below(spec.transmitter.position);
        spec.transmitter.direction = spec.transmitter.direction.map(below);
    });
    let [open, image, floored] = [open, image, floored].map(|spec| radiate(&spec, &scramble(&spec)));
    // Without the floor: what the transmitter gives, and what its image gives by way of the panel.
    let unfolded = |point| open.field(point).unwrap() + reflectivity * image.reflected_field(point).unwrap();
    let expected = unfolded(receiver) + reflectivity * unfolded(below(receiver));
    let panels_part = floored.reflected_field(receiver).unwrap().norm();
    // Over the panel's part alone, which the direct path would otherwise drown.
    prove("wall, relative", (floored.field(receiver).unwrap() - expected).norm() / panels_part, 1e-4);
}
