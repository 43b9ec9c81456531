use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use scrooge_codebook::{Codebook, Compiler, MAGIC, Source};
use scrooge_em_physics::Scene;

use super::file::SceneFile;
use super::settings::Settings;
use super::text::Text;
use crate::error::{Error, Origin, Result};
use crate::input::Input;

/// A scene file or a codebook, with the settings that either carries.
#[derive(Debug, Clone)]
pub struct SourceFile {
    source: Source,
    settings: Settings,
    origin: Origin,
    /// A scene file's own text.
    text: Option<Text>,
}

impl SourceFile {
    /// Opens either kind, telling them apart by content. A codebook's entries stay on the disk.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let mut input = Input::open(path.as_ref())?;
        let origin = input.origin.clone();
        if !input.resembles(&MAGIC) {
            return SceneFile::from_input(input)?.try_into();
        }
        let codebook = if input.length.is_some() {
            Codebook::open(path)?
        } else {
            let mut bytes = Vec::new();
            input.bytes.read_to_end(&mut bytes).map_err(|error| origin.unreadable(error))?;
            Codebook::from_bytes(bytes)?
        };
        Ok(Self { settings: Settings::of_codebook(&codebook)?, source: codebook.into(), origin, text: None })
    }

    /// Where users' wishes come from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The settings, with defaults for those that the file leaves out.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The scene; an error for a codebook that was compiled from channels.
    pub fn scene(&self) -> Result<&Scene> {
        let advice = "this codebook was compiled from channels and has no geometry, which is needed here";
        self.source.scene().ok_or_else(|| self.origin.error(advice))
    }

    /// A compiler for its scene, whose codebook will carry its settings.
    pub fn compiler(&self) -> Result<Compiler<'_>> {
        self.settings.apply_to(Compiler::new(self.scene()?))
    }

    /// An error that names this file and, in a scene file, the line of `key`.
    pub fn blame(&self, key: Option<&str>, cause: impl Display) -> Error {
        match &self.text {
            Some(text) => text.blame(key, cause),
            None => self.origin.error(cause),
        }
    }
}

impl TryFrom<SceneFile> for SourceFile {
    type Error = Error;

    fn try_from(file: SceneFile) -> Result<Self> {
        let (source, settings, text) = file.into_parts()?;
        Ok(Self { source, settings, origin: text.origin.clone(), text: Some(text) })
    }
}
