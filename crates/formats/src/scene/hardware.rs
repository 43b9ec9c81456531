//! A scene file without geometry.

use std::path::Path;

use scrooge_em_physics::{ElementsSpec, LinkSpec, PhaseConvention, PowerSpec, SceneSpec, Surface};
use serde::{Deserialize, Serialize};

use super::settings::Settings;
use super::text::Text;
use crate::error::{Origin, Result};
use crate::input::Input;

/// What a scene file says that holds without geometry, for a codebook that is compiled from channels.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct HardwareFile {
    /// The states, the off and the faults of the elements.
    pub elements: ElementsSpec,
    /// What the panel draws.
    pub power: Option<PowerSpec>,
    /// The link budget that multiplies the channels. That of a whole scene belongs to its geometry, and is left out.
    pub link: Option<LinkSpec>,
    /// The settings.
    pub settings: Settings,
    /// How many elements its panels have, if it is a whole scene.
    pub(crate) panel_elements: Option<usize>,
    warnings: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Sections {
    /// Channels have no sign of their own: states, channels and configurations all stay in the one that they came in.
    phase_convention: Option<PhaseConvention>,
    elements: ElementsSpec,
    power: Option<PowerSpec>,
    link: Option<LinkSpec>,
}

impl HardwareFile {
    /// Reads a whole scene file, or one with only `phase_convention`, `[elements]`, `[power]`, `[link]` and settings,
    /// and checks it for a surface of `element_count` elements.
    ///
    /// # Errors
    /// If the file cannot be read, or a key is unknown or out of range.
    pub fn read(path: impl AsRef<Path>, element_count: usize) -> Result<Self> {
        Self::from_text(&Text::read(Input::open(path.as_ref())?)?, element_count)
    }

    /// The same for TOML that is in no file. Errors call it `name`.
    ///
    /// # Errors
    /// If a key is unknown or out of range.
    pub fn parse(toml: &str, name: &str, element_count: usize) -> Result<Self> {
        Self::from_text(&Text::new(toml, Origin::new(name)), element_count)
    }

    /// What the file says that is not used, although it may be meant to be.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn from_text(text: &Text, element_count: usize) -> Result<Self> {
        let file = if text.document()?.origin_of("frequency_hz").line().is_some() {
            Self::of_whole_scene(text)?
        } else {
            let (Sections { elements, power, link, .. }, settings) = Settings::with_rest(text)?;
            Self { elements, power, link, settings, ..Self::default() }
        };
        Surface::without_geometry(element_count, &file.elements, file.power.as_ref())
            .and_then(|_| file.link.iter().try_for_each(LinkSpec::check))
            .map_err(|error| text.blame(error.key(), &error))?;
        Ok(file)
    }

    /// The scene's own cascades hold its link budget already, so that would count twice.
    fn of_whole_scene(text: &Text) -> Result<Self> {
        let (SceneSpec { elements, power, link, panels, .. }, settings) = Settings::with_rest(text)?;
        let unused = link.map(|_| {
            "the [link] of a whole scene belongs to its geometry, and is not applied to channels; for results in dBm, \
             give a file without frequency_hz, [transmitter] and [[panel]]"
                .to_owned()
        });
        let counts = panels.iter().map(|panel| panel.rows.saturating_mul(panel.cols));
        let panel_elements = Some(counts.fold(0, usize::saturating_add));
        Ok(Self {
            elements,
            power,
            link: None,
            settings,
            panel_elements,
            warnings: unused.into_iter().collect(),
        })
    }
}
