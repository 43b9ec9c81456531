//! A file that one process at a time keeps rewriting.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::atomic::buffered;
use crate::staged::{Staged, is_at};
use crate::target::{Target, end_of_links};

/// The sole right to rewrite a file, until this is dropped or the process ends.
///
/// The lock is on the file itself, and each new version is locked before it takes the name, so there is no second
/// file for a killed process to leave behind. A file that does not exist yet is made empty, in order to be locked.
#[derive(Debug)]
pub struct LockedFile {
    path: PathBuf,
    held: File,
}

impl LockedFile {
    /// Fails with [`io::ErrorKind::ResourceBusy`] if another holds the file.
    pub fn acquire(path: impl AsRef<Path>) -> io::Result<Self> {
        if !matches!(Target::of(path.as_ref())?, Target::File(_)) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is no regular file"));
        }
        let path = end_of_links(path.as_ref());
        loop {
            let held = File::options().append(true).create(true).open(&path)?;
            // Any other error is a file system without locks, which must still be usable.
            if let Err(TryLockError::WouldBlock) = held.try_lock() {
                return Err(io::Error::new(io::ErrorKind::ResourceBusy, "another process is using it"));
            }
            // The holder may have replaced it between the opening and the locking.
            if is_at(&held, &path) {
                return Ok(Self { path, held });
            }
        }
    }

    /// Whether nothing was ever written to it.
    pub fn is_empty(&self) -> bool {
        self.held.metadata().is_ok_and(|found| found.len() == 0)
    }

    /// Adds to its end, and waits until that is on the disk.
    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.held.write_all(bytes)?;
        self.held.sync_data()
    }

    /// Replaces it as [`write_atomically`](crate::write_atomically) does, without letting go.
    pub fn replace(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut staged = Staged::new(&self.path)?;
        buffered(&staged.file, write)?;
        let next = staged.file.try_clone()?;
        staged.replace_target()?;
        self.held = next;
        Ok(())
    }
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        if self.is_empty() && is_at(&self.held, &self.path) {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_outlasts_each_rewrite_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state.json");
        drop(LockedFile::acquire(&path).unwrap());
        assert!(!path.exists());

        let mut first = LockedFile::acquire(&path).unwrap();
        for text in ["one", "two"] {
            assert_eq!(LockedFile::acquire(&path).unwrap_err().kind(), io::ErrorKind::ResourceBusy);
            first.replace(|out| out.write_all(text.as_bytes())).unwrap();
        }
        assert!(LockedFile::acquire(&path).is_err());
        drop(first);
        assert!(!LockedFile::acquire(&path).unwrap().is_empty());
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "two");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
