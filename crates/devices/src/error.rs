//! What can go wrong.

use std::io;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a panel was not set, or a meter not read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("{address:?} is no device: {problem}")]
    #[non_exhaustive]
    Address { address: String, problem: String },
    /// The panel cannot take the configuration. Nothing was sent.
    #[error(transparent)]
    Unfit(#[from] scrooge_formats::Error),
    /// What the panel now shows is not known.
    #[error("the panel at {address} did not acknowledge in {attempts} attempts: {cause}")]
    #[non_exhaustive]
    Unacknowledged { address: String, attempts: usize, cause: io::Error },
    #[error("the meter `{command}` {problem}")]
    #[non_exhaustive]
    Meter { command: String, problem: String },
}
