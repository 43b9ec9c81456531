use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use scrooge_eval::{Error, Outcome};
use scrooge_formats::read_shard;

use super::study::{SHARD_PREFIX, write_report};
use crate::terminal::warn;

/// Merge the shards of a study into what one run would have written
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Shards that are missing, doubled or from another study are refused.

Examples:
  scrooge merge shards -o study
  scrooge merge shards/shard-0-of-2.json shards/shard-1-of-2.json -o study")]
pub struct Merge {
    /// Files that `scrooge study --shard` wrote, or folders that hold them
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The folder for report.html, summary.json, figures and CSV
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let paths = self.shards.iter().map(|path| shard_files(path)).collect::<Result<Vec<_>>>()?.concat();
        let shards = paths.iter().map(read_shard).collect::<Result<Vec<_>, _>>()?;
        let outcome = Outcome::merge(shards).map_err(|error| match error {
            Error::OtherStudy { shard, difference, .. } => anyhow::anyhow!(
                "{} is from another study than {}: they differ in {difference}",
                paths[shard].display(),
                paths[0].display()
            ),
            error => error.into(),
        })?;
        warn(outcome.warning());
        write_report(&outcome, &self.output)
    }
}

fn shard_files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let names = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = names.with_context(|| format!("cannot read {}", path.display()))?;
    names.retain(|name| {
        name.to_str().is_some_and(|name| name.starts_with(SHARD_PREFIX) && name.ends_with(".json"))
    });
    ensure!(!names.is_empty(), "{} holds no shards; `scrooge study --shard I/N` writes them", path.display());
    names.sort();
    Ok(names.into_iter().map(|name| path.join(name)).collect())
}
