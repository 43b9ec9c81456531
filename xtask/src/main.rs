//! The repository's tasks, run as `cargo xtask TASK`. Each is one module with an `Options` and a `run`.

mod compat;
mod progress;
mod reproduce;

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask", about = "The repository's tasks")]
enum Task {
    /// Time the product beside its peers, and check that their answers agree
    Bench(Forwarded),
    /// Check that programs and files made for the last release still work
    Compat(compat::Options),
    /// Run the paper's study in both standard scenes, and write a report with verdicts on its claims
    Reproduce(reproduce::Options),
    /// Compare the product with other people's measurements and results, for each data set that is given
    Validate(Forwarded),
}

/// The arguments of a task in `xtask/measure`, which is built only when one of them is asked for.
#[derive(Debug, clap::Args)]
#[command(disable_help_flag = true)]
struct Forwarded {
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<OsString>,
}

impl Forwarded {
    fn run(&self, task: &str) -> Result<ExitCode> {
        // Not `process::command`, which would change the folder that relative paths start from.
        let status = Command::new("cargo")
            .args(["run", "--release", "--manifest-path"])
            .arg(xtask::root().join("xtask/measure/Cargo.toml"))
            .args(["--", task])
            .args(&self.arguments)
            .status()
            .context("cannot start cargo")?;
        Ok(status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from))
    }
}

fn main() -> Result<ExitCode> {
    match Task::parse() {
        Task::Bench(forwarded) => forwarded.run("bench"),
        Task::Compat(options) => compat::run(&options).map(|()| ExitCode::SUCCESS),
        Task::Reproduce(options) => reproduce::run(&options).map(|()| ExitCode::SUCCESS),
        Task::Validate(forwarded) => forwarded.run("validate"),
    }
}
