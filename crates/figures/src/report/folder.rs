//! A study's folder, whose files are replaced all together.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use scrooge_storage::{FileSet, check_writable};

use super::{Exhibit, make_folder};
use crate::draw::Page;
use crate::{Error, Figure};

const REPORT: &str = "report.html";

/// Makes the folder if need be, and fails as [`write_study`](super::write_study) would if it cannot be written: for
/// a check before the study runs.
///
/// # Errors
/// If the folder cannot be made or written, or holds a study that is read-only.
pub fn check_study_folder(folder: impl AsRef<Path>) -> Result<(), Error> {
    let folder = folder.as_ref();
    make_folder(folder)?;
    let mut paths = linked_files(folder).into_iter().chain([folder.join(REPORT)]);
    paths.try_for_each(|path| check_writable(&path).map_err(|cause| Error::Write { path, cause }))
}

/// A study that is being written. The folder keeps any earlier one until [`Self::commit`].
pub(super) struct StudyFolder<'a> {
    pub path: &'a Path,
    pub files: FileSet,
}

impl<'a> StudyFolder<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Error> {
        make_folder(path).map(|()| Self { path, files: FileSet::default() })
    }

    /// Each figure in every form, on all threads.
    pub fn add_exhibits(&self, exhibits: &[&Exhibit]) -> Result<(), Error> {
        exhibits.par_iter().try_for_each(|Exhibit { stem, figure, .. }| {
            self.add(&format!("{stem}.svg"), |out| out.write_all(figure.to_svg().as_bytes()))?;
            self.add(&format!("{stem}.png"), |out| out.write_all(&figure.to_png()))?;
            self.add(&format!("{stem}.csv"), |out| figure.write_csv(out))
        })
    }

    pub fn add_report(&self, page: &Page) -> Result<(), Error> {
        self.add(REPORT, |out| out.write_all(page.html().as_bytes()))
    }

    fn add(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let path = self.path.join(name);
        self.files.add(&path, write).map_err(|cause| Error::Write { path, cause })
    }

    /// Puts what was added in the earlier study's place, whose other figures go too.
    pub fn commit(self) -> Result<(), Error> {
        let outdated = [self.path.join(REPORT)].into_iter().chain(linked_files(self.path));
        self.files.commit(outdated).map_err(|cause| Error::Write { path: self.path.into(), cause })
    }
}

/// The figures and tables in a folder that its report links to, if the report is one of ours.
fn linked_files(folder: &Path) -> Vec<PathBuf> {
    let report = fs::read_to_string(folder.join(REPORT)).unwrap_or_default();
    if !report.contains("<title>SCROOGE study") {
        return Vec::new();
    }
    let is_plain = |stem: &str| stem.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-');
    let is_ours = |name: &&str| {
        name.split_once('.').is_some_and(|(stem, kind)| is_plain(stem) && Figure::EXTENSIONS.contains(&kind))
    };
    let targets = report.split("<a href=\"").skip(1).filter_map(|rest| rest.split('"').next());
    targets.filter(is_ours).map(|name| folder.join(name)).collect()
}
