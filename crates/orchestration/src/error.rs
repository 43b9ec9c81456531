//! What can go wrong.

use scrooge_em_physics::Point;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why nothing could be allocated or decided. A candidate who is refused is no error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    /// A setting, point or array was refused, or the coupling could not be solved.
    #[error(transparent)]
    Physics(#[from] scrooge_em_physics::Error),

    /// A user's entry could not be made or read.
    #[error(transparent)]
    Codebook(scrooge_codebook::Error),

    #[error("there are no users; give at least one")]
    NoUsers,

    #[error("there is no tier {tier}: tiers run from 1 to {tiers}")]
    #[non_exhaustive]
    NoSuchTier { tier: usize, tiers: usize },

    #[error("there is no method {name:?}: choose baseline, influence or joint")]
    #[non_exhaustive]
    NoSuchMethod { name: String },

    #[error("{what} needs the joint method; a vote knows only Algorithm 2's switch-off")]
    #[non_exhaustive]
    NeedsJoint { what: &'static str },

    #[error(
        "the quiet zone of radius {radius} m at {center:?} holds the user at {position:?}; move or shrink it"
    )]
    #[non_exhaustive]
    ZoneHoldsUser { center: Point, radius: f64, position: Point },

    #[error("the quiet zones are too large to handle: {problem}; use smaller or fewer zones")]
    #[non_exhaustive]
    ZonesTooLarge { problem: String },

    #[error("no user is named {name:?}")]
    #[non_exhaustive]
    UnknownUser { name: String },

    #[error("{name:?} has joined already; move that user, or let it leave first")]
    #[non_exhaustive]
    AlreadyJoined { name: String },

    #[error("the saved network cannot be restored: {problem}")]
    #[non_exhaustive]
    BadState { problem: String },

    /// An allocator from elsewhere failed.
    #[error(transparent)]
    Allocator(Box<dyn std::error::Error + Send + Sync>),
}

/// A physics error looks the same whichever crate met it.
impl From<scrooge_codebook::Error> for Error {
    fn from(error: scrooge_codebook::Error) -> Self {
        match error {
            scrooge_codebook::Error::Physics(error) => Self::Physics(error),
            error => Self::Codebook(error),
        }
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

    pub(crate) fn rate_needs_band() -> Self {
        Self::invalid("tiers.min_rate_mbps", "needs the width of the band: give the scene band.width_hz")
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
