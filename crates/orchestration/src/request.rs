//! What an allocator is asked.

use ndarray::{Array2, ArrayView2};
use scrooge_em_physics::{Bits, Complex64, Configuration, Reflection, States, Surface};
use scrooge_kernels::check;

use crate::downlink::Downlink;
use crate::prepared::PreparedEntry;
use crate::{Allocation, Energy, Error, Joint, Objective, QuietZones, Result, Service, User};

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

    /// The same with a precoder of its own, (antennas, users), for users who are [served at once](Request::objective).
    /// By default it has none, and gets the best that is found for its configuration.
    ///
    /// # Errors
    /// As [`Self::allocate`].
    fn allocate_with_precoder(
        &self,
        request: &Request<'_>,
    ) -> Result<(Configuration, Option<Array2<Complex64>>)> {
        Ok((self.allocate(request)?, None))
    }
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
    objective: Objective,
    payment_exponent: f64,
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
            check::length(
                "a user's antennas",
                users[0].wish().channels().len(),
                user.wish().channels().len(),
            )?;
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
            objective: Objective::Fair,
            payment_exponent: 1.0,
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

    /// Has its answers assessed by the [objective](Joint::objective) and the payment exponent of these settings.
    ///
    /// # Errors
    /// The objective is a rate, and a user has a radius.
    pub fn with_objective(self, joint: &Joint) -> Result<Self> {
        if !joint.objective.is_fair() {
            self.check_for_rates()?;
        }
        Ok(Self { objective: joint.objective, payment_exponent: joint.payment_exponent, ..self })
    }

    /// Whether the users take turns or are served at once.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The number of transmit antennas.
    pub fn antenna_count(&self) -> usize {
        self.users[0].wish().channels().len()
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
        let (users, precoder) = self.services((&configuration).into())?;
        Allocation::new(self.surface, users, precoder, configuration)
    }

    /// [`Self::assess`] with a precoder of your own, (antennas, users), in place of the best that is found.
    ///
    /// # Errors
    /// As [`Self::assess`]; or the precoder has another shape or Σ|W|² over 1, or the users take turns.
    pub fn assess_with_precoder(
        &self,
        configuration: Configuration,
        precoder: ArrayView2<'_, Complex64>,
    ) -> Result<Allocation> {
        self.check_answer(&configuration)?;
        if self.objective.is_fair() {
            return Err(Error::invalid(
                "a precoder",
                "needs joint.objective sum-rate or worst-rate; with fair, users take turns in their matched beams",
            ));
        }
        let (users, precoder) = self.downlink().serve((&configuration).into(), Some(precoder))?;
        Allocation::new(self.surface, users, Some(precoder), configuration)
    }

    /// Each user's [rate](Service::rate) in bit/s/Hz over the direct paths alone, with the best precoder for those.
    pub fn rates_without_surface(&self) -> Vec<f64> {
        self.downlink().direct_rates()
    }

    fn downlink(&self) -> Downlink<'a> {
        Downlink::new(self.surface, self.users, self.objective, self.payment_exponent)
    }

    /// What each user gets, and the precoder if there is any to choose.
    pub(crate) fn services(
        &self,
        reflection: Reflection<'_>,
    ) -> Result<(Vec<Service>, Option<Array2<Complex64>>)> {
        if self.objective.is_fair() && self.antenna_count() == 1 {
            return Ok((Service::of(self.surface, self.users, reflection)?, None));
        }
        self.downlink().serve(reflection, None).map(|(users, precoder)| (users, Some(precoder)))
    }

    pub(crate) fn check_for_rates(&self) -> Result<()> {
        if self.users.iter().all(|user| user.wish().radius() == 0.0) {
            return Ok(());
        }
        Err(Error::invalid(
            "radius",
            "is not supported with joint.objective sum-rate or worst-rate, whose nulls need exact channels",
        ))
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
