use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use scrooge_em_physics::Bits;
use scrooge_eval::{Outcome, StudySettings, unused_by_study};
use scrooge_figures::{check_study_folder, write_study};
use scrooge_formats::write_file;
use scrooge_orchestration::Method;

use crate::options::{ObjectiveOption, SOURCE, method_parser};
use crate::terminal::{print, progress, warn};
use crate::{files, values};

/// How the name of a shard's file starts.
pub const SHARD_PREFIX: &str = "shard-";

/// Run the Monte Carlo study, and write its report, figures and data
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Each option takes the place of its setting under [study] in the scene file.

Examples:
  scrooge study lab.toml --realisations 100 --methods influence,joint -o study
  scrooge study lab.toml --realisations 100 --shard 0/2 -o shards
  scrooge study lab.toml --realisations 100 --shard 1/2 -o shards
  scrooge merge shards -o study")]
pub struct Study {
    #[arg(help = SOURCE)]
    source: PathBuf,
    /// How many sets of users to draw [default: 2000]
    #[arg(long, alias = "realizations", value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    realisations: Option<u32>,
    /// The same seed gives the same bytes [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// The allocators to compare [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = method_parser(), ignore_case = true)]
    methods: Option<Vec<Method>>,
    #[command(flatten)]
    objective: ObjectiveOption,
    /// The numbers of users [default: 4,6,...,18]
    #[arg(long, value_name = "K,L", value_delimiter = ',')]
    loads: Option<Vec<usize>>,
    /// The phase resolutions in bits [default: 1,2,3,4, or that of the measured states]
    #[arg(long, value_name = "B,C", value_delimiter = ',', value_parser = values::bits)]
    bits: Option<Vec<Bits>>,
    /// Run only shard I of N, with I from 0 to N - 1 or from 1 to N, into one file in DIR for `scrooge merge`
    #[arg(long, value_name = "I/N", value_parser = values::shard)]
    shard: Option<(usize, usize)>,
    /// The folder for report.html, summary.json, figures and CSV
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

impl Study {
    pub fn run(self) -> Result<()> {
        let file = files::open(&self.source)?;
        let (policy, settings) =
            (self.objective.over(file.settings().policy.clone()), self.over(file.settings().study.clone()));
        settings.check()?;
        warn(unused_by_study(&policy));
        self.check_output()?;
        let codebook = file
            .source()
            .to_codebook_with_progress(progress("Entries"))
            .map_err(|error| file.blame(Some("locations"), error))?;
        let study = scrooge_eval::Study::new(codebook, policy, settings)
            .map_err(|error| file.blame(error.key(), &error))?;
        let Some((index, count)) = self.shard else {
            return write_report(&study.run_with_progress(progress("Realisations"))?, &self.output);
        };
        // Schedulers count from 0 or from 1. Shard N is shard 0, so either way gives each once.
        let shard = study
            .run_range_with_progress(study.shard_range(index % count, count)?, progress("Realisations"))?;
        let path = self.shard_file(index, count);
        write_file(&path, |out| writeln!(out, "{}", shard.to_json()))?;
        print(|out| writeln!(out, "{}", path.display()))
    }

    fn shard_file(&self, index: usize, count: usize) -> PathBuf {
        self.output.join(format!("{SHARD_PREFIX}{index}-of-{count}.json"))
    }

    fn check_output(&self) -> Result<()> {
        let Some((index, count)) = self.shard else { return Ok(check_study_folder(&self.output)?) };
        fs::create_dir_all(&self.output)
            .with_context(|| format!("cannot make the folder {}", self.output.display()))?;
        files::check_output(&self.shard_file(index, count), &[], [&*self.source])
    }

    fn over(&self, mut settings: StudySettings) -> StudySettings {
        settings.realisations = self.realisations.map_or(settings.realisations, |count| count as usize);
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.methods = self.methods.clone().unwrap_or(settings.methods);
        settings.loads = self.loads.clone().unwrap_or(settings.loads);
        settings.bits = self.bits.clone().unwrap_or(settings.bits);
        settings
    }
}

/// Writes a study's folder, and prints where its report is.
pub fn write_report(outcome: &Outcome, folder: &Path) -> Result<()> {
    write_study(folder, outcome)?;
    print(|out| writeln!(out, "{}", folder.join("report.html").display()))
}
