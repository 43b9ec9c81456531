//! Files that belong together, such as a study's, and are replaced together.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::atomic::{buffered, write_atomically};
use crate::staged::Staged;
use crate::target::Target;

/// Files that are all written before any takes its name, so that a folder never holds some of an old set beside
/// some of a new one. Dropping it without [`Self::commit`] changes nothing.
#[derive(Debug, Default)]
pub struct FileSet(Mutex<Vec<Staged>>);

impl FileSet {
    /// Writes a file to the disk, without yet replacing the old one. A device or a pipe is written at once.
    pub fn add(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let Target::File(end) = Target::of(path)? else { return write_atomically(path, write) };
        let staged = Staged::new(&end)?;
        buffered(&staged.file, write)?;
        staged.finish()?;
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(staged);
        Ok(())
    }

    /// Removes the old set, which is the files of the same names and those in `outdated`, and names the new one.
    pub fn commit(self, outdated: impl IntoIterator<Item = PathBuf>) -> io::Result<()> {
        let files = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let is_own = |path: &PathBuf| !path.is_symlink() && matches!(Target::of(path), Ok(Target::File(_)));
        for old in outdated.into_iter().filter(is_own).chain(files.iter().map(|file| file.target.clone())) {
            match fs::remove_file(old) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => (),
            }
        }
        files.into_iter().try_for_each(|mut file| file.take_target_name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_set_stays_whole_until_the_new_one_is() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        let contents = || ["a", "b", "stale"].map(|name| fs::read_to_string(at(name)).unwrap_or_default());
        let written = || {
            let files = FileSet::default();
            ["a", "b"].iter().for_each(|name| files.add(&at(name), |out| out.write_all(b"new")).unwrap());
            files
        };
        ["a", "stale"].iter().for_each(|name| fs::write(at(name), "old").unwrap());
        drop(written());
        assert_eq!(contents(), ["old", "", "old"]);
        written().commit([at("stale")]).unwrap();
        assert_eq!(contents(), ["new", "new", ""]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
