use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ndarray::ArrayView2;
use scrooge_codebook::{Codebook, Compiler, Error};
use scrooge_em_physics::Scene;
use scrooge_formats::{ChannelArrays, HardwareFile, Points};

use crate::files;
use crate::places::PlaceOptions;
use crate::terminal::{as_options, progress, warn};

/// Compile a codebook, from a scene or from your own channels
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  scrooge compile lab.toml -o lab.book
  scrooge compile room.toml --locations desks.csv -o desks.book
  scrooge compile --channels H.npy -o measured.book")]
pub struct Compile {
    /// A scene file. With --channels it is optional, and gives only its elements, power, link and settings
    #[arg(required_unless_present = "channels")]
    scene: Option<PathBuf>,
    /// A table or an array of x,y,z, in place of the scene's own locations
    #[arg(long, value_name = "POINTS")]
    locations: Option<PathBuf>,
    #[command(flatten)]
    places: PlaceOptions,
    /// Cascaded channels in place of geometry, (locations, elements) or (locations, antennas, elements): .npy,
    /// FILE.mat:NAME, FILE.npz:NAME, .xlsx or text
    #[arg(long, value_name = "H")]
    channels: Option<PathBuf>,
    /// What arrives without touching the surface: the shape of the channels without their last axis
    #[arg(long, value_name = "D", requires = "channels")]
    direct: Option<PathBuf>,
    /// The codebook
    #[arg(short, long, value_name = "BOOK")]
    output: PathBuf,
}

impl Compile {
    pub fn run(self) -> Result<()> {
        let inputs = [&self.scene, &self.locations, &self.channels, &self.direct]
            .into_iter()
            .filter_map(|path| path.as_deref());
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
                Error::NoLocations => file.blame(None, &error).into(),
                _ => anyhow::Error::from(error),
            }
        })?;
        if scene.building().is_some() && self.output.is_file() {
            warn(shadowed(&Codebook::open(&self.output)?)?);
        }
        Ok(())
    }

    fn with_channels(&self, path: &Path) -> Result<()> {
        let locations = self.locations(None)?;
        let mut channels = ChannelArrays::read(path)?;
        if let Some(direct) = &self.direct {
            channels = channels.read_direct(direct)?;
        }
        let mut hardware = HardwareFile::default();
        if let Some(path) = &self.scene {
            hardware = HardwareFile::read(path, channels.element_count())?;
            warn(hardware.warnings().iter().map(|doubt| format!("{}: {doubt}", path.display())));
        }
        let doubts = channels.warnings(&hardware, locations.as_ref().map(|points| points.positions().len()));
        warn(doubts.iter().map(|doubt| as_options(doubt, &["direct"])));
        let compiler = channels.compiler(&hardware)?;
        Ok(self.write(compiler, locations.as_ref())?)
    }

    fn write<'a>(&self, mut compiler: Compiler<'a>, locations: Option<&'a Points>) -> Result<(), Error> {
        if let Some(points) = locations {
            compiler = compiler.locations(ArrayView2::from(points.positions()));
        }
        compiler.progress(progress("Entries")).write(&self.output)
    }
}

/// Each location of a building that no panel serves.
fn shadowed(codebook: &Codebook) -> Result<Vec<String>> {
    let (unreached, mut doubts) = (codebook.unreached_entries()?, Vec::new());
    for (index, location) in scrooge_em_physics::to_points(codebook.locations())?.into_iter().enumerate() {
        if unreached.binary_search(&index).is_ok() {
            doubts.push(format!("nothing reaches entry {index} at {location:?}; it keeps its number, but no user can stand there"));
        } else if codebook.surface().element_count() > 0 && !codebook.entry(index)?.is_seen_by_panels() {
            doubts.push(format!("only the direct paths reach entry {index} at {location:?}"));
        }
    }
    Ok(doubts)
}
