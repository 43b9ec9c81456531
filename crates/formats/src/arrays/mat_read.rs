//! Reads MATLAB's level 5 `.mat`, as `save -v6` and `save -v7` write it.

use std::io::{self, ErrorKind, Read};

use num_complex::Complex64;

use super::encoding::Scalar;
use super::mat_element::{
    COMPLEX_FLAG, COMPRESSED, DOUBLE_CLASS, Elements, MATRIX, SINGLE_CLASS, Tag, damaged,
};
use super::variable::{Class, Content, Numbers, Variable, shaped};
use crate::error::{Origin, Result};

const CELL_CLASS: u32 = 1;
const STRUCT_CLASS: u32 = 2;
const CHAR_CLASS: u32 = 4;
const SPARSE_CLASS: u32 = 5;
const OPAQUE_CLASS: u32 = 17;
const LOGICAL_FLAG: u32 = 0x200;

const HEADER_BYTES: usize = 128;
/// Structs in structs are followed this far.
const DEEPEST: usize = 8;
/// The most values of a sparse matrix once it is full, for which a small file could ask any memory.
const LARGEST_SPARSE: usize = 1 << 26;

/// Every variable, with the values of those whose names are `wanted`.
pub(super) fn variables(
    file: &[u8],
    origin: &Origin,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<Variable>> {
    let mut reader = Reader { wanted, found: Vec::new() };
    reader.file(file).map(|()| reader.found).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => origin.error("the .mat file is cut short"),
        ErrorKind::OutOfMemory => origin.unreadable(error),
        ErrorKind::Unsupported => origin.error(error),
        _ => origin.error(format!("the .mat file is damaged: {error}")),
    })
}

struct Reader<'a> {
    wanted: &'a dyn Fn(&str) -> bool,
    found: Vec<Variable>,
}

/// What stands before an array's values.
struct Head {
    flags: u32,
    shape: Vec<usize>,
    name: String,
}

impl Head {
    fn read(elements: &mut Elements<'_>) -> io::Result<Self> {
        let flags = *elements.counts()?.first().ok_or_else(|| damaged("an array has no class"))? as u32;
        let shape = if flags & 0xFF == OPAQUE_CLASS { Vec::new() } else { elements.counts()? };
        Ok(Self { flags, shape, name: String::from_utf8_lossy(&elements.label()?).into_owned() })
    }

    fn class(&self) -> u32 {
        self.flags & 0xFF
    }

    fn count(&self) -> usize {
        self.shape.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    fn scalar(&self) -> Scalar {
        match self.class() {
            _ if self.flags & COMPLEX_FLAG != 0 => Scalar::Complex,
            SPARSE_CLASS | DOUBLE_CLASS | SINGLE_CLASS if self.flags & LOGICAL_FLAG == 0 => Scalar::Real,
            _ => Scalar::Integer,
        }
    }
}

impl Reader<'_> {
    fn file(&mut self, file: &[u8]) -> io::Result<()> {
        let (header, mut rest) = file.split_at_checked(HEADER_BYTES).ok_or(ErrorKind::UnexpectedEof)?;
        let is_big_endian = match &header[HEADER_BYTES - 2..] {
            b"IM" => false,
            b"MI" => true,
            _ => return Err(damaged("its header gives no byte order")),
        };
        while !rest.is_empty() {
            let Tag { kind, length, .. } = Elements { bytes: &mut rest, is_big_endian }.tag()?;
            let mut content = rest.split_off(..length as usize).ok_or(ErrorKind::UnexpectedEof)?;
            match kind {
                MATRIX => self.array(&mut Elements { bytes: &mut content, is_big_endian }, None, 0)?,
                COMPRESSED => self.compressed(content, is_big_endian)?,
                _ => return Err(damaged("it holds something that is no variable")),
            }
        }
        Ok(())
    }

    fn compressed(&mut self, content: &[u8], is_big_endian: bool) -> io::Result<()> {
        let (mut bytes, before) = (inflated(content)?, self.found.len());
        let mut elements = Elements { bytes: &mut bytes, is_big_endian };
        let Tag { kind: MATRIX, .. } = elements.tag()? else { return Err(damaged("an array is missing")) };
        self.array(&mut elements, None, 0)?;
        // The checksum comes last.
        if self.found[before..].iter().any(|variable| variable.content.is_some()) {
            io::copy(&mut bytes, &mut io::sink())?;
        }
        Ok(())
    }

