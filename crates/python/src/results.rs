//! The libraries' results as the records of `scrooge_ris._results`.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use scrooge_codebook::{Place, Source};
use scrooge_orchestration::{Allocation, Decision, Examination, Excess, Refusal, Reply, Service};

use crate::configuration::Configuration;
use crate::error::Result;
use crate::keywords::{self, to_python};
use crate::object::Object;

/// `record!(py, "Class", field = value, ...)`.
macro_rules! record {
    ($py:expr, $class:literal, $($name:ident = $value:expr),+ $(,)?) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(stringify!($name), $value)?;)+
        $crate::results::with_fields($class, &fields)
    }};
}
pub(crate) use record;

pub(crate) fn with_fields<'py>(class: &str, fields: &Bound<'py, PyDict>) -> Result<Object<'py>> {
    Ok(fields.py().import("scrooge_ris._results")?.getattr(class)?.call((), Some(fields))?)
}

pub(crate) fn place(py: Python<'_>, place: Place) -> Result<Object<'_>> {
    match place {
        Place::Position(position) => to_python(py, &position),
        Place::Entry(index) => to_python(py, &index),
        place => to_python(py, &place),
    }
}

/// Rows of x, y and z, or indices of entries: what [`crate::arrays::users_within`] reads.
pub(crate) fn places(py: Python<'_>, places: impl IntoIterator<Item = Place>) -> Result<Object<'_>> {
    let places = places.into_iter().map(|one| place(py, one)).collect::<Result<Vec<_>>>()?;
    Ok(py.import("numpy")?.call_method1("array", (places,))?)
}

pub(crate) fn allocation<'py>(
    py: Python<'py>,
    allocation: Allocation,
    source: &Source,
) -> Result<Object<'py>> {
    let column = |of: fn(&Service) -> f64| PyArray1::from_iter(py, allocation.users.iter().map(of));
    let optional = |of: fn(&Service) -> Option<f64>| {
        let has_any = allocation.users.iter().any(|user| of(user).is_some());
        has_any.then(|| {
            PyArray1::from_iter(py, allocation.users.iter().map(|user| of(user).unwrap_or(f64::NAN)))
        })
    };
    record!(
        py,
        "Allocation",
        gain_db = optional(|user| user.gain_db),
        covered_loss_db = optional(|user| user.covered_loss_db),
        covered_snr_db = optional(|user| user.covered_snr_db),
        rate_mbps = optional(|user| user.rate_mbps),
        covered_rate_mbps = optional(|user| user.covered_rate_mbps),
        sinr_db = optional(|user| user.sinr_db),
        rate = optional(|user| user.rate),
        power_dbm = source.power_dbm(0.0).map(|noise_dbm| PyArray1::from_iter(
            py,
            allocation.users.iter().map(|user| user.snr_db + noise_dbm)
        )),
        precoder = allocation.precoder.map(|precoder| precoder.into_pyarray(py)),
        configuration = Configuration::of(allocation.configuration, source.surface().shapes()),
        snr_db = column(|user| user.snr_db),
        loss_db = column(|user| user.loss_db),
        loss_limit_db = column(|user| user.loss_limit_db),
        watts = allocation.watts,
        quiet_depth_db = PyArray1::from_vec(py, allocation.quiet_depth_db),
    )
}

pub(crate) fn examination(py: Python<'_>, found: Examination) -> Result<Object<'_>> {
    let fields = keywords::of(py, &found)?;
    // It may be infinite, which JSON is not.
    fields.set_item("loss_limit_db", found.loss_limit_db)?;
    fields.set_item("refusal", to_python(py, &found.refusal())?)?;
    with_fields("Examination", &fields)
}

/// The fields that a decision and a reply share.
fn verdict<'py>(
    py: Python<'py>,
    refusal: Option<Refusal>,
    reason: &str,
    found: Option<Examination>,
    over_limit: &[Excess],
) -> Result<Bound<'py, PyDict>> {
    let excess = |Excess { user, name, loss_db, loss_limit_db, over_db, floor, .. }: &Excess| {
        record!(
            py,
            "Excess",
            user = user,
            name = name,
            loss_db = loss_db,
            loss_limit_db = loss_limit_db,
            over_db = over_db,
            floor = floor
        )
    };
    let over_limit = over_limit.iter().map(excess);
    let fields = PyDict::new(py);
    fields.set_item("admitted", refusal.is_none())?;
    fields.set_item("refusal", to_python(py, &refusal)?)?;
    fields.set_item("reason", reason)?;
    fields.set_item("examination", found.map(|found| examination(py, found)).transpose()?)?;
    fields.set_item("over_limit", over_limit.collect::<Result<Vec<_>>>()?)?;
    Ok(fields)
}

pub(crate) fn decision<'py>(py: Python<'py>, decision: Decision, source: &Source) -> Result<Object<'py>> {
    let fields =
        verdict(py, decision.refusal, decision.reason(), decision.examination, &decision.over_limit)?;
    fields.set_item("proposal", allocation(py, decision.proposal, source)?)?;
    with_fields("Decision", &fields)
}

pub(crate) fn reply(py: Python<'_>, reply: Reply) -> Result<Object<'_>> {
    let fields = verdict(py, reply.refusal, reply.reason(), reply.examination, &reply.over_limit)?;
    fields
        .set_item("changed", PyArray1::from_iter(py, reply.changed.iter().map(|&element| element as i64)))?;
    fields.set_item("dropped", reply.dropped)?;
    with_fields("Reply", &fields)
}
