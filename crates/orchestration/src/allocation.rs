//! What comes of an allocator's answer.

use scrooge_em_physics::{Configuration, Solution, Surface, decibels};
use serde::Serialize;

use crate::joint::SPARE_DB;
use crate::{Result, User};

/// What one user gets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Service {
    /// Its SNR under the common configuration.
    pub snr_db: f64,
    /// How far that is under its own continuous optimum.
    pub loss_db: f64,
    /// The largest loss that its tier accepts.
    pub loss_limit_db: f64,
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
            Self { snr_db, loss_db: user.wish().loss_db(snr_db), loss_limit_db: user.tier().loss_limit_db() }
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
    /// What the panels draw, if the scene has a power model.
    pub watts: Option<f64>,
    /// For each quiet zone, how much less mean power it gets than without, on points that the optimiser never
    /// saw. An [`Orchestrator`](crate::Orchestrator) fills it in.
    pub quiet_depth_db: Vec<f64>,
}

impl Allocation {
    pub(crate) fn new(surface: &Surface, users: &[User], configuration: Configuration) -> Result<Self> {
        let users = Service::of(users, &surface.solve(&configuration)?)?;
        Ok(Self { users, watts: surface.watts(&configuration)?, configuration, quiet_depth_db: Vec::new() })
    }
}
