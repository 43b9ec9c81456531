//! What `__reduce__` returns.

use pyo3::PyTypeInfo;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::error::Result;

pub(crate) type Recipe<'py> = (Bound<'py, PyAny>, Bound<'py, PyTuple>);

/// `T.method(*arguments)`.
pub(crate) fn by_method<'py, T: PyTypeInfo>(
    py: Python<'py>,
    method: &str,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>>,
) -> Result<Recipe<'py>> {
    Ok((py.get_type::<T>().getattr(method)?, arguments.into_pyobject(py).map_err(Into::into)?))
}

/// `T(*arguments, **keywords)`.
pub(crate) fn by_constructor<'py, T: PyTypeInfo>(
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>>,
    keywords: &Bound<'py, PyDict>,
) -> Result<Recipe<'py>> {
    let py = keywords.py();
    let bound = py.import("functools")?.call_method("partial", (py.get_type::<T>(),), Some(keywords))?;
    Ok((bound, arguments.into_pyobject(py).map_err(Into::into)?))
}
