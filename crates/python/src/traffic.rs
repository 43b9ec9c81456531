//! `Traffic` and `Capacity`.

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use scrooge_eval as eval;

use crate::error::Result;
use crate::object::Object;
use crate::orchestrator::Orchestrator;
use crate::pickle::{self, Recipe};
use crate::{arrays, keywords, runner};

/// A live network over time: Poisson arrivals at random locations, exponential holding times, optional walking.
///
/// The keywords are `offered_loads` (erlangs), `arrivals`, `runs`, `seed`, `holding_seconds`, `walking_speed`
/// (metres a second) `step_seconds` (between a walker's reports), `radius` and `preempt`.
/// Every method sees the same arrivals for the same seed.
#[pyclass(module = "scrooge_ris", frozen, eq)]
#[derive(PartialEq)]
pub(crate) struct Traffic(eval::Traffic);

#[pymethods]
impl Traffic {
    #[new]
    #[pyo3(signature = (**keys))]
    fn new(keys: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        keywords::apply(&eval::Traffic::default(), keys).map(Self)
    }

    /// A dict for each offered load, which `pandas.json_normalize` makes a table of.
    ///
    /// Each has blocking, blocking_by_tier, dropping, dropping_by_tier, carried_load, broken_fraction, outage,
    /// off_fraction and dropped_fraction, as a "value"
    /// with its 95% "interval", and the latencies. `progress(done, total)` is called after each load.
    #[pyo3(signature = (orchestrator, *, progress=None))]
    fn run<'py>(
        &self,
        orchestrator: &Bound<'py, Orchestrator>,
        progress: Option<Py<PyAny>>,
    ) -> Result<Object<'py>> {
        let (py, core) = (orchestrator.py(), &orchestrator.get().core);
        let loads = runner::run_with_caller(py, |caller| {
            Ok(self.0.run_with_progress(core, caller.progress(progress))?)
        })?;
        keywords::to_python(py, &loads)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        pickle::by_constructor::<Self>((), &keywords::of(py, &self.0)?)
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        let keys: Vec<_> =
            keywords::of(py, &self.0)?.iter().map(|(key, value)| format!("{key}={value}")).collect();
        Ok(format!("Traffic({})", keys.join(", ")))
    }
}

/// How many of a queue of `arrivals` (default 30) a method serves while it keeps every loss limit.
///
/// There are `runs` independent queues (default 10), the same for every method with the same `seed`.
#[pyclass(module = "scrooge_ris", frozen, eq)]
#[derive(PartialEq)]
pub(crate) struct Capacity(eval::Capacity);

#[pymethods]
impl Capacity {
    #[new]
    #[pyo3(signature = (*, arrivals=None, runs=None, seed=None))]
    fn new(arrivals: Option<f64>, runs: Option<f64>, seed: Option<u64>) -> Result<Self> {
        let mut core = eval::Capacity::default();
        core.arrivals = arrivals.map_or(Ok(core.arrivals), |count| arrays::whole(count, "arrivals"))?;
        core.runs = runs.map_or(Ok(core.runs), |count| arrays::whole(count, "runs"))?;
        core.seed = seed.unwrap_or(core.seed);
        Ok(Self(core))
    }

    /// A dict of served, rewritten_fraction, admission_seconds and refusal_seconds.
    ///
    /// Each is a "value" with its 95% "interval", or None where nothing of the kind happened.
    fn run<'py>(&self, orchestrator: &Bound<'py, Orchestrator>) -> Result<Object<'py>> {
        let (py, core) = (orchestrator.py(), &orchestrator.get().core);
        keywords::to_python(py, &runner::run(py, || Ok(self.0.run(core)?))?)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        let keys =
            [("arrivals", self.0.arrivals as u64), ("runs", self.0.runs as u64), ("seed", self.0.seed)];
        pickle::by_constructor::<Self>((), &keys.into_py_dict(py)?)
    }

    fn __repr__(&self) -> String {
        format!("Capacity(arrivals={}, runs={}, seed={})", self.0.arrivals, self.0.runs, self.0.seed)
    }
}
