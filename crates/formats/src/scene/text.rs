//! The TOML of a scene file, with where it came from.

use std::fmt::Display;
use std::path::Path;

use super::document::Document;
use crate::error::{Error, Origin, Result};
use crate::input::Input;
use crate::text;

/// Longer lists of locations belong in a table.
const MOST_BYTES: u64 = 16 << 20;

/// TOML and where it came from, kept so that a fault that shows later can be given its line.
#[derive(Debug, Clone)]
pub(super) struct Text {
    pub toml: String,
    pub origin: Origin,
}

impl Text {
    pub fn read(input: Input) -> Result<Self> {
        let origin = input.origin.clone();
        Ok(Self::new(&input.text(MOST_BYTES)?, origin))
    }

    /// Mends what copying from a web page or a chat does to a file.
    pub fn new(toml: &str, origin: Origin) -> Self {
        let plain = text::normalise(toml.to_owned()).replace('\u{A0}', " ");
        let lines = plain.lines().map(|line| if line.starts_with("```") { "" } else { line });
        Self { toml: lines.flat_map(|line| [line, "\n"]).collect(), origin }
    }

    /// What the files that it names are relative to.
    pub fn folder(&self) -> &Path {
        self.origin.file().parent().unwrap_or(Path::new(""))
    }

    pub fn document(&self) -> Result<Document<'_>> {
        Document::parse(&self.toml, &self.origin)
    }

    pub fn blame(&self, key: Option<&str>, cause: impl Display) -> Error {
        let line = key.zip(self.document().ok()).map(|(key, document)| document.origin_of(key));
        line.as_ref().unwrap_or(&self.origin).error(cause)
    }
}
