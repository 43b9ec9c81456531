use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Which of the `known` extensions a path has, in any case.
pub fn extension<'k>(path: impl AsRef<Path>, known: &[&'k str]) -> Result<&'k str> {
    let path = path.as_ref();
    let found = path.extension().unwrap_or_default();
    known.iter().copied().find(|known| found.eq_ignore_ascii_case(known)).ok_or_else(|| {
        let advice = format!("the name must end in one of .{}", known.join(", ."));
        Error::Write { path: path.into(), cause: io::Error::new(io::ErrorKind::InvalidInput, advice) }
    })
}

/// Writes a file all at once or not at all, with its name in the error.
pub fn write_file(
    path: impl AsRef<Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    scrooge_storage::write_atomically(&path, content).map_err(|cause| match cause.downcast() {
        // What was to be written could not be had.
        Ok(error) => Error::Codebook(error),
        Err(cause) => Error::Write { path: path.as_ref().into(), cause },
    })
}
