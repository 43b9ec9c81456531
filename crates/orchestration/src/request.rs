//! What an allocator is asked.

use scrooge_em_physics::{Bits, Configuration, States, Surface};

use crate::prepared::PreparedEntry;
use crate::{Allocation, Energy, Error, QuietZones, Result, User};

/// Anything that turns a [`Request`] into one configuration for all its users.
///
/// A function or closure from `&Request` to `Result<Configuration>` is one too. This one gives the whole surface to
/// the first user:
///
/// ```
/// use scrooge_orchestration::codebook::Source;
/// use scrooge_orchestration::em_physics::{Bits, Configuration, Scene};
/// use scrooge_orchestration::{Allocator, Request, Result, Tier, User};
///
/// fn first_come(request: &Request<'_>) -> Result<Configuration> {
///     let phases = request.users()[0].wish().entry().phases().mapv(f64::from);
///     Ok(Configuration::from_phases(request.states().clone(), &phases)?)
/// }
///
/// let room = Source::from(Scene::room());
/// let users = [User::new(room.wish([0.5, 1.0, 0.7])?, Tier::new(1)?)];
/// let request = Request::new(room.surface(), &users, Bits::new(3)?)?;
/// assert!(request.assess(first_come.allocate(&request)?)?.users[0].loss_db < 1.0);
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
pub trait Allocator: Send + Sync {
    /// A configuration of the request's [`states`](Request::states).
    ///
    /// # Errors
    /// An allocator that cannot honour a request's [`energy`](Request::energy) or [`quiet_zones`](Request::quiet_zones)
    /// says so. [`Error::Allocator`] holds any error of your own.
    fn allocate(&self, request: &Request<'_>) -> Result<Configuration>;
}

impl<F: Fn(&Request<'_>) -> Result<Configuration> + Send + Sync> Allocator for F {
    fn allocate(&self, request: &Request<'_>) -> Result<Configuration> {
        self(request)
    }
}

/// What an [`Allocator`] is asked: which users share which surface, with which states, and what is to be off or quiet.
#[derive(Clone, Debug)]
pub struct Request<'a> {
    surface: &'a Surface,
    users: &'a [User],
    states: States,
    energy: Energy,
    quiet_zones: Option<&'a QuietZones>,
}

impl<'a> Request<'a> {
    /// With every element on and no quiet zone. `bits` is the phase resolution; a surface with measured states needs none.
    ///
    /// # Errors
    /// There are no users, a user was made for another surface, or `bits` is missing or contradicts the measured states.
    pub fn new(surface: &'a Surface, users: &'a [User], bits: impl Into<Option<Bits>>) -> Result<Self> {
        if users.is_empty() {
            return Err(Error::NoUsers);
        }
        for user in users {
            user.wish().check_surface(surface)?;
            if user.tier().min_rate_mbps().is_some() && user.band_width_hz().is_none() {
                return Err(Error::rate_needs_band());
            }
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
    ///
    /// # Errors
    /// A setting is out of range, or the elements have no off.
    pub fn with_energy(self, energy: Energy) -> Result<Self> {
        energy.check_for(self.surface)?;
        Ok(Self { energy, ..self })
    }

    /// Asks for zones to be kept quiet.
    ///
    /// # Errors
    /// A zone holds a user, or the zones were prepared for another scene.
    pub fn with_quiet_zones(self, zones: &'a QuietZones) -> Result<Self> {
        zones.check_for(self.surface, self.users)?;
        Ok(Self { quiet_zones: Some(zones), ..self })
    }

    /// The surface that is shared.
    pub fn surface(&self) -> &'a Surface {
        self.surface
    }

    /// The users, of whom there is at least one. Results come in their order.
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

    /// What each user gets from a configuration, by the full model: its SNR, and its loss by equation (26).
    ///
    /// # Errors
    /// The configuration is not of the request's elements and [`states`](Self::states), or the coupling cannot be solved.
    pub fn assess(&self, configuration: Configuration) -> Result<Allocation> {
        self.check_answer(&configuration)?;
        Allocation::new(self.surface, self.users, configuration)
    }

    /// Checks an allocator's answer without solving anything, as [`Self::assess`] does first.
    ///
    /// # Errors
    /// The configuration has other [`states`](Self::states) than the request.
    pub fn check_answer(&self, configuration: &Configuration) -> Result<()> {
        if *configuration.states() != self.states {
            return Err(Error::invalid("the configuration", "has other states than the request's"));
        }
        Ok(())
    }

    pub(crate) fn payments(&self) -> Vec<f64> {
        self.users.iter().map(|user| user.tier().payment()).collect()
    }

    pub(crate) fn prepared_entries(&self) -> Vec<&'a PreparedEntry> {
        self.users.iter().map(|user| &*user.prepared).collect()
    }
}
