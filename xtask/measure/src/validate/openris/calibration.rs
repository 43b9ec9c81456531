//! Calibration on the same measurements.

use std::path::Path;

use anyhow::{Result, ensure};
use scrooge_estimation::{Reading, calibrate};
use scrooge_figures::Figure;

use super::measurements::Sweep;
use super::model::{Model, antenna};

pub fn run(sweeps: &[Sweep], folder: &Path) -> Result<()> {
    let mut log = Vec::new();
    for Sweep { pattern, points } in sweeps {
        let reading = |&(angle, gain_db): &(f64, f64)| {
            Reading::power(pattern.bits.clone(), gain_db)
                .at(antenna(angle))
                .lit_from(antenna(pattern.transmitter.into()))
        };
        log.extend(points.iter().map(reading));
    }
    let found = calibrate(&Model::PLAIN.scene(90)?, None, &log)?;
    let measured: Vec<_> = log.iter().map(Reading::power_dbm).collect();
    let predictions =
        [("q = 0.5", &found.initial_dbm[..]), ("Calibrated, on patterns kept back", &found.kept_back_dbm)];
    Figure::predictions(&measured, predictions).save_all(folder.join("calibration"))?;
    println!("Calibration: {found}");
    ensure!(found.error_db < 0.75 * found.initial_error_db, "calibration hardly helps");
    Ok(())
}
