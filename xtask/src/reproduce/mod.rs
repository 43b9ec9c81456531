//! `cargo xtask reproduce`: the paper's study in both standard scenes, verdicts on its claims, and what we add.

mod beyond;
mod claims;
mod numbers;
mod page;

use std::path::{Path, PathBuf};

use anyhow::Result;
use scrooge_codebook::{Codebook, Compiler};
use scrooge_em_physics::{Scene, SceneSpec};
use scrooge_eval::{Outcome, Study, StudySettings, Summary};
use scrooge_figures::report::{Published, Topic, write_comparison};
use scrooge_orchestration::Policy;

use crate::progress::step;

const PAPER_REALISATIONS: usize = 2000;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Realisations in each scene; with fewer than the paper's, the other experiments shrink too
    #[arg(long, value_name = "N", default_value_t = PAPER_REALISATIONS)]
    realisations: usize,
    /// Decides all that is drawn at random
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The folder for the report [default: target/reproduction]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Options {
    /// The size of an experiment that has the size `full` in the full reproduction, but at least `least`.
    fn scaled(&self, full: usize, least: usize) -> usize {
        (full * self.realisations.min(PAPER_REALISATIONS) / PAPER_REALISATIONS).max(least)
    }

    fn settings(&self, realisations: usize) -> StudySettings {
        let mut settings = StudySettings::default();
        (settings.realisations, settings.seed) = (realisations, self.seed);
        settings
    }
}

/// What the paper states.
#[derive(Debug)]
struct Paper {
    numbers: Published,
    claims: [String; 8],
}

impl Paper {
    fn read() -> Result<Self> {
        let mut stated: serde_json::Value = serde_json::from_str(include_str!("../../data/published.json"))?;
        Ok(Self {
            claims: serde_json::from_value(stated["claims"].take())?,
            numbers: serde_json::from_value(stated)?,
        })
    }
}

/// The study in one scene.
struct Run {
    name: &'static str,
    folder: &'static str,
    scene: Scene,
    codebook: Codebook,
    outcome: Outcome,
    summary: Summary,
    topics: Vec<Topic>,
}

pub fn run(options: &Options) -> Result<()> {
    let folder = options.output.clone().unwrap_or_else(|| xtask::root().join("target/reproduction"));
    reproduce(options, [SceneSpec::paper(), SceneSpec::room()], &folder)
}

fn reproduce(options: &Options, [fitted, unfitted]: [SceneSpec; 2], folder: &Path) -> Result<()> {
    let (paper, settings) = (Paper::read()?, options.settings(options.realisations));
    settings.check()?;
    // A folder that cannot be made should not cost minutes to find out about.
    scrooge_figures::report::save_exhibits(folder, [])?;
    let study = |name: &'static str, subfolder: &'static str, spec: SceneSpec| -> Result<Run> {
        let scene = Scene::new(spec)?;
        let codebook = step(&format!("{name}: codebook"), |progress| {
            Ok(Compiler::new(&scene).progress(progress).compile()?)
        })?;
        let study = Study::new(codebook.clone(), Policy::default(), settings.clone())?;
        let outcome = step(&format!("{name}: study"), |progress| Ok(study.run_with_progress(progress)?))?;
        let topics = step(&format!("{name}: figures"), |_| {
            Ok(write_comparison(&folder.join(subfolder), &outcome, name, &paper.numbers)?)
        })?;
        Ok(Run { name, folder: subfolder, scene, codebook, summary: outcome.summary(), outcome, topics })
    };
    let runs =
        [study("Paper scene (fitted)", "paper", fitted)?, study("Room (not fitted)", "room", unfitted)?];
    let findings =
        claims::judge(&runs.each_ref().map(|run| claims::Evidence::of(&run.outcome, &run.summary)));
    for finding in &findings {
        println!("{:<3} {}: {}", finding.number, finding.statement, finding.verdict);
    }
    let parts = beyond::explore(options, &runs, &paper.numbers)?;
    step("Report", |_| page::write(folder, &paper, &runs, &findings, &parts))?;
    println!("{}", folder.join("report.html").display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_small_reproduction_has_every_claim_and_every_file_that_it_links_to() {
        let scenes = [SceneSpec::paper(), SceneSpec::room()].map(|mut spec| {
            spec.panels.iter_mut().for_each(|panel| (panel.rows, panel.cols) = (10, 10));
            spec
        });
        let folder = tempfile::tempdir().unwrap();
        reproduce(&Options { realisations: 3, seed: 1, output: None }, scenes, folder.path()).unwrap();
        let page = fs::read_to_string(folder.path().join("report.html")).unwrap();
        assert!(Paper::read().unwrap().claims.iter().all(|claim| page.contains(claim)));
        let links: Vec<&str> =
            page.split("<a href=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
        for file in links.iter().filter(|link| !link.starts_with('#')) {
            assert!(folder.path().join(file).is_file(), "{file}");
        }
        assert!(links.contains(&"room/loss-by-tier.csv") && links.contains(&"beyond/quiet-zone.png"));
        assert!(!page.contains(">NaN") && !page.contains(" NaN"));
    }
}
