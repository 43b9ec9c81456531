use std::fmt::Display;

use scrooge_codebook::{Codebook, Compiler, Synthesis};
#[cfg(feature = "study")]
use scrooge_eval::StudySettings;
use scrooge_orchestration::Policy;
use scrooge_storage::without_defaults;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::text::Text;
use crate::error::{Error, Origin, Result};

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
    #[cfg(feature = "study")]
    pub study: StudySettings,
    #[cfg(not(feature = "study"))]
    study: StudySettings,
}

/// Without the study crate, the section `[study]` is carried along unchecked.
#[cfg(not(feature = "study"))]
type StudySettings = toml::Table;

/// Read apart from the policy, since serde forgets the lines of what it flattens.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Sections {
    codebook: Synthesis,
    study: StudySettings,
}

/// What a codebook's settings hold beside their sections.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Nothing {}

impl Settings {
    const SECTIONS: &[&str] = &["codebook", "study", "tiers", "vote", "joint", "energy", "quiet"];

    /// The settings of a file, and all else in it as a `T`.
    pub(super) fn with_rest<T: DeserializeOwned + Serialize>(text: &Text) -> Result<(T, Self)> {
        let rest = text.document()?.read(|key| !Self::SECTIONS.contains(&key), Self::SECTIONS)?;
        Ok((rest, Self::from_text(text)?))
    }

    fn from_text(text: &Text) -> Result<Self> {
        let document = text.document()?;
        let (own, of_policy) = Self::SECTIONS.split_at(2);
        let Sections { codebook, study } = document.read(|key| own.contains(&key), &[])?;
        let policy: Policy = document.read(|key| of_policy.contains(&key), &[])?;
        codebook.check().map_err(|error| text.blame(error.key(), &error))?;
        policy.check().map_err(|error| text.blame(error.key(), &error))?;
        #[cfg(feature = "study")]
        study.check().map_err(|error| text.blame(error.key(), &error))?;
        Ok(Self { codebook, policy, study })
    }

    /// The settings that a codebook carries.
    pub fn of_codebook(codebook: &Codebook) -> Result<Self> {
        let text = Text::new(codebook.settings(), Origin::new("the codebook's settings"));
        // The checksum is right, so a key that is not known comes from a later release.
        let read = Self::with_rest::<Nothing>(&text).map_err(|error| match error {
            // What the reader advises after the semicolon is for a file that can be edited.
            Error::Invalid { problem, .. } => {
                codebook.not_understood(problem.split("; ").next().unwrap_or_default()).into()
            }
            error => error,
        });
        Ok(Self { codebook: codebook.synthesis().clone(), ..read?.1 })
    }

    /// Makes a compiler work by these settings, and store them in its codebook.
    pub fn apply_to<'a>(&self, compiler: Compiler<'a>) -> Result<Compiler<'a>> {
        // Without defaults, so that an earlier release can read whatever uses none of the later keys.
        let failed = |error: &dyn Display| Origin::new("the settings").error(error);
        let mut kept = without_defaults(&self.policy);
        if self.study != StudySettings::default() {
            kept["study"] = without_defaults(&self.study);
        }
        // The values come from TOML itself, since JSON has no infinite limit.
        let mut sections = toml::Table::try_from(self).map_err(|error| failed(&error))?;
        sections.retain(|section, keys| {
            keys.as_table_mut()
                .into_iter()
                .for_each(|keys| keys.retain(|key, _| kept[section].get(key).is_some()));
            kept.get(section).is_some()
        });
        let text = toml::to_string(&sections).map_err(|error| failed(&error))?;
        Ok(compiler.synthesis(self.codebook.clone()).settings(text))
    }

    /// Every setting, as a scene file has it.
    pub fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(|error| Origin::new("the settings").error(error))
    }
}
