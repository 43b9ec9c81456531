//! A name for any Python value.

use pyo3::prelude::*;

pub(crate) type Object<'py> = Bound<'py, PyAny>;
