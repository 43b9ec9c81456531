//! The answer to an event.

use crate::{Examination, Excess, Refusal};

/// What an event did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reply {
    /// Why a join or a move was not served, or `None` if it was.
    pub refusal: Option<Refusal>,
    /// After [`Refusal::QuietZone`], which of the zones it was, counted from 0.
    pub quiet_zone: Option<usize>,
    /// Algorithm 3's figures, if that decided.
    pub examination: Option<Examination>,
    /// Who would have been over their limit after a refusal; otherwise who is, as may happen with a vote.
    pub over_limit: Vec<Excess>,
    /// The elements that must be rewritten.
    pub changed: Vec<usize>,
    /// The names of the members that a join [pre-empted](crate::Network::with_preemption).
    pub dropped: Vec<String>,
    pub(super) reason: String,
}

impl Reply {
    /// Whether the user is served; true after a departure.
    pub fn is_admitted(&self) -> bool {
        self.refusal.is_none()
    }

    /// Why, or why not, in words that may change between releases.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}
