use scrooge_codebook::{Codebook, Compiler, Synthesis};
use serde::{Deserialize, Serialize};

use super::file::Text;
use crate::error::{Origin, Result};

/// All that a scene file says beside the physical scene. A codebook carries it along.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// How entries are made.
    pub codebook: Synthesis,
}

impl Settings {
    pub(super) const SECTIONS: &[&str] = &["codebook"];

    pub(super) fn from_text(text: &Text) -> Result<Self> {
        let settings: Self = text.document()?.read(|key| Self::SECTIONS.contains(&key), &[])?;
        settings.codebook.check().map_err(|error| text.blame(error.key(), &error))?;
        Ok(settings)
    }

    /// The settings that a codebook carries.
    pub fn of_codebook(codebook: &Codebook) -> Result<Self> {
        let text = Text::new(codebook.settings(), Origin::new("the codebook's settings"));
        Ok(Self { codebook: codebook.synthesis(), ..Self::from_text(&text)? })
    }

    /// Makes a compiler work by these settings, and store them in its codebook.
    pub fn apply_to<'a>(&self, compiler: Compiler<'a>) -> Result<Compiler<'a>> {
        Ok(compiler.synthesis(self.codebook).settings(self.to_toml()?))
    }

    /// Every setting, as a scene file has it.
    pub fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(|error| Origin::new("the settings").error(error))
    }
}
