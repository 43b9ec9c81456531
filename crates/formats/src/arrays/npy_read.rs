//! Reads NumPy's `.npy`. Memory follows the bytes that are really there, never what a header claims.

use std::io::{ErrorKind, Read};

use ndarray::ArrayD;
use num_complex::Complex64;

use super::NPY_MAGIC;
use crate::error::{Error, Result, quoted};
use crate::input::Input;

/// NumPy's own limit.
const LONGEST_HEADER: usize = 10_000;
const VALUES_AT_ONCE: usize = 8192;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    Integer,
    Real,
    Complex,
}

/// How one real number, or one part of a complex one, is stored.
#[derive(Clone, Copy)]
struct Encoding {
    bytes: usize,
    is_big_endian: bool,
    /// From the bits, in the low end of a word.
    value: fn(u64) -> f64,
}

impl Encoding {
    fn parse(descriptor: &str) -> Option<(Scalar, Self)> {
        let (order, code) = descriptor.split_at_checked(1).filter(|(order, _)| "<>|".contains(order))?;
        let single: fn(u64) -> f64 = |bits| f32::from_bits(bits as u32).into();
        let (scalar, bytes, value): (_, _, fn(u64) -> f64) = match code {
            "f4" => (Scalar::Real, 4, single),
            "f8" => (Scalar::Real, 8, f64::from_bits),
            "c8" => (Scalar::Complex, 4, single),
            "c16" => (Scalar::Complex, 8, f64::from_bits),
            "i1" => (Scalar::Integer, 1, |bits| (bits as i8).into()),
            "i2" => (Scalar::Integer, 2, |bits| (bits as i16).into()),
            "i4" => (Scalar::Integer, 4, |bits| (bits as i32).into()),
            "i8" => (Scalar::Integer, 8, |bits| bits as i64 as f64),
            "b1" | "u1" | "u2" | "u4" | "u8" => {
                (Scalar::Integer, code[1..].parse().ok()?, |bits| bits as f64)
            }
            _ => return None,
        };
        Some((scalar, Self { bytes, is_big_endian: order == ">", value }))
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        (self.value)(if self.is_big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        })
    }
}

/// An array whose header has been read, so that its shape can be judged before its values are.
pub(crate) struct Npy {
    input: Input,
    pub scalar: Scalar,
    encoding: Encoding,
    is_fortran: bool,
    shape: Vec<usize>,
    header_bytes: usize,
}

impl Npy {
    pub fn is_in(input: &Input) -> bool {
        input.starts_with(NPY_MAGIC)
    }

    pub fn open(mut input: Input) -> Result<Self> {
        let origin = input.origin.clone();
        if !Self::is_in(&input) {
            return Err(origin.error("this is not an .npy file; write it with numpy.save"));
        }
        let mut start = [0; 8];
        fill(&mut input, &mut start)?;
        let length_bytes = match start[6] {
            1 => 2,
            2 | 3 => 4,
            version => return Err(origin.error(format!("version {version} of .npy is unknown"))),
        };
        let mut length = [0; 4];
        fill(&mut input, &mut length[..length_bytes])?;
        let length = u32::from_le_bytes(length) as usize;
        if length > LONGEST_HEADER {
            return Err(origin.error(format!("the .npy header claims {length} bytes; the file is damaged")));
        }
        let mut header = vec![0; length];
        fill(&mut input, &mut header)?;
        let header = String::from_utf8_lossy(&header).replace('"', "'").replace(' ', "");
        let (descriptor, is_fortran, shape) =
            parse_header(&header).ok_or_else(|| origin.error("the .npy header is damaged"))?;
        let (scalar, encoding) = Encoding::parse(descriptor).ok_or_else(|| {
            let found = quoted(descriptor);
            origin.error(format!(
                "the array's type is {found}; save plain numbers in single or double precision"
            ))
        })?;
        Ok(Self {
            input,
            scalar,
            encoding,
            is_fortran,
            shape,
            header_bytes: start.len() + length_bytes + length,
        })
    }

    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub fn wrong_shape(&self, needed: &str) -> Error {
        self.input
            .origin
            .error(format!("the array has the shape {}, but {needed}", super::tuple(&self.shape)))
    }

    /// The values in C order.
    pub fn real(self) -> Result<Vec<f64>> {
        if self.scalar == Scalar::Complex {
            return Err(self.input.origin.error("the array is complex, where real numbers are needed"));
        }
        self.values(|re, _| re)
    }

    /// The values in C order.
    pub fn complex(self) -> Result<Vec<Complex64>> {
        self.values(Complex64::new)
    }

    fn values<T: Copy>(mut self, make: fn(f64, f64) -> T) -> Result<Vec<T>> {
        let (origin, encoding) = (self.input.origin.clone(), self.encoding);
        let size = encoding.bytes * if self.scalar == Scalar::Complex { 2 } else { 1 };
        let total = self.shape.iter().try_fold(size, |total, &length| total.checked_mul(length));
        let there = self.input.length.map(|length| length.saturating_sub(self.header_bytes as u64));
        let Some(total) = total.filter(|&total| there.is_none_or(|there| total as u64 <= there)) else {
            return Err(self.wrong_shape("the file is too short for that: it is cut or damaged"));
        };
        let count = total / size;
        let mut values = Vec::with_capacity(if there.is_some() { count } else { 0 });
        let mut buffer = vec![0; VALUES_AT_ONCE * size];
        while values.len() < count {
            let bytes = &mut buffer[..(count - values.len()).min(VALUES_AT_ONCE) * size];
            fill(&mut self.input, bytes)?;
            values.extend(bytes.chunks_exact(size).map(|value| {
                let (re, im) = value.split_at(encoding.bytes);
                make(encoding.decode(re), encoding.decode(im))
            }));
        }
        if self.input.bytes.read(&mut [0]).map_err(|e| origin.unreadable(e))? > 0 {
            return Err(self.wrong_shape("the file holds more than that; save one array in it"));
        }
        if !self.is_fortran {
            return Ok(values);
        }
        self.shape.reverse();
        let transposed = ArrayD::from_shape_vec(self.shape, values).map_err(|e| origin.error(e))?;
        Ok(transposed.t().iter().copied().collect())
    }
}

fn fill(input: &mut Input, buffer: &mut [u8]) -> Result<()> {
    input.bytes.read_exact(buffer).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => input.origin.error("the .npy file is cut short"),
        _ => input.origin.unreadable(error),
    })
}

/// Reads `{'descr':'<f8','fortran_order':False,'shape':(2,3),}`, in any order.
fn parse_header(header: &str) -> Option<(&str, bool, Vec<usize>)> {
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
    (is_fortran || order.starts_with("False")).then_some((descriptor, is_fortran, shape))
}
