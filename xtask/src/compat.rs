//! Holds today's code to what the last release promised.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xtask::process::{self, Python, command, exchange};

const RELEASE: &str = "113368e";
const SEMVER_CHECKS: &str = "cargo-semver-checks@0.51.0";

/// The libraries whose API the release made public.
const LIBRARIES: [&str; 6] = ["em-physics", "codebook", "orchestration", "eval", "formats", "figures"];

/// The stand-ins for users' programs and files, which the tests run and open. They may be added to, but not changed.
const FROZEN: [&str; 4] = [
    "xtask/outside/*/main.rs",
    "crates/*/tests/*stored/*",
    "crates/eval/tests/data/shard-*",
    "crates/orchestration/tests/data/network-*",
];

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The commit to compare with
    #[arg(long, value_name = "COMMIT", default_value = RELEASE)]
    release: String,
}

type Check = fn(&str) -> Result<()>;

pub fn run(options: &Options) -> Result<()> {
    let checks: [(&str, Check); 4] = [
        ("the release's programs and stored files are unedited", frozen_files),
        ("the Rust API", rust_api),
        ("the Python API", python_api),
        ("the release's Python tests", python_tests),
    ];
    let results = checks.map(|(name, check)| (name, check(&options.release)));
    for (name, result) in &results {
        match result {
            Ok(()) => println!("holds:  {name}"),
            Err(error) => println!("BROKEN: {name}: {error:#}"),
        }
    }
    ensure!(results.iter().all(|(_, result)| result.is_ok()), "a promise of {} is broken", options.release);
    Ok(())
}

fn frozen_files(release: &str) -> Result<()> {
    let arguments = ["diff", "--name-only", "--no-renames", "--diff-filter=MD", release, "--"];
    let edited = exchange(command("git").args(arguments).args(FROZEN), &[])?;
    ensure!(edited.is_empty(), "these have changed:\n{}", String::from_utf8_lossy(&edited));
    Ok(())
}

fn rust_api(release: &str) -> Result<()> {
    let is_installed = command("cargo")
        .args(["semver-checks", "--version"])
        .output()
        .is_ok_and(|found| found.status.success());
    ensure!(is_installed, "it needs `cargo install --locked {SEMVER_CHECKS}`");
    let packages = LIBRARIES.map(|library| format!("--package=scrooge-{library}"));
    // As a minor release: additions pass, and any break fails whatever the version numbers say.
    let arguments =
        ["semver-checks", "--release-type", "minor", "--default-features", "--baseline-rev", release];
    process::run(command("cargo").args(arguments).args(packages))
}

fn python_api(release: &str) -> Result<()> {
    let python = Python::set_up()?;
    python.install(&["griffe"])?;
    let (old, new) = (checkout(release)?, xtask::root());
    let package = |root: &Path| root.join("crates/python/python");
    process::run(python.command().arg("xtask/python_api.py").args([package(old.path()), package(&new)]))
}

fn python_tests(release: &str) -> Result<()> {
    let python = Python::set_up()?;
    python.install(&["maturin>=1.9.4,<2"])?;
    let develop = ["-m", "maturin", "develop", "--quiet", "--locked", "--extras", "test"];
    process::run(python.command().current_dir(xtask::root().join("crates/python")).args(develop))?;
    // The whole release, since its tests also run the examples in its manual. Only its package is today's.
    let old = checkout(release)?;
    process::run(python.command().current_dir(old.path().join("crates/python")).args(["-m", "pytest", "-q"]))
}

fn checkout(release: &str) -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    let archive = exchange(command("git").args(["archive", release]), &[])
        .with_context(|| format!("this clone lacks the commit {release}"))?;
    exchange(command("tar").arg("-xC").arg(folder.path()), &archive)?;
    Ok(folder)
}
