//! What the commands that fit a log have in common.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use scrooge_em_physics::Bits;
use scrooge_formats::{Log, SourceFile};

use crate::terminal::{as_options, warn};
use crate::{files, values};

#[derive(Debug, Args)]
pub struct LogOptions {
    /// A scene file with the panel
    scene: PathBuf,
    /// A table of pattern and power_dbm (or re,im), with receiver or x,y,z if there are several
    #[arg(long)]
    log: PathBuf,
    /// The bits of the phase states [default: the scene's measured states, or by the log's highest state]
    #[arg(long, value_name = "B", value_parser = values::bits)]
    bits: Option<Bits>,
    /// Write CSV with predicted_dbm for every row of the log, those without a reading too
    #[arg(long, value_name = "FILE")]
    predictions: Option<PathBuf>,
    /// Print JSON in place of a table
    #[arg(long)]
    pub json: bool,
}

impl LogOptions {
    /// Checks the command's other `outputs` too, before the work.
    pub fn open(&self, outputs: &[&Option<PathBuf>]) -> Result<(SourceFile, Log, Option<Bits>)> {
        let outputs: Vec<&Path> =
            outputs.iter().copied().chain([&self.predictions]).filter_map(Option::as_deref).collect();
        for (index, output) in outputs.iter().enumerate() {
            files::check_output(output, &[], [&*self.scene, &self.log])?;
            files::check_distinct(output, outputs[..index].iter().copied())?;
        }
        let file = files::open(&self.scene)?;
        let log = Log::read(&self.log, file.scene()?.element_count())?;
        warn(&log.warnings);
        let bits =
            log.bits(file.source().surface(), self.bits).map_err(|error| as_options(error, &["bits"]))?;
        Ok((file, log, bits))
    }

    pub fn write_predictions(&self, log: &Log, predicted_dbm: &[f64]) -> Result<()> {
        Ok(self.predictions.iter().try_for_each(|path| log.write_predictions(path, predicted_dbm))?)
    }
}
