//! Small files as labs and MATLAB users keep them. The wavelength is 0.1 m and the pitch half of it, and with both
//! ends 1,000 m away, n elements in step give 20 log₁₀ n − 120 dB.

use std::fs;
use std::path::Path;

use crate::{Desk, assert_same_db, column, each};

const TWO_IN_STEP: f64 = -113.98;
const EIGHT_IN_STEP: f64 = -101.94;

/// A desk with the files of these folders of `tests/cases`; of two with one name, the later.
fn desk(folders: &[&str]) -> Desk {
    let desk = Desk::new();
    for folder in folders {
        for file in
            fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder)).unwrap()
        {
            let file = file.unwrap();
            desk.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
        }
    }
    desk
}

fn state_the_sign(desk: &Desk, sign: &str) {
    desk.write("scene.toml", format!("phase_convention = \"{sign}\"\n{}", desk.text("scene.toml")));
}

/// The SNR at `point.csv`, and the warnings.
#[track_caller]
fn field(desk: &Desk, config: &str) -> (Vec<f64>, String) {
    let (table, warnings) = desk.both(&format!("field scene.toml --points point.csv --config {config}"));
    (column(&table, "snr_db"), warnings)
}

#[track_caller]
fn assert_gives(desk: &Desk, config: &str, snr_db: f64) {
    let (found, warnings) = field(desk, config);
    assert_same_db(&found, &[snr_db]);
    assert_eq!(warnings, "", "{config}");
}

#[test]
fn an_analysers_states_steer_the_right_way_once_their_sign_is_stated() {
    let desk = desk(&["sign"]);
    let (_, warnings) = desk.both("field scene.toml --points user.csv --config textbook_ramp.npy");
    assert_eq!(warnings.matches("warning:").count(), 1, "{warnings}");
    assert!(warnings.contains("phase_convention"));

    state_the_sign(&desk, "engineering");
    desk.run("allocate scene.toml --users user.csv -o best.csv");
    let states = column(&desk.text("best.csv"), "state");
    assert!(states.windows(2).all(|pair| (pair[1] - pair[0]).rem_euclid(4.0) == 3.0), "{states:?}");
    let assessed = desk.json("assess scene.toml --users user.csv --config textbook_ramp.npy");
    assert_same_db(&each(&assessed, "snr_db"), &[EIGHT_IN_STEP]);
}

#[test]
fn a_pattern_is_the_array_factor_times_the_apertures_gain() {
    let desk = desk(&["sign"]);
    state_the_sign(&desk, "engineering");
    let peak = desk.run("pattern scene.toml --config textbook_ramp.npy -o pattern.csv");
    assert_eq!(peak, "Peak: 14.00 dBi at azimuth 30° and elevation 0°\n");
    let table = desk.text("pattern.csv");
    let [azimuths, elevations, gains] =
        ["azimuth_deg", "elevation_deg", "gain_dbi"].map(|name| column(&table, name));
    for ((azimuth, elevation), gain_dbi) in azimuths.iter().zip(elevations).zip(gains) {
        let half_step =
            std::f64::consts::FRAC_PI_2 * (azimuth.to_radians().sin() * elevation.to_radians().cos() - 0.5);
        let factor =
            if half_step.abs() < 1e-9 { 1.0 } else { (8.0 * half_step).sin() / (8.0 * half_step.sin()) };
        // The transmitter's wave bends by 1e-3 rad across the panel.
        assert!(
            (10f64.powf(gain_dbi / 20.0) / (8.0 * std::f64::consts::PI).sqrt() - factor.abs()).abs() < 1e-3
        );
    }
    desk.refuses(
        "pattern scene.toml --config textbook_ramp.npy --range 0.1 -o p.png",
        &["--range", "corners"],
    );
    desk.refuses("pattern scene.toml --config textbook_ramp.npy --panel 1 -o p.png", &["--panel is 1"]);
}

#[test]
fn floats_of_zero_and_one_keep_their_meaning_with_a_warning() {
    let desk = desk(&["grids", "float-bits"]);
    for config in
        ["int.npy", "double.csv", "double.npy --config-as states", "from_one.csv --config-as states-from-1"]
    {
        assert_gives(&desk, config, TWO_IN_STEP);
    }
    let (snr_db, warnings) = field(&desk, "double.npy");
    assert_same_db(&snr_db, &[-110.46]);
    assert!(warnings.contains("--config-as"), "{warnings}");
    desk.refuses("field scene.toml --points point.csv --config from_one.csv", &["--config-as"]);
}

