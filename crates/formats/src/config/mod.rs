//! Configurations: what each element reflects.

mod pattern;
mod table;

pub(crate) use table::addresses;

use std::path::Path;

use ndarray::{Array1, ArrayView1};
use num_complex::Complex64;
use scrooge_em_physics::{Bits, Configuration, Surface};

use crate::arrays::{Npy, Scalar, is_mat, read_mat_vector, write_arrays};
use crate::error::{Origin, Result};
use crate::input::Input;
use crate::output;
use crate::table::{MOST_BYTES, Table};

/// The extensions that [`write_config`] knows.
pub const CONFIG_EXTENSIONS: &[&str] = &["npy", "csv", "mat"];

const MAT_VARIABLE: &str = "gamma";
const ANOTHER_SCENE: &str = "it is a configuration for another scene";

/// Reads a reflection coefficient for each element of `surface`, with 0 for off.
///
/// The file is an `.npy` array, a `.mat` from [`write_config`], a table with the columns `panel,row,col,state,re,im`,
/// a table of 0 and 1, or holds patterns in hex. Of several patterns, `pattern` picks one, counted from 0.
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
    if is_mat(&input) {
        let values = pick(vec![read_mat_vector(input, MAT_VARIABLE)?], pattern, &origin)?;
        check_count(values.len(), &origin, surface)?;
        check_finite(&values, &origin)?;
        return Ok(values.into());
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
    check_count(configuration.element_count(), &Origin::new(path), surface)?;
    match output::extension(path, CONFIG_EXTENSIONS)? {
        "csv" => output::write_file(path, |out| table::write(out, configuration, surface)),
        _ => write_arrays(path, &[(MAT_VARIABLE, configuration.coefficients().view().into())]),
    }
}

/// What is doubtful about coefficients whose field is wanted, which can be found even if no element can have them.
pub fn config_warnings(coefficients: ArrayView1<'_, Complex64>, surface: &Surface) -> Vec<String> {
    let unreal = surface
        .measured_states()
        .and_then(|states| Configuration::from_coefficients(states.clone(), coefficients).err());
    let has_off =
        surface.off_reflection().is_none() && coefficients.iter().any(|&value| value == Complex64::ZERO);
    let doubts = unreal.map(|error| format!("{error} of the scene")).into_iter();
    doubts.chain(has_off.then(|| "elements are off, but the scene's have no off".to_owned())).collect()
}

/// Whether a flat array of integers or booleans, given as coefficients, could as well be states: 0 would be off in
/// one reading and a state in the other.
pub fn could_be_states(whole_numbers: ArrayView1<'_, Complex64>) -> bool {
    whole_numbers.iter().any(|value| value.re == 0.0) && whole_numbers.iter().all(|value| value.re >= 0.0)
}

fn check_count(found: usize, origin: &Origin, surface: &Surface) -> Result<()> {
    match surface.element_count() {
        needed if needed == found => Ok(()),
        needed => Err(origin.error(format!("{found} elements for a scene of {needed}: {ANOTHER_SCENE}"))),
    }
}

fn check_finite(values: &[Complex64], origin: &Origin) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(element) => {
            Err(origin.error(format!("element {element} is {}, which is not finite", values[element])))
        }
        None => Ok(()),
    }
}

fn pick<T>(mut found: Vec<T>, pattern: Option<usize>, origin: &Origin) -> Result<T> {
    let count = found.len();
    match pattern {
        None if count == 1 => Ok(found.swap_remove(0)),
        Some(index) if index < count => Ok(found.swap_remove(index)),
        None => Err(origin.error(format!(
            "the file holds {count} patterns; pick one with `pattern`, from 0 to {}",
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
    check_finite(&values, origin)?;
    let is_bit = |value: &Complex64| value.re == 0.0 || value.re == 1.0;
    // A flat array is never states, so that ones are never taken for state 1.
    if scalar == Scalar::Integer && shape.len() > 1 && values.iter().all(is_bit) {
        return from_bits(&values.iter().map(|value| value.re == 1.0).collect::<Vec<_>>(), origin, surface);
    }
    if let Some(element) = values.iter().position(|value| scalar != Scalar::Complex && value.re.abs() > 1.0) {
        let advice = "a configuration holds complex reflection coefficients, not phases or states";
        return Err(
            origin.error(format!("element {element} is the real number {}; {advice}", values[element].re))
        );
    }
    if scalar == Scalar::Integer && could_be_states(values[..].into()) {
        return Err(origin.error(
            "a flat array of 0 and 1 could be states, or coefficients with 0 for off; save coefficients as complex \
             numbers, and states in the panel's shape or as text",
        ));
    }
    Ok(values.into())
}
