//! The libraries' results as the records of `scrooge_ris.results`, whose fields are filled in order.

use numpy::PyArray1;
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;
use scrooge_codebook::Place;
use scrooge_orchestration::{Allocation, Decision, Examination, Refusal, Reply, Service};

use crate::configuration::Configuration;
use crate::error::Result;
use crate::keywords::to_python;

pub(crate) type Object<'py> = Bound<'py, PyAny>;

pub(crate) fn record<'py>(py: Python<'py>, class: &str, fields: impl PyCallArgs<'py>) -> Result<Object<'py>> {
    Ok(py.import("scrooge_ris.results")?.getattr(class)?.call1(fields)?)
}

pub(crate) fn place(py: Python<'_>, place: Place) -> Result<Object<'_>> {
    match place {
        Place::Position(position) => to_python(py, &position),
        Place::Entry(index) => to_python(py, &index),
        place => to_python(py, &place),
    }
}

/// Rows of x, y and z, or indices of entries: what [`crate::arrays::users`] reads.
pub(crate) fn places(py: Python<'_>, places: impl IntoIterator<Item = Place>) -> Result<Object<'_>> {
    let places = places.into_iter().map(|one| place(py, one)).collect::<Result<Vec<_>>>()?;
    Ok(py.import("numpy")?.call_method1("array", (places,))?)
}

pub(crate) fn allocation(py: Python<'_>, allocation: Allocation) -> Result<Object<'_>> {
    let column = |of: fn(&Service) -> f64| PyArray1::from_iter(py, allocation.users.iter().map(of));
    let fields = (
        Configuration(allocation.configuration),
        column(|user| user.snr_db),
        column(|user| user.loss_db),
        column(|user| user.loss_limit_db),
        allocation.watts,
        PyArray1::from_vec(py, allocation.quiet_depth_db),
    );
    record(py, "Allocation", fields)
}

pub(crate) fn examination(py: Python<'_>, found: Examination) -> Result<Object<'_>> {
    let Examination { examined, matches, required, predicted_loss_db, loss_limit_db, .. } = found;
    let refusal = to_python(py, &found.refusal())?;
    record(py, "Examination", (examined, matches, required, predicted_loss_db, loss_limit_db, refusal))
}

/// Whether a user is admitted, which gate refused, that in words, and Algorithm 3's figures.
type Verdict<'py> = (bool, Object<'py>, Option<String>, Option<Object<'py>>);

fn verdict(py: Python<'_>, refusal: Option<Refusal>, found: Option<Examination>) -> Result<Verdict<'_>> {
    let found = found.map(|found| examination(py, found)).transpose()?;
    Ok((refusal.is_none(), to_python(py, &refusal)?, refusal.map(|refusal| refusal.to_string()), found))
}

pub(crate) fn decision(py: Python<'_>, decision: Decision) -> Result<Object<'_>> {
    let (admitted, refusal, reason, found) = verdict(py, decision.refusal, decision.examination)?;
    record(py, "Decision", (admitted, refusal, reason, found, allocation(py, decision.proposal)?))
}

pub(crate) fn reply(py: Python<'_>, reply: Reply) -> Result<Object<'_>> {
    let (admitted, refusal, reason, found) = verdict(py, reply.refusal, reply.examination)?;
    let over = reply.over_limit.iter().map(|(name, user)| (name, user.loss_db - user.loss_limit_db));
    let changed = PyArray1::from_iter(py, reply.changed.iter().map(|&element| element as i64));
    record(py, "Reply", (admitted, refusal, reason, found, over.into_py_dict(py)?, changed))
}
