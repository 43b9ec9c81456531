//! What an allocator is asked, and what comes of its answer.

use std::sync::Arc;

use scrooge_codebook::Wish;
use scrooge_em_physics::internal::check;
use scrooge_em_physics::{Bits, Configuration, Solution, States, Surface, decibels};
use serde::{Deserialize, Serialize};

use crate::ballot::Ballot;
use crate::joint::SPARE_DB;
use crate::{Energy, Error, QuietZones, Result, Tier};

/// Anything that merges users' wishes into one configuration.
///
/// A function or closure from `&Request` to `Result<Configuration>` is one too. An allocator that cannot honour
/// a request's [`energy`](Request::energy) or [`quiet_zones`](Request::quiet_zones) returns an error.
pub trait Allocator: Send + Sync {
    /// A configuration of the request's [`states`](Request::states).
    fn allocate(&self, request: &Request<'_>) -> Result<Configuration>;
}

impl<F: Fn(&Request<'_>) -> Result<Configuration> + Send + Sync> Allocator for F {
    fn allocate(&self, request: &Request<'_>) -> Result<Configuration> {
        self(request)
    }
}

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

/// Users who are to share a surface, checked against it.
#[derive(Clone, Debug)]
pub struct Request<'a> {
    surface: &'a Surface,
    users: &'a [User],
    states: States,
    energy: Energy,
    quiet_zones: Option<&'a QuietZones>,
}

impl<'a> Request<'a> {
    /// With every element on and no quiet zone. A surface with measured states needs no depth.
    pub fn new(surface: &'a Surface, users: &'a [User], bits: impl Into<Option<Bits>>) -> Result<Self> {
        if users.is_empty() {
            return Err(Error::NoUsers);
        }
        for user in users {
            check::length("a user's entry", surface.element_count(), user.wish.entry().element_count())?;
        }
        Ok(Self {
            surface,
            users,
            states: surface.states(bits.into())?,
            energy: Energy::default(),
            quiet_zones: None,
        })
    }

    /// Asks for elements to be switched off.
    pub fn with_energy(self, energy: Energy) -> Result<Self> {
        energy.check_for(self.surface)?;
        Ok(Self { energy, ..self })
    }

    /// Asks for zones to be kept quiet. None may hold a user.
    pub fn with_quiet_zones(self, zones: &'a QuietZones) -> Result<Self> {
        zones.check_for(self.surface, self.users)?;
        Ok(Self { quiet_zones: Some(zones), ..self })
    }

    /// The surface that is shared.
    pub fn surface(&self) -> &'a Surface {
        self.surface
    }

    /// At least one.
    pub fn users(&self) -> &'a [User] {
        self.users
    }

    /// What each element can be set to.
    pub fn states(&self) -> &States {
        &self.states
    }

    /// What is to be switched off.
    pub fn energy(&self) -> Energy {
        self.energy
    }

    /// What is to be kept quiet.
    pub fn quiet_zones(&self) -> Option<&'a QuietZones> {
        self.quiet_zones
    }

    /// What each user gets from a configuration, with its coupling solved.
    pub fn assess(&self, configuration: Configuration) -> Result<Allocation> {
        Allocation::new(self.surface, self.users, configuration)
    }

    pub(crate) fn payments(&self) -> Vec<f64> {
        self.users.iter().map(|user| user.tier.payment()).collect()
    }

    pub(crate) fn ballots(&self) -> Vec<&'a Ballot> {
        self.users.iter().map(|user| &*user.ballot).collect()
    }
}

/// What one user gets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
        let fields = solution.fields(users.iter().map(|user| user.wish.channel()))?;
        let service = |(user, field): (&User, _)| {
            let snr_db = decibels(field);
            Self { snr_db, loss_db: user.wish.loss_db(snr_db), loss_limit_db: user.tier.loss_limit_db() }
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
