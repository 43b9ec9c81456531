//! Writes MATLAB's level 5 `.mat`, which Octave and SciPy read too.

use std::io::{self, BufWriter, Write};

use super::mat_element::{
    COMPLEX_FLAG, DOUBLE, DOUBLE_CLASS, INT8, INT32, MATRIX, SINGLE, SINGLE_CLASS, UINT32,
};
use super::view::{ArrayToWrite, RowReader, Values};

/// MATLAB stores columns, so rows are turned in strips of at most this many values (128 MiB).
pub(super) const STRIP_VALUES: usize = 1 << 25;

pub(super) fn mat(out: &mut dyn Write, arrays: &[(&str, ArrayToWrite<'_>)]) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write!(out, "{:116}", concat!("MATLAB 5.0 MAT-file, written by SCROOGE ", env!("CARGO_PKG_VERSION")))?;
    out.write_all(b"\0\0\0\0\0\0\0\0\0\x01IM")?;
    for (name, array) in arrays {
        variable(&mut out, name, array)?;
    }
    out.flush()
}

fn variable<W: Write>(out: &mut W, name: &str, array: &ArrayToWrite<'_>) -> io::Result<()> {
    let mut shape = array.shape().to_vec();
    shape.resize(shape.len().max(2), 1);
    let (flags, size, parts) = match array.0 {
        Values::Real(_) => (DOUBLE_CLASS, 8, 1),
        Values::Complex(_) => (DOUBLE_CLASS | COMPLEX_FLAG, 8, 2),
        Values::Rows { .. } => (SINGLE_CLASS, 4, 1),
    };
    let bytes = size * shape.iter().product::<usize>();
    let stored = |bytes: usize| 8 + bytes.next_multiple_of(8);
    let total = stored(8) + stored(4 * shape.len()) + stored(name.len()) + parts * stored(bytes);
    if i32::try_from(total).is_err() {
        return Err(io::Error::other(format!(
            "`{name}` is over the 2 GiB that .mat allows an array; use .npz"
        )));
    }
    element(out, MATRIX, total, |out| {
        element(out, UINT32, 8, |out| out.write_all(&u64::from(flags).to_le_bytes()))?;
        element(out, INT32, 4 * shape.len(), |out| {
            shape.iter().try_for_each(|&length| out.write_all(&(length as u32).to_le_bytes()))
        })?;
        element(out, INT8, name.len(), |out| out.write_all(name.as_bytes()))?;
        let mut doubles = |values: &mut dyn Iterator<Item = f64>| {
            element(out, DOUBLE, bytes, |out| {
                for value in values {
                    out.write_all(&value.to_le_bytes())?;
                }
                Ok(())
            })
        };
        match &array.0 {
            Values::Real(values) => doubles(&mut values.t().iter().copied()),
            Values::Complex(values) => {
                doubles(&mut values.t().iter().map(|z| z.re))?;
                doubles(&mut values.t().iter().map(|z| z.im))
            }
            Values::Rows { shape, row } => {
                element(out, SINGLE, bytes, |out| columns(out, *shape, row, STRIP_VALUES))
            }
        }
    })
}

/// A tag, `bytes` bytes from `content`, and padding to a multiple of 8.
fn element<W: Write>(
    out: &mut W,
    kind: u32,
    bytes: usize,
    content: impl FnOnce(&mut W) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(&kind.to_le_bytes())?;
    out.write_all(&(bytes as u32).to_le_bytes())?;
    content(out)?;
    out.write_all(&[0; 8][..bytes.next_multiple_of(8) - bytes])
}

pub(super) fn strip_width(rows: usize, most: usize) -> usize {
    (most / rows.max(1)).max(1)
}

fn columns(
    out: &mut impl Write,
    [rows, cols]: [usize; 2],
    row: &RowReader<'_>,
    most: usize,
) -> io::Result<()> {
    let strip_width = strip_width(rows, most);
    for first in (0..cols).step_by(strip_width) {
        let width = strip_width.min(cols - first);
        let mut strip = vec![[0; 4]; width * rows];
        for index in 0..rows {
            for (col, value) in row(index)?[first..][..width].iter().enumerate() {
                strip[col * rows + index] = value.to_le_bytes();
            }
        }
        out.write_all(strip.as_flattened())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strips_of_any_width_give_the_columns_in_order() {
        let row: RowReader<'_> = Box::new(|index| Ok((0..5).map(|col| (10 * col + index) as f32).collect()));
        let expected = [0u8, 1, 10, 11, 20, 21, 30, 31, 40, 41].map(|value| f32::from(value).to_le_bytes());
        for most in 1..12 {
            let mut bytes = Vec::new();
            columns(&mut bytes, [2, 5], &row, most).unwrap();
            assert_eq!(bytes, expected.as_flattened(), "{most} values a strip");
        }
    }
}
