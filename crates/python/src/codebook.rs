//! `Codebook`.

use std::path::PathBuf;

use ndarray::{Array2, ArrayD, Axis};
use num_complex::Complex64;
use numpy::{IntoPyArray, PyArray2, PyArrayDyn, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use scrooge_codebook::{self as codebook, Compiler};
use scrooge_formats::{ChannelArrays, HardwareFile, Settings};

use crate::configuration::States;
use crate::error::{Result, notify};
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

type Complexes<'py> = Bound<'py, PyArrayDyn<Complex64>>;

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
        input: &I,
        start: fn(&I) -> scrooge_formats::Result<Compiler<'_>>,
    ) -> Result<Codebook> {
        runner::run_with_caller(py, |caller| {
            let mut compiler = start(input)?.progress(caller.progress(self.progress));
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
    pub fn new(core: codebook::Codebook) -> Result<Self> {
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
        Job::new(locations, path, progress)?
            .run(scene.py(), scene.get(), |scene| scene.settings.apply_to(Compiler::new(&scene.core)))
    }

    /// Compiles cascaded channels that were measured or traced elsewhere: (locations, elements) or (locations, antennas,
    /// elements), complex. `direct`, which lacks the last axis, is what arrives without touching the surface.
    ///
    /// The field at a location is `direct + channels @ coefficients`; there is no geometry and no coupling. Further
    /// keywords are the keys of a scene file that still apply: `elements`, `power`, `link` and the settings.
    #[staticmethod]
    #[pyo3(signature = (channels, *, direct=None, locations=None, path=None, progress=None, **keys))]
    fn from_channels(
        channels: &Object<'_>,
        direct: Option<&Object<'_>>,
        locations: Option<&Object<'_>>,
        path: Option<PathBuf>,
        progress: Option<Py<PyAny>>,
        keys: Option<&Bound<'_, PyDict>>,
    ) -> Result<Self> {
        let (py, job) = (channels.py(), Job::new(locations, path, progress)?);
        let mut channels = ChannelArrays::new(arrays::any_shape(channels, "channels")?, "channels")?;
        if let Some(direct) = direct {
            channels = channels.with_direct(&arrays::any_shape(direct, "direct")?, "direct")?;
        }
        let hardware = HardwareFile::parse(&keywords::overlay("", keys)?, "", channels.element_count())
            .map_err(keywords::without_line)?;
        notify(py, hardware.warnings())?;
        notify(py, channels.warnings(&hardware, job.locations.as_ref().map(Array2::nrows)))?;
        job.run(py, &(channels, hardware), |(channels, hardware)| channels.compiler(hardware))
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

    /// The states that its elements have at a number of bits. With measured states `bits` may be left out.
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

    /// Every entry's cascade and direct path, as `from_channels` takes them, with any link budget in them.
    fn channel_arrays<'py>(&self, py: Python<'py>) -> Result<(Complexes<'py>, Complexes<'py>)> {
        let (cascade, direct) = runner::run(py, || Ok(self.core.channel_arrays()?))?;
        let has_one_antenna = direct.ncols() == 1;
        let plain = |values: ArrayD<_>| if has_one_antenna { values.remove_axis(Axis(1)) } else { values };
        Ok((plain(cascade.into_dyn()).into_pyarray(py), plain(direct.into_dyn()).into_pyarray(py)))
    }

    /// The entries that nothing reaches, such as the rows of zeros of a channel matrix. No user can stand there.
    #[getter]
    fn unreached_entries(&self, py: Python<'_>) -> Result<Vec<usize>> {
        runner::run(py, || Ok(self.core.unreached_entries()?))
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
