//! What can go wrong.

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why readings could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One reading is unusable.
    #[error("reading {index} (from 0): {problem}")]
    #[non_exhaustive]
    Reading {
        /// Its place in the log, from 0.
        index: usize,
        /// What is wrong with it.
        problem: String,
    },
    /// The log as a whole cannot answer the question.
    #[error("{problem}")]
    #[non_exhaustive]
    Log {
        /// What it lacks.
        problem: String,
    },
    /// A scene or an option was refused, or the work was interrupted.
    #[error(transparent)]
    Physics(#[from] scrooge_em_physics::Error),
}

impl Error {
    pub(crate) fn reading(index: usize, problem: impl ToString) -> Self {
        Self::Reading { index, problem: problem.to_string() }
    }

    pub(crate) fn log(problem: impl Into<String>) -> Self {
        Self::Log { problem: problem.into() }
    }

    /// Whether an [`Interrupt`](scrooge_em_physics::Interrupt) stopped the work.
    pub fn is_interrupted(&self) -> bool {
        matches!(self, Self::Physics(error) if error.is_interrupted())
    }
}

impl From<scrooge_kernels::Error> for Error {
    fn from(error: scrooge_kernels::Error) -> Self {
        Self::Physics(error.into())
    }
}
