//! The option that writes the transmitter's weights.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use ndarray::Array2;
use scrooge_em_physics::Complex64;
use scrooge_formats::write_arrays;
use scrooge_orchestration::Allocation;

use crate::files;

#[derive(Debug, Args)]
pub struct PrecoderOption {
    /// Write the precoder W, (antennas, users): .npy, or as `precoder` in .npz or .mat
    #[arg(long, value_name = "FILE")]
    precoder: Option<PathBuf>,
}

impl PrecoderOption {
    /// `others` are the files that it must not replace.
    pub fn check<'a>(&self, others: impl IntoIterator<Item = &'a Path> + Clone) -> Result<()> {
        let Some(path) = &self.precoder else { return Ok(()) };
        files::check_output(path, &["npy", "npz", "mat"], others.clone())?;
        files::check_distinct(path, others)
    }

    pub fn write(&self, allocation: &Allocation) -> Result<()> {
        let Some(path) = &self.precoder else { return Ok(()) };
        // One antenna gives its whole power to each user in turn.
        let plain = Array2::from_elem((1, allocation.users.len()), Complex64::ONE);
        Ok(write_arrays(path, &[("precoder", allocation.precoder.as_ref().unwrap_or(&plain).view().into())])?)
    }
}
