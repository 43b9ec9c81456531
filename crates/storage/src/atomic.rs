//! Writing a file all at once or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::staged::Staged;
use crate::target::Target;

/// Writes a file through a temporary one, which takes its name only when `write` has succeeded and the data is
/// on the disk. If anything fails or the process ends, the old file stays whole.
///
/// A symbolic link is followed, and a read-only file is refused. A device, a pipe or an open descriptor such as
/// `/dev/stdout` is written in place, after what it holds.
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let path = path.as_ref();
    match Target::of(path)? {
        Target::File(end) => {
            let mut staged = Staged::new(&end)?;
            buffered(&staged.file, write)?;
            staged.replace_target()
        }
        Target::Stream => buffered(&File::options().write(true).open(path)?, write),
        Target::Descriptor(number) => buffered(&open_descriptor(number, path)?, write),
    }
}

/// Fails as [`write_atomically`] would, but changes nothing: for a check before long work.
pub fn check_writable(path: impl AsRef<Path>) -> io::Result<()> {
    match Target::of(path.as_ref())? {
        Target::File(end) => Staged::new(&end).map(drop),
        Target::Stream | Target::Descriptor(_) => Ok(()),
    }
}

pub(crate) fn buffered(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    out.flush()
}

fn open_descriptor(number: u32, path: &Path) -> io::Result<File> {
    // A duplicate shares its position in the file, so what is printed afterwards follows and does not overwrite.
    #[cfg(unix)]
    match number {
        1 => return Ok(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?.into()),
        2 => return Ok(std::os::fd::AsFd::as_fd(&io::stderr()).try_clone_to_owned()?.into()),
        _ => (),
    }
    File::options().append(true).open(path)
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    fn write(path: impl AsRef<Path>, text: &str) -> io::Result<()> {
        write_atomically(path, |out| out.write_all(text.as_bytes()))
    }

    #[test]
    fn an_open_descriptor_is_added_to() {
        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("log");
        fs::write(&log, "old ").unwrap();
        let open = File::options().append(true).open(&log).unwrap();
        write(format!("/dev/fd/{}", open.as_raw_fd()), "new").unwrap();
        assert_eq!(fs::read_to_string(log).unwrap(), "old new");
    }

    #[test]
    fn permissions_are_kept_and_respected() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("x".repeat(255));
        write(&path, "first").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        write(&path, "second").unwrap();
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
        fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).unwrap();
        assert!(check_writable(&path).is_err());
        assert!(write(&path, "third").unwrap_err().to_string().contains("read-only"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "second");
    }

    #[test]
    fn writers_of_one_file_all_succeed_and_never_mix() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shared");
        std::thread::scope(|scope| {
            for letter in ["a", "b", "c"] {
                let path = &path;
                scope.spawn(move || (0..10).for_each(|_| write(path, &letter.repeat(100_000)).unwrap()));
            }
        });
        let bytes = fs::read(&path).unwrap();
        assert!(bytes.len() == 100_000 && bytes.iter().all(|&byte| byte == bytes[0]));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