#[test]
fn every_form_of_a_grid_is_the_same_configuration() {
    let desk = desk(&["grids"]);
    state_the_sign(&desk, "physics");
    for config in ["right.npy", "degrees.csv", "radians.csv", "states.csv", "state_only.csv", "bitstring.txt"]
    {
        assert_gives(&desk, config, EIGHT_IN_STEP);
    }
}

#[test]
fn a_book_in_json_loses_no_pattern() {
    let desk = desk(&["json"]);
    for (book, patterns) in [("patterns.json", 2), ("compact.json", 3), ("indented.json", 2)] {
        assert!(field(&desk, &format!("{book} --pattern 0")).0[0] < -160.0, "{book}");
        assert_gives(&desk, &format!("{book} --pattern 1"), EIGHT_IN_STEP);
        let lines = desk.run(&format!("assess scene.toml --users point.csv --config {book} --json"));
        assert_eq!(lines.lines().count(), patterns, "{book}");
    }
}

#[test]
fn matlabs_files_serve_as_configurations_points_and_channels() {
    let desk = desk(&["mat"]);
    for config in ["bits.mat", "gamma.mat", "complex.csv"] {
        assert_gives(&desk, config, TWO_IN_STEP);
    }
    assert!(
        column(&desk.run("field scene.toml --points points.mat --config gamma.mat"), "z").contains(&1000.0)
    );
    desk.run("compile --channels channels.mat -o own.book");
    for entry in 0..2 {
        desk.write("user.csv", format!("entry\n{entry}\n"));
        assert_same_db(&each(&desk.json("allocate own.book --users user.csv --bits 2"), "snr_db"), &[12.04]);
    }
}

#[test]
fn channels_have_a_direct_path_and_a_link_and_keep_their_numbers() {
    let desk = desk(&["channels"]);
    desk.run("compile --channels cascade.npy --direct direct.npy -o own.book");
    let shared = desk.json("allocate own.book --users user.csv --bits 1 -o best.csv");
    assert_same_db(&each(&shared, "snr_db"), &[18.06]);
    assert_eq!(column(&desk.text("best.csv"), "re"), [-1.0; 4]);

    desk.write("link.toml", "[link]\ntransmit_dbm = -50\nnoise_dbm = -90\n");
    desk.both("compile link.toml --channels cascade.npy --direct direct.npy -o link.book");
    let linked = desk.json("allocate link.book --users user.csv --bits 1");
    assert_same_db(&each(&linked, "power_dbm"), &[18.06 - 50.0]);

    assert!(desk.both("compile --channels column.npy -o column.book").1.contains("transpose"));
    assert!(desk.both("compile --channels zero_row.npy -o zero.book").1.contains("row 1"));
    desk.write("ends.csv", "entry\n0\n2\n");
    assert_eq!(each(&desk.json("allocate zero.book --users ends.csv --bits 2"), "entry"), [0.0, 2.0]);
    desk.write("middle.csv", "entry\n1\n");
    desk.refuses("allocate zero.book --users middle.csv --bits 2", &["line 2", "all zeros"]);
}

#[test]
fn a_back_lobe_and_a_gain_above_one_draw_warnings() {
    let desk = desk(&["back-lobe", "gain"]);
    assert!(desk.both("allocate away.toml --users user.csv --bits 2").1.contains("back_lobe"));
    assert!(!desk.both("allocate toward.toml --users user.csv --bits 2").1.contains("back_lobe"));
    desk.write(
        "horn.toml",
        desk.text("away.toml").replace("exponent = 10", "exponent = 10\nback_lobe = false"),
    );
    desk.refuses("allocate horn.toml --users user.csv --bits 2", &["lights no element"]);
    assert!(desk.both("field scene.toml --points user.csv --config not_unit.npy").1.contains("1.41"));
}

#[test]
fn users_stand_at_angles_or_at_one_height_and_need_no_tier() {
    let desk = desk(&["positions"]);
    let far = [500.0, 0.0, 866.03];
    for (users, place) in [("angles.csv", far), ("no_tier.csv", far), ("xy.csv --height 3", [1.0, 2.0, 3.0])]
    {
        let shared = desk.json(&format!("allocate scene.toml --bits 2 --users {users}"));
        let position: Vec<f64> = serde_json::from_value(shared["users"][0]["position"].clone()).unwrap();
        assert_same_db(&position, &place);
        assert_eq!(each(&shared, "tier"), [1.0]);
    }
    desk.refuses("allocate scene.toml --bits 2 --users xy.csv", &["--height"]);
}
