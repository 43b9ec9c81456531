//! Writing a file all at once or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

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
    let mut file = AtomicWriteFile::open(end_of_links(path))?;
    buffered(&mut file)?;
    file.commit()
}

/// Unlike `fs::canonicalize`, this also finds a file that does not exist yet.
fn end_of_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.into()), follow).take(MOST_LINKS).last().unwrap_or_default()
}
