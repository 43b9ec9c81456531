use std::path::PathBuf;

use anyhow::Result;
use scrooge_em_physics::PatternOptions;
use scrooge_figures::Figure;
use scrooge_formats::{MAP_EXTENSIONS, extension, write_beam_pattern};

use super::draw::PICTURE_EXTENSIONS;
use crate::band::FrequencyOption;
use crate::config::ConfigOptions;
use crate::options::SOURCE;
use crate::terminal::{as_options, print};
use crate::{files, values};

/// Find a panel's gain against azimuth and elevation
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Angles are 0 along the panel's facing. Azimuth turns toward its last column, and elevation toward its first row.

Examples:
  scrooge pattern lab.toml --config lab.npy -o pattern.png
  scrooge pattern lab.toml --config lab.npy --range 2 -o pattern.csv")]
pub struct Pattern {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    config: ConfigOptions,
    #[command(flatten)]
    frequency: FrequencyOption,
    /// The distance from the panel's centre [default: the far field]
    #[arg(long, value_name = "R", value_parser = values::number, allow_negative_numbers = true)]
    range: Option<f64>,
    /// Which panel, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    panel: usize,
    /// Degrees between directions [default: 1, or less for a narrow beam]
    #[arg(long, value_name = "DEGREES", value_parser = values::number, allow_negative_numbers = true)]
    step: Option<f64>,
    /// A picture (.png, .svg) or the values (.csv, .npy, .npz, .mat)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Pattern {
    pub fn run(self) -> Result<()> {
        let extensions = [&PICTURE_EXTENSIONS[..], MAP_EXTENSIONS].concat();
        files::check_output(&self.output, &extensions, [&*self.source, self.config.path()])?;
        let file = files::open(&self.source)?;
        let mut options = PatternOptions::default();
        (options.panel, options.range, options.step_deg) = (self.panel, self.range, self.step);
        let pattern = (self.config.radiate(&file, &self.frequency.scene(&file)?)?.beam_pattern(&options))
            .map_err(|error| as_options(error, &["panel", "range", "step"]))?;
        if extension(&self.output, &PICTURE_EXTENSIONS).is_ok() {
            Figure::beam_pattern(&pattern).save(&self.output)?;
        } else {
            write_beam_pattern(&self.output, &pattern)?;
        }
        let (row, col) = pattern.peak();
        let (gain, azimuth, elevation) =
            (pattern.gain_dbi[(row, col)], pattern.azimuth_deg[col], pattern.elevation_deg[row]);
        print(|out| writeln!(out, "Peak: {gain:.2} dBi at azimuth {azimuth}° and elevation {elevation}°"))
    }
}
