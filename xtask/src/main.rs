//! The repository's tasks, run as `cargo xtask TASK`. Each is one module with an `Options` and a `run`.

mod bench;
mod compat;
mod process;
mod progress;
mod rates;
mod reproduce;
mod sionna;
mod statistics;
mod validate;

use std::path::{Path, PathBuf};

use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Time the product beside its peers, and check that their answers agree
    Bench(bench::Options),
    /// Check that programs and files made for the last release still work
    Compat(compat::Options),
    /// Run the paper's study in both standard scenes, and write a report with verdicts on its claims
    Reproduce(reproduce::Options),
    /// Compare the product with other people's measurements and results, for each data set that is given
    Validate(validate::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Compat(options) => compat::run(&options),
        Task::Reproduce(options) => reproduce::run(&options),
        Task::Validate(options) => validate::run(&options),
    }
}

/// The top of the repository.
fn root() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).to_owned()
}
