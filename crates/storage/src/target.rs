//! What a path to be written really names.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

pub(crate) enum Target {
    /// A regular file, which may not exist yet, at the end of any symbolic links.
    File(PathBuf),
    /// A device or a pipe.
    Stream,
    /// A descriptor that the process has open, as `/dev/stdout` is. Its file belongs to whoever opened it.
    Descriptor(u32),
}

impl Target {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        if let Some(number) = links(path).find_map(|link| descriptor(&link)) {
            return Ok(Self::Descriptor(number));
        }
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => return Ok(Self::Stream),
            // Renaming over a file asks only its folder's permission, so its own is asked for here.
            Ok(found) if found.permissions().readonly() => {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
            }
            Ok(_) => drop(File::options().append(true).open(path)?),
            Err(_) => (),
        }
        Ok(Self::File(end_of_links(path)))
    }
}

/// The path, and all that it leads to. Unlike `fs::canonicalize`, this also finds a file that does not exist yet.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.into()), follow).take(MOST_LINKS)
}

pub(crate) fn end_of_links(path: &Path) -> PathBuf {
    links(path).last().unwrap_or_default()
}

fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    (fs::canonicalize(folder_of(path)).ok()? == fs::canonicalize("/dev/fd").ok()?).then_some(number)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether two paths lead to one file, or would once it is written, however they are spelt.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| {
        let end = end_of_links(path);
        Some(fs::canonicalize(folder_of(&end)).ok()?.join(end.file_name()?))
    };
    resolved(a).is_some_and(|a| Some(a) == resolved(b))
}
