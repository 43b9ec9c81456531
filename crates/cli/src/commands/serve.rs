use std::path::PathBuf;

use anyhow::{Context, Result};
use scrooge_em_physics::Bits;
use scrooge_formats::{SceneFile, template};
use scrooge_web::{Options, Server};

use crate::options::USERS;
use crate::places::UserOptions;
use crate::terminal::{print, tell};
use crate::{files, values};

const USUAL_SCENE: &str = "office";

/// Open a scene as a page in the browser, and drag its users, panels and transmitter
#[derive(Debug, clap::Args)]
#[command(after_help = "\
The first line that it prints is the page's address, which works on this machine alone.

Examples:
  scrooge serve
  scrooge serve room.toml --users users.csv --bits 1")]
#[command(mut_arg("height", |height| height.requires("users")), mut_arg("radius", |radius| radius.requires("users")))]
pub struct Serve {
    /// A scene file [default: that of `scrooge init office`]
    scene: Option<PathBuf>,
    #[arg(long, help = USERS)]
    users: Option<PathBuf>,
    #[command(flatten)]
    places: UserOptions,
    /// The bits of the phase states at the start [default: 2, or those of the scene's measured states]
    #[arg(long, value_name = "B", value_parser = values::bits)]
    bits: Option<Bits>,
    /// The port on 127.0.0.1; 0 takes a free one
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
}

impl Serve {
    pub fn run(self) -> Result<()> {
        let file = match &self.scene {
            Some(path) => files::open(path)?,
            None => SceneFile::parse(template(USUAL_SCENE).context("there is no office")?, USUAL_SCENE)?
                .try_into()?,
        };
        let name = self.scene.as_deref().and_then(|path| path.file_name());
        let mut options = Options::default();
        options.name = name.map_or(USUAL_SCENE.into(), |name| name.to_string_lossy().into_owned());
        options.users = self.users.map(|path| self.places.users(&path, &file)).transpose()?;
        (options.bits, options.port) = (self.bits, self.port);
        let server = Server::bind(file, &options)?;
        print(|out| writeln!(out, "{}", server.address()))?;
        tell("Open this address in a browser. Ctrl+C stops the server.");
        Ok(server.run()?)
    }
}
