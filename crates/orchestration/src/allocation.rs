//! What comes of an allocator's answer.

use scrooge_em_physics::{Configuration, Surface};

use crate::{Result, Service, User};

/// A configuration and what it gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Allocation {
    /// What each element is told.
    pub configuration: Configuration,
    /// What each user gets, in the users' order.
    pub users: Vec<Service>,
    /// What the panels draw, if the scene has a power model: equation (15).
    pub watts: Option<f64>,
    /// For each quiet zone, its null depth: how many dB less mean power it gets than without nulling, on points that
    /// the search never saw. It is 0 for a zone that the panels do not reach at all. An
    /// [`Orchestrator`](crate::Orchestrator) fills it in when it allocates.
    pub quiet_depth_db: Vec<f64>,
}

impl Allocation {
    pub(crate) fn new(surface: &Surface, users: &[User], configuration: Configuration) -> Result<Self> {
        Self::of_services(surface, Service::of(surface, users, (&configuration).into())?, configuration)
    }

    pub(crate) fn of_services(
        surface: &Surface,
        users: Vec<Service>,
        configuration: Configuration,
    ) -> Result<Self> {
        Ok(Self { users, watts: surface.watts(&configuration)?, configuration, quiet_depth_db: Vec::new() })
    }
}
