use std::path::PathBuf;

use anyhow::Result;
use ndarray::ArrayView2;
use scrooge_em_physics::decibels;
use scrooge_formats::write_fields;

use crate::band::FrequencyOption;
use crate::config::ConfigOptions;
use crate::files;
use crate::options::SOURCE;
use crate::places::{POINTS, PlaceOptions};
use crate::terminal::{print, progress, warn};

/// Find the field at points, as CSV: x,y,z,re,im,snr_db, and power_dbm if the scene has a link
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scrooge field room.toml --config config.npy --points desks.csv")]
pub struct Field {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    config: ConfigOptions,
    #[command(flatten)]
    frequency: FrequencyOption,
    #[arg(long, help = POINTS)]
    points: PathBuf,
    #[command(flatten)]
    places: PlaceOptions,
}

impl Field {
    pub fn run(self) -> Result<()> {
        let file = files::open(&self.source)?;
        let scene = &self.frequency.scene(&file)?;
        let points = self.places.points(&self.points, Some(scene))?;
        let radiation = self.config.radiate(&file, scene)?;
        let fields = radiation
            .fields_with_progress(ArrayView2::from(points.positions()), progress("Points"))
            .or_else(|error| {
                // The batch does not say which point it refused.
                points.check(|point| {
                    scene.check_position(point).or_else(|_| radiation.field(point).map(drop))
                })?;
                anyhow::bail!(error)
            })?;
        files::warn_of_points(scene, &points);
        warn(scene.snr_warning(fields.iter().copied().map(decibels).fold(f64::MIN, f64::max)));
        print(|out| write_fields(out, scene, points.positions().iter().copied().zip(fields)))
    }
}
