//! The `scrooge` command: a thin layer that reads arguments and files, calls the libraries and prints.

mod band;
mod commands;
mod config;
mod device;
mod files;
mod log;
mod options;
mod places;
mod precoder;
mod terminal;
mod values;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::commands::Command;

/// Decides how a reconfigurable intelligent surface is shared.
#[derive(Debug, Parser)]
#[command(
    name = "scrooge",
    version,
    after_help = "\
From nothing to a picture, with a table of name,x,y,z,tier in users.csv:
  scrooge init room > room.toml
  scrooge allocate room.toml --users users.csv --bits 2 -o config.npy
  scrooge map room.toml --config config.npy --plane z=0.75 --users users.csv -o map.png

Lengths are in metres. `scrooge COMMAND --help` has examples for each command."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", display_order = 900, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn run(arguments: Arguments) -> Result<()> {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    arguments.command.run()
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Err(error) if !error.is::<terminal::ClosedPipe>() => {
            terminal::tell(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
