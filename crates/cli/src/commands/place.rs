use std::path::PathBuf;

use anyhow::{Context, Result};
use scrooge_codebook::Source;
use scrooge_eval::{Demand, Placement};
use scrooge_figures::{Figure, Marks};
use scrooge_formats::{ListedUser, Origin, PlacementReport};
use scrooge_orchestration::{Error, Orchestrator};

use super::allocate::warn_of_users;
use super::draw::PICTURE_EXTENSIONS;
use crate::files;
use crate::options::{SharingOptions, USERS};
use crate::places::UserOptions;
use crate::terminal::report;

/// Find the best places on the walls for the scene's first panel
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Places are ranked by the users' mean SNR from the real allocator, weighted by payment.

Example:
  scrooge place office.toml --users staff.csv --bits 2 -o placed.toml --picture walls.png")]
pub struct Place {
    /// A scene with a building or a room
    scene: PathBuf,
    #[arg(long, help = USERS)]
    users: PathBuf,
    #[command(flatten)]
    places: UserOptions,
    #[command(flatten)]
    sharing: SharingOptions,
    /// Write the scene with the panel at the best place
    #[arg(short, long, value_name = "SCENE")]
    output: Option<PathBuf>,
    /// Draw the walls, coloured by what a panel on them would give: .png or .svg
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Print JSON, with the version and the settings, in place of a table
    #[arg(long)]
    json: bool,
}

impl Place {
    pub fn run(self) -> Result<()> {
        let inputs = [&*self.scene, &self.users];
        self.output.iter().try_for_each(|path| files::check_output(path, &[], inputs))?;
        self.picture.iter().try_for_each(|path| files::check_output(path, &PICTURE_EXTENSIONS, inputs))?;
        let file = files::open(&self.scene)?;
        file.scene()?;
        let mut rows = self.places.users(&self.users, &file)?;
        if rows.is_empty() {
            return Err(Origin::new(&self.users).error(Error::NoUsers).into());
        }
        let (given, mut demands, mut marks) =
            (self.sharing.orchestrator(&file)?, Vec::new(), Marks::default());
        for row in &mut rows {
            given.policy().tiers.get(row.tier).map_err(|error| row.origin.error(error))?;
            let position = row.position(file.source())?.context("the users need positions")?;
            (row.place, marks) = (position.into(), marks.user(&row.name, position));
            let mut demand = Demand::new(position, row.tier);
            demand.radius = row.radius;
            demands.push(demand);
        }
        let placement =
            Placement::search(&given, &demands).map_err(|error| file.blame(error.key(), &error))?;
        self.output.iter().try_for_each(|path| file.write_scene(path, placement.scene.spec()))?;
        self.picture.iter().try_for_each(|path| Figure::placement(&placement, &marks)?.save(path))?;

        let source = Source::from_scene(placement.scene.clone(), given.source().synthesis().clone())?;
        let placed =
            Orchestrator::new(source, given.policy().clone(), given.method(), given.states().bits())?;
        let users = ListedUser::to_users(&rows, &placed)?;
        warn_of_users(
            &placed,
            rows.iter().map(|row| row.origin.to_string()),
            &users,
            &placement.spots[0].allocation,
        );
        report(
            &PlacementReport::new(&placement, &placed, rows.iter().map(|row| &*row.name).zip(&users)),
            self.json,
        )
    }
}
