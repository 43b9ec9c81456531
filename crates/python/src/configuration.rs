//! `States` and `Configuration`.

use num_complex::Complex64;
use numpy::{IntoPyArray, PyArray1, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use scrooge_em_physics::{self as physics, Surface};

use crate::error::{Result, invalid};
use crate::object::Object;
use crate::pickle::{self, Recipe};
use crate::{arrays, pictures, runner};

/// The reflection coefficients that an element can be set to. Off is not one of them.
///
/// `Scene.states` and `Codebook.states` give those of a surface. Wherever States are asked for, a number of bits
/// stands for the ideal ones.
#[pyclass(module = "scrooge_ris", frozen, eq)]
#[derive(PartialEq)]
pub(crate) struct States(pub physics::States);

impl States {
    pub fn of(surface: &Surface, bits: Option<f64>) -> Result<Self> {
        Ok(Self(surface.states(bits.map(arrays::bits).transpose()?)?))
    }

    /// From `States`, or a number of bits.
    pub fn given(states: &Object<'_>) -> Result<physics::States> {
        match states.cast::<Self>() {
            Ok(states) => Ok(states.get().0.clone()),
            Err(_) => Ok(Self::ideal(states.extract()?)?.0),
        }
    }

    fn is_ideal(&self) -> bool {
        self.0 == physics::States::ideal(self.0.bits())
    }
}

#[pymethods]
impl States {
    #[new]
    fn new(values: &Object<'_>) -> Result<Self> {
        Ok(Self(physics::States::new(arrays::vector::<Complex64>(values, "values")?)?))
    }

    /// State s has amplitude 1 and phase 2πs / 2**bits.
    #[staticmethod]
    fn ideal(bits: f64) -> Result<Self> {
        Ok(Self(physics::States::ideal(arrays::bits(bits)?)))
    }

    /// Each state's reflection coefficient.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        PyArray1::from_slice(py, self.0.values())
    }

    /// The bits that it takes to name a state.
    #[getter]
    fn bits(&self) -> u8 {
        self.0.bits().get()
    }

    fn __len__(&self) -> usize {
        self.0.values().len()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        if self.is_ideal() {
            return pickle::by_method::<Self>(py, "ideal", (self.bits(),));
        }
        pickle::by_constructor::<Self>((self.values(py),), &PyDict::new(py))
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        if self.is_ideal() {
            return Ok(format!("States.ideal({})", self.bits()));
        }
        Ok(format!("States({})", self.values(py).call_method0("tolist")?))
    }
}

/// A state, or off, for every element.
///
/// `states` is the States to choose from, or a number of bits. `indices` has the index of each element's state, and
/// `on` is false for each element that is off. Arrays may be flat, or in the panel's shape.
#[pyclass(module = "scrooge_ris", frozen, eq)]
pub(crate) struct Configuration(pub physics::Configuration, Shapes);

/// The rows and columns of the panels that it was made for, if they are known. They serve only its picture.
type Shapes = Vec<(usize, usize)>;

impl PartialEq for Configuration {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Configuration {
    pub fn of(core: physics::Configuration, shapes: &[(usize, usize)]) -> Self {
        Self(core, shapes.to_vec())
    }

    fn keeping(mut core: physics::Configuration, on: Option<&Object<'_>>) -> Result<Self> {
        if let Some(on) = on {
            let on = arrays::flat::<f64>(on, "on")?;
            if let Some(other) = on.iter().find(|&&flag| flag != 0.0 && flag != 1.0) {
                return Err(invalid(format!("on holds {other}, but must be true or false")));
            }
            core.keep_on(&on.mapv(|flag| flag == 1.0))?;
        }
        Ok(Self::of(core, &[]))
    }
}

#[pymethods]
impl Configuration {
    #[new]
    #[pyo3(signature = (states, indices, *, on=None))]
    pub fn new(states: &Object<'_>, indices: &Object<'_>, on: Option<&Object<'_>>) -> Result<Self> {
        let indices = arrays::flat::<f64>(indices, "indices")?;
        let indices =
            indices.iter().map(|&state| arrays::byte(state, "a state")).collect::<Result<Vec<_>>>()?;
        Self::keeping(physics::Configuration::new(States::given(states)?, &indices)?, on)
    }

    /// Each element in the state that reflects most at its phase, in radians: of ideal states, the nearest.
    #[staticmethod]
    #[pyo3(signature = (states, phases, *, on=None))]
    pub fn from_phases(states: &Object<'_>, phases: &Object<'_>, on: Option<&Object<'_>>) -> Result<Self> {
        let (py, states, phases) =
            (states.py(), States::given(states)?, arrays::flat::<f64>(phases, "phases")?);
        Self::keeping(runner::run(py, || Ok(physics::Configuration::from_phases(states, &phases)?))?, on)
    }

    /// The configuration that has these reflection coefficients, each within 1e-3 of a state, or 0 for off.
    #[staticmethod]
    pub fn from_coefficients(states: &Object<'_>, coefficients: &Object<'_>) -> Result<Self> {
        let values = arrays::flat::<Complex64>(coefficients, "coefficients")?;
        let (py, states) = (states.py(), States::given(states)?);
        runner::run(py, || Ok(Self::of(physics::Configuration::from_coefficients(states, &values)?, &[])))
    }

    /// The states that its elements choose from.
    #[getter]
    fn states(&self) -> States {
        States(self.0.states().clone())
    }

    /// The index of each element's state; 0 where it is off.
    #[getter]
    fn indices<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<u8>> {
        self.0.indices().to_pyarray(py)
    }

    /// Whether each element is on.
    #[getter]
    fn on<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<bool>> {
        self.0.on().to_pyarray(py)
    }

    /// The reflection coefficient that each element is told to have; 0 for off.
    #[getter]
    fn coefficients<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        self.0.coefficients().into_pyarray(py)
    }

    /// The fraction of elements that are off.
    #[getter]
    fn off_fraction(&self) -> f64 {
        self.0.off_fraction()
    }

    /// Draws the phases, panel beside panel as seen from the front, and returns the Matplotlib axes.
    ///
    /// An allocation's configuration knows its panels. For any other, give a `scene`.
    #[pyo3(signature = (ax=None, *, scene=None))]
    fn plot<'py>(
        &self,
        py: Python<'py>,
        ax: Option<&Object<'py>>,
        scene: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        let shapes = scene.map_or(Ok(self.1.clone()), |scene| scene.getattr("shapes")?.extract())?;
        pictures::draw(py, "configuration", (self.coefficients(py), shapes, ax))
    }

    fn _repr_png_<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
        pictures::png(this)
    }

    fn __len__(&self) -> usize {
        self.0.element_count()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        pickle::by_constructor::<Self>(
            (self.states(), self.indices(py)),
            &[("on", self.on(py))].into_py_dict(py)?,
        )
    }

    fn __repr__(&self) -> String {
        let (elements, bits) = (self.0.element_count(), self.0.states().bits());
        format!("<Configuration elements={elements} bits={bits} off_fraction={:.3}>", self.off_fraction())
    }
}
