//! What comes of an allocator's answer.

use scrooge_em_physics::{Configuration, Solution, Surface, decibels};
use serde::Serialize;

use crate::decibels::SPARE_DB;
use crate::{Result, User};

/// What one user gets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Service {
    /// Its SNR under the common configuration, in dB.
    pub snr_db: f64,
    /// How far that is under what the best continuous phases would give it alone, in dB: equation (26).
    pub loss_db: f64,
    /// The largest loss that its tier accepts, in dB.
    pub loss_limit_db: f64,
    /// In a building, how far its SNR is above that with no panel, in dB: see [`scrooge_em_physics::gain_db`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain_db: Option<f64>,
}

impl Service {
    /// Whether the loss is within the tier's limit.
    pub fn is_within_limit(&self) -> bool {
        self.loss_db <= self.loss_limit_db
    }

    /// Within the limit by more than rounding could explain, so that it can be promised.
    pub(crate) fn is_verified(&self) -> bool {
        self.loss_db <= self.loss_limit_db - SPARE_DB / 2.0
    }

    pub(crate) fn of(users: &[User], solution: &Solution) -> Result<Vec<Self>> {
        let fields = solution.fields(users.iter().map(|user| user.wish().channel()))?;
        let service = |(user, field): (&User, _)| {
            let snr_db = decibels(field);
            let gain_db =
                user.wish().unaided_snr_db().map(|unaided| scrooge_em_physics::gain_db(snr_db, unaided));
            Self {
                snr_db,
                gain_db,
                loss_db: user.wish().loss_db(snr_db),
                loss_limit_db: user.tier().loss_limit_db(),
            }
        };
        Ok(users.iter().zip(fields).map(service).collect())
    }
}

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
        Self::of_services(surface, Service::of(users, &surface.solve(&configuration)?)?, configuration)
    }

    pub(crate) fn of_services(
        surface: &Surface,
        users: Vec<Service>,
        configuration: Configuration,
    ) -> Result<Self> {
        Ok(Self { users, watts: surface.watts(&configuration)?, configuration, quiet_depth_db: Vec::new() })
    }
}
