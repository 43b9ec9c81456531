//! What a check refuses. `scrooge-em-physics` has a public twin of each variant, which users see.

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("{key} {problem}")]
    Invalid { key: String, problem: String },
    #[error("{what}: expected {expected} values, found {found}")]
    Length { what: &'static str, expected: usize, found: usize },
    #[error("{what}: value {index} is not a finite number")]
    NotFinite { what: &'static str, index: usize },
    #[error("{count} {what} are more than the limit of {limit}")]
    TooMany { what: &'static str, count: u128, limit: usize },
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    pub fn invalid(key: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Invalid { key: key.into(), problem: problem.into() }
    }
}
