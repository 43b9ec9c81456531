//! `Request`, and a Python function as an allocator.

use std::sync::Arc;

use ndarray::{Array2, ArrayD, ArrayView1, Axis};
use num_complex::Complex64;
use numpy::{
    Element, IntoPyArray, PyArray1, PyArray2, PyArrayDescrMethods, PyArrayDyn, PyUntypedArrayMethods,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyTuple};
use scrooge_codebook::{Entry, Place};
use scrooge_em_physics::{self as physics, Surface};
use scrooge_orchestration::{self as orchestration, Allocator, Joint, Policy, Tiers, User};

use crate::configuration::{Configuration, States};
use crate::error::{Result, invalid};
use crate::object::Object;
use crate::pickle::Recipe;
use crate::results;
use crate::runner::{self, Caller};
use crate::source::Given;
use crate::{arrays, keywords};

/// A configuration, and perhaps a precoder.
type Answer = (physics::Configuration, Option<Array2<Complex64>>);

/// What an allocator is asked: users who are to share a surface. Arrays have a row for each user.
///
/// An allocator is a function that takes a Request and returns a Configuration of its `states`, or an array with
/// a value for each element: floats are phases in radians, which are quantised; integers are indices of states;
/// complex numbers are the states' own coefficients, with 0 for off.
///
/// If the `objective` is a rate, it may return a tuple of that and a precoder, (antennas, users), whose squared sizes add
/// up to at most 1. Without one, its configuration gets the best precoder that is found.
#[pyclass(module = "scrooge_ris", frozen)]
pub(crate) struct Request {
    surface: Surface,
    users: Vec<User>,
    states: physics::States,
    places: Vec<Place>,
    given: Given,
    terms: Tiers,
    joint: Joint,
}

impl Request {
    pub fn new(core: &orchestration::Request<'_>, places: Vec<Place>, given: Given, policy: &Policy) -> Self {
        let (surface, users, states) = (core.surface().clone(), core.users().to_vec(), core.states().clone());
        Self {
            surface,
            users,
            states,
            places,
            given,
            terms: policy.tiers.clone(),
            joint: policy.joint.clone(),
        }
    }

    fn column<'py, T: Element>(&self, py: Python<'py>, of: fn(&User) -> T) -> Bound<'py, PyArray1<T>> {
        PyArray1::from_iter(py, self.users.iter().map(of))
    }

    fn rows<'py>(&self, py: Python<'py>, of: fn(&Entry) -> ArrayView1<'_, f32>) -> Bound<'py, PyArray2<f64>> {
        let mut rows = Array2::zeros((self.users.len(), self.surface.element_count()));
        for (mut row, user) in rows.rows_mut().into_iter().zip(&self.users) {
            row.zip_mut_with(&of(user.wish().entry()), |wide, &narrow| *wide = narrow.into());
        }
        rows.into_pyarray(py)
    }

    /// An array of (users, antennas, ...) as Python gets it: without the second axis if there is one antenna.
    fn by_antenna<'py>(py: Python<'py>, values: ArrayD<Complex64>) -> Bound<'py, PyArrayDyn<Complex64>> {
        if values.shape()[1] == 1 { values.remove_axis(Axis(1)) } else { values }.into_pyarray(py)
    }

    fn answer(&self, answer: &Object<'_>) -> Result<Answer> {
        let is_matrix = |value: &Object<'_>| arrays::untyped(value).is_ok_and(|array| array.ndim() == 2);
        // Two phases, or two rows of a panel, may come as a tuple too.
        let pair =
            answer.cast::<PyTuple>().ok().filter(|_| self.joint.objective != orchestration::Objective::Fair);
        match pair.and_then(|pair| pair.extract::<(Object<'_>, Object<'_>)>().ok()) {
            Some((own, precoder)) if precoder.is_none() => Ok((self.configuration(&own)?, None)),
            Some((own, precoder)) if is_matrix(&precoder) => {
                Ok((self.configuration(&own)?, Some(arrays::matrix(&precoder, "the precoder")?)))
            }
            _ => Ok((self.configuration(answer)?, None)),
        }
    }

    /// An allocator's configuration, in any of its forms.
    fn configuration(&self, answer: &Object<'_>) -> Result<physics::Configuration> {
        if let Ok(configuration) = answer.cast::<Configuration>() {
            return Ok(configuration.get().0.clone());
        }
        let (table, array) = (Bound::new(answer.py(), self.states())?.into_any(), arrays::untyped(answer)?);
        let configuration = match array.dtype().kind() {
            b'f' => Configuration::from_phases(&table, &array, None),
            b'i' | b'u' | b'b' => Configuration::new(&table, &array, None),
            b'c' => Configuration::from_coefficients(&table, &array),
            _ => {
                let found = answer.get_type().name()?;
                let message =
                    format!("an allocator returns a Configuration or an array of numbers, not {found}");
                Err(PyErr::new::<PyTypeError, _>(message).into())
            }
        };
        Ok(configuration?.0)
    }
}