    /// A struct's field is called `name`, and any other array has a name of its own.
    fn array(&mut self, elements: &mut Elements<'_>, name: Option<String>, depth: usize) -> io::Result<()> {
        let head = Head::read(elements)?;
        let name = name.unwrap_or_else(|| head.name.clone());
        let (class, shape) = match head.class() {
            // MATLAB's own notes on the objects in the file.
            _ if name.is_empty() => return Ok(()),
            STRUCT_CLASS if head.count() == 1 && depth < DEEPEST => {
                return self.fields(elements, &name, depth);
            }
            CELL_CLASS => (Class::Text, vec![head.count()]),
            CHAR_CLASS if head.shape.len() == 2 => (Class::Text, vec![head.shape[0]]),
            SPARSE_CLASS if head.count() > LARGEST_SPARSE => {
                (Class::Other("too large a sparse matrix"), vec![])
            }
            SPARSE_CLASS..=15 => (Class::Numbers(head.scalar()), head.shape.clone()),
            STRUCT_CLASS => (Class::Other("an array of structs"), vec![]),
            _ => (Class::Other("an object, such as a table or a string"), vec![]),
        };
        let content = match class {
            _ if !(self.wanted)(&name) => None,
            Class::Numbers(_) => Some(Content::Numbers(numbers(elements, &head)?)),
            Class::Text if head.class() == CELL_CLASS => cells(elements, head.count())?.map(Content::Text),
            Class::Text => Some(Content::Text(strings(elements, &head)?)),
            Class::Other(_) => None,
        };
        self.found.push(Variable { name, shape, class, content });
        Ok(())
    }

    fn fields(&mut self, elements: &mut Elements<'_>, name: &str, depth: usize) -> io::Result<()> {
        let length = elements.counts()?.first().copied().unwrap_or_default();
        for field in elements.label()?.chunks(length.max(1)) {
            let field = String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or_default());
            elements.nested(|inner| self.array(inner, Some(format!("{name}.{field}")), depth + 1))?;
        }
        Ok(())
    }
}

#[cfg(feature = "compressed")]
fn inflated(content: &[u8]) -> io::Result<impl Read> {
    Ok(flate2::bufread::ZlibDecoder::new(content))
}

#[cfg(not(feature = "compressed"))]
fn inflated(_: &[u8]) -> io::Result<impl Read> {
    Err::<io::Empty, _>(io::Error::new(ErrorKind::Unsupported, crate::error::needs_feature("compressed")))
}

fn numbers(elements: &mut Elements<'_>, head: &Head) -> io::Result<Numbers> {
    let misfit = || damaged("an array's values do not fill its shape");
    let places = (head.class() == SPARSE_CLASS).then(|| sparse_places(elements, head)).transpose()?;
    let mut part = || match &places {
        None => {
            Some(elements.numbers(head.count())?).filter(|all| all.len() == head.count()).ok_or_else(misfit)
        }
        Some(places) => {
            // What a logical matrix stores is true, and MATLAB mislabels its type.
            let stored = match head.scalar() {
                Scalar::Integer => vec![1.0; places.len()],
                _ => elements.numbers(LARGEST_SPARSE)?,
            };
            let mut full = vec![0.0; head.count()];
            places.iter().zip(&stored).for_each(|(&place, &value)| full[place] = value);
            if stored.len() < places.len() { Err(misfit()) } else { Ok(full) }
        }
    };
    let re = part()?;
    if head.scalar() != Scalar::Complex {
        return shaped(re, &head.shape, true).map(Numbers::Real).ok_or_else(misfit);
    }
    let values = re.into_iter().zip(part()?).map(|(re, im)| Complex64::new(re, im)).collect();
    shaped(values, &head.shape, true).map(Numbers::Complex).ok_or_else(misfit)
}

/// Where each value of a sparse matrix stands in the full one, column by column.
fn sparse_places(elements: &mut Elements<'_>, head: &Head) -> io::Result<Vec<usize>> {
    let outside = || damaged("a sparse matrix has a value outside its shape");
    let &[rows, cols] = &head.shape[..] else { return Err(outside()) };
    let (row_of, starts) = (elements.numbers(LARGEST_SPARSE)?, elements.numbers(cols + 1)?);
    if starts.len() != cols + 1 || starts[0] != 0.0 {
        return Err(outside());
    }
    let mut places = Vec::new();
    for (col, ends) in starts.windows(2).enumerate() {
        for &row in row_of.get(ends[0] as usize..ends[1] as usize).ok_or_else(outside)? {
            places.push(
                (0.0..rows as f64).contains(&row).then_some(col * rows + row as usize).ok_or_else(outside)?,
            );
        }
    }
    Ok(places)
}

/// The rows of a matrix of characters.
fn strings(elements: &mut Elements<'_>, head: &Head) -> io::Result<Vec<String>> {
    let characters = elements.characters(head.count())?;
    let rows = head.shape.first().map_or(0, |&rows| rows.min(characters.len()));
    let row = |first: usize| characters[first..].iter().step_by(rows).copied().collect::<Vec<_>>();
    Ok((0..rows).map(|first| String::from_utf16_lossy(&row(first)).trim_end().to_owned()).collect())
}

/// The strings of a cell array; `None` if a cell holds anything else.
fn cells(elements: &mut Elements<'_>, count: usize) -> io::Result<Option<Vec<String>>> {
    let string = |cell: &mut Elements<'_>| match Head::read(cell)? {
        head if head.count() == 0 => Ok(Some(String::new())),
        head if head.class() == CHAR_CLASS => Ok(Some(strings(cell, &head)?.join(" "))),
        _ => Ok(None),
    };
    (0..count).map(|_| Ok(elements.nested(string)?.unwrap_or(Some(String::new())))).collect()
}
