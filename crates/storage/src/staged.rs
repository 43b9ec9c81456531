//! A file that is being written, and has not yet taken its name.
//!
//! On Linux it has no name at all until it is complete, so a killed process leaves nothing behind. Elsewhere, and for
//! the instant before the rename, it has one fixed hidden name beside its target, which the next write clears away.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::target::folder_of;

#[derive(Debug)]
pub(crate) struct Staged {
    /// Locked from the start, which tells a live writer's file from one that a killed writer left.
    pub file: File,
    pub target: PathBuf,
    hidden: PathBuf,
    has_name: bool,
}

impl Staged {
    pub(crate) fn new(target: &Path) -> io::Result<Self> {
        let name = target.file_name().ok_or(io::ErrorKind::InvalidFilename)?;
        // A checksum, since the name itself may be as long as names can be.
        let hidden = format!(".scrooge-{:08x}.partial", crc32fast::hash(name.as_encoded_bytes()));
        let hidden = target.with_file_name(hidden);
        let (file, has_name) = match unnamed::create(folder_of(target)) {
            Some(file) => (file, false),
            None => (take_name(&hidden, || File::create_new(&hidden))?, true),
        };
        lock_if_possible(&file)?;
        Ok(Self { file, target: target.into(), hidden, has_name })
    }

    /// Gives it its name once its data is on the disk.
    pub(crate) fn replace_target(&mut self) -> io::Result<()> {
        self.finish()?;
        self.take_target_name()
    }

    /// Puts its data on the disk, with the permissions of the file that it is to replace.
    pub(crate) fn finish(&self) -> io::Result<()> {
        if let Ok(old) = fs::metadata(&self.target) {
            self.file.set_permissions(old.permissions())?;
            // Only a privileged process may give a file away; any other keeps the new one.
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                let _ = fchown(&self.file, Some(old.uid()), Some(old.gid()));
            }
        }
        self.file.sync_all()
    }

    pub(crate) fn take_target_name(&mut self) -> io::Result<()> {
        if !self.has_name {
            take_name(&self.hidden, || unnamed::link(&self.file, &self.hidden))?;
            self.has_name = true;
        }
        fs::rename(&self.hidden, &self.target)?;
        self.has_name = false;
        // The rename must survive a power cut too. Not every system can open or flush a folder.
        let _ = File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if self.has_name {
            let _ = fs::remove_file(&self.hidden);
        }
    }
}

/// Runs `create`, which makes `hidden`, after any other writer of the same target has finished or died.
fn take_name<T>(hidden: &Path, create: impl Fn() -> io::Result<T>) -> io::Result<T> {
    loop {
        match create() {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => (),
            done => return done,
        }
        match File::open(hidden) {
            Ok(other) => {
                lock_if_possible(&other)?;
                if is_at(&other, hidden) {
                    fs::remove_file(hidden)?;
                }
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound && !hidden.is_symlink() => (),
            Err(error) => return Err(error),
        }
    }
}

/// Some network file systems have no locks, and must still be written to.
fn lock_if_possible(file: &File) -> io::Result<()> {
    file.lock().or_else(|error| if error.kind() == io::ErrorKind::Interrupted { Err(error) } else { Ok(()) })
}

/// Whether `path` still names this open file.
#[cfg(unix)]
pub(crate) fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |found: fs::Metadata| (found.dev(), found.ino());
    fs::metadata(path).map(identity).is_ok_and(|named| file.metadata().map(identity).ok() == Some(named))
}

#[cfg(not(unix))]
pub(crate) fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn in_proc(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// `None` where the file system has no such files, or where one could not be given a name later.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&in_proc(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, in_proc(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_killed_writer_left_is_cleared_by_the_next() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("state.json");
        let hidden = Staged::new(&target).unwrap().hidden.clone();
        fs::write(hidden, "half").unwrap();
        Staged::new(&target).unwrap().replace_target().unwrap();
        let names: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|f| f.unwrap().file_name()).collect();
        assert_eq!(names, ["state.json"]);
    }
}
