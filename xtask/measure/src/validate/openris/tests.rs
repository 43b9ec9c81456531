//! On made-up measurements: the textbook's array factor, with a known loss.

use std::f64::consts::{PI, TAU};
use std::fs;

use super::measurements::{FREQUENCY_HZ, Pattern};
use super::*;

const LOSS_DB: f64 = 6.0;

/// Physical optics for plane waves, with two horns of 17 dBi at 8.3 m and cells of 30 mm.
fn far_field_db(pattern: &Pattern, degrees: u32) -> f64 {
    let [from, to] = [pattern.transmitter, degrees].map(|angle| f64::from(angle).to_radians());
    let step = TAU * FREQUENCY_HZ / 299_792_458.0 * 0.03 * (from.cos() + to.cos());
    let (re, im) = pattern.bits.iter().zip(0..).fold((0.0, 0.0), |(re, im), (&bit, element)| {
        let phase = step * f64::from(element % 16) + PI * f64::from(bit);
        (re + phase.cos(), im + phase.sin())
    });
    let spreading = (0.03f64.powi(2) / (4.0 * PI * 8.3 * 8.3)).powi(2);
    34.0 + 10.0 * (spreading * from.sin() * to.sin() * (re * re + im * im).max(1e-6)).log10()
}

fn made_up_clone() -> tempfile::TempDir {
    let clone = tempfile::tempdir().unwrap();
    for pattern in measurements::patterns().unwrap() {
        for angle in (3..180).step_by(3).filter(|&angle| angle != pattern.transmitter) {
            let folder = clone
                .path()
                .join(format!("measurements/ff_singletile/tx_{}_VV/rx_{angle}", pattern.transmitter));
            let gain_db = far_field_db(&pattern, angle) - LOSS_DB;
            let export = format!(
                "!CSV\r\nFreq(Hz),S34(DB),S43(DB)\r\n3575000000,0,0\r\n3580000000,0,{gain_db}\r\nEND\r\n"
            );
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(format!("{}.csv", pattern.aim / 15)), export).unwrap();
        }
    }
    clone
}

#[test]
fn the_right_patterns_score_well_and_the_wrong_ones_fail_the_check() {
    let sweeps = measurements::read(made_up_clone().path()).unwrap();
    let [plain, control] = [Model::PLAIN, Model::CONTROL]
        .map(|model| score::score(&sweeps, &model.predict(&sweeps).unwrap()).unwrap());
    // The tile is only just in the far field: the wavefronts' curvature costs its main lobe about 0.3 dB.
    assert!((plain.offset_db + LOSS_DB).abs() < 0.5, "{plain:?}");
    assert!(
        plain.correlation > 0.99 && plain.lobe_rms_db < 0.2 && plain.median_peak_error_degrees < 0.2,
        "{plain:?}"
    );
    assert!(check(plain, control).is_ok());
    assert!(check(control, control).is_err());
    assert!(check(plain, plain).is_err());
}

#[test]
fn a_missing_or_damaged_file_is_named() {
    let clone = made_up_clone();
    let error = |path: &Path| format!("{:#}", measurements::read(path).unwrap_err());
    assert!(error(&clone.path().join("elsewhere")).contains("needs a clone"));
    let file = clone.path().join("measurements/ff_singletile/tx_90_VV/rx_30/2.csv");
    fs::write(&file, "Freq(Hz),S43(DB)\n3000000000,-60\n").unwrap();
    assert!(error(clone.path()).ends_with("rx_30/2.csv: it has no S43 at 3580000000 Hz"));
    fs::remove_file(&file).unwrap();
    assert!(error(clone.path()).contains("rx_30/2.csv"));
}
