//! Opens a file once and tells its kind by its first bytes, so that pipes work and names do not matter.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use zip::result::ZipError;

use crate::error::{Error, Origin, Result, quoted};
use crate::text;

pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
const PEEKED: u64 = 16;

/// The file and the name in `FILE:NAME`, which is how every reader is pointed at one array or sheet of a file.
/// A path that exists as it stands has no name.
pub fn split_name(path: &Path) -> (&Path, Option<&str>) {
    let parts = path.to_str().filter(|_| !path.exists()).and_then(|text| text.rsplit_once(':'));
    match parts.map(|(file, name)| (Path::new(file), name)) {
        Some((file, name)) if file.exists() && !file.is_dir() => (file, Some(name)),
        _ => (path, None),
    }
}

/// A file as text, with `\n` for line ends.
#[derive(Debug)]
pub(crate) struct Text {
    pub content: String,
    pub origin: Origin,
    /// It was not Unicode, so its letters beyond ASCII are a guess.
    pub is_code_page: bool,
}

pub(crate) fn zip_error(origin: &Origin, error: ZipError) -> Error {
    origin.error(match error {
        #[cfg(not(feature = "compressed"))]
        ZipError::CompressionMethodNotSupported(_) => crate::error::needs_feature("compressed"),
        ZipError::Io(error) => format!("the workbook or .npz archive cannot be unpacked: {error}"),
        error => format!("the workbook or .npz archive is cut or damaged: {error}"),
    })
}

pub(crate) struct Input {
    pub origin: Origin,
    /// The NAME of `FILE:NAME`.
    pub name: Option<String>,
    /// Unknown for a pipe.
    pub length: Option<u64>,
    pub bytes: Box<dyn Read>,
    start: Vec<u8>,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        let (path, name) = split_name(path);
        let (origin, name) = (Origin::new(path), name.map(str::to_owned));
        let mut file = File::open(path).map_err(|e| origin.unreadable(e))?;
        let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let mut start = Vec::new();
        (&mut file).take(PEEKED).read_to_end(&mut start).map_err(|e| origin.unreadable(e))?;
        let bytes = Box::new(Cursor::new(start.clone()).chain(BufReader::new(file)));
        Ok(Self { origin, name, length, bytes, start })
    }

    pub fn starts_with(&self, magic: &[u8]) -> bool {
        self.start.starts_with(magic)
    }

    /// Whether most of the first bytes are those of `magic`, as in a file that is cut or damaged there.
    pub fn resembles(&self, magic: &[u8]) -> bool {
        let same = self.start.iter().zip(magic).filter(|(own, wanted)| own == wanted).count();
        2 * same > self.start.len().min(magic.len())
    }

    pub fn refuse_name(&self) -> Result<()> {
        let advice = "only .mat, .npz and .xlsx files have named parts";
        self.name.as_ref().map_or(Ok(()), |name| {
            Err(self.origin.error(format!("there is no {} in it; {advice}", quoted(name))))
        })
    }

    pub fn all_bytes(mut self) -> Result<Vec<u8>> {
        let (mut bytes, unreadable) = (Vec::new(), |error| self.origin.unreadable(error));
        bytes
            .try_reserve_exact(self.length.unwrap_or(0) as usize)
            .map_err(|error| unreadable(error.into()))?;
        self.bytes.read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(bytes)
    }

    /// The whole file as text with `\n` for line ends.
    pub fn text(self, most_bytes: u64) -> Result<String> {
        Ok(self.decode(most_bytes)?.content)
    }

    pub fn decode(self, most_bytes: u64) -> Result<Text> {
        self.refuse_name()?;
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
        let (content, is_code_page) = text::decode(bytes).map_err(|cause| origin.error(cause))?;
        Ok(Text { content, origin: self.origin, is_code_page })
    }

    fn binary_kind(&self) -> Option<&'static str> {
        let kinds: [(&[u8], _); 9] = [
            (&scrooge_codebook::MAGIC, "a codebook, where text is needed"),
            (b"\x89PNG", "a picture, where text is needed"),
            (b"PK\x03\x04", "a workbook or an .npz archive, where text is needed"),
            (b"\xD0\xCF\x11\xE0", "an old or encrypted workbook; save it as .xlsx or CSV"),
            (b"MATLAB 5.0 MAT", "a .mat file, where text is needed"),
            (b"\x89HDF", "HDF5, which is not read; in MATLAB or Octave use `save -v7`"),
            (NPY_MAGIC, "a NumPy array, where text is needed"),
            (b"\x1F\x8B", "compressed; unpack it first"),
            (b"\0\0\0\0", "not a text file; save a .mat file with `save -v7`"),
        ];
        kinds.into_iter().find(|(magic, _)| self.starts_with(magic)).map(|(_, kind)| kind)
    }
}
