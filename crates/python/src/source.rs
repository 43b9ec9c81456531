//! A `Scene` or a `Codebook`, where either will do.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use scrooge_codebook::Source;
use scrooge_formats::Settings;

use crate::codebook::Codebook;
use crate::error::Result;
use crate::object::Object;
use crate::scene::Scene;

/// Where wishes come from, and the settings that came with it.
#[derive(Clone)]
pub(crate) struct Given {
    pub source: Source,
    pub settings: Settings,
}

impl Given {
    pub fn new(object: &Object<'_>) -> Result<Self> {
        if let Ok(scene) = object.cast::<Scene>() {
            let Scene { core, settings } = scene.get();
            let source = Source::from_scene(core.clone(), settings.codebook.clone())?;
            return Ok(Self { source, settings: settings.clone() });
        }
        if let Ok(codebook) = object.cast::<Codebook>() {
            let Codebook { core, settings } = codebook.get();
            return Ok(Self { source: core.clone().into(), settings: settings.clone() });
        }
        let message = format!("the source must be a Scene or a Codebook, not {}", object.get_type().name()?);
        Err(PyErr::new::<PyTypeError, _>(message).into())
    }

    pub fn to_python<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let settings = self.settings.clone();
        Ok(match (self.source.codebook().cloned(), self.source.scene().cloned()) {
            (Some(core), _) => Bound::new(py, Codebook { core, settings })?.into_any(),
            (None, scene) => {
                let core = scene.expect("a source is a codebook or a scene");
                Bound::new(py, Scene { core, settings })?.into_any()
            }
        })
    }
}
