//! The libraries' errors and warnings as Python's.

use std::ffi::CString;
use std::fmt::Display;
use std::io;

use pyo3::exceptions::{PyIndexError, PyKeyError, PyValueError};
use pyo3::prelude::*;
use scrooge_em_physics::Warning;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// An exception that `?` makes from any of the libraries' errors. It needs no interpreter lock until it is raised.
#[derive(Debug)]
pub(crate) struct Error(PyErr);

pub(crate) fn invalid(message: impl Display) -> Error {
    Error(PyValueError::new_err(message.to_string()))
}

/// The `OSError` of the cause's kind, such as `FileNotFoundError`.
fn system(cause: &io::Error, message: impl Display) -> Error {
    Error(io::Error::new(cause.kind(), message.to_string()).into())
}

/// Raises a `ScroogeWarning` for each. Programs turn that class into errors, so its causes are a closed list:
/// any other cause goes through [`notify`].
pub(crate) fn warn(py: Python<'_>, warnings: impl IntoIterator<Item = impl Display>) -> Result<()> {
    warnings.into_iter().try_for_each(|warning| raise(py, "ScroogeWarning", warning))
}

/// Raises a `ScroogeNotice` for each.
pub(crate) fn notify(py: Python<'_>, notices: impl IntoIterator<Item = impl Display>) -> Result<()> {
    notices.into_iter().try_for_each(|notice| raise(py, "ScroogeNotice", notice))
}

/// Raises each of the physical model's warnings in its class.
pub(crate) fn warn_of_model(py: Python<'_>, warnings: impl IntoIterator<Item = Warning>) -> Result<()> {
    warnings.into_iter().try_for_each(|warning| match warning {
        Warning::NearPanel { .. }
        | Warning::OutsideRoom { .. }
        | Warning::TransmitterNearPanel { .. }
        | Warning::UnlitPanel { .. }
        | Warning::PanelOutsideRoom { .. }
        | Warning::OverlappingPanels { .. }
        | Warning::CoarsePitch { .. }
        | Warning::ActiveElements { .. }
        | Warning::PanelsCatchMoreThanSent { .. }
        | Warning::ReceivedMoreThanSent { .. } => warn(py, [warning]),
        _ => notify(py, [warning]),
    })
}

fn raise(py: Python<'_>, class: &str, message: impl Display) -> Result<()> {
    let category = py.import("scrooge_ris._results")?.getattr(class)?;
    Ok(PyErr::warn(py, &category, &CString::new(message.to_string()).map_err(invalid)?, 1)?)
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<scrooge_em_physics::Error> for Error {
    fn from(error: scrooge_em_physics::Error) -> Self {
        invalid(error)
    }
}

impl From<scrooge_codebook::Error> for Error {
    fn from(error: scrooge_codebook::Error) -> Self {
        use scrooge_codebook::Error::{Io, NoSuchEntry};
        match &error {
            Io { cause, .. } => system(cause, &error),
            NoSuchEntry { .. } => Self(PyIndexError::new_err(error.to_string())),
            _ => invalid(error),
        }
    }
}

impl From<scrooge_orchestration::Error> for Error {
    fn from(error: scrooge_orchestration::Error) -> Self {
        use scrooge_orchestration::Error::{Codebook, UnknownUser};
        match error {
            Codebook(error) => error.into(),
            UnknownUser { .. } => Self(PyKeyError::new_err(error.to_string())),
            _ => invalid(error),
        }
    }
}

impl From<scrooge_eval::Error> for Error {
    fn from(error: scrooge_eval::Error) -> Self {
        match error {
            scrooge_eval::Error::Orchestration(error) => error.into(),
            _ => invalid(error),
        }
    }
}

impl From<scrooge_formats::Error> for Error {
    fn from(error: scrooge_formats::Error) -> Self {
        use scrooge_formats::Error::{Codebook, Read, Write};
        match error {
            Read { ref cause, .. } | Write { ref cause, .. } => system(cause, &error),
            Codebook(error) => error.into(),
            _ => invalid(error),
        }
    }
}

impl From<scrooge_figures::Error> for Error {
    fn from(error: scrooge_figures::Error) -> Self {
        match &error {
            scrooge_figures::Error::Write { cause, .. } => system(cause, &error),
            _ => invalid(error),
        }
    }
}

impl From<scrooge_estimation::Error> for Error {
    fn from(error: scrooge_estimation::Error) -> Self {
        invalid(error)
    }
}

impl From<scrooge_devices::Error> for Error {
    fn from(error: scrooge_devices::Error) -> Self {
        match &error {
            scrooge_devices::Error::Unacknowledged { cause, .. } => system(cause, &error),
            _ => invalid(error),
        }
    }
}
