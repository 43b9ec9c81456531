//! How NumPy and MATLAB store one number.

/// What kind of number an array was saved with, which tells states from coefficients.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    /// Also a boolean.
    Integer,
    Real,
    Complex,
}

/// How one real number, or one part of a complex one, is stored.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub bytes: usize,
    is_big_endian: bool,
    /// From the bits, in the low end of a word.
    value: fn(u64) -> f64,
}

impl Encoding {
    /// By NumPy's code for a type, such as `f8`.
    pub fn of(code: &str, is_big_endian: bool) -> Option<(Scalar, Self)> {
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
        Some((scalar, Self { bytes, is_big_endian, value }))
    }

    pub fn decode(self, bytes: &[u8]) -> f64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        (self.value)(if self.is_big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        })
    }
}
