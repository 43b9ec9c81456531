//! Why a figure could not be made.

use std::io;
use std::path::PathBuf;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a figure could not be made or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The values do not fit the plane or the panels that they are to be drawn on.
    #[error("{what} has the shape {found:?}, but must have the shape {expected:?}")]
    #[non_exhaustive]
    Shape {
        /// The array at fault.
        what: &'static str,
        /// The shape that it must have.
        expected: Vec<usize>,
        /// The shape that it has.
        found: Vec<usize>,
    },
    /// A file's extension names no form of a figure.
    #[error("{}: a figure is saved as .svg, .png or .csv; end the name with one of those", path.display())]
    #[non_exhaustive]
    UnknownFormat {
        /// The file that was asked for.
        path: PathBuf,
    },
    /// A file or a folder could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// What a figure is to show could not be computed.
    #[error(transparent)]
    Orchestration(#[from] scrooge_orchestration::Error),
    /// A figure's data could not be put in its format.
    #[error(transparent)]
    Formats(scrooge_formats::Error),
}

impl Error {
    /// Whether an [`Interrupt`](scrooge_em_physics::Interrupt) stopped the work.
    pub fn is_interrupted(&self) -> bool {
        match self {
            Self::Orchestration(error) => error.is_interrupted(),
            Self::Formats(error) => error.is_interrupted(),
            _ => false,
        }
    }
}

/// A file that cannot be written looks the same whichever crate met it.
impl From<scrooge_formats::Error> for Error {
    fn from(error: scrooge_formats::Error) -> Self {
        match error {
            scrooge_formats::Error::Write { path, cause, .. } => Self::Write { path, cause },
            error => Self::Formats(error),
        }
    }
}

impl From<scrooge_em_physics::Error> for Error {
    fn from(error: scrooge_em_physics::Error) -> Self {
        Self::Orchestration(error.into())
    }
}

impl From<scrooge_codebook::Error> for Error {
    fn from(error: scrooge_codebook::Error) -> Self {
        Self::Orchestration(error.into())
    }
}

pub(crate) fn check_shape(what: &'static str, expected: &[usize], found: &[usize]) -> Result<(), Error> {
    if expected == found {
        return Ok(());
    }
    Err(Error::Shape { what, expected: expected.to_vec(), found: found.to_vec() })
}
