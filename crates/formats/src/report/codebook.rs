use std::fmt;

use scrooge_codebook::Codebook;
use scrooge_em_physics::{LinkSpec, SceneSpec};
use serde::Serialize;

use crate::error::{Result, printable};
use crate::scene::Settings;

/// What a codebook holds. It serialises to the JSON of `scrooge inspect`, and displays as its text.
#[derive(Debug, Clone, Serialize)]
pub struct CodebookSummary {
    entries: usize,
    elements: usize,
    size_bytes: u64,
    /// Of the codebook's file.
    format: &'static str,
    format_version: u32,
    /// Of the SCROOGE that compiled it.
    version: String,
    fingerprint: u32,
    /// Over the entries that something reaches.
    snr_db: Spread,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unreached_entries: Vec<usize>,
    scene: Option<SceneSpec>,
    /// Of a codebook of channels; a scene has its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<LinkSpec>,
    settings: Settings,
}

#[derive(Debug, Clone, Serialize)]
struct Spread {
    min: f64,
    mean: f64,
    max: f64,
}

impl CodebookSummary {
    /// Reads every entry, so that damage anywhere is found.
    pub fn new(codebook: &Codebook) -> Result<Self> {
        Self::new_with_progress(codebook, |_, _| ())
    }

    /// [`Self::new`], telling `progress` how many of how many entries are done.
    pub fn new_with_progress(codebook: &Codebook, mut progress: impl FnMut(usize, usize)) -> Result<Self> {
        let (entries, unreached_entries) = (codebook.entry_count(), codebook.unreached_entries()?);
        let reached = entries - unreached_entries.len();
        let mut snr_db = Spread { min: f64::INFINITY, mean: 0.0, max: f64::NEG_INFINITY };
        for index in 0..entries {
            let own = codebook.entry(index)?.snr_db();
            if unreached_entries.binary_search(&index).is_err() {
                snr_db = Spread {
                    min: snr_db.min.min(own),
                    mean: snr_db.mean + own / reached as f64,
                    max: snr_db.max.max(own),
                };
            }
            progress(index + 1, entries);
        }
        Ok(Self {
            entries,
            elements: codebook.surface().element_count(),
            size_bytes: codebook.size_bytes(),
            format: "scrooge-codebook",
            format_version: codebook.format_version(),
            version: codebook.software_version().to_owned(),
            fingerprint: codebook.fingerprint(),
            snr_db,
            unreached_entries,
            link: codebook.link().filter(|_| codebook.scene().is_none()).cloned(),
            scene: codebook.scene().map(|scene| scene.spec().clone()),
            settings: Settings::of_codebook(codebook)?,
        })
    }
}

impl fmt::Display for CodebookSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Entries:   {}, all checked\nElements:  {}", self.entries, self.elements)?;
        match &self.scene {
            Some(scene) => {
                writeln!(f, "Panels:    {}\nFrequency: {} GHz", scene.panels.len(), scene.frequency_hz / 1e9)?
            }
            None => writeln!(f, "Geometry:  none; compiled from channels")?,
        }
        if let Some(link) = &self.link {
            writeln!(f, "Link:      {} dBm sent, {} dBm of noise", link.transmit_dbm, link.noise_dbm)?;
        }
        if let [first, ..] = self.unreached_entries[..] {
            writeln!(f, "Unreached: {}, from entry {first} on", self.unreached_entries.len())?;
        }
        let Spread { min, mean, max } = self.snr_db;
        writeln!(f, "Best SNR:  {min:.2} to {max:.2} dB, {mean:.2} on average")?;
        let (size, format, version) = (self.size_bytes, self.format_version, printable(&self.version));
        writeln!(f, "File:      {size} bytes in format {format}, by SCROOGE {version}")
    }
}
