use std::path::PathBuf;

use anyhow::Result;
use scrooge_codebook::Place;
use scrooge_em_physics::{Axis, Plane, decibels};
use scrooge_figures::{Figure, Marks};
use scrooge_formats::{MAP_EXTENSIONS, SourceFile, extension, write_map};
use scrooge_orchestration::Zone;

use super::draw::PICTURE_EXTENSIONS;
use crate::config::ConfigOptions;
use crate::options::SOURCE;
use crate::places::PlaceOptions;
use crate::terminal::progress;
use crate::{files, values};

/// Map the SNR on a plane
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  scrooge map room.toml --config config.npy --plane z=0.75 --users users.csv -o map.png
  scrooge map room.toml --config config.npy --plane x=1 --extent 0.5,1,0.5,1 --resolution 64 -o map.mat")]
pub struct Map {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    config: ConfigOptions,
    /// The plane, such as z=0.75
    #[arg(long, value_name = "AXIS=VALUE", value_parser = values::plane)]
    plane: (Axis, f64),
    /// Pixels along each side
    #[arg(long, value_name = "N", default_value_t = 256)]
    resolution: usize,
    /// The range of the plane's first axis, then of its second [default: the whole room]
    #[arg(long, value_name = "MIN,MAX,MIN,MAX", value_parser = values::numbers::<4>, allow_hyphen_values = true)]
    extent: Option<[f64; 4]>,
    /// A table of users to mark in a picture
    #[arg(long)]
    users: Option<PathBuf>,
    #[command(flatten)]
    places: PlaceOptions,
    /// A quiet zone to mark in a picture; may repeat [default: those of the scene]
    #[arg(long, value_name = "X,Y,Z,RADIUS", value_parser = values::zone, allow_hyphen_values = true)]
    quiet: Vec<Zone>,
    /// A picture (.png, .svg) or the values (.npy, .csv, .npz, .mat)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Map {
    pub fn run(self) -> Result<()> {
        let inputs = [&*self.source, self.config.path()].into_iter().chain(self.users.as_deref());
        files::check_output(&self.output, &[&PICTURE_EXTENSIONS[..], MAP_EXTENSIONS].concat(), inputs)?;
        let file = files::open(&self.source)?;
        let (scene, (normal, offset)) = (file.scene()?, self.plane);
        let mut plane = Plane::through(scene, normal, offset, self.resolution)?;
        if let Some([left, right, bottom, top]) = self.extent {
            plane = Plane::new(normal, offset, [left, bottom], [right, top], plane.pixels())?;
        }
        let (marks, radiation) = (self.marks(&file)?, self.config.radiate(&file, scene)?);
        let snr_db = radiation.map_with_progress(&plane, progress("Pixels"))?.mapv(decibels);
        if extension(&self.output, &PICTURE_EXTENSIONS).is_ok() {
            return Ok(Figure::snr_map(scene, &plane, &snr_db, &marks)?.save(&self.output)?);
        }
        Ok(write_map(&self.output, scene, &plane, snr_db.view())?)
    }

    fn marks(&self, file: &SourceFile) -> Result<Marks> {
        let zones = if self.quiet.is_empty() { &file.settings().policy.quiet.zones } else { &self.quiet };
        let mut marks =
            zones.iter().fold(Marks::default(), |marks, zone| marks.quiet_zone(zone.center, zone.radius));
        let Some(users) = &self.users else { return Ok(marks) };
        for user in self.places.users(users, file)? {
            let position = match user.place {
                Place::Position(position) => Some(position),
                place => file.source().wish(place).map_err(|error| user.origin.error(error))?.position(),
            };
            if let Some(position) = position {
                file.scene()?.check_position(position).map_err(|error| user.origin.error(error))?;
                marks = marks.user(user.name, position);
            }
        }
        Ok(marks)
    }
}
