use std::path::PathBuf;

use anyhow::Result;
use scrooge_estimation::{Reading, calibrate_with_progress};
use scrooge_figures::Figure;
use scrooge_formats::extension;

use super::draw::PICTURE_EXTENSIONS;
use crate::log::LogOptions;
use crate::terminal::{progress, report, warn};

/// Fit a scene to a log with positions: its gain, states, turn and exponents
#[derive(Debug, clap::Args)]
#[command(after_help = "\
A floor, a complex coupling and a background at each position are fitted too. They go into --predictions, and not into
the scene. The values describe the log, and may not carry over to another set-up.

Example:
  scrooge calibrate lab.toml --log sweep.csv -o fitted.toml --picture fit.png")]
pub struct Calibrate {
    #[command(flatten)]
    log: LogOptions,
    /// Write the fitted scene
    #[arg(short, long, value_name = "SCENE")]
    output: Option<PathBuf>,
    /// Draw measured against predicted power: .png or .svg
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
}

impl Calibrate {
    pub fn run(self) -> Result<()> {
        self.picture.iter().try_for_each(|path| extension(path, &PICTURE_EXTENSIONS).map(drop))?;
        let (file, log, bits) = self.log.open(&[&self.output, &self.picture])?;
        let found = calibrate_with_progress(file.scene()?, bits, &log.readings, progress("Terms"))
            .map_err(|error| log.blame(error))?;
        warn(&found.warnings);
        self.output.iter().try_for_each(|path| file.write_scene(path, found.scene.spec()))?;
        self.log.write_predictions(&log, &found.predicted_dbm)?;
        if let Some(path) = &self.picture {
            let measured: Vec<_> = log.readings.iter().map(Reading::power_dbm).collect();
            let predictions = [
                ("The scene as given", &found.initial_dbm[..]),
                ("Fitted, on patterns kept back", &found.kept_back_dbm),
            ];
            Figure::predictions(&measured, predictions).save(path)?;
        }
        report(&found, self.log.json)
    }
}
