//! What can go wrong.

use crate::Point;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a scene was refused or a field could not be found.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    /// A setting is out of range. `key` is its path in a scene file, such as `panel[0].rows`.
    #[error("{key} {problem}")]
    #[non_exhaustive]
    Invalid { key: String, problem: String },

    #[error(
        "coupling.strength is too large: the neighbours' weights on panel {panel} add up to {sum:.3}, so the \
         coupling does not contract; use a strength under {largest:.4}"
    )]
    #[non_exhaustive]
    NoContraction { panel: usize, sum: f64, largest: f64 },

    #[error(
        "the coupling did not converge: the residual is {residual:.1e} after {sweeps} sweeps; weaken the coupling, \
         or from Rust allow more sweeps"
    )]
    #[non_exhaustive]
    NotConverged { sweeps: usize, residual: f64 },

    #[error(
        "transmitter.position lights no element: it is behind every panel, or in its plane; move it, or turn a \
         panel's `facing` toward it. If it is in front of one, its beam misses: check transmitter.direction"
    )]
    #[non_exhaustive]
    Unlit,

    #[error("{what}: expected {expected} values, found {found}")]
    #[non_exhaustive]
    Length { what: &'static str, expected: usize, found: usize },

    #[error("{what}: value {index} is not a finite number")]
    #[non_exhaustive]
    NotFinite { what: &'static str, index: usize },

    #[error("the point {point:?} is not finite, or too far away for its phase to be known")]
    #[non_exhaustive]
    BadPoint { point: Point },

    #[error(
        "the point {point:?} is on element {element}, where the field is infinite; move it off the panel"
    )]
    #[non_exhaustive]
    OnElement { point: Point, element: usize },

    #[error("the point {point:?} is on the transmitter, where the line of sight is infinite; move it away")]
    #[non_exhaustive]
    OnTransmitter { point: Point },

    #[error("the point {point:?} is outside the room, which runs from the origin to {size:?} m")]
    #[non_exhaustive]
    OutsideRoom { point: Point, size: Point },

    #[error("this surface cannot switch elements off (elements.can_switch_off is false)")]
    NoOff,

    #[error("{count} {what} are more than the limit of {limit}")]
    #[non_exhaustive]
    TooMany { what: &'static str, count: u128, limit: usize },

    #[error("{what} was made for another scene or codebook; make it anew for this one")]
    #[non_exhaustive]
    OtherSurface { what: &'static str },

    #[error("interrupted")]
    Interrupted,
}

impl From<scrooge_kernels::Error> for Error {
    fn from(error: scrooge_kernels::Error) -> Self {
        use scrooge_kernels::Error as Check;
        match error {
            Check::Invalid { key, problem } => Self::Invalid { key, problem },
            Check::Length { what, expected, found } => Self::Length { what, expected, found },
            Check::NotFinite { what, index } => Self::NotFinite { what, index },
            Check::TooMany { what, count, limit } => Self::TooMany { what, count, limit },
            Check::Interrupted => Self::Interrupted,
        }
    }
}

impl From<scrooge_geometry::Error> for Error {
    fn from(error: scrooge_geometry::Error) -> Self {
        match error {
            scrooge_geometry::Error::Invalid { key, problem, .. } => Self::Invalid { key, problem },
            error if error.is_interrupted() => Self::Interrupted,
            error => Self::invalid("building", format!("cannot be traced: {error}")),
        }
    }
}

impl Error {
    /// An [`Error::Invalid`] that reads "`key` `problem`".
    pub fn invalid(key: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Invalid { key: key.into(), problem: problem.into() }
    }

    /// An [`Error::OtherSurface`], for `what` such as "a user".
    pub fn other_surface(what: &'static str) -> Self {
        Self::OtherSurface { what }
    }

    /// Whether an [`Interrupt`](crate::Interrupt) stopped the work.
    pub fn is_interrupted(&self) -> bool {
        matches!(self, Self::Interrupted)
    }

    /// The key of the scene file that is at fault, if one is.
    pub fn key(&self) -> Option<&str> {
        match self {
            Self::Invalid { key, .. } => Some(key),
            Self::NoContraction { .. } => Some("coupling.strength"),
            Self::Unlit => Some("transmitter.position"),
            _ => None,
        }
    }
}
