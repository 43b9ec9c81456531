//! Where a codebook's bytes are.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

pub(crate) enum Storage {
    Memory(Vec<u8>),
    File { file: File, path: PathBuf, len: u64 },
}

impl Storage {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(Error::io(path))?;
        let len = file.metadata().map_err(Error::io(path))?.len();
        Ok(Self::File { file, path: path.into(), len })
    }

    pub(crate) fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::File { len, .. } => *len,
        }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Memory(_) => "the codebook".into(),
            Self::File { path, .. } => path.display().to_string(),
        }
    }

    pub(crate) fn require(&self, expected: u64) -> Result<()> {
        if expected <= self.len() {
            Ok(())
        } else {
            Err(Error::Truncated { file: self.name(), expected, found: self.len() })
        }
    }

    /// Allocates only for bytes that are there.
    pub(crate) fn read(&self, start: u64, len: usize) -> Result<Cow<'_, [u8]>> {
        self.require(start.saturating_add(len as u64))?;
        match self {
            Self::Memory(bytes) => Ok(Cow::Borrowed(&bytes[start as usize..][..len])),
            Self::File { file, path, .. } => {
                let mut bytes = vec![0; len];
                read_at(file, start, &mut bytes).map_err(Error::io(path))?;
                Ok(Cow::Owned(bytes))
            }
        }
    }

    pub(crate) fn not_understood(&self, version: &str, problem: impl fmt::Display) -> Error {
        let version = version.escape_debug().to_string();
        Error::NotUnderstood { file: self.name(), version, problem: problem.to_string() }
    }

    pub(crate) fn damaged(&self, problem: impl Into<String>) -> Error {
        Error::Damaged { file: self.name(), problem: problem.into() }
    }
}

/// Threads and forked processes share a file's cursor, so each read names its own place.
#[cfg(unix)]
fn read_at(file: &File, start: u64, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, start)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, start: u64, bytes: &mut [u8]) -> io::Result<()> {
    use std::io::{Read, Seek};

    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = CURSOR.lock();
    file.seek(io::SeekFrom::Start(start))?;
    file.read_exact(bytes)
}

impl fmt::Debug for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} bytes)", self.name(), self.len())
    }
}
