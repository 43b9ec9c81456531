use std::path::PathBuf;

use anyhow::Result;
use scrooge_codebook::Codebook;
use scrooge_formats::{CodebookSummary, write_codebook_arrays_with_progress};

use crate::files;
use crate::terminal::{progress, report};

/// Check and summarise a codebook, or write its entries as arrays
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  scrooge inspect desks.book\n  scrooge inspect desks.book -o desks.npz")]
pub struct Inspect {
    /// A codebook
    book: PathBuf,
    /// Print the summary as JSON, with the scene and the settings
    #[arg(long)]
    json: bool,
    /// Write locations, phases (radians), influence and snr_db, a row an entry, and of channels cascade and direct: .npz or .mat
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Inspect {
    pub fn run(self) -> Result<()> {
        let codebook = &Codebook::open(&self.book)?;
        if let Some(output) = &self.output {
            files::check_output(output, &[], [&*self.book])?;
            write_codebook_arrays_with_progress(output, codebook, progress("Entries"))?;
            if !self.json {
                return Ok(());
            }
        }
        report(&CodebookSummary::new_with_progress(codebook, progress("Entries"))?, self.json)
    }
}
