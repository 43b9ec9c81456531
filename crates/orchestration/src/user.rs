//! Someone who wants the surface.

use std::sync::Arc;

use scrooge_codebook::Wish;

use crate::Tier;
use crate::prepared::PreparedEntry;

/// A receiver that the surface is to serve: its [`Wish`] (channel, best phases and best SNR) and its [`Tier`].
///
/// Keep it while the user stays: it remembers what the algorithms derive from its entry. Clones share their data.
///
/// ```
/// use scrooge_orchestration::codebook::Source;
/// use scrooge_orchestration::em_physics::Scene;
/// use scrooge_orchestration::{Tier, User};
///
/// let user = User::new(Source::from(Scene::room()).wish([0.5, 1.0, 0.7])?, Tier::new(2)?);
/// assert_eq!(user.tier().loss_limit_db(), 10.35);
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("UE", "receiver"))]
#[derive(Clone, Debug)]
pub struct User {
    wish: Wish,
    tier: Tier,
    pub(crate) prepared: Arc<PreparedEntry>,
}

impl User {
    /// A user with a wish, which a [`Source`](scrooge_codebook::Source) or a codebook gives for a place.
    pub fn new(wish: Wish, tier: Tier) -> Self {
        Self { prepared: Arc::new(PreparedEntry::new(wish.entry().clone())), wish, tier }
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

    /// Its class of service.
    pub fn tier(&self) -> Tier {
        self.tier
    }

    /// That of its scene, if that has a band.
    pub(crate) fn band_width_hz(&self) -> Option<f64> {
        self.wish.region()?.band_width_hz()
    }
}
