//! A log of readings, from a file or from columns.

use std::path::PathBuf;

use ndarray::{Array1, Array2, Axis};
use num_complex::Complex64;
use pyo3::prelude::*;
use pyo3::types::PyString;
use scrooge_estimation::{Reading, Value};
use scrooge_formats::{Log, parse_pattern};

use crate::error::{Result, invalid, notify};
use crate::object::Object;
use crate::{arrays, runner};

const NAME: &str = "the log";

/// `log` is a path, or anything that gives columns by their names.
pub(crate) fn read(log: &Object<'_>, elements: usize) -> Result<Log> {
    if let Ok(path) = log.extract::<PathBuf>() {
        let read = runner::run(log.py(), || Ok(Log::read(path, elements)?))?;
        return notify(log.py(), &read.warnings).map(|()| read);
    }
    if !log.contains("pattern")? || !(log.contains("power_dbm")? || log.contains("re")?) {
        return Err(invalid("the log needs the columns pattern and power_dbm, or re and im"));
    }
    let unread = |(row, given): (usize, PyResult<Object<'_>>)| {
        pattern(&given?, elements)?
            .map(Reading::unmeasured)
            .map_err(|problem| invalid(format!("{NAME}, row {row} (from 0): {problem}")))
    };
    let mut readings =
        log.get_item("pattern")?.try_iter()?.enumerate().map(unread).collect::<Result<Vec<_>>>()?;
    let mut fill = |names: &[&str], set: fn(&mut Reading, &[f64])| -> Result<()> {
        let rows = numbers(log, names, readings.len())?;
        // pandas has NaN where a cell is empty.
        let given =
            readings.iter_mut().zip(rows.rows()).filter(|(_, row)| !row.iter().all(|value| value.is_nan()));
        given.for_each(|(reading, row)| set(reading, &row.to_vec()));
        Ok(())
    };
    fill(&["power_dbm"], |reading, row| reading.value = Some(Value::PowerDbm(row[0])))?;
    fill(&["re", "im"], |reading, row| reading.value = Some(Value::Complex(Complex64::new(row[0], row[1]))))?;
    fill(&["x", "y", "z"], |reading, row| reading.position = row.try_into().ok())?;
    fill(&["tx_x", "tx_y", "tx_z"], |reading, row| reading.transmitter = row.try_into().ok())?;
    if log.contains("receiver")? {
        let names = log.get_item("receiver")?;
        check_length("receiver", names.len()?, readings.len())?;
        for (reading, name) in readings.iter_mut().zip(names.try_iter()?) {
            reading.receiver = Some(name?.str()?.to_string());
        }
    }
    Ok(Log::from_readings(readings, NAME))
}

/// From text or from an array of states. The inner error is the problem in words.
fn pattern(given: &Object<'_>, elements: usize) -> Result<Result<Vec<u8>, String>> {
    if let Ok(text) = given.cast::<PyString>() {
        return Ok(parse_pattern(&text.to_cow()?, elements));
    }
    let state = |&state: &f64| {
        Some(state as u8)
            .filter(|&whole| f64::from(whole) == state)
            .ok_or_else(|| format!("{state} in the pattern is no state"))
    };
    Ok(arrays::flat::<f64>(given, "a pattern (read a file's with dtype=str)")?.iter().map(state).collect())
}

/// Columns that come all together, side by side; no rows if the log has none of them.
fn numbers(log: &Object<'_>, names: &[&str], rows: usize) -> Result<Array2<f64>> {
    let mut columns: Vec<Array1<f64>> = Vec::new();
    for &name in names {
        if log.contains(name)? {
            columns.push(arrays::vector(
                &log.py().import("numpy")?.call_method1("asarray", (log.get_item(name)?, "float"))?,
                name,
            )?);
            check_length(name, columns[columns.len() - 1].len(), rows)?;
        }
    }
    match columns.len() {
        0 => Ok(Array2::zeros((0, names.len()))),
        count if count < names.len() => {
            Err(invalid(format!("the log needs all of the columns {}, or none", names.join(", "))))
        }
        _ => ndarray::stack(Axis(1), &columns.iter().map(|column| column.view()).collect::<Vec<_>>())
            .map_err(invalid),
    }
}

fn check_length(name: &str, found: usize, rows: usize) -> Result<()> {
    if found == rows {
        Ok(())
    } else {
        Err(invalid(format!("the log has {rows} patterns, but {found} values of {name}")))
    }
}
