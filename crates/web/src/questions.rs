//! What the page may ask about a design, and the answers. Nothing here knows of HTTP.

use serde::{Deserialize, Serialize};

use crate::assets::{BYTES, CSV, Content, JSON, PNG, TEXT};
use crate::design::Design;
use crate::map::{Mapper, Quantity, ShownMap};
use crate::outcome::Outcome;
use crate::walls::walls;
use crate::workbench::Workbench;
use crate::{Error, Result, downloads};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Topic {
    Outcome,
    Map,
    Walls,
    SceneFile,
    UsersFile,
    ConfigurationFile,
    PictureFile,
}

impl Topic {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "outcome" => Self::Outcome,
            "map" => Self::Map,
            "walls" => Self::Walls,
            "scene.toml" => Self::SceneFile,
            "users.csv" => Self::UsersFile,
            "config.npy" => Self::ConfigurationFile,
            "map.png" => Self::PictureFile,
            _ => return None,
        })
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Question {
    design: Design,
    /// Asks about the method to compare with, in place of the design's own.
    #[serde(default)]
    rival: bool,
    #[serde(default)]
    quantity: Quantity,
    /// A map's pixels along its longer side; left out, it is coarse.
    side: Option<usize>,
}

pub(crate) fn answer(
    bench: &Workbench,
    mapper: &Mapper,
    topic: Topic,
    question: &Question,
) -> Result<Content> {
    let &Question { ref design, rival, quantity, side } = question;
    let solved = || bench.solve(design, rival);
    let map = || mapper.map(bench, design, rival, quantity, side);
    Ok(match topic {
        Topic::Outcome => json(&Outcome::of(&*solved()?))?,
        Topic::Map => json(&ShownMap::of(&*map()?))?,
        Topic::Walls => json(&walls(&bench.original, design.height))?,
        Topic::SceneFile => Content::new(TEXT, downloads::scene(bench, design, &*solved()?)?),
        Topic::UsersFile => Content::new(CSV, downloads::users(design)?),
        Topic::ConfigurationFile => Content::new(BYTES, downloads::configuration(&*solved()?)?),
        Topic::PictureFile => Content::new(PNG, downloads::picture(design, &*solved()?, quantity, &*map()?)?),
    })
}

pub(crate) fn json(value: &impl Serialize) -> Result<Content> {
    let bytes = serde_json::to_vec(value).map_err(|cause| Error::system("write JSON")(cause.into()))?;
    Ok(Content::new(JSON, bytes))
}
