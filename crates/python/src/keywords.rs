//! Keyword arguments, read as the keys of a scene file by the reader of scene files.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyComplex, PyDict, PyMapping, PySequence, PyString};
use scrooge_orchestration::Policy;
use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::error::{Error, Result, invalid};

/// No setting is nested half as deep; a list that holds itself is.
const DEEPEST: usize = 16;

pub(crate) type Keywords<'a, 'py> = Option<&'a Bound<'py, PyDict>>;

/// `base` with the keywords laid over it.
pub(crate) fn apply<T: Serialize + DeserializeOwned + Clone>(
    base: &T,
    keywords: Keywords<'_, '_>,
) -> Result<T> {
    if keywords.is_none_or(|keywords| keywords.is_empty()) {
        return Ok(base.clone());
    }
    let text = overlay(&toml::to_string(base).map_err(invalid)?, keywords)?;
    scrooge_formats::parse_toml(&text, "").map_err(without_line)
}

/// TOML with the keywords laid over it. Dictionaries merge key by key, and `None` removes a key.
pub(crate) fn overlay(toml: &str, keywords: Keywords<'_, '_>) -> Result<String> {
    let mut table: Table = toml.parse().map_err(invalid)?;
    if let Some(keywords) = keywords {
        merge(&mut table, keywords.as_mapping(), "", 0)?;
    }
    if let Some(panel) = table.get_mut("panel").filter(|panel| panel.is_table()) {
        *panel = Value::Array(vec![panel.clone()]);
    }
    toml::to_string(&table).map_err(invalid)
}

/// The caller never saw the text whose line the reader names.
pub(crate) fn without_line(error: scrooge_formats::Error) -> Error {
    match error {
        scrooge_formats::Error::Invalid { problem, .. } => invalid(problem),
        error => error.into(),
    }
}

/// Dictionaries, lists and numbers.
pub(crate) fn to_python<'py>(py: Python<'py>, value: &impl Serialize) -> Result<Bound<'py, PyAny>> {
    from_json(py, &serde_json::to_string(value).map_err(invalid)?)
}

pub(crate) fn from_json<'py>(py: Python<'py>, json: &str) -> Result<Bound<'py, PyAny>> {
    Ok(py.import("json")?.call_method1("loads", (json,))?)
}

/// A struct as a dictionary.
pub(crate) fn of<'py>(py: Python<'py>, value: &impl Serialize) -> Result<Bound<'py, PyDict>> {
    Ok(to_python(py, value)?.cast_into().map_err(PyErr::from)?)
}

/// The keywords that [`apply`] to `base` gives `policy`: all that it has, and `None` for what only `base` has.
pub(crate) fn exactly<'py>(py: Python<'py>, policy: &Policy, base: &Policy) -> Result<Bound<'py, PyDict>> {
    let mut keys = serde_json::to_value(policy).map_err(invalid)?;
    for (section, held) in Table::try_from(base).map_err(invalid)? {
        for (key, _) in held.as_table().into_iter().flatten() {
            if keys[&section].get(key).is_none() {
                keys[&section][key] = serde_json::Value::Null;
            }
        }
    }
    of(py, &keys)
}

fn merge(table: &mut Table, changes: &Bound<'_, PyMapping>, path: &str, depth: usize) -> Result<()> {
    for item in changes.items()? {
        let (name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
        let name = name.str()?.to_string();
        let key = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
        match (table.get_mut(&name), value.cast::<PyMapping>()) {
            _ if value.is_none() => drop(table.remove(&name)),
            (Some(Value::Table(inner)), Ok(changes)) => {
                // A list of locations and a grid exclude each other.
                if key == "locations" && (changes.contains("points")? || inner.contains_key("points")) {
                    inner.clear();
                }
                merge(inner, changes, &key, depth + 1)?;
            }
            (Some(Value::Array(panels)), Ok(changes)) if key == "panel" => {
                let mut panels = panels.iter_mut().filter_map(Value::as_table_mut);
                panels.try_for_each(|panel| merge(panel, changes, &key, depth + 1))?;
            }
            _ => drop(table.insert(name, convert(&value, &key, depth + 1)?)),
        }
    }
    Ok(())
}

fn convert(value: &Bound<'_, PyAny>, key: &str, depth: usize) -> Result<Value> {
    if depth > DEEPEST {
        return Err(invalid(format!("`{key}` is nested too deeply")));
    }
    if let Ok(text) = value.cast::<PyString>() {
        return Ok(Value::String(text.to_string()));
    }
    if value.hasattr("__fspath__")? {
        return Ok(Value::String(value.call_method0("__fspath__")?.str()?.to_string()));
    }
    if let Ok(changes) = value.cast::<PyMapping>() {
        let mut table = Table::new();
        merge(&mut table, changes, key, depth)?;
        return Ok(Value::Table(table));
    }
    if let Ok(flag) = value.cast::<PyBool>() {
        return Ok(Value::Boolean(flag.is_true()));
    }
    if value.cast::<PySequence>().is_ok() && !value.is_instance_of::<PyBytes>() {
        let item = |(index, item): (usize, PyResult<_>)| {
            let item: Bound<'_, PyAny> = item?;
            match key {
                // `to_dict` and `policy` give no bound as None, as JSON does.
                "tiers.loss_limit_db" if item.is_none() => Ok(Value::Float(f64::INFINITY)),
                "tiers.min_snr_db" if item.is_none() => Ok(Value::Float(f64::NEG_INFINITY)),
                _ => convert(&item, &format!("{key}[{index}]"), depth + 1),
            }
        };
        return value.try_iter()?.enumerate().map(item).collect::<Result<_>>().map(Value::Array);
    }
    if value.hasattr("tolist")? {
        let plain = value.call_method0("tolist")?;
        // An extended-precision float stays what it is.
        if !plain.get_type().is(value.get_type()) {
            return convert(&plain, key, depth + 1);
        }
    }
    if value.hasattr("__index__")? {
        let too_large = |_| invalid(format!("`{key}` is {value}, but must be under 2**63"));
        return value.extract().map(Value::Integer).map_err(too_large);
    }
    match value.extract() {
        Ok(number) if !value.is_instance_of::<PyComplex>() => Ok(Value::Float(number)),
        _ => {
            let found = value.get_type().name()?;
            let message =
                format!("`{key}` has the type {found}, but settings are real numbers, text, lists and dicts");
            Err(PyErr::new::<PyTypeError, _>(message).into())
        }
    }
}
