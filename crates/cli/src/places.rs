//! Reading the tables that say where points and users are.

use std::path::Path;

use anyhow::Result;
use clap::Args;
use scrooge_em_physics::Scene;
use scrooge_formats::{ListedUser, Points, SourceFile, read_users_with};

use crate::terminal::{as_options, warn};
use crate::values;

pub const POINTS: &str =
    "A table or an array of x,y,z, or a table of azimuth,elevation,distance from a panel";

#[derive(Debug, Default, Args)]
pub struct PlaceOptions {
    /// The z of every row that gives only x and y
    #[arg(long, value_name = "Z", value_parser = values::number, allow_negative_numbers = true)]
    height: Option<f64>,
}

/// The same for a table of users.
#[derive(Debug, Default, Args)]
pub struct UserOptions {
    #[command(flatten)]
    places: PlaceOptions,
    /// How far from its position a user may be, in metres, if the table gives it no `radius`
    #[arg(long, value_name = "R", value_parser = values::radius, allow_negative_numbers = true)]
    pub radius: Option<f64>,
}

impl UserOptions {
    pub fn users(&self, path: &Path, file: &SourceFile) -> Result<Vec<ListedUser>> {
        let mut users = self.places.for_library();
        users.radius = self.radius.unwrap_or(0.0);
        read_users(path, file, &users)
    }
}

impl PlaceOptions {
    fn for_library(&self) -> scrooge_formats::PlaceOptions {
        let mut options = scrooge_formats::PlaceOptions::default();
        options.height = self.height;
        options
    }

    pub fn points(&self, path: &Path, scene: Option<&Scene>) -> Result<Points> {
        let points = Points::read_with(path, scene, &self.for_library())
            .map_err(|error| as_options(error, &["height"]))?;
        warn(points.warnings());
        Ok(points)
    }

    pub fn users(&self, path: &Path, file: &SourceFile) -> Result<Vec<ListedUser>> {
        read_users(path, file, &self.for_library())
    }
}

fn read_users(
    path: &Path,
    file: &SourceFile,
    options: &scrooge_formats::PlaceOptions,
) -> Result<Vec<ListedUser>> {
    let users =
        read_users_with(path, file.source(), options).map_err(|error| as_options(error, &["height"]))?;
    warn(users.warnings);
    Ok(users.value)
}
