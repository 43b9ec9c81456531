//! Reads NumPy's `.npy`. Memory follows the bytes that are really there, never what a header claims.

use std::io::{ErrorKind, Read};

use ndarray::ArrayD;
use num_complex::Complex64;

use super::encoding::{Encoding, Scalar};
use super::variable::{Class, Content, Numbers, shaped, tuple};
use crate::error::{Error, Origin, Result};
use crate::input::NPY_MAGIC;

/// NumPy's own limit.
const LONGEST_HEADER: usize = 10_000;
const BYTES_AT_ONCE: usize = 1 << 17;
/// The characters of one string: a digit and a space for each element of the largest surface.
const LONGEST_STRING: usize = 2 * scrooge_em_physics::MAX_ELEMENTS;

/// An array whose header has been read, so that its shape can be judged before its values are.
pub(super) struct Npy<R> {
    bytes: R,
    origin: Origin,
    /// The bytes after the header; unknown in a pipe or an archive.
    remaining: Option<u64>,
    /// NumPy's name of the type, such as `<f8`.
    pub descriptor: String,
    is_fortran: bool,
    pub shape: Vec<usize>,
}

/// How one value is stored.
enum Item {
    Number(Scalar, Encoding),
    /// So many characters, each a number.
    Text(usize, Encoding),
}

impl<R: Read> Npy<R> {
    pub fn open(bytes: R, origin: Origin, length: Option<u64>) -> Result<Self> {
        let (descriptor, shape) = (String::new(), Vec::new());
        let mut array = Self { bytes, origin, remaining: None, descriptor, is_fortran: false, shape };
        let mut start = [0; 8];
        array.fill(&mut start)?;
        let length_bytes = match start[6] {
            _ if !start.starts_with(NPY_MAGIC) => {
                return Err(array.origin.error("this is not an .npy array"));
            }
            1 => 2,
            2 | 3 => 4,
            version => return Err(array.origin.error(format!("version {version} of .npy is unknown"))),
        };
        let mut claimed = [0; 4];
        array.fill(&mut claimed[..length_bytes])?;
        let claimed = u32::from_le_bytes(claimed) as usize;
        if claimed > LONGEST_HEADER {
            let problem = format!("the .npy header claims {claimed} bytes; the file is damaged");
            return Err(array.origin.error(problem));
        }
        let mut header = vec![0; claimed];
        array.fill(&mut header)?;
        let header = String::from_utf8_lossy(&header).replace('"', "'").replace(' ', "");
        (array.descriptor, array.is_fortran, array.shape) =
            parse_header(&header).ok_or_else(|| array.origin.error("the .npy header is damaged"))?;
        array.remaining = length.map(|all| all.saturating_sub((start.len() + length_bytes + claimed) as u64));
        Ok(array)
    }

    fn item(&self) -> Option<Item> {
        let (order, code) = self.descriptor.split_at_checked(1).filter(|(order, _)| "<>|".contains(order))?;
        let text = |length: &str, character| {
            let length = length.parse().ok().filter(|length| (1..=LONGEST_STRING).contains(length))?;
            Some(Item::Text(length, Encoding::of(character, order == ">")?.1))
        };
        match code.split_at_checked(1)? {
            ("U", length) => text(length, "u4"),
            ("S", length) => text(length, "u1"),
            _ => Encoding::of(code, order == ">").map(|(scalar, encoding)| Item::Number(scalar, encoding)),
        }
    }

    pub fn class(&self) -> Class {
        match self.item() {
            Some(Item::Number(scalar, _)) => Class::Numbers(scalar),
            Some(Item::Text(..)) => Class::Text,
            None => Class::Other("objects, records or numbers of an unusual size"),
        }
    }

    /// `None` for what is neither numbers nor text.
    pub fn content(self) -> Result<Option<Content>> {
        Ok(Some(match self.item() {
            None => return Ok(None),
            Some(Item::Number(Scalar::Complex, part)) => {
                Content::Numbers(Numbers::Complex(self.array(2 * part.bytes, |value| {
                    let (re, im) = value.split_at(part.bytes);
                    Complex64::new(part.decode(re), part.decode(im))
                })?))
            }
            Some(Item::Number(_, encoding)) => {
                Content::Numbers(Numbers::Real(self.array(encoding.bytes, |value| encoding.decode(value))?))
            }
            Some(Item::Text(length, encoding)) => {
                Content::Text(self.values(length * encoding.bytes, |string| {
                    let codes = string.chunks_exact(encoding.bytes).map(|code| encoding.decode(code) as u32);
                    codes.take_while(|&code| code != 0).filter_map(char::from_u32).collect()
                })?)
            }
        }))
    }

    fn wrong_shape(&self, problem: &str) -> Error {
        self.origin.error(format!("the array has the shape {}, but {problem}", tuple(&self.shape)))
    }

    fn array<T: Copy>(self, size: usize, decode: impl Fn(&[u8]) -> T) -> Result<ArrayD<T>> {
        let (shape, is_fortran, too_large) =
            (self.shape.clone(), self.is_fortran, self.wrong_shape("no array can be that large"));
        shaped(self.values(size, decode)?, &shape, is_fortran).ok_or(too_large)
    }

    /// The values in the file's order, each from `size` bytes.
    fn values<T>(mut self, size: usize, decode: impl Fn(&[u8]) -> T) -> Result<Vec<T>> {
        let total = self.shape.iter().try_fold(size, |total, &length| total.checked_mul(length));
        let Some(total) = total.filter(|&total| self.remaining.is_none_or(|there| total as u64 <= there))
        else {
            return Err(self.wrong_shape("the file is too short for that: it is cut or damaged"));
        };
        let (count, at_once) = (total / size, (BYTES_AT_ONCE / size).max(1));
        let (mut values, mut buffer) = (Vec::new(), vec![0; at_once * size]);
        while values.len() < count {
            let left = count - values.len();
            let room = if self.remaining.is_some() { left } else { left.min(at_once) };
            values.try_reserve(room).map_err(|error| self.origin.unreadable(error.into()))?;
            let bytes = &mut buffer[..left.min(at_once) * size];
            self.fill(bytes)?;
            values.extend(bytes.chunks_exact(size).map(&decode));
        }
        if self.bytes.read(&mut [0]).map_err(|error| self.origin.unreadable(error))? > 0 {
            return Err(self.wrong_shape("the file holds more than that; save one array in it"));
        }
        Ok(values)
    }

    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        self.bytes.read_exact(buffer).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => self.origin.error("the .npy file is cut short"),
            _ => self.origin.unreadable(error),
        })
    }
}

/// Reads `{'descr':'<f8','fortran_order':False,'shape':(2,3),}`, in any order.
fn parse_header(header: &str) -> Option<(String, bool, Vec<usize>)> {
    let after = |key: &str| header.split_once(&format!("'{key}':")).map(|(_, rest)| rest);
    let descriptor = match after("descr")?.strip_prefix('\'') {
        Some(rest) => rest.split_once('\'')?.0,
        None => "records",
    };
    let order = after("fortran_order")?;
    let is_fortran = order.starts_with("True");
    let lengths = after("shape")?.strip_prefix('(')?.split_once(')')?.0.split_terminator(',');
    // Python 2 wrote `3L`.
    let shape = lengths.map(|length| length.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
    (is_fortran || order.starts_with("False")).then(|| (descriptor.to_owned(), is_fortran, shape))
}
