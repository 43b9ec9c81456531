//! The options that look across a band.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use scrooge_em_physics::{Reflection, Scene};
use scrooge_figures::Figure;
use scrooge_formats::SourceFile;
use scrooge_orchestration::User;

use crate::{files, values};

#[derive(Debug, Args)]
pub struct FrequencyOption {
    /// The same hardware at another frequency [default: the scene's]
    #[arg(long, value_name = "HZ", value_parser = values::number)]
    frequency: Option<f64>,
}

impl FrequencyOption {
    pub fn scene(&self, file: &SourceFile) -> Result<Scene> {
        let scene = file.scene()?;
        self.frequency
            .map_or(Ok(scene.clone()), |hertz| scene.at_frequency(hertz))
            .context("at that --frequency")
    }
}

#[derive(Debug, Args)]
pub struct SpectrumOption {
    /// Draw each user's SNR and loss across the scene's band: .png, .svg or .csv
    #[arg(long, value_name = "FILE")]
    spectrum: Option<PathBuf>,
}

impl SpectrumOption {
    pub fn check(&self, file: &SourceFile, inputs: [&Path; 2]) -> Result<()> {
        let Some(path) = &self.spectrum else { return Ok(()) };
        file.scene()?.band_width_hz().context("--spectrum needs band.width_hz in the scene")?;
        files::check_output(path, &["png", "svg", "csv"], inputs)
    }

    pub fn draw<'a>(
        &self,
        users: impl Iterator<Item = (&'a str, &'a User)>,
        reflection: Reflection<'_>,
    ) -> Result<()> {
        let Some(path) = &self.spectrum else { return Ok(()) };
        let spectra = users
            .map(|(name, user)| Ok((name, user.wish().spectrum(reflection)?)))
            .collect::<Result<Vec<_>>>()?;
        Ok(Figure::spectra(spectra.iter().map(|(name, spectrum)| (*name, spectrum))).save(path)?)
    }
}
