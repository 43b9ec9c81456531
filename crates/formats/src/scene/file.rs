use std::path::Path;

use scrooge_codebook::Source;
use scrooge_em_physics::{Scene, SceneSpec};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::settings::Settings;
use super::text::Text;
use crate::error::{Error, Origin, Result};
use crate::input::Input;
#[cfg(feature = "mesh")]
use crate::mesh::read_mesh;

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

    /// Reads and checks TOML that is in no file. Errors call it `name`, and a `building.mesh` is relative to the
    /// folder in that name, or else to the working directory.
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
        let (mut spec, settings): (SceneSpec, _) = Settings::with_rest(&text)?;
        if let Some(building) = spec.building.as_mut().filter(|building| building.mesh.is_some()) {
            read_mesh(building, text.folder()).map_err(|error| text.blame(Some("building.mesh"), error))?;
        }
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

#[cfg(not(feature = "mesh"))]
fn read_mesh<B>(_: &mut B, _: &Path) -> Result<(), String> {
    Err(crate::error::needs_feature("mesh"))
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
