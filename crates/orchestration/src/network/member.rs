//! A user who is served.

use scrooge_codebook::Place;
use scrooge_em_physics::Point;
use scrooge_kernels::vector::distance;

use crate::{Excess, Orchestrator, Result, User};

/// A user in a [`Network`](crate::Network).
#[derive(Clone, Debug)]
pub struct Member {
    pub(super) name: String,
    pub(super) place: Place,
    pub(super) user: User,
    /// Its weight in the last joint decision.
    pub(super) weight: Option<f64>,
}

impl Member {
    /// The name that it joined under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it last said that it is. The [ball](scrooge_codebook::Wish::region) in which it is served may have
    /// another centre, since a move within the ball leaves it where it is.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Its wish and tier.
    pub fn user(&self) -> &User {
        &self.user
    }

    /// The same member at a place within its ball, or `None` if the place is outside it.
    pub(super) fn within_ball(&self, orchestrator: &Orchestrator, place: Place) -> Result<Option<Self>> {
        let Some(region) = self.user.wish().region().filter(|region| region.radius() > 0.0) else {
            return Ok(None);
        };
        let is_inside = |position: Point| distance(position, region.center()) <= region.radius();
        if matches!(place, Place::Position(position) if !is_inside(position)) {
            return Ok(None);
        }
        let wish = orchestrator.source().wish(place)?;
        if !wish.position().is_some_and(is_inside) {
            return Ok(None);
        }
        let user = User::new(wish.with_region(region.clone())?, self.user.tier());
        Ok(Some(Self { place, user, ..self.clone() }))
    }
}

pub(super) fn users(members: &[Member]) -> Vec<User> {
    members.iter().map(|member| member.user.clone()).collect()
}

pub(super) fn named(over_limit: Vec<Excess>, members: &[Member]) -> Vec<Excess> {
    over_limit.into_iter().map(|one| Excess { name: Some(members[one.user].name.clone()), ..one }).collect()
}
