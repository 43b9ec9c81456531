//! `Study`.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::PyTypeError;
use pyo3::gc::{PyTraverseError, PyVisit};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyMapping};
use scrooge_codebook::Codebook;
use scrooge_eval::{self as eval, StudySettings};
use scrooge_orchestration::{Policy, Zone};

use crate::error::{Result, invalid, warn};
use crate::object::Object;
use crate::outcome::{Outcome, Shard};
use crate::pickle::{self, Recipe};
use crate::request::PythonAllocator;
use crate::source::Given;
use crate::{arrays, keywords, runner};

/// Random sets of users on a Scene or a Codebook, shared by every method at every number of bits.
///
/// Keywords are the keys of a scene file's `study` section (`realisations`, `seed`, `loads`, `bits`, `methods`,
/// `replacement`, `position_error`, `in_order`), and the sections `tiers`, `vote`, `joint`, and `energy` for its threshold. What is left out is
/// the source's. `allocators` maps names to functions of your own, which see the same draws; Request says what
/// they get and return.
///
/// A realisation depends only on the seed and its index, so neither threads nor shards change a byte. A scene's
/// codebook is compiled when the study first runs.
#[pyclass(module = "scrooge_ris", frozen)]
pub(crate) struct Study {
    given: Given,
    policy: Policy,
    settings: StudySettings,
    allocators: Vec<(String, Arc<Py<PyAny>>)>,
    /// Not pickled, so that a scene travels to a worker as a few lines of text.
    compiled: OnceLock<Codebook>,
}

/// The policy's sections, and all other keys.
fn split<'py>(py: Python<'py>, keys: Option<&Bound<'py, PyDict>>) -> Result<[Bound<'py, PyDict>; 2]> {
    let (sections, parts) = (keywords::of(py, &Policy::default())?, [PyDict::new(py), PyDict::new(py)]);
    for (key, value) in keys.into_iter().flatten() {
        parts[usize::from(!sections.contains(&key)?)].set_item(key, value)?;
    }
    Ok(parts)
}

/// What a policy asks for that a study does not do, if anything. A source may carry that for other uses.
fn unused(policy: &Policy) -> Option<(&[Zone], Option<f64>, Option<f64>)> {
    eval::unused_by_study(policy)?;
    Some((&policy.quiet.zones, policy.energy.off_fraction, policy.energy.loss_budget_db))
}

fn functions(allocators: &Bound<'_, PyMapping>) -> Result<Vec<(String, Arc<Py<PyAny>>)>> {
    let function = |item: Object<'_>| {
        let (name, function): (String, Object<'_>) = item.extract()?;
        if !function.is_callable() {
            return Err(
                PyErr::new::<PyTypeError, _>(format!("the allocator {name:?} is not a function")).into()
            );
        }
        Ok((name, Arc::new(function.unbind())))
    };
    allocators.items()?.iter().map(function).collect()
}

impl Study {
    fn run_some(
        &self,
        py: Python<'_>,
        range: impl FnOnce(&eval::Study) -> eval::Result<Range<usize>> + Send,
        progress: Option<Py<PyAny>>,
    ) -> Result<eval::Shard> {
        runner::run_with_caller(py, |caller| {
            let codebook = match self.compiled.get() {
                Some(codebook) => codebook.clone(),
                None => self.given.source.to_codebook()?,
            };
            self.compiled.get_or_init(|| codebook.clone());
            let mut study = eval::Study::new(codebook.clone(), self.policy.clone(), self.settings.clone())?;
            let given = Given { source: codebook.into(), ..self.given.clone() };
            for (name, function) in &self.allocators {
                let (function, caller, given) = (function.clone(), caller.clone(), given.clone());
                let allocator = PythonAllocator { function, caller, given, policy: self.policy.clone() };
                study = study.with_allocator(name, allocator)?;
            }
            Ok(study.run_range_with_progress(range(&study)?, caller.progress(progress))?)
        })
    }
}

#[pymethods]
impl Study {
    #[new]
    #[pyo3(signature = (source, *, allocators=None, **keys))]
    fn new<'py>(
        source: &Object<'py>,
        allocators: Option<&Bound<'py, PyMapping>>,
        keys: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        let (given, [sections, own]) = (Given::new(source)?, split(source.py(), keys)?);
        let policy = keywords::apply(&given.settings.policy, Some(&sections))?;
        let settings = keywords::apply(&given.settings.study, Some(&own))?;
        policy.check()?;
        settings.check()?;
        if unused(&policy).is_some_and(|asked| Some(asked) != unused(&given.settings.policy)) {
            return Err(invalid(
                "a study runs each method with every element on and no quiet zone, so it takes no `quiet.zones`, \
                 `energy.off_fraction` or `energy.loss_budget_db`; give those to an Orchestrator",
            ));
        }
        warn(source.py(), eval::unused_by_study(&policy))?;
        let allocators = allocators.map(functions).transpose()?.unwrap_or_default();
        Ok(Self { given, policy, settings, allocators, compiled: OnceLock::new() })
    }

    /// Runs every realisation and gives the Outcome. `progress(done, total)` is called now and then.
    #[pyo3(signature = (*, progress=None))]
    fn run(&self, py: Python<'_>, progress: Option<Py<PyAny>>) -> Result<Outcome> {
        let whole = self.run_some(py, |_| Ok(0..self.settings.realisations), progress)?;
        Ok(Outcome(eval::Outcome::merge([whole])?))
    }

    /// Runs one of `count` shards of nearly equal size, `index` being from 0 to `count - 1`.
    #[pyo3(signature = (index, count, *, progress=None))]
    fn run_shard(
        &self,
        py: Python<'_>,
        index: f64,
        count: f64,
        progress: Option<Py<PyAny>>,
    ) -> Result<Shard> {
        let (index, count) = (arrays::whole(index, "index")?, arrays::whole(count, "count")?);
        self.run_some(py, |study| study.shard_range(index, count), progress).map(Shard)
    }

    /// Runs the realisations from `start` to under `stop`, and gives them as a Shard.
    #[pyo3(signature = (start, stop, *, progress=None))]
    fn run_range(&self, py: Python<'_>, start: f64, stop: f64, progress: Option<Py<PyAny>>) -> Result<Shard> {
        let range = arrays::whole(start, "start")?..arrays::whole(stop, "stop")?;
        self.run_some(py, |_| Ok(range), progress).map(Shard)
    }

    /// The keys of its `study` section.
    #[getter]
    fn settings<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        keywords::of(py, &self.settings)
    }

    /// The algorithms' settings, by section.
    #[getter]
    fn policy<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        keywords::of(py, &self.policy)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.allocators.iter().try_for_each(|(_, function)| visit.call(&**function))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        let keys = keywords::exactly(py, &self.policy, &self.given.settings.policy)?;
        keys.update(self.settings(py)?.as_mapping())?;
        let allocators = self.allocators.iter().map(|(name, function)| (name, function.bind(py)));
        keys.set_item("allocators", allocators.into_py_dict(py)?)?;
        pickle::by_constructor::<Self>((self.given.to_python(py)?,), &keys)
    }

    fn __repr__(&self) -> String {
        let StudySettings { realisations, seed, methods, .. } = &self.settings;
        let own = self.allocators.iter().map(|(name, _)| name.as_str());
        let methods: Vec<_> = methods.iter().map(|method| method.name()).chain(own).collect();
        format!("<Study realisations={realisations} seed={seed} methods={methods:?}>")
    }
}
