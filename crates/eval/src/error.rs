//! What can go wrong.

use std::ops::Range;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a study could not be run, read or merged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    /// A setting was refused, or a crate underneath failed.
    #[error(transparent)]
    Orchestration(#[from] scrooge_orchestration::Error),

    #[error("the method {method:?} failed in realisation {realisation}: {cause}")]
    #[non_exhaustive]
    Method { method: String, realisation: usize, cause: scrooge_orchestration::Error },

    #[error("there are no shards to merge")]
    NoShards,

    #[error("realisations {} to {} are missing; run the shards that hold them", range.start, range.end - 1)]
    #[non_exhaustive]
    Missing { range: Range<usize> },

    #[error("realisations {} to {} are there twice; give each shard once", range.start, range.end - 1)]
    #[non_exhaustive]
    Doubled { range: Range<usize> },

    /// `shard` is its place among those given, counted from 0.
    #[error(
        "shard {shard} of those given, counted from 0, is from another study than the first: they differ in {difference}"
    )]
    #[non_exhaustive]
    OtherStudy { shard: usize, difference: &'static str },

    #[error("these are not a study's results: {problem}")]
    #[non_exhaustive]
    BadResults { problem: String },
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

impl From<scrooge_kernels::Error> for Error {
    fn from(error: scrooge_kernels::Error) -> Self {
        scrooge_em_physics::Error::from(error).into()
    }
}

impl Error {
    pub(crate) fn invalid(key: impl Into<String>, problem: impl Into<String>) -> Self {
        scrooge_em_physics::Error::invalid(key, problem).into()
    }

    /// Whether an [`Interrupt`](scrooge_em_physics::Interrupt) stopped the work.
    pub fn is_interrupted(&self) -> bool {
        matches!(self, Self::Orchestration(error) if error.is_interrupted())
    }

    /// The key of the scene file that is at fault, if one is.
    pub fn key(&self) -> Option<&str> {
        match self {
            Self::Orchestration(error) => error.key(),
            _ => None,
        }
    }
}
