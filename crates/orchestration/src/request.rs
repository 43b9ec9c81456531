//! What an allocator is asked.

use scrooge_em_physics::{Bits, Configuration, States, Surface};
use scrooge_kernels::check;

use crate::ballot::Ballot;
use crate::{Allocation, Energy, Error, QuietZones, Result, User};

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
            check::length("a user's entry", surface.element_count(), user.wish().entry().element_count())?;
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
    pub fn energy(&self) -> &Energy {
        &self.energy
    }

    /// What is to be kept quiet.
    pub fn quiet_zones(&self) -> Option<&'a QuietZones> {
        self.quiet_zones
    }

    /// What each user gets from a configuration, with its coupling solved. It must be of the request's
    /// [`states`](Self::states), since the surface has no others.
    pub fn assess(&self, configuration: Configuration) -> Result<Allocation> {
        self.check_answer(&configuration)?;
        Allocation::new(self.surface, self.users, configuration)
    }

    #[doc(hidden)]
    pub fn check_answer(&self, configuration: &Configuration) -> Result<()> {
        if *configuration.states() != self.states {
            return Err(Error::invalid("the configuration", "has other states than the request's"));
        }
        Ok(())
    }

    pub(crate) fn payments(&self) -> Vec<f64> {
        self.users.iter().map(|user| user.tier().payment()).collect()
    }

    pub(crate) fn ballots(&self) -> Vec<&'a Ballot> {
        self.users.iter().map(|user| &*user.ballot).collect()
    }
}
