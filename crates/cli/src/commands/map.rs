use std::path::PathBuf;

use anyhow::Result;

use scrooge_em_physics::{Axis, Plane, decibels, gain_db};
use scrooge_figures::{Figure, Marks};
use scrooge_formats::{MAP_EXTENSIONS, SourceFile, extension, write_gain_map, write_map};
use scrooge_orchestration::Zone;

use super::draw::PICTURE_EXTENSIONS;
use crate::band::FrequencyOption;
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
  scrooge map room.toml --config config.npy --plane x=1 --extent 0.5,1,0.5,1 --resolution 64 -o map.mat
  scrooge map placed.toml --config office.npy --plane z=1.1 --resolution 64 --local-mean --gain -o gain.png")]
pub struct Map {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    config: ConfigOptions,
    #[command(flatten)]
    frequency: FrequencyOption,
    /// The plane, such as z=0.75
    #[arg(long, value_name = "AXIS=VALUE", value_parser = values::plane)]
    plane: (Axis, f64),
    /// Pixels along each side
    #[arg(long, value_name = "N", default_value_t = 256)]
    resolution: usize,
    /// The range of the plane's first axis, then of its second [default: the whole room]
    #[arg(long, value_name = "MIN,MAX,MIN,MAX", value_parser = values::numbers::<4>, allow_hyphen_values = true)]
    extent: Option<[f64; 4]>,
    /// Add the waves' powers, which leaves out fading: for pixels that are more than half a wavelength apart
    #[arg(long)]
    local_mean: bool,
    /// Map the gain over no panel, in place of the SNR
    #[arg(long)]
    gain: bool,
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
        let (scene, (normal, offset)) = (&self.frequency.scene(&file)?, self.plane);
        let mut plane = Plane::through(scene, normal, offset, self.resolution)?;
        if let Some([left, right, bottom, top]) = self.extent {
            plane = Plane::new(normal, offset, [left, bottom], [right, top], plane.pixels())?;
        }
        let (marks, radiation) = (self.marks(&file)?, self.config.radiate(&file, scene)?);
        let unaided_db = self.gain.then(|| scene.unaided_map(&plane)).transpose()?;
        let mut levels = match self.local_mean {
            true => radiation.local_mean_map_with_progress(&plane, progress("Pixels"))?,
            false => radiation.map_with_progress(&plane, progress("Pixels"))?.mapv(decibels),
        };
        unaided_db.iter().for_each(|unaided_db| {
            levels.zip_mut_with(unaided_db, |level, &unaided| *level = gain_db(*level, unaided))
        });
        let figure = match (extension(&self.output, &PICTURE_EXTENSIONS).is_ok(), self.gain) {
            (false, false) => return Ok(write_map(&self.output, scene, &plane, levels.view())?),
            (false, true) => return Ok(write_gain_map(&self.output, &plane, levels.view())?),
            (true, false) => Figure::snr_map(scene, &plane, &levels, &marks)?,
            (true, true) => Figure::gain_map(scene, &plane, &levels, &marks)?,
        };
        let notes = [
            (self.local_mean, "The local mean, without fading."),
            (self.gain, "Gains in deep shadow are upper estimates."),
        ];
        let notes: Vec<_> = notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect();
        Ok(figure.with_subtitle(notes.join(" ")).save(&self.output)?)
    }

    fn marks(&self, file: &SourceFile) -> Result<Marks> {
        let zones = if self.quiet.is_empty() { &file.settings().policy.quiet.zones } else { &self.quiet };
        let mut marks =
            zones.iter().fold(Marks::default(), |marks, zone| marks.quiet_zone(zone.center, zone.radius));
        let Some(users) = &self.users else { return Ok(marks) };
        for user in self.places.users(users, file)? {
            if let Some(position) = user.position(file.source())? {
                marks = marks.user(user.name, position);
            }
        }
        Ok(marks)
    }
}
