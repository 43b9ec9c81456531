//! Algorithms 1 to 3 on plain arrays.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use scrooge_codebook::Entry;
use scrooge_orchestration::{Energy, Examination, Policy};

use crate::configuration::{Configuration, States};
use crate::error::Result;
use crate::keywords::{self, Keywords};
use crate::object::Object;
use crate::results;
use crate::{arrays, runner};

/// The default policy with one section changed.
fn policy(py: Python<'_>, section: &str, keys: Keywords<'_, '_>) -> Result<Policy> {
    let sections = keys.map(|keys| [(section, keys)].into_py_dict(py)).transpose()?;
    keywords::apply(&Policy::default(), sections.as_ref())
}

/// Algorithm 1: the Configuration in which each element has the state with the heaviest vote.
///
/// `phases`, in radians, and `influence`, from 0 to 1, have a row for each user, and `payments` a number for each.
/// `states` is States or a number of bits. Further keywords are the keys of a scene file's `vote` section;
/// `influence_exponent=0` is the baseline.
#[pyfunction]
#[pyo3(signature = (phases, influence, payments, states, **vote))]
pub(crate) fn tally(
    phases: &Object<'_>,
    influence: &Object<'_>,
    payments: &Object<'_>,
    states: &Object<'_>,
    vote: Option<&Bound<'_, PyDict>>,
) -> Result<Configuration> {
    let py = phases.py();
    let (phases, influence) =
        (arrays::matrix::<f64>(phases, "phases")?, arrays::matrix::<f64>(influence, "influence")?);
    let (payments, states) = (arrays::vector::<f64>(payments, "payments")?, States::given(states)?);
    let vote = policy(py, "vote", vote)?.vote;
    runner::run(py, || Ok(Configuration::of(vote.tally(&phases, &influence, &payments, &states)?, &[])))
}

/// Algorithm 2: whether each element stays on, given a row of influence for each user.
#[pyfunction]
#[pyo3(signature = (influence, *, threshold=None))]
pub(crate) fn stays_on<'py>(
    influence: &Object<'py>,
    threshold: Option<f64>,
) -> Result<Bound<'py, PyArray1<bool>>> {
    let (py, influence) = (influence.py(), arrays::matrix::<f64>(influence, "influence")?);
    let mut energy = Energy::by_influence();
    energy.threshold = threshold.unwrap_or(energy.threshold);
    Ok(runner::run(py, || Ok(energy.stays_on(&influence)?))?.into_pyarray(py))
}

/// Algorithm 3: the Examination of a candidate's phases and influence against the deployed configuration.
///
/// Tiers count from 1. Further keywords are the keys of a scene file's `tiers` section.
#[pyfunction]
#[pyo3(signature = (deployed, phases, influence, tier, **tiers))]
pub(crate) fn examine<'py>(
    deployed: &Bound<'py, Configuration>,
    phases: &Object<'py>,
    influence: &Object<'py>,
    tier: f64,
    tiers: Option<&Bound<'py, PyDict>>,
) -> Result<Object<'py>> {
    let (py, deployed) = (deployed.py(), &deployed.get().0);
    let (phases, influence) =
        (arrays::vector::<f64>(phases, "phases")?, arrays::vector::<f64>(influence, "influence")?);
    let tier = policy(py, "tiers", tiers)?.tiers.get(arrays::whole(tier, "tier")?)?;
    let found =
        runner::run(py, || Ok(Examination::new(deployed, &Entry::new(&phases, &influence, 0.0)?, tier)?))?;
    results::examination(py, found)
}
