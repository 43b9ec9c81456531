use scrooge_codebook::{Codebook, Compiler, Synthesis};
use scrooge_eval::StudySettings;
use scrooge_orchestration::Policy;
use serde::{Deserialize, Serialize};

use super::file::Text;
use crate::error::{Origin, Result};

/// All that a scene file says beside the physical scene. A codebook carries it along.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Settings {
    /// How entries are made.
    pub codebook: Synthesis,
    /// The sections `[tiers]`, `[vote]`, `[joint]`, `[energy]` and `[quiet]`.
    #[serde(flatten)]
    pub policy: Policy,
    /// What a study varies.
    pub study: StudySettings,
}

/// Read apart from the policy, since serde forgets the lines of what it flattens.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Sections {
    codebook: Synthesis,
    study: StudySettings,
}

impl Settings {
    pub(super) const SECTIONS: &[&str] = &["codebook", "study", "tiers", "vote", "joint", "energy", "quiet"];

    pub(super) fn from_text(text: &Text) -> Result<Self> {
        let document = text.document()?;
        let (own, of_policy) = Self::SECTIONS.split_at(2);
        let Sections { codebook, study } = document.read(|key| own.contains(&key), &[])?;
        let policy: Policy = document.read(|key| of_policy.contains(&key), &[])?;
        codebook.check().map_err(|error| text.blame(error.key(), &error))?;
        policy.check().map_err(|error| text.blame(error.key(), &error))?;
        study.check().map_err(|error| text.blame(error.key(), &error))?;
        Ok(Self { codebook, policy, study })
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
