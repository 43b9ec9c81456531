//! Writes NumPy's `.npy` and `.npz`.

use std::io::{self, BufWriter, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::variable::tuple;
use super::view::{ArrayToWrite, Values};
use crate::input::NPY_MAGIC;

pub(super) fn npy(out: &mut dyn Write, array: &ArrayToWrite<'_>) -> io::Result<()> {
    let descriptor = match array.0 {
        Values::Real(_) => "<f8",
        Values::Complex(_) => "<c16",
        Values::Rows { .. } => "<f4",
    };
    let shape = tuple(array.shape());
    let header = format!("{{'descr': '{descriptor}', 'fortran_order': False, 'shape': {shape}, }}");
    // The values start at a multiple of 64 bytes, after the magic, the version, this length and a line end.
    let before = NPY_MAGIC.len() + 4;
    let length = (before + header.len() + 1).next_multiple_of(64) - before;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    out.write_all(NPY_MAGIC)?;
    out.write_all(&[1, 0])?;
    out.write_all(&u16::try_from(length).map_err(io::Error::other)?.to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;
    match &array.0 {
        Values::Real(values) => values.iter().try_for_each(|value| out.write_all(&value.to_le_bytes()))?,
        Values::Complex(values) => {
            values
                .iter()
                .flat_map(|z| [z.re, z.im])
                .try_for_each(|part| out.write_all(&part.to_le_bytes()))?;
        }
        Values::Rows { shape, row } => {
            for index in 0..shape[0] {
                row(index)?.iter().try_for_each(|value| out.write_all(&value.to_le_bytes()))?;
            }
        }
    }
    out.flush()
}

pub(super) fn npz(out: &mut dyn Write, arrays: &[(&str, ArrayToWrite<'_>)]) -> io::Result<()> {
    let mut archive = ZipWriter::new_stream(out);
    let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored).large_file(true);
    for (name, array) in arrays {
        archive.start_file(format!("{name}.npy"), options)?;
        npy(&mut archive, array)?;
    }
    archive.finish()?;
    Ok(())
}
