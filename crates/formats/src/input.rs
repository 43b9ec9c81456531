//! Opens a file once and tells its kind by its first bytes, so that pipes work and names do not matter.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use crate::error::{Origin, Result};
use crate::text;

const PEEKED: u64 = 16;

pub(crate) struct Input {
    pub origin: Origin,
    /// Unknown for a pipe.
    pub length: Option<u64>,
    pub bytes: Box<dyn Read>,
    start: Vec<u8>,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        let origin = Origin::new(path);
        let mut file = File::open(path).map_err(|e| origin.unreadable(e))?;
        let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let mut start = Vec::new();
        (&mut file).take(PEEKED).read_to_end(&mut start).map_err(|e| origin.unreadable(e))?;
        let bytes = Box::new(Cursor::new(start.clone()).chain(BufReader::new(file)));
        Ok(Self { origin, length, bytes, start })
    }

    pub fn starts_with(&self, magic: &[u8]) -> bool {
        self.start.starts_with(magic)
    }

    /// Whether most of the first bytes are those of `magic`, as in a file that is cut or damaged there.
    pub fn resembles(&self, magic: &[u8]) -> bool {
        let same = self.start.iter().zip(magic).filter(|(own, wanted)| own == wanted).count();
        2 * same > self.start.len().min(magic.len())
    }

    /// The whole file as text with `\n` for line ends.
    pub fn text(self, most_bytes: u64) -> Result<String> {
        let origin = &self.origin;
        let too_large =
            || origin.error(format!("the file is larger than the limit of {} MiB", most_bytes >> 20));
        if let Some(kind) = self.binary_kind() {
            return Err(origin.error(format!("this is {kind}")));
        }
        if self.length.is_some_and(|length| length > most_bytes) {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        bytes
            .try_reserve_exact(self.length.unwrap_or(0) as usize)
            .map_err(|e| origin.unreadable(e.into()))?;
        self.bytes.take(most_bytes + 1).read_to_end(&mut bytes).map_err(|e| origin.unreadable(e))?;
        if bytes.len() as u64 > most_bytes {
            return Err(too_large());
        }
        text::decode(bytes).map_err(|cause| origin.error(cause))
    }

    fn binary_kind(&self) -> Option<&'static str> {
        let kinds: [(&[u8], _); 9] = [
            (&scrooge_codebook::MAGIC, "a codebook, where text is needed"),
            (b"\x89PNG", "a picture, where text is needed"),
            (b"PK\x03\x04", "a workbook or an .npz archive, not text; save a table as CSV, an array as .npy"),
            (b"\xD0\xCF\x11\xE0", "a workbook, not text; save the table as CSV"),
            (b"MATLAB 5.0 MAT", "a .mat file, which is read only for a configuration; use CSV or .npy"),
            (b"MATLAB 7.3 MAT", "a .mat file, which is read only for a configuration; use CSV or .npy"),
            (b"\x93NUMPY", "a NumPy array, where text is needed"),
            (b"\x1F\x8B", "compressed; unpack it first"),
            (b"\0\0\0\0", "not a text file"),
        ];
        kinds.into_iter().find(|(magic, _)| self.starts_with(magic)).map(|(_, kind)| kind)
    }
}
