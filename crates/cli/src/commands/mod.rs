//! A module for each command.

mod admit;
mod allocate;
mod assess;
mod calibrate;
mod compile;
mod draw;
mod export;
mod field;
mod inspect;
mod learn;
mod map;
mod merge;
mod pattern;
mod place;
mod run;
mod send;
mod serve;
mod study;
mod tune;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{CommandFactory, Subcommand};
use scrooge_formats::{TEMPLATES, template, write_elements};

use crate::options::SOURCE;
use crate::terminal::print;
use crate::{Arguments, files};

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Print a commented scene to start from
    #[command(after_help = "Example:\n  scrooge init lab > lab.toml")]
    Init {
        /// The published set-up, the same room with nothing fitted, one panel on a bench, an office with walls, or a hall at 28 GHz
        #[arg(default_value = "room", value_parser = TEMPLATES.to_vec())]
        scene: String,
    },
    /// List the elements as CSV: index,panel,row,col,x,y,z
    #[command(after_help = "Example:\n  scrooge elements room.toml > elements.csv")]
    Elements {
        #[arg(help = SOURCE)]
        source: PathBuf,
    },
    Field(field::Field),
    Map(map::Map),
    Pattern(pattern::Pattern),
    Draw(draw::Draw),
    Compile(compile::Compile),
    Inspect(inspect::Inspect),
    Allocate(allocate::Allocate),
    Assess(assess::Assess),
    Admit(admit::Admit),
    Place(place::Place),
    Run(run::Run),
    Serve(serve::Serve),
    Export(export::Export),
    Send(send::Send),
    Tune(tune::Tune),
    Learn(learn::Learn),
    Calibrate(calibrate::Calibrate),
    Study(study::Study),
    Merge(merge::Merge),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  scrooge completions bash > scrooge.bash")]
    Completions {
        /// The shell that is to read them
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Init { scene } => {
                let text = template(&scene).with_context(|| format!("there is no scene {scene}"))?;
                print(|out| out.write_all(text.as_bytes()))
            }
            Self::Elements { source } => {
                let file = files::open(&source)?;
                let scene = file.scene()?;
                print(|out| write_elements(out, scene))
            }
            Self::Field(command) => command.run(),
            Self::Map(command) => command.run(),
            Self::Pattern(command) => command.run(),
            Self::Draw(command) => command.run(),
            Self::Compile(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Allocate(command) => command.run(),
            Self::Assess(command) => command.run(),
            Self::Admit(command) => command.run(),
            Self::Place(command) => command.run(),
            Self::Run(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Send(command) => command.run(),
            Self::Tune(command) => command.run(),
            Self::Learn(command) => command.run(),
            Self::Calibrate(command) => command.run(),

            Self::Study(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Completions { shell } => {
                // The generator panics on a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "scrooge", &mut script);
                print(|out| out.write_all(&script))
            }
        }
    }
}
