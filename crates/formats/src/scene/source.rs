use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use scrooge_codebook::{Codebook, Compiler, MAGIC, Source};
use scrooge_em_physics::{Scene, SceneSpec};
use scrooge_storage::is_same_file;

use super::file::{SceneFile, scene_to_toml};
use super::settings::Settings;
use super::text::Text;
use crate::error::{Error, Origin, Result};
use crate::input::Input;
use crate::output::write_file;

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

    /// Writes a scene file for `scene`, which is an edited form of this one's, with the same settings. A building that
    /// came from a mesh file refers to that file again.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_scene(&self, path: impl AsRef<Path>, scene: &SceneSpec) -> Result<()> {
        let path = path.as_ref();
        let toml = scene_to_toml(&self.with_building_as_written(scene, Some(path))?, &self.settings)?;
        write_file(path, |out| out.write_all(toml.as_bytes()))
    }

    /// The text that [`Self::write_scene`] writes, with `settings` in place of this file's. It can be saved in any
    /// folder of this machine, since a mesh file is named by its whole path.
    ///
    /// # Errors
    /// If the working directory, which that path needs, cannot be found.
    pub fn scene_toml(&self, scene: &SceneSpec, settings: &Settings) -> Result<String> {
        scene_to_toml(&self.with_building_as_written(scene, None)?, settings)
    }

    /// For a file that will be at `path`, if that is known.
    fn with_building_as_written(&self, scene: &SceneSpec, path: Option<&Path>) -> Result<SceneSpec> {
        let mut scene = scene.clone();
        if let Some(text) = self
            .text
            .as_ref()
            .filter(|_| scene.building == self.scene().ok().and_then(|own| own.spec().building.clone()))
        {
            scene.building = Settings::with_rest::<SceneSpec>(text)?.0.building;
            let is_beside = path.is_some_and(|path| {
                is_same_file(&text.folder().join("beside"), &path.with_file_name("beside"))
            });
            if let Some(mesh) =
                scene.building.as_mut().and_then(|building| building.mesh.as_mut()).filter(|_| !is_beside)
            {
                let whole = std::path::absolute(text.folder().join(&*mesh))
                    .map_err(|cause| self.origin.unreadable(cause))?;
                *mesh = whole.to_string_lossy().into_owned();
            }
        }
        Ok(scene)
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
