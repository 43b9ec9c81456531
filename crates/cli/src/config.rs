//! The options that give a configuration.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ndarray::Array1;
use scrooge_em_physics::{Bits, Complex64, Radiation, Scene};
use scrooge_formats::{ConfigAs, Origin, Patterns, SourceFile, config_warnings};

use crate::terminal::{as_options, warn};
use crate::values;

const NONE: &str = "none";
/// What the library's messages may name.
const OPTIONS: [&str; 3] = ["pattern", "config_as", "bits"];

#[derive(Debug, Args)]
pub struct ConfigOptions {
    /// What each element reflects: an array (.npy, FILE.mat:NAME, FILE.npz:NAME), a table or a grid (text, .xlsx), a book
    /// of patterns (hex, JSON), a pattern itself, or `none` for no reflection
    #[arg(long)]
    config: Option<PathBuf>,
    /// Which of a file's patterns, counted from 0
    #[arg(long, value_name = "N", requires = "config")]
    pub pattern: Option<usize>,
    /// What the numbers of CONFIG are, where they could mean two things
    #[arg(long, value_name = "MEANING", requires = "config", ignore_case = true, value_parser = meaning_parser())]
    config_as: Option<ConfigAs>,
    /// The bits of the states that CONFIG names, or that its phases are rounded to; not needed with measured states
    #[arg(long, value_name = "B", value_parser = values::bits)]
    pub bits: Option<Bits>,
}

fn meaning_parser() -> impl TypedValueParser<Value = ConfigAs> {
    PossibleValuesParser::new(ConfigAs::ALL.iter().map(|meaning| meaning.name()))
        .try_map(|name| name.parse::<ConfigAs>())
}

impl ConfigOptions {
    /// The file, or what was typed in its place.
    pub fn path(&self) -> &Path {
        self.config.as_deref().unwrap_or(Path::new(NONE))
    }

    /// Every pattern that is given, or `None` if the panels are to reflect nothing.
    pub fn patterns(&self, file: &SourceFile) -> Result<Option<Patterns>> {
        let (source, path) = (file.source(), self.path());
        ensure!(
            self.config.is_some() || source.surface().element_count() == 0,
            "--config is needed; `--config none` lets the panels reflect nothing"
        );
        let typed = path.to_str().filter(|_| self.config.is_none() || !path.is_file());
        if typed.is_some_and(|text| text.eq_ignore_ascii_case(NONE)) {
            return Ok(None);
        }
        let mut options = scrooge_formats::ConfigOptions::default();
        (options.config_as, options.bits) = (self.config_as, self.bits);
        let patterns = typed
            .and_then(|text| Patterns::parse(text, source, &options))
            .unwrap_or_else(|| Patterns::read(path, source, &options))
            .map_err(|error| as_options(error, &OPTIONS))?;
        warn(patterns.warnings().iter().map(|doubt| as_options(doubt, &OPTIONS)));
        Ok(Some(patterns))
    }

    pub fn pick(&self, patterns: Patterns) -> Result<Array1<Complex64>> {
        patterns.pick(self.pattern).map_err(|error| as_options(error, &OPTIONS))
    }

    /// One pattern. For `none`, every element is off.
    pub fn read(&self, file: &SourceFile) -> Result<Array1<Complex64>> {
        match self.patterns(file)? {
            Some(patterns) => self.pick(patterns),
            None => Ok(Array1::zeros(file.source().surface().element_count())),
        }
    }

    /// Solves `scene`, which has the hardware of `file`, for any coefficients: even those that no element can have.
    pub fn radiate(&self, file: &SourceFile, scene: &Scene) -> Result<Radiation> {
        let Some(patterns) = self.patterns(file)? else {
            return Ok(scene.radiate(&Array1::zeros(scene.element_count()))?);
        };
        let coefficients = self.pick(patterns)?;
        self.warn_of(config_warnings(coefficients.view(), scene.surface()));
        Ok(scene.radiate(&coefficients).map_err(|error| Origin::new(self.path()).error(error))?)
    }

    pub fn warn_of(&self, doubts: Vec<String>) {
        warn(doubts.iter().map(|doubt| format!("{}: {doubt}", self.path().display())));
    }
}
