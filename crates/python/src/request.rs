//! `Request`, and a Python function as an allocator.

use std::sync::Arc;

use ndarray::{Array2, ArrayView1};
use num_complex::Complex64;
use numpy::{Element, IntoPyArray, PyArray1, PyArray2, PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;
use scrooge_codebook::{Entry, Place};
use scrooge_em_physics::{self as physics, Surface};
use scrooge_orchestration::{self as orchestration, Allocator, Tiers, User};

use crate::configuration::{Configuration, States};
use crate::error::{Result, invalid};
use crate::object::Object;
use crate::pickle::Recipe;
use crate::results;
use crate::runner::{self, Caller};
use crate::source::Given;
use crate::{arrays, keywords};

/// What an allocator is asked: users who are to share a surface. Arrays have a row for each user.
///
/// An allocator is a function that takes a Request and returns a Configuration of its `states`, or an array with
/// a value for each element: floats are phases in radians, which are quantised; integers are indices of states;
/// complex numbers are the states' own coefficients, with 0 for off.
#[pyclass(module = "scrooge_ris", frozen)]
pub(crate) struct Request {
    surface: Surface,
    users: Vec<User>,
    states: physics::States,
    places: Vec<Place>,
    given: Given,
    terms: Tiers,
}

impl Request {
    pub fn new(core: &orchestration::Request<'_>, places: Vec<Place>, given: Given, terms: Tiers) -> Self {
        let (surface, users, states) = (core.surface().clone(), core.users().to_vec(), core.states().clone());
        Self { surface, users, states, places, given, terms }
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

    /// An allocator's answer, in any of its forms.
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

    /// The path over each element to each user: (users, elements).
    ///
    /// Without coupling the users' fields are `cascade @ coefficients + direct`.
    #[getter]
    fn cascade<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyArray2<Complex64>>> {
        let rows = runner::run(py, || {
            let mut rows = Array2::zeros((0, self.surface.element_count()));
            rows.reserve_rows(self.users.len()).map_err(invalid)?;
            for user in &self.users {
                rows.push_row(self.surface.cascade(user.wish().channel())?.view()).map_err(invalid)?;
            }
            Ok(rows)
        })?;
        Ok(rows.into_pyarray(py))
    }

    /// The field that reaches each user without touching the surface.
    #[getter]
    fn direct<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        self.column(py, |user| user.wish().channel().direct())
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
        let (py, configuration) = (configuration.py(), self.configuration(configuration)?);
        let allocation = runner::run(py, || {
            Ok(orchestration::Request::new(&self.surface, &self.users, self.states.bits())?
                .assess(configuration)?)
        })?;
        results::allocation(py, allocation)
    }

    fn __len__(&self) -> usize {
        self.users.len()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        let policy = [("tiers", Some(keywords::of(py, &self.terms)?)), ("quiet", None), ("energy", None)];
        let keys = policy.into_py_dict(py)?;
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
    pub terms: Tiers,
}

impl Allocator for PythonAllocator {
    fn allocate(&self, core: &orchestration::Request<'_>) -> orchestration::Result<physics::Configuration> {
        let places = core.users().iter().filter_map(|user| user.wish().entry_index()).map(Place::Entry);
        let request = Request::new(core, places.collect(), self.given.clone(), self.terms.clone());
        let function = self.function.clone();
        let answer = self.caller.ask(move |py| {
            let request = Bound::new(py, request)?;
            request.get().configuration(&function.bind(py).call1((&request,))?)
        });
        Ok(answer.ok_or(physics::Error::Interrupted)?)
    }
}
