//! `cargo xtask validate`: the product against other people's data. Each data set has an option, a module with a
//! `run`, and a line in [`run`].

mod buildings;
mod guo;
mod nec;
mod openris;
mod tuning;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

#[derive(Debug, clap::Args)]
pub struct Options {
    /// A clone of github.com/jimrains/OpenRIS, whose measurements are read in place
    #[arg(long, value_name = "CLONE")]
    openris: Option<PathBuf>,
    /// A clone of github.com/guohuayan/WSR-maximization-for-RIS-system, on whose channels sum rates are compared
    #[arg(long, value_name = "CLONE")]
    guo: Option<PathBuf>,
    /// A clone of github.com/marcantonio14/RIS-Power-Measurements-Dataset, from which channels are learned
    #[arg(long, value_name = "CLONE")]
    nec: Option<PathBuf>,
    /// Tune simulated panels, beside the usual searches
    #[arg(long)]
    tuning: bool,
    /// Compare paths with sionna-rt, in this Python environment or else installed under target/ (700 MB)
    #[arg(long, value_name = "VENV", num_args = 0..=1)]
    sionna: Option<Option<PathBuf>>,
    /// The folder for the reports and their figures [default: target/validation]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

/// Checks every data set that is given, even after one has failed.
pub fn run(options: &Options) -> Result<()> {
    let folder = options.output.clone().unwrap_or_else(|| xtask::root().join("target/validation"));
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;

    let mut outcomes = Vec::new();
    outcomes.extend(options.openris.as_deref().map(|clone| openris::run(clone, &folder)));

    outcomes.extend(options.guo.as_deref().map(guo::run));
    outcomes.extend(options.nec.as_deref().map(nec::run));
    outcomes.extend(options.tuning.then(tuning::run));
    outcomes.extend(options.sionna.as_ref().map(|home| buildings::run(home.as_deref(), &folder)));
    ensure!(!outcomes.is_empty(), "give at least one data set; --help lists them");
    let failures: Vec<_> = outcomes.into_iter().filter_map(Result::err).map(|e| format!("{e:#}")).collect();
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

/// Prints a table in Markdown, as the docs hold it.
fn print_table(title: &str, header: &[&str], rows: &[Vec<String>]) {
    println!("{title}\n\n| {} |\n|{}", header.join(" | "), "---|".repeat(header.len()));
    for row in rows {
        println!("| {} |", row.join(" | "));
    }
    println!();
}
