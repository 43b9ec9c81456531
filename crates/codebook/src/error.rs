//! What can go wrong.

use std::path::PathBuf;

use scrooge_em_physics::Point;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an entry could not be made, found or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    /// A scene, setting, point or array was refused.
    #[error(transparent)]
    Physics(#[from] scrooge_em_physics::Error),

    #[error(
        "no lit element can see the point {point:?}; move it in front of a panel that the transmitter lights"
    )]
    #[non_exhaustive]
    Unseen { point: Point },

    #[error(
        "row {row} of the channel matrix is all zeros, dead elements aside, so nothing reaches it and no user can stand there"
    )]
    #[non_exhaustive]
    EmptyChannel { row: usize },

    #[error("there are no locations to compile; give [locations] in the scene, or a list of points")]
    NoLocations,

    #[error("there is no entry {index}: the codebook has {entries}, counted from 0")]
    #[non_exhaustive]
    NoSuchEntry { index: usize, entries: usize },

    #[error(
        "this codebook was compiled from channels and has no geometry; give entries in place of positions"
    )]
    NoGeometry,

    #[error("a scene has no entries; give a position, or compile a codebook")]
    NoEntries,

    #[error("{file} is not a SCROOGE codebook; if it is a scene, compile it first")]
    #[non_exhaustive]
    NotACodebook { file: String },

    #[error("{file} is cut short: it has {found} bytes of at least {expected}; copy or compile it again")]
    #[non_exhaustive]
    Truncated { file: String, expected: u64, found: u64 },

    #[error("{file} is damaged: {problem}; copy or compile it again")]
    #[non_exhaustive]
    Damaged { file: String, problem: String },

    #[error(
        "{file} is newer than this program: its format is version {found}, and {supported} is known; upgrade SCROOGE"
    )]
    #[non_exhaustive]
    Newer { file: String, found: u32, supported: u32 },

    #[error(
        "{file} was written by SCROOGE {version} and is not understood here ({problem}); upgrade SCROOGE"
    )]
    #[non_exhaustive]
    NotUnderstood { file: String, version: String, problem: String },

    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io { path: PathBuf, cause: std::io::Error },
}

impl From<scrooge_kernels::Error> for Error {
    fn from(error: scrooge_kernels::Error) -> Self {
        scrooge_em_physics::Error::from(error).into()
    }
}

impl Error {
    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Self {
        |cause| Self::Io { path: path.into(), cause }
    }

    /// Whether an [`Interrupt`](scrooge_em_physics::Interrupt) stopped the work.
    pub fn is_interrupted(&self) -> bool {
        matches!(self, Self::Physics(error) if error.is_interrupted())
    }

    /// The key of the scene file that is at fault, if one is.
    pub fn key(&self) -> Option<&str> {
        match self {
            Self::Physics(error) => error.key(),
            _ => None,
        }
    }
}
