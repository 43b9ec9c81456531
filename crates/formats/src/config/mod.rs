//! Configurations: what each element reflects.

mod pattern;
mod table;

pub(crate) use table::addresses;

use std::path::Path;

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_em_physics::{Bits, Configuration, Surface};

use crate::arrays::{Npy, Scalar, write_arrays};
use crate::error::{Origin, Result};
use crate::input::Input;
use crate::output;
use crate::table::{MOST_BYTES, Table};

/// The extensions that [`write_config`] knows.
pub const CONFIG_EXTENSIONS: &[&str] = &["npy", "csv", "mat"];

const ANOTHER_SCENE: &str = "it is a configuration for another scene";

/// Reads a reflection coefficient for each element of `surface`, with 0 for off.
///
/// The file is an `.npy` array, a table with the columns `panel,row,col,state,re,im`, a table of 0 and 1, or
/// holds patterns in hex. Of several patterns, `pattern` picks one, counted from 0.
pub fn read_config(
    path: impl AsRef<Path>,
    surface: &Surface,
    pattern: Option<usize>,
) -> Result<Array1<Complex64>> {
    let input = Input::open(path.as_ref())?;
    let origin = input.origin.clone();
    if Npy::is_in(&input) {
        return from_array(pick(vec![Npy::open(input)?], pattern, &origin)?, &origin, surface);
    }
    from_text(&input.text(MOST_BYTES)?, &origin, surface, pattern)
}

/// Like [`read_config`] for a pattern in hex that is in no file; `None` if `text` does not look like one.
pub fn parse_hex_config(text: &str, surface: &Surface) -> Option<Result<Array1<Complex64>>> {
    pattern::looks_like_hex(text).then(|| from_text(text, &Origin::new("the pattern"), surface, None))
}

/// Writes `.npy`, `.csv` or `.mat` (with the variable `gamma`), by the extension of `path`.
pub fn write_config(path: impl AsRef<Path>, configuration: &Configuration, surface: &Surface) -> Result<()> {
    let path = path.as_ref();
    let (found, needed) = (configuration.element_count(), surface.element_count());
    if found != needed {
        return Err(
            Origin::new(path).error(format!("{found} elements for a scene of {needed}: {ANOTHER_SCENE}"))
        );
    }
    match output::extension(path, CONFIG_EXTENSIONS)? {
        "csv" => output::write_file(path, |out| table::write(out, configuration, surface)),
        _ => write_arrays(path, &[("gamma", configuration.coefficients().view().into())]),
    }
}

fn pick<T>(mut found: Vec<T>, pattern: Option<usize>, origin: &Origin) -> Result<T> {
    let count = found.len();
    match pattern {
        None if count == 1 => Ok(found.swap_remove(0)),
        Some(index) if index < count => Ok(found.swap_remove(index)),
        None => Err(origin.error(format!(
            "the file holds {count} patterns; pick one with --pattern, from 0 to {}",
            count - 1
        ))),
        Some(index) => {
            Err(origin.error(format!("there is no pattern {index}; they run from 0 to {}", count - 1)))
        }
    }
}

fn from_text(
    text: &str,
    origin: &Origin,
    surface: &Surface,
    pattern: Option<usize>,
) -> Result<Array1<Complex64>> {
    let table = Table::open(text, origin, &table::COLUMNS);
    if Table::with_header(text, origin, &table::COLUMNS[..3])?.is_none() {
        match pattern::patterns(text, origin, surface.shapes()) {
            Ok(found) if !found.is_empty() => {
                return from_bits(&pick(found, pattern, origin)?, origin, surface);
            }
            Err(error) if table.is_err() => return Err(error),
            _ => {}
        }
    }
    pick(vec![table?], pattern, origin).and_then(|table| table::read(table, origin, surface))
}

fn from_bits(bits: &[bool], origin: &Origin, surface: &Surface) -> Result<Array1<Complex64>> {
    let states = Bits::new(1).and_then(|one| surface.states(Some(one)));
    let states = states.map_err(|_| {
        origin.error("a pattern has one bit an element, but the scene's elements have more states")
    })?;
    Ok(bits.iter().map(|&bit| states.values()[usize::from(bit)]).collect())
}

fn from_array(array: Npy, origin: &Origin, surface: &Surface) -> Result<Array1<Complex64>> {
    let (elements, panels) = (surface.element_count(), surface.shapes());
    let (rows, cols) = panels[0];
    let squeezed = |shape: &[usize]| shape.iter().copied().filter(|&length| length != 1).collect::<Vec<_>>();
    let shape = squeezed(array.shape());
    let is_stacked =
        panels.iter().all(|&panel| panel == (rows, cols)) && shape == squeezed(&[panels.len(), rows, cols]);
    if !is_stacked && shape != squeezed(&[elements]) {
        return Err(array.wrong_shape(&format!("the scene has {elements} elements: {ANOTHER_SCENE}")));
    }
    let scalar = array.scalar;
    let values = array.complex()?;
    if let Some(element) = values.iter().position(|value| !value.is_finite()) {
        return Err(origin.error(format!("element {element} is {}, which is not finite", values[element])));
    }
    let is_bit = |value: &Complex64| value.re == 0.0 || value.re == 1.0;
    // A flat array is always coefficients, so that ones are never taken for state 1.
    if scalar == Scalar::Integer && shape.len() > 1 && values.iter().all(is_bit) {
        return from_bits(&values.iter().map(|value| value.re == 1.0).collect::<Vec<_>>(), origin, surface);
    }
    if let Some(element) = values.iter().position(|value| scalar != Scalar::Complex && value.re.abs() > 1.0) {
        let advice = "a configuration holds complex reflection coefficients, not phases or states";
        return Err(
            origin.error(format!("element {element} is the real number {}; {advice}", values[element].re))
        );
    }
    Ok(values.into())
}
