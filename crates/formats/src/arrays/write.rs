//! Writes arrays in the format that a file's extension names.

use std::io::{self, Write};
use std::path::Path;

use super::view::ArrayToWrite;
use super::{mat_write, npy_write};
use crate::error::Result;
use crate::output;

/// Writes named arrays as `.npz` or `.mat`, or one as `.npy`, by the extension of `path`.
///
/// # Errors
/// If the extension is another, or the file cannot be written. An older file is then left whole.
pub fn write_arrays(path: impl AsRef<Path>, arrays: &[(&str, ArrayToWrite<'_>)]) -> Result<()> {
    let path = path.as_ref();
    let format = output::extension(path, &["npy", "npz", "mat"])?;
    output::write_file(path, |out: &mut dyn Write| match (format, arrays) {
        ("npy", [(_, only)]) => npy_write::npy(out, only),
        ("npy", _) => Err(io::Error::other("an .npy file holds one array")),
        ("npz", _) => npy_write::npz(out, arrays),
        _ => mat_write::mat(out, arrays),
    })
}

/// How often each row of [`ArrayToWrite::from_rows`] is fetched for a file with this extension.
pub(crate) fn passes_over_rows(format: &str, [rows, cols]: [usize; 2]) -> usize {
    if format == "mat" { cols.div_ceil(mat_write::strip_width(rows, mat_write::STRIP_VALUES)) } else { 1 }
}
