//! `Scene`.

use std::path::PathBuf;

use ndarray::ArrayD;
use num_complex::Complex64;
use numpy::{IntoPyArray, PyArray2, PyArrayDyn, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use scrooge_em_physics::{self as physics, SceneSpec};
use scrooge_formats::{SceneFile, Settings, scene_to_toml};

use crate::configuration::States;
use crate::error::{Result, invalid, warn_of_model};
use crate::keywords::{self, Keywords};
use crate::object::Object;
use crate::pickle::{self, Recipe};
use crate::radiation::Radiation;
use crate::reflection::{self, Reflection};
use crate::{arrays, pictures, runner};

/// Panels, a transmitter and perhaps a room, with the settings of what is done there.
///
/// The keywords are the keys of a scene file, its sections being dicts and `panel` one dict or a list of them:
///
///     Scene(frequency_hz=6e9, transmitter={"position": [2, -1, 1]},
///           panel={"center": [0, 0, 1], "facing": [1, 0, 0], "rows": 32, "cols": 32})
///
/// Units are metres and hertz. A scene never changes; `replace` gives another.
#[pyclass(module = "scrooge_ris", frozen, eq)]
pub(crate) struct Scene {
    pub core: physics::Scene,
    pub settings: Settings,
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        self.core.spec() == other.core.spec() && self.settings == other.settings
    }
}

impl Scene {
    fn load(py: Python<'_>, read: impl FnOnce() -> Result<SceneFile> + Send) -> Result<Self> {
        let (file, warnings) = runner::run(py, || {
            let file = read()?;
            let warnings = file.scene().warnings();
            Ok((file, warnings))
        })?;
        warn_of_model(py, warnings)?;
        Ok(Self { core: file.scene().clone(), settings: file.settings().clone() })
    }

    fn changed(py: Python<'_>, toml: &str, changes: Keywords<'_, '_>) -> Result<Self> {
        let toml = keywords::overlay(toml, changes)?;
        if toml.is_empty() {
            return Err(invalid("a scene needs `frequency_hz`, `transmitter` and `panel`"));
        }
        Self::load(py, || SceneFile::parse(&toml, "").map_err(keywords::without_line))
    }

    fn standard(py: Python<'_>, spec: &SceneSpec, changes: Keywords<'_, '_>) -> Result<Self> {
        Self::changed(py, &scene_to_toml(spec, &Settings::default())?, changes)
    }
}

#[pymethods]
impl Scene {
    #[new]
    #[pyo3(signature = (**keys))]
    fn new(py: Python<'_>, keys: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        Self::changed(py, "", keys)
    }

