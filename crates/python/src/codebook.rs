//! `Codebook`.

use std::path::PathBuf;

use ndarray::Array2;
use num_complex::Complex64;
use numpy::{IntoPyArray, PyArray2, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use scrooge_codebook::{self as codebook, Compiler};
use scrooge_formats::{HardwareFile, Settings};

use crate::configuration::States;
use crate::error::Result;
use crate::object::Object;
use crate::pickle::{self, Recipe};
use crate::results::record;
use crate::scene::Scene;
use crate::{arrays, keywords, runner};

/// For each location, the best phases and how much each element matters there.
///
/// It carries its scene and that scene's settings. Make one with `compile`, `from_channels` or `open`.
#[pyclass(module = "scrooge_ris", frozen)]
pub(crate) struct Codebook {
    pub core: codebook::Codebook,
    pub settings: Settings,
}

/// How any codebook is compiled, whatever from.
struct Job {
    locations: Option<Array2<f64>>,
    path: Option<PathBuf>,
    progress: Option<Py<PyAny>>,
}

impl Job {
    fn new(
        locations: Option<&Object<'_>>,
        path: Option<PathBuf>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Self> {
        let locations = locations.map(|given| arrays::points(given, "locations")).transpose()?;
        Ok(Self { locations: locations.map(|(rows, _)| rows), path, progress })
    }

    fn run<I: Sync>(
        self,
        py: Python<'_>,
        settings: &Settings,
        input: &I,
        start: fn(&I) -> Compiler<'_>,
    ) -> Result<Codebook> {
        runner::run_with_caller(py, |caller| {
            let mut compiler = settings.apply_to(start(input))?.progress(caller.progress(self.progress));
            if let Some(locations) = &self.locations {
                compiler = compiler.locations(locations);
            }
            Codebook::new(match self.path {
                Some(path) => compiler.write(&path).and_then(|()| codebook::Codebook::open(&path))?,
                None => compiler.compile()?,
            })
        })
    }
}

impl Codebook {
    fn new(core: codebook::Codebook) -> Result<Self> {
        Ok(Self { settings: Settings::of_codebook(&core)?, core })
    }
}

#[pymethods]
impl Codebook {
    /// Compiles a scene at its own locations, or at `locations` of shape (..., 3).
    ///
    /// With a `path`, entries stream into that file and stay there. `progress(done, total)` is called now and then.
    #[staticmethod]
    #[pyo3(signature = (scene, *, locations=None, path=None, progress=None))]
    fn compile(
        scene: &Bound<'_, Scene>,
        locations: Option<&Object<'_>>,
        path: Option<PathBuf>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Self> {
        let Scene { core, settings } = scene.get();
        Job::new(locations, path, progress)?.run(scene.py(), settings, core, |scene| Compiler::new(scene))
    }

    /// Compiles cascaded channels that were measured or traced elsewhere: (locations, elements), complex.
    ///
    /// The field at a location is its row times the reflection coefficients; there is no geometry and no coupling.
    /// Further keywords are the sections of a scene file that still apply: `elements`, `power` and the settings.
    #[staticmethod]
    #[pyo3(signature = (channels, *, locations=None, path=None, progress=None, **keys))]
    fn from_channels(
        channels: &Object<'_>,
        locations: Option<&Object<'_>>,
        path: Option<PathBuf>,
        progress: Option<Py<PyAny>>,
        keys: Option<&Bound<'_, PyDict>>,
    ) -> Result<Self> {
        let matrix = arrays::matrix::<Complex64>(channels, "channels")?;
        let hardware = HardwareFile::parse(&keywords::overlay("", keys)?, "", matrix.ncols())
            .map_err(keywords::without_line)?;
        let input = (matrix, hardware);
        Job::new(locations, path, progress)?.run(
            channels.py(),
            &input.1.settings,
            &input,
            |(matrix, hardware)| Compiler::from_channels(matrix, &hardware.elements, hardware.power.as_ref()),
        )
    }

    /// Opens a file. Each entry is read and checked when it is needed.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> Result<Self> {
        runner::run(py, || Self::new(codebook::Codebook::open(path)?))
    }

    /// From the bytes of a file.
    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> Result<Self> {
        runner::run(py, || Self::new(codebook::Codebook::from_bytes(data.to_vec())?))
    }

    /// The bytes of its file.
    fn to_bytes<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &runner::run(py, || Ok(self.core.to_bytes()?))?))
    }

    /// Writes its file. An old one stays whole if that fails.
    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        runner::run(py, || Ok(self.core.save(path)?))
    }

    /// Its scene, or None if it was compiled from channels.
    #[getter]
    fn scene(&self) -> Option<Scene> {
        self.core.scene().map(|scene| Scene { core: scene.clone(), settings: self.settings.clone() })
    }

    /// The number of elements.
    #[getter]
    fn element_count(&self) -> usize {
        self.core.surface().element_count()
    }

    /// Where each entry is: (entries, 3), or no rows if it was compiled from channels without locations.
    #[getter]
    fn locations<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.core.locations().to_pyarray(py)
    }

    /// The states that its elements have at a depth. With measured states the depth may be left out.
    #[pyo3(signature = (bits=None))]
    fn states(&self, bits: Option<f64>) -> Result<States> {
        States::of(self.core.surface(), bits)
    }

    /// One Entry, counted from 0.
    fn entry<'py>(&self, py: Python<'py>, index: f64) -> Result<Object<'py>> {
        let index = arrays::whole(index, "an entry's index")?;
        let entry = runner::run(py, || Ok(self.core.entry(index)?))?;
        let [phases, influence] =
            [entry.phases(), entry.influence()].map(|one| one.mapv(f64::from).into_pyarray(py));
        record!(py, "Entry", phases = phases, influence = influence, snr_db = entry.snr_db())
    }

    /// The index of the entry nearest to a point, and its distance in metres.
    fn nearest(&self, point: &Object<'_>) -> Result<(usize, f64)> {
        Ok(self.core.nearest(arrays::point(point, "the point")?)?)
    }

    fn __len__(&self) -> usize {
        self.core.entry_count()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        pickle::by_method::<Self>(py, "from_bytes", (self.to_bytes(py)?,))
    }

    fn __repr__(&self) -> String {
        let (entries, elements) = (self.core.entry_count(), self.element_count());
        format!("<Codebook entries={entries} elements={elements} size_bytes={}>", self.core.size_bytes())
    }
}
