use std::path::Path;

use scrooge_codebook::Source;
use scrooge_em_physics::{ElementsSpec, PowerSpec, Scene, SceneSpec};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::settings::Settings;
use super::text::Text;
use crate::error::{Error, Origin, Result};
use crate::input::Input;

/// A scene file: the physical scene, checked, and the settings of what is done with it.
#[derive(Debug, Clone)]
pub struct SceneFile {
    scene: Scene,
    settings: Settings,
    text: Text,
}

impl SceneFile {
    /// Reads and checks a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_input(Input::open(path.as_ref())?)
    }

    /// Reads and checks TOML that is in no file. Errors call it `name`.
    pub fn parse(toml: &str, name: &str) -> Result<Self> {
        Self::from_text(Text::new(toml, Origin::new(name)))
    }

    pub(super) fn from_input(input: Input) -> Result<Self> {
        Self::from_text(Text::read(input)?)
    }

    fn from_text(text: Text) -> Result<Self> {
        if text.toml.trim().is_empty() {
            return Err(text.origin.error("the file is empty; `scrooge init` prints a scene to start from"));
        }
        let (spec, settings) = Settings::with_rest(&text)?;
        let scene = Scene::new(spec).map_err(|error| {
            if error.is_interrupted() { Error::interrupted() } else { text.blame(error.key(), &error) }
        })?;
        Ok(Self { scene, settings, text })
    }

    /// The physical scene.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The settings, with defaults for those that the file leaves out.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(super) fn into_parts(self) -> Result<(Source, Settings, Text)> {
        Ok((Source::from_scene(self.scene, self.settings.codebook.clone())?, self.settings, self.text))
    }
}

/// Reads any settings from TOML as strictly as a scene file, and with the same errors, which call it `name`.
pub fn parse_toml<T: DeserializeOwned + Serialize>(toml: &str, name: &str) -> Result<T> {
    Text::new(toml, Origin::new(name)).document()?.read(|_| true, &[])
}

/// The text of a scene file that reads back as `scene` and `settings`.
pub fn scene_to_toml(scene: &SceneSpec, settings: &Settings) -> Result<String> {
    let physical = toml::to_string(scene).map_err(|error| Origin::new("the scene").error(error))?;
    Ok(if *settings == Settings::default() {
        physical
    } else {
        format!("{physical}\n{}", settings.to_toml()?)
    })
}

/// What a scene file says that holds without geometry, for a codebook that is compiled from channels.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct HardwareFile {
    /// The states, the off and the faults of the elements.
    pub elements: ElementsSpec,
    /// What the panel draws.
    pub power: Option<PowerSpec>,
    /// The settings.
    pub settings: Settings,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct HardwareSections {
    elements: ElementsSpec,
    power: Option<PowerSpec>,
}

impl HardwareFile {
    /// Reads a whole scene file, or one with only `[elements]`, `[power]` and settings, and checks it for a
    /// surface of `element_count` elements.
    pub fn read(path: impl AsRef<Path>, element_count: usize) -> Result<Self> {
        Self::from_text(&Text::read(Input::open(path.as_ref())?)?, element_count)
    }

    /// The same for TOML that is in no file. Errors call it `name`.
    pub fn parse(toml: &str, name: &str, element_count: usize) -> Result<Self> {
        Self::from_text(&Text::new(toml, Origin::new(name)), element_count)
    }

    fn from_text(text: &Text, element_count: usize) -> Result<Self> {
        let file = if text.document()?.origin_of("frequency_hz").line().is_some() {
            let (SceneSpec { elements, power, .. }, settings) = Settings::with_rest(text)?;
            Self { elements, power, settings }
        } else {
            let (HardwareSections { elements, power }, settings) = Settings::with_rest(text)?;
            Self { elements, power, settings }
        };
        let surface =
            scrooge_em_physics::Surface::without_geometry(element_count, &file.elements, file.power.as_ref());
        surface.map(|_| file).map_err(|error| text.blame(error.key(), &error))
    }
}
