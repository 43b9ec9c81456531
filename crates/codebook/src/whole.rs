//! Writing a file all at once or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;

/// Writes a file through a temporary one, which takes its name only when `write` has succeeded and the data is
/// on the disk. If anything fails or the process ends, the old file stays whole.
///
/// A symbolic link is followed, and a device or pipe is written in place.
pub fn write_whole(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let path = path.as_ref();
    let buffered = |file: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out)?;
        out.flush()
    };
    if fs::metadata(path).is_ok_and(|target| !target.is_file()) {
        return buffered(&mut File::options().write(true).open(path)?);
    }
    let mut file = AtomicWriteFile::open(fs::canonicalize(path).as_deref().unwrap_or(path))?;
    buffered(&mut file)?;
    file.commit()
}
