use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ndarray::ArrayView2;
use scrooge_codebook::{Compiler, Error};
use scrooge_em_physics::Scene;
use scrooge_formats::{HardwareFile, Points, read_channels};

use crate::files;
use crate::places::PlaceOptions;
use crate::terminal::{progress, warn};

/// Compile a codebook, from a scene or from your own channels
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  scrooge compile lab.toml -o lab.book
  scrooge compile room.toml --locations desks.csv -o desks.book
  scrooge compile --channels H.npy -o measured.book")]
pub struct Compile {
    /// A scene file. With --channels it is optional, and gives only its elements, power and settings
    #[arg(required_unless_present = "channels")]
    scene: Option<PathBuf>,
    /// A table or an array of x,y,z, in place of the scene's own locations
    #[arg(long, value_name = "POINTS")]
    locations: Option<PathBuf>,
    #[command(flatten)]
    places: PlaceOptions,
    /// An .npy matrix of cascaded channels, locations by elements, in place of geometry
    #[arg(long, value_name = "MATRIX")]
    channels: Option<PathBuf>,
    /// The codebook
    #[arg(short, long, value_name = "BOOK")]
    output: PathBuf,
}

impl Compile {
    pub fn run(self) -> Result<()> {
        let inputs =
            [&self.scene, &self.locations, &self.channels].into_iter().filter_map(|path| path.as_deref());
        files::check_output(&self.output, &[], inputs)?;
        match &self.channels {
            Some(channels) => self.with_channels(channels),
            None => self.with_scene(self.scene.as_ref().context("give a scene, or --channels")?),
        }
    }

    fn locations(&self, scene: Option<&Scene>) -> Result<Option<Points>> {
        self.locations.as_ref().map(|path| self.places.points(path, scene)).transpose()
    }

    fn with_scene(&self, path: &Path) -> Result<()> {
        let file = files::open(path)?;
        let scene = file.scene()?;
        let locations = self.locations(Some(scene))?;
        let locations = locations.as_ref();
        if let Some(points) = locations {
            points.check(|point| scene.check_position(point))?;
            files::warn_of_points(scene, points);
        } else {
            let own = scrooge_em_physics::to_points(scene.locations())?;
            let doubts = own.into_iter().filter_map(|point| scene.point_warning(point));
            warn(doubts.map(|doubt| format!("{}: among the locations, {doubt}", path.display())));
        }
        self.write(file.compiler()?, locations).map_err(|error| {
            let index = |point| locations?.positions().iter().position(|own| own == point);
            match &error {
                Error::Unseen { point, .. } => match locations.zip(index(point)) {
                    Some((points, index)) => points.origin(index).error(&error).into(),
                    None => file.blame(Some("locations"), &error).into(),
                },
                Error::NoLocations { .. } => file.blame(None, &error).into(),
                _ => error.into(),
            }
        })
    }

    fn with_channels(&self, path: &Path) -> Result<()> {
        let locations = self.locations(None)?;
        let matrix = read_channels(path)?;
        let hardware =
            self.scene.as_ref().map(|path| HardwareFile::read(path, matrix.ncols())).transpose()?;
        let HardwareFile { elements, power, settings, .. } = hardware.unwrap_or_default();
        let compiler = settings.apply_to(Compiler::from_channels(&matrix, &elements, power.as_ref()))?;
        Ok(self.write(compiler, locations.as_ref())?)
    }

    fn write<'a>(&self, mut compiler: Compiler<'a>, locations: Option<&'a Points>) -> Result<(), Error> {
        if let Some(points) = locations {
            compiler = compiler.locations(ArrayView2::from(points.positions()));
        }
        compiler.progress(progress("Entries")).write(&self.output)
    }
}
