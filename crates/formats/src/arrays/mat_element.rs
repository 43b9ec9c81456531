//! The tagged data elements of a level 5 `.mat` file, after MathWorks' "MAT-File Format".

use std::io::{self, Read};

use super::encoding::Encoding;

pub(super) const INT8: u32 = 1;
pub(super) const INT32: u32 = 5;
pub(super) const UINT32: u32 = 6;
pub(super) const SINGLE: u32 = 7;
pub(super) const DOUBLE: u32 = 9;
pub(super) const MATRIX: u32 = 14;
pub(super) const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;

pub(super) const DOUBLE_CLASS: u32 = 6;
pub(super) const SINGLE_CLASS: u32 = 7;
pub(super) const COMPLEX_FLAG: u32 = 0x800;

/// Bounds the flags, dimensions and names of an array, which are read even if its values are not wanted.
const LONGEST_LABEL: u64 = 1 << 20;

pub(super) fn damaged(problem: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, problem)
}

/// Reads one element after another. Memory follows the bytes that are really there, never what a tag claims.
pub(super) struct Elements<'a> {
    pub bytes: &'a mut dyn Read,
    pub is_big_endian: bool,
}

pub(super) struct Tag {
    pub kind: u32,
    pub length: u64,
    padding: u64,
}

impl Elements<'_> {
    fn word(&mut self) -> io::Result<u32> {
        let mut word = [0; 4];
        self.bytes.read_exact(&mut word)?;
        Ok(if self.is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
    }

    pub fn tag(&mut self) -> io::Result<Tag> {
        let word = self.word()?;
        // Up to four bytes share their tag's eight.
        if let length @ 1..=4 = u64::from(word >> 16) {
            return Ok(Tag { kind: word & 0xFFFF, length, padding: 4 - length });
        }
        let length = u64::from(self.word()?);
        Ok(Tag { kind: word, length, padding: length.next_multiple_of(8) - length })
    }

    /// The kind and the bytes of the next element, which may hold `most` bytes.
    fn next(&mut self, most: u64) -> io::Result<(u32, Vec<u8>)> {
        let Tag { kind, length, padding } = self.tag()?;
        if length > most {
            return Err(damaged("an array holds more than its shape says"));
        }
        let mut content = Vec::new();
        if (self.bytes.take(length).read_to_end(&mut content)? as u64) < length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        io::copy(&mut self.bytes.take(padding), &mut io::sink())?;
        Ok((kind, content))
    }

    fn decode(&self, kind: u32, content: &[u8]) -> io::Result<Vec<f64>> {
        let code = match kind {
            INT8 => "i1",
            2 => "u1",
            3 => "i2",
            4 | 17 => "u2",
            INT32 => "i4",
            UINT32 | 18 => "u4",
            SINGLE => "f4",
            DOUBLE => "f8",
            12 => "i8",
            13 => "u8",
            _ => "",
        };
        let (_, encoding) = Encoding::of(code, self.is_big_endian)
            .ok_or_else(|| damaged("numbers are stored in an unknown way"))?;
        let mut values = Vec::new();
        values.try_reserve_exact(content.len() / encoding.bytes)?;
        values.extend(content.chunks_exact(encoding.bytes).map(|value| encoding.decode(value)));
        Ok(values)
    }

    /// Up to `count` numbers. MATLAB stores them in the smallest type that holds them, whatever their class.
    pub fn numbers(&mut self, count: usize) -> io::Result<Vec<f64>> {
        let (kind, content) = self.next((count as u64).saturating_mul(8))?;
        self.decode(kind, &content)
    }

    /// Flags or dimensions.
    pub fn counts(&mut self) -> io::Result<Vec<usize>> {
        let (kind, content) = self.next(LONGEST_LABEL)?;
        let count = |number: f64| usize::try_from(number as i64).map_err(|_| damaged("a length is negative"));
        self.decode(kind, &content)?.into_iter().map(count).collect()
    }

    /// The bytes of one name, or of several.
    pub fn label(&mut self) -> io::Result<Vec<u8>> {
        Ok(self.next(LONGEST_LABEL)?.1)
    }

    /// Up to `count` characters, as MATLAB counts them: in units of UTF-16.
    pub fn characters(&mut self, count: usize) -> io::Result<Vec<u16>> {
        Ok(match self.next((count as u64).saturating_mul(4))? {
            (UTF8, content) => String::from_utf8_lossy(&content).encode_utf16().collect(),
            (kind, content) => self.decode(kind, &content)?.into_iter().map(|code| code as u16).collect(),
        })
    }

    /// Lets `read` take what it wants of the array that comes next, and skips the rest.
    pub fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Elements<'_>) -> io::Result<T>,
    ) -> io::Result<Option<T>> {
        let Tag { kind: MATRIX, length, .. } = self.tag()? else {
            return Err(damaged("an array is missing"));
        };
        let mut content = self.bytes.take(length);
        let mut elements = Elements { bytes: &mut content, is_big_endian: self.is_big_endian };
        // An empty array may be a tag alone.
        let found = (length > 0).then(|| read(&mut elements)).transpose()?;
        io::copy(&mut content, &mut io::sink())?;
        Ok(found)
    }
}