#[pymethods]
impl Request {
    /// Each user's best continuous phases, in radians: (users, elements).
    #[getter]
    fn phases<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.rows(py, Entry::phases)
    }

    /// How much each element matters to each user, from 0 to 1: (users, elements).
    #[getter]
    fn influence<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.rows(py, Entry::influence)
    }

    /// The path over each element to each user: (users, elements), or from an array (users, antennas, elements).
    ///
    /// Without coupling the users' fields are `cascade @ coefficients + direct`.
    #[getter]
    fn cascade<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyArrayDyn<Complex64>>> {
        let shape = [self.users.len(), self.users[0].wish().channels().len(), self.surface.element_count()];
        let values = runner::run(py, || {
            let mut values = Vec::new();
            values.try_reserve_exact(shape.iter().product()).map_err(invalid)?;
            for (antenna, channel) in
                self.users.iter().flat_map(|user| user.wish().channels().iter().enumerate())
            {
                values.extend(self.surface.for_antenna(antenna).cascade(channel)?);
            }
            ArrayD::from_shape_vec(&shape[..], values).map_err(invalid)
        })?;
        Ok(Self::by_antenna(py, values))
    }

    /// The field that reaches each user without touching the surface: (users,), or from an array (users, antennas).
    #[getter]
    fn direct<'py>(&self, py: Python<'py>) -> Bound<'py, PyArrayDyn<Complex64>> {
        let shape = [self.users.len(), self.users[0].wish().channels().len()];
        Self::by_antenna(
            py,
            ArrayD::from_shape_fn(&shape[..], |at| self.users[at[0]].wish().channels()[at[1]].direct()),
        )
    }

    /// "fair" if the users take turns; "sum-rate" or "worst-rate" if they are served at once.
    #[getter]
    fn objective(&self) -> &'static str {
        self.joint.objective.name()
    }

    /// The SNR that each user would have alone, with continuous phases.
    #[getter]
    fn optimum_db<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.column(py, |user| user.wish().optimum_db())
    }

    /// Each user's tier, from 1.
    #[getter]
    fn tiers<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        self.column(py, |user| user.tier().number() as i64)
    }

    /// Each user's payment factor.
    #[getter]
    fn payments<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.column(py, |user| user.tier().payment())
    }

    /// The largest loss that each user's tier accepts.
    #[getter]
    fn loss_limit_db<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.column(py, |user| user.tier().loss_limit_db())
    }

    /// Where the users are: (users, 3), or None on a codebook without locations.
    #[getter]
    fn positions<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray2<f64>>> {
        let positions: Option<Vec<_>> = self.users.iter().map(|user| user.wish().position()).collect();
        positions.map(|positions| Array2::from(positions).into_pyarray(py))
    }

    /// What each element can be set to.
    #[getter]
    fn states(&self) -> States {
        States(self.states.clone())
    }

    /// The Allocation that an allocator's answer gives, with its coupling solved.
    fn assess<'py>(&self, configuration: &Object<'py>) -> Result<Object<'py>> {
        let (py, (configuration, precoder)) = (configuration.py(), self.answer(configuration)?);
        let allocation = runner::run(py, || {
            let request = orchestration::Request::new(&self.surface, &self.users, self.states.bits())?
                .with_objective(&self.joint)?;
            Ok(match precoder {
                Some(precoder) => request.assess_with_precoder(configuration, precoder.view())?,
                None => request.assess(configuration)?,
            })
        })?;
        results::allocation(py, allocation, &self.given.source)
    }

    fn __len__(&self) -> usize {
        self.users.len()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        let policy = [("tiers", Some(keywords::of(py, &self.terms)?)), ("quiet", None), ("energy", None)];
        let keys = policy.into_py_dict(py)?;
        let joint = keywords::of(py, &self.joint)?;
        joint.set_item("objective", self.objective())?;
        keys.set_item("joint", joint)?;
        keys.set_item("bits", self.states.bits().get())?;
        let source = (self.given.to_python(py)?,);
        let orchestrator = py.import("scrooge_ris")?.call_method("Orchestrator", source, Some(&keys))?;
        let users = (results::places(py, self.places.iter().copied())?, self.tiers(py));
        Ok((orchestrator.getattr("request")?, users.into_pyobject(py)?))
    }

    fn __repr__(&self) -> String {
        let (users, elements) = (self.users.len(), self.surface.element_count());
        format!("<Request users={users} elements={elements} bits={}>", self.states.bits())
    }
}

/// A Python function in a study, for the time of one call.
pub(crate) struct PythonAllocator {
    pub function: Arc<Py<PyAny>>,
    pub caller: Caller,
    pub given: Given,
    pub policy: Policy,
}

impl Allocator for PythonAllocator {
    fn allocate(&self, core: &orchestration::Request<'_>) -> orchestration::Result<physics::Configuration> {
        Ok(self.allocate_with_precoder(core)?.0)
    }

    fn allocate_with_precoder(&self, core: &orchestration::Request<'_>) -> orchestration::Result<Answer> {
        let places = core.users().iter().filter_map(|user| user.wish().entry_index()).map(Place::Entry);
        let request = Request::new(core, places.collect(), self.given.clone(), &self.policy);
        let function = self.function.clone();
        let answer = self.caller.ask(move |py| {
            let request = Bound::new(py, request)?;
            request.get().answer(&function.bind(py).call1((&request,))?)
        });
        Ok(answer.ok_or(physics::Error::Interrupted)?)
    }
}
