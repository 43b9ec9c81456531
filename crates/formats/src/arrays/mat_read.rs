//! Reads back the one kind of `.mat` that is ever an input: a complex vector, as [`super::mat`] writes it.

use std::io::Read;

use num_complex::Complex64;
use scrooge_em_physics::MAX_ELEMENTS;

use super::mat::{COMPLEX_FLAG, DOUBLE, DOUBLE_CLASS, INT8, INT32, MATRIX, UINT32};
use crate::error::Result;
use crate::input::Input;

/// The longest vector, with room for the tags.
const MOST_BYTES: u64 = 16 * MAX_ELEMENTS as u64 + 1024;

pub(crate) fn is_mat(input: &Input) -> bool {
    input.starts_with(b"MATLAB 5.0 MAT") || input.starts_with(b"MATLAB 7.3 MAT")
}

/// The file's only variable, which must be called `name`.
pub(crate) fn read_mat_vector(input: Input, name: &str) -> Result<Vec<Complex64>> {
    let (origin, mut bytes) = (input.origin, Vec::new());
    input.bytes.take(MOST_BYTES).read_to_end(&mut bytes).map_err(|error| origin.unreadable(error))?;
    vector(&bytes, name).ok_or_else(|| {
        origin.error(format!(
            "a .mat file is read only as SCROOGE writes it, whole and uncompressed, with the complex vector \
             `{name}` alone; save yours as CSV or .npy"
        ))
    })
}

fn vector(bytes: &[u8], name: &str) -> Option<Vec<Complex64>> {
    // The text and an offset come before the version and the mark of the byte order.
    let mut file = bytes.get(124..)?.strip_prefix(b"\0\x01IM")?;
    let matrix = &mut element(&mut file, MATRIX)?;
    let is_complex = element(matrix, UINT32)?.starts_with(&(DOUBLE_CLASS | COMPLEX_FLAG).to_le_bytes());
    let (&[rows, cols], []) = element(matrix, INT32)?.as_chunks() else { return None };
    let is_named = element(matrix, INT8)? == name.as_bytes();
    let mut part = || Some(element(matrix, DOUBLE)?.as_chunks().0.iter().copied().map(f64::from_le_bytes));
    let (re, im) = (part()?, part()?);
    let mut shape = [rows, cols].map(|length| u32::from_le_bytes(length) as usize);
    shape.sort_unstable();
    (file.is_empty() && is_complex && is_named && shape == [1, re.len()] && im.len() == re.len())
        .then(|| re.zip(im).map(|(re, im)| Complex64::new(re, im)).collect())
}

/// Takes the next element off `bytes`, and gives its content if it is of this kind.
fn element<'a>(bytes: &mut &'a [u8], kind: u32) -> Option<&'a [u8]> {
    let (length, rest) = bytes.strip_prefix(&kind.to_le_bytes())?.split_first_chunk()?;
    let content = rest.get(..u32::from_le_bytes(*length) as usize)?;
    *bytes = rest.get(content.len().next_multiple_of(8)..)?;
    Some(content)
}
