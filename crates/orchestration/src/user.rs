//! Someone who wants the surface.

use std::sync::Arc;

use scrooge_codebook::Wish;

use crate::Tier;
use crate::ballot::Ballot;

/// A wish with a tier. Keep it while the user stays: it remembers what the algorithms derive from its entry.
#[derive(Clone, Debug)]
pub struct User {
    wish: Wish,
    tier: Tier,
    pub(crate) ballot: Arc<Ballot>,
}

impl User {
    /// A user with a wish.
    pub fn new(wish: Wish, tier: Tier) -> Self {
        Self { ballot: Arc::new(Ballot::new(wish.entry().clone())), wish, tier }
    }

    /// Another user at the same place, who shares what this one remembers.
    #[must_use]
    pub fn with_tier(&self, tier: Tier) -> Self {
        Self { tier, ..self.clone() }
    }

    /// Its entry, channel and optimum.
    pub fn wish(&self) -> &Wish {
        &self.wish
    }

    /// Its tier.
    pub fn tier(&self) -> Tier {
        self.tier
    }
}
