//! Why the server could not start, or a request was refused.

use std::io;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a scene cannot be served.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The port is taken, or forbidden.
    #[error("cannot listen on port {port}: {cause}; port 0 takes a free one")]
    #[non_exhaustive]
    Listen {
        /// The port that was asked for.
        port: u16,
        /// What the system said.
        cause: io::Error,
    },
    /// The system would not give what the server needs.
    #[error("cannot {action}: {cause}")]
    #[non_exhaustive]
    System {
        /// What was tried.
        action: &'static str,
        /// What the system said.
        cause: io::Error,
    },
    /// One user cannot be served.
    #[error("user {name:?}: {cause}")]
    #[non_exhaustive]
    User {
        /// Its name.
        name: String,
        /// Why not.
        cause: Box<scrooge_orchestration::Error>,
    },
    /// The scene or a setting was refused.
    #[error(transparent)]
    Orchestration(#[from] scrooge_orchestration::Error),
    /// A file was refused, or could not be made.
    #[error(transparent)]
    Formats(#[from] scrooge_formats::Error),
    /// A picture could not be drawn.
    #[error(transparent)]
    Figures(#[from] scrooge_figures::Error),
}

impl Error {
    pub(crate) fn invalid(key: impl Into<String>, problem: impl Into<String>) -> Self {
        scrooge_em_physics::Error::invalid(key, problem).into()
    }

    pub(crate) fn system(action: &'static str) -> impl Fn(io::Error) -> Self {
        move |cause| Self::System { action, cause }
    }

    /// Whether an [`Interrupt`](scrooge_em_physics::Interrupt) stopped the work.
    pub fn is_interrupted(&self) -> bool {
        match self {
            Self::User { cause, .. } => cause.is_interrupted(),
            Self::Orchestration(error) => error.is_interrupted(),
            Self::Formats(error) => error.is_interrupted(),
            Self::Figures(error) => error.is_interrupted(),
            Self::Listen { .. } | Self::System { .. } => false,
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