    /// Reads a scene file.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> Result<Self> {
        Self::load(py, || Ok(SceneFile::read(path)?))
    }

    /// Reads the text of a scene file.
    #[staticmethod]
    fn from_toml(py: Python<'_>, text: &str) -> Result<Self> {
        Self::load(py, || Ok(SceneFile::parse(text, "the scene")?))
    }

    /// The published set-up, with its unpublished values fitted. Keywords are as for `replace`.
    #[staticmethod]
    #[pyo3(signature = (**changes))]
    fn paper(py: Python<'_>, changes: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        Self::standard(py, &SceneSpec::paper(), changes)
    }

    /// The published room with nothing fitted, and 512 locations. Keywords are as for `replace`.
    #[staticmethod]
    #[pyo3(signature = (**changes))]
    fn room(py: Python<'_>, changes: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        Self::standard(py, &SceneSpec::room(), changes)
    }

    /// A 16 × 16 one-bit panel on a bench, in dBm. Keywords are as for `replace`.
    #[staticmethod]
    #[pyo3(signature = (**changes))]
    fn lab(py: Python<'_>, changes: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        Self::standard(py, &SceneSpec::lab(), changes)
    }

    /// An access point in a corridor, desks behind a concrete wall, and a panel. Keywords are as for `replace`.
    #[staticmethod]
    #[pyo3(signature = (**changes))]
    fn office(py: Python<'_>, changes: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        Self::standard(py, &SceneSpec::office(), changes)
    }

    /// A hall at 28 GHz with one large panel, for users whose positions are only roughly known. Keywords are as for `replace`.
    #[staticmethod]
    #[pyo3(signature = (**changes))]
    fn hall(py: Python<'_>, changes: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        Self::standard(py, &SceneSpec::hall(), changes)
    }

    /// This scene with some keys changed, as in `scene.replace(coupling={"strength": 0.1})`.
    ///
    /// A dict changes only the keys that it names, and None removes a key. One dict for `panel` changes every
    /// panel; a list replaces them.
    #[pyo3(signature = (**changes))]
    fn replace(&self, py: Python<'_>, changes: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        let changed = Self::changed(py, &self.to_toml()?, changes)?;
        warn_of_model(py, changed.core.resize_warning(&self.core))?;
        Ok(changed)
    }

    /// The same hardware at another frequency: unlike in `replace`, a pitch that was left out keeps its size.
    fn at_frequency(&self, py: Python<'_>, frequency_hz: f64) -> Result<Self> {
        let core = runner::run(py, || Ok(self.core.at_frequency(frequency_hz)?))?;
        Ok(Self { core, settings: self.settings.clone() })
    }

    /// The text of a scene file that holds it.
    fn to_toml(&self) -> Result<String> {
        Ok(scene_to_toml(self.core.spec(), &self.settings)?)
    }

    /// Every key, defaults included: `Scene(**scene.to_dict()) == scene`.
    fn to_dict<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let keys = keywords::of(py, self.core.spec())?;
        keys.update(keywords::of(py, &self.settings)?.as_mapping())?;
        Ok(keys)
    }

    /// The carrier frequency.
    #[getter]
    fn frequency_hz(&self) -> f64 {
        self.core.spec().frequency_hz
    }

    /// In metres.
    #[getter]
    fn wavelength(&self) -> f64 {
        self.core.wavelength()
    }

    /// The number of elements. They are numbered panel by panel, in reading order as seen from the front.
    #[getter]
    fn element_count(&self) -> usize {
        self.core.element_count()
    }

    /// The rows and columns of each panel.
    #[getter]
    fn shapes(&self) -> Vec<(usize, usize)> {
        self.core.surface().shapes().to_vec()
    }

    /// Where each element is: (elements, 3).
    #[getter]
    fn element_positions<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.core.element_positions().into_pyarray(py)
    }

    /// Where a codebook has its entries: (locations, 3).
    #[getter]
    fn locations<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.core.locations().to_pyarray(py)
    }

    /// The states that its elements have at a number of bits. With measured states `bits` may be left out.
    #[pyo3(signature = (bits=None))]
    fn states(&self, bits: Option<f64>) -> Result<States> {
        States::of(self.core.surface(), bits)
    }

    /// The path from the transmitter over each element to points of shape (..., 3): (..., elements), or from a
    /// transmit array (..., antennas, elements).
    ///
    /// Without coupling or a direct path, the field there is `cascade @ coefficients`.
    fn cascade<'py>(&self, point: &Object<'py>) -> Result<Bound<'py, PyArrayDyn<Complex64>>> {
        let (py, (points, mut shape)) = (point.py(), arrays::points(point, "the point")?);
        shape.extend(Some(self.core.antennas().len()).filter(|&antennas| antennas > 1));
        shape.push(self.core.element_count());
        let (values, near) = runner::run(py, || {
            let mut values = Vec::new();
            values
                .try_reserve_exact(shape.iter().product())
                .map_err(|_| invalid(format!("an array of the shape {shape:?} does not fit in memory")))?;
            for point in arrays::rows(&points) {
                physics::Interrupt::check()?;
                for (antenna, channel) in self.core.channels(point)?.iter().enumerate() {
                    values.extend(self.core.surface().for_antenna(antenna).cascade(channel)?);
                }
            }
            Ok((values, arrays::rows(&points).find_map(|point| self.core.point_warning(point))))
        })?;
        warn_of_model(py, near)?;
        Ok(ArrayD::from_shape_vec(shape, values).map_err(invalid)?.into_pyarray(py))
    }

    /// Solves the coupling, after which the field can be had anywhere.
    ///
    /// `configuration` is a Configuration; any reflection coefficient for each element, with 0 for off, flat or in the
    /// panel's shape; a pattern in hex or digits; or "none" for no reflection. `config_as` says what else its numbers
    /// are: "states" or "states-from-1", which may need `bits`; "radians" or "degrees".
    #[pyo3(signature = (configuration, *, config_as=None, bits=None))]
    pub fn radiate(
        this: &Bound<'_, Self>,
        configuration: &Object<'_>,
        config_as: Option<&str>,
        bits: Option<f64>,
    ) -> Result<Radiation> {
        let (scene, options) = (&this.get().core, reflection::options(config_as, bits)?);
        Radiation::new(this, scene, Reflection::new(configuration, &scene.clone().into(), &options)?)
    }

    /// The received power that an SNR, or an array of them, stands for. The scene needs a `link`.
    fn power_dbm<'py>(&self, snr_db: &Object<'py>) -> Result<Object<'py>> {
        let noise_dbm = self.core.power_dbm(0.0);
        let noise_dbm =
            noise_dbm.ok_or_else(|| invalid("this scene has no `link`, so its powers have no unit"))?;
        Ok(arrays::untyped(snr_db)?.add(noise_dbm)?)
    }

    /// Draws its floor plan, and returns the Matplotlib axes. The walls are cut at the height of its first location, or
    /// else of its transmitter.
    #[pyo3(signature = (ax=None))]
    fn plot<'py>(&self, py: Python<'py>, ax: Option<&Object<'py>>) -> Result<Object<'py>> {
        let height = self.core.locations().get((0, 2)).copied();
        let height = height.unwrap_or(self.core.spec().transmitter.position[2]);
        let outline = pictures::outline(py, &self.core, physics::Axis::Z, height)?;
        pictures::draw(py, "scene", (outline, self.locations(py), ax))
    }

    fn _repr_png_<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
        pictures::png(this)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        pickle::by_method::<Self>(py, "from_toml", (self.to_toml()?,))
    }

    fn __repr__(&self) -> String {
        format!(
            "<Scene frequency_hz={:e} panels={} elements={} locations={}>",
            self.core.spec().frequency_hz,
            self.core.panels().len(),
            self.core.element_count(),
            self.core.locations().nrows()
        )
    }
}
