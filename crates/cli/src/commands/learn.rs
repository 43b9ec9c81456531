use std::path::PathBuf;

use anyhow::Result;
use scrooge_estimation::learn_with_progress;

use crate::log::LogOptions;
use crate::terminal::{progress, report, warn};

/// Learn each receiver's channel from a log of patterns and readings
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Of the scene it uses the panels' rows and columns, the elements' states and the noise, and no position.

Example:
  scrooge learn lab.toml --log readings.csv -o learned.book --predictions predicted.csv")]
pub struct Learn {
    #[command(flatten)]
    log: LogOptions,
    /// Write a codebook with an entry for each receiver, in the order in which they first appear
    #[arg(short, long, value_name = "BOOK")]
    output: Option<PathBuf>,
}

impl Learn {
    pub fn run(self) -> Result<()> {
        let (file, log, bits) = self.log.open(&[&self.output])?;
        let learned = learn_with_progress(file.scene()?, bits, &log.readings, progress("Receivers"))
            .map_err(|error| log.blame(error))?;
        warn(&learned.warnings);
        if let Some(path) = &self.output {
            file.settings().apply_to(learned.compiler())?.write(path)?;
        }
        self.log.write_predictions(&log, &learned.predicted_dbm)?;
        report(&learned, self.log.json)
    }
}
