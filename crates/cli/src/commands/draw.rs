use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ArgGroup;
use scrooge_codebook::Place;
use scrooge_em_physics::Point;
use scrooge_figures::Figure;

use crate::config::ConfigOptions;
use crate::options::SOURCE;
use crate::{files, values};

pub const PICTURE_EXTENSIONS: [&str; 2] = ["png", "svg"];

/// Draw a configuration, or an entry's influence, unfolded panel by panel
#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("subject").required(true), after_help = "\
Examples:
  scrooge draw room.toml --config config.npy -o config.png
  scrooge draw room.toml --position 0.5,1,0.75 -o influence.svg
  scrooge draw desks.book --entry 2 -o influence.png")]
#[command(mut_arg("config", |config| config.group("subject")))]
pub struct Draw {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    config: Option<ConfigOptions>,
    /// Draw the influence of this entry of a codebook, counted from 0
    #[arg(long, value_name = "N", group = "subject")]
    entry: Option<usize>,
    /// Draw the influence of the entry that a user here would get
    #[arg(long, value_name = "X,Y,Z", group = "subject", value_parser = values::numbers::<3>, allow_hyphen_values = true)]
    position: Option<Point>,
    /// The picture: .png or .svg
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Draw {
    pub fn run(self) -> Result<()> {
        files::check_output(
            &self.output,
            &PICTURE_EXTENSIONS,
            [&*self.source].into_iter().chain(self.config.as_ref().map(ConfigOptions::path)),
        )?;
        let file = files::open(&self.source)?;
        let source = file.source();
        let figure = match (self.config, self.entry.map(Place::Entry).or(self.position.map(Place::Position)))
        {
            (Some(config), None) => Figure::configuration(source, &config.read(&file)?)?,
            (None, Some(place)) => Figure::influence(source, source.wish(place)?.entry().influence())?,
            _ => bail!("give one of --config, --entry and --position"),
        };
        Ok(figure.save(&self.output)?)
    }
}
