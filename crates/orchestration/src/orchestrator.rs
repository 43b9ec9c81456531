//! One method and one policy at work on one scene or codebook.

use scrooge_codebook::{Place, Source};
use scrooge_em_physics::{Bits, Configuration, Reflection, States};
use scrooge_kernels::parallel;

use crate::admission::Verdict;
use crate::search::{Outcome, Start};
use crate::{
    Allocation, Allocator, Decision, Energy, Error, Examination, Excess, Method, Policy, QuietZones, Refusal,
    Request, Result, User,
};

/// Allocates and admits with one [`Method`] and [`Policy`], on one scene or codebook. The easiest place to start.
///
/// It holds no users; a [`Network`](crate::Network) does.
///
/// ```
/// use scrooge_orchestration::em_physics::{Bits, Scene};
/// use scrooge_orchestration::{Energy, Method, Orchestrator, Policy};
///
/// let mut policy = Policy::default();
/// policy.energy = Energy::by_fraction(0.25);
/// let orchestrator = Orchestrator::new(Scene::room(), policy, Method::Joint, Bits::new(2)?)?;
///
/// let users = [orchestrator.user([0.5, 1.0, 0.7], 1)?, orchestrator.user([1.1, 0.4, 0.9], 3)?];
/// assert_eq!(orchestrator.allocate(&users)?.configuration.off_fraction(), 0.25);
/// assert!(orchestrator.admit(&users, &orchestrator.user([0.4, 0.4, 1.0], 5)?)?.is_admitted());
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("controller"))]
#[derive(Clone, Debug)]
pub struct Orchestrator {
    source: Source,
    policy: Policy,
    method: Method,
    states: States,
    quiet_zones: Option<QuietZones>,
}

/// An allocation with all that a later decision starts from.
pub(crate) struct Proposal {
    pub allocation: Allocation,
    /// Joint allocation's weight for each user; empty after a vote.
    pub weights: Vec<f64>,
    /// Whether it keeps the promise. A vote makes none.
    pub verdict: Verdict,
}

impl Orchestrator {
    /// Checks the policy against the source, and prepares its quiet zones. `bits` is the phase resolution; measured
    /// states need none.
    ///
    /// # Errors
    /// A setting is out of range, needs [`Method::Joint`], or needs an off or a geometry that the source lacks.
    pub fn new(
        source: impl Into<Source>,
        policy: Policy,
        method: Method,
        bits: impl Into<Option<Bits>>,
    ) -> Result<Self> {
        let source: Source = source.into();
        policy.check()?;
        policy.energy.check_for(source.surface())?;
        let states = source.surface().states(bits.into())?;
        let has_band = source.scene().is_some_and(|scene| scene.band_width_hz().is_some());
        if !has_band && policy.tiers.min_rate_mbps.iter().any(|&rate| rate > 0.0) {
            return Err(Error::rate_needs_band());
        }
        if method != Method::Joint {
            policy.energy.check_for_vote()?;
        }
        let quiet_zones = match (policy.quiet.zones.is_empty(), method, source.scene()) {
            (true, ..) => None,
            (false, Method::Joint, Some(scene)) => Some(QuietZones::new(scene, &policy.quiet)?),
            (false, Method::Joint, None) => {
                return Err(Error::invalid("quiet.zones", "need geometry, which this codebook lacks"));
            }
            (false, ..) => return Err(Error::NeedsJoint { what: "a quiet zone" }),
        };
        Ok(Self { source, policy, method, states, quiet_zones })
    }

    /// The scene or codebook that gives users their channels and entries.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its settings.
    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// Its method.
    pub fn method(&self) -> Method {
        self.method
    }

    /// What each element can be set to.
    pub fn states(&self) -> &States {
        &self.states
    }

    /// A user at a position in metres or at a codebook's entry, in a tier counted from 1.
    ///
    /// # Errors
    /// There is no such tier or entry, or the place is outside the room, out of the panels' reach or in a quiet zone.
    pub fn user(&self, place: impl Into<Place>, tier: usize) -> Result<User> {
        self.user_within(place, 0.0, tier)
    }

    /// A user who may be anywhere within `radius` metres of a place. Joint allocation then serves that ball, and
    /// every method reports what it [covers](crate::Service::covered_loss_db).
    ///
    /// ```
    /// use scrooge_orchestration::em_physics::{Bits, Scene};
    /// use scrooge_orchestration::{Method, Orchestrator, Policy};
    ///
    /// let hall = Orchestrator::new(Scene::hall(), Policy::default(), Method::Joint, Bits::new(2)?)?;
    /// let served = hall.allocate(&[hall.user_within([5.0, 3.0, 1.1], 0.1, 1)?])?.users[0];
    /// assert!(served.covered_loss_db.is_some_and(|loss_db| loss_db < 12.0));
    /// # Ok::<(), scrooge_orchestration::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::user`]; or the radius is negative, reaches into a quiet zone, or needs a geometry that the
    /// source lacks.
    pub fn user_within(&self, place: impl Into<Place>, radius: f64, tier: usize) -> Result<User> {
        let tier = self.policy.tiers.get(tier)?;
        // A rate of 0 is a result; a fair share of nothing is none.
        let wish = match radius == 0.0 && !self.policy.joint.objective.is_fair() {
            true => self.source.wish_even_if_unreached(place)?,
            false => self.source.wish_within(place, radius)?,
        };
        let user = User::new(wish, tier);
        self.request(std::slice::from_ref(&user))?;
        Ok(user)
    }

    /// One configuration for all the users, whatever their losses come to.
    ///
    /// # Errors
    /// There are no users, a user was made for another source, or the coupling cannot be solved.
    pub fn allocate(&self, users: &[User]) -> Result<Allocation> {
        let request = self.request(users)?;
        match self.method {
            Method::Joint => Ok(self.inspect(&request, &self.policy.joint.share(&request)?)?.0),
            vote => request.assess(self.policy.allocator(vote).allocate(&request)?),
        }
    }

    /// What the users get from a configuration or from any reflection coefficients of your own.
    ///
    /// For coefficients, the users' figures are those of the exact values; the result's configuration, and so its
    /// watts, has the nearest states, with off for 0. It has no null depths, which need a comparison.
    ///
    /// # Errors
    /// As [`Self::allocate`], or the coefficients are not one finite number for each element.
    pub fn assess<'a>(&self, users: &[User], reflection: impl Into<Reflection<'a>>) -> Result<Allocation> {
        let (surface, reflection) = (self.source.surface(), reflection.into());
        let (services, precoder) = self.request(users)?.services(reflection)?;
        let configuration = match reflection {
            Reflection::Configuration(configuration) => configuration.clone(),
            Reflection::Coefficients(values) => {
                let nearest = values.mapv(|value| self.states.closest(value).0);
                let mut configuration = Configuration::new(self.states.clone(), &nearest)?;
                if surface.off_reflection().is_some() {
                    configuration.keep_on(&values.mapv(|value| value.norm_sqr() > 0.0))?;
                }
                configuration
            }
            _ => return Err(Error::invalid("the configuration", "is of a kind that cannot be assessed")),
        };
        Allocation::new(surface, services, precoder, configuration)
    }

    /// [`Self::assess`] for a network's members, of whom there may be none.
    pub(crate) fn reassess(&self, users: &[User], configuration: Configuration) -> Result<Allocation> {
        if users.is_empty() {
            return Allocation::new(self.source.surface(), Vec::new(), None, configuration);
        }
        self.request(users)?.assess(configuration)
    }

    /// [`Self::assess`] for each of many patterns, on all threads.
    ///
    /// # Errors
    /// That of the first pattern that cannot be assessed.
    pub fn assess_many<'a>(
        &self,
        users: &[User],
        patterns: impl IntoIterator<Item = impl Into<Reflection<'a>>>,
    ) -> Result<Vec<Allocation>> {
        let patterns = patterns.into_iter().map(Into::into);
        parallel::map(usize::MAX, patterns, |pattern| self.assess(users, pattern)).into_iter().collect()
    }

    /// Whether a candidate may join the users, of whom there may be none.
    ///
    /// A vote decides by Algorithm 3, against the configuration of Algorithm 1 and, unless [`Energy::switch_off`] is
    /// false, Algorithm 2. [`Method::Joint`] admits only when it has verified a configuration with everyone within
    /// their limits.
    ///
    /// # Errors
    /// As [`Self::allocate`]. A refusal is no error.
    pub fn admit(&self, users: &[User], candidate: &User) -> Result<Decision> {
        let deployed = match self.method {
            Method::Joint => None,
            _ if users.is_empty() => None,
            _ => Some(self.deploy_vote(users)?),
        };
        let everyone = [users, std::slice::from_ref(candidate)].concat();
        Ok(self.decide(&everyone, deployed.as_ref(), None)?.0)
    }

    /// Decides on the last of `everyone`, and returns the weights to go on from.
    pub(crate) fn decide(
        &self,
        everyone: &[User],
        deployed: Option<&Configuration>,
        start: Option<Start<'_>>,
    ) -> Result<(Decision, Vec<f64>)> {
        let examined = deployed.zip(everyone.last()).filter(|_| self.method != Method::Joint);
        let examination =
            examined.map(|(deployed, candidate)| Examination::of_user(deployed, candidate)).transpose()?;
        let Proposal { allocation, weights, verdict } = self.propose(everyone, start)?;
        let Verdict { refusal, quiet_zone, reason } =
            examination.map_or(verdict, |examination| Verdict::new(examination.refusal(), true, self.method));
        let over_limit = Excess::all_in(&allocation, self.method);
        Ok((Decision { refusal, quiet_zone, examination, over_limit, proposal: allocation, reason }, weights))
    }

    /// What a network would deploy for these users.
    pub(crate) fn propose(&self, users: &[User], start: Option<Start<'_>>) -> Result<Proposal> {
        let request = self.request(users)?;
        if self.method != Method::Joint {
            return Ok(Proposal {
                allocation: request.assess(self.deploy_vote(users)?)?,
                weights: Vec::new(),
                verdict: Verdict::new(None, false, self.method),
            });
        }
        let outcome = self.policy.joint.guarantee(&request, start)?;
        let (allocation, too_loud) = self.inspect(&request, &outcome)?;
        let worst = Excess::all_in(&allocation, self.method)
            .into_iter()
            .max_by(|a, b| a.over_db.total_cmp(&b.over_db));
        let refusal =
            worst.map(|worst| if worst.floor.is_some() { Refusal::Floor } else { Refusal::LossLimit });
        let verdict = match too_loud {
            Some(zone) if refusal.is_none() => {
                Verdict::too_loud(&self.policy.quiet, zone, allocation.quiet_depth_db[zone])
            }
            _ => Verdict::new(refusal, false, self.method),
        };
        Ok(Proposal { allocation, weights: outcome.weights, verdict })
    }

    /// The policy's energy settings with [`Energy::switch_off`] decided: as [`Self::admit`] and a network use them
    /// if `for_admission`, and otherwise as [`Self::allocate`] does.
    pub fn energy_in_use(&self, for_admission: bool) -> Energy {
        let is_pipeline = for_admission && self.method != Method::Joint;
        let by_default = is_pipeline && self.source.surface().off_reflection().is_some();
        Energy {
            switch_off: self.policy.energy.switch_off.or(Some(by_default)),
            ..self.policy.energy.clone()
        }
    }

    /// The paper's pipeline: a vote, then Algorithm 2.
    fn deploy_vote(&self, users: &[User]) -> Result<Configuration> {
        self.policy
            .allocator(self.method)
            .allocate(&self.request(users)?.with_energy(self.energy_in_use(true))?)
    }

    fn request<'a>(&'a self, users: &'a [User]) -> Result<Request<'a>> {
        let request = Request::new(self.source.surface(), users, self.states.bits())?
            .with_energy(self.policy.energy.clone())?
            .with_objective(&self.policy.joint)?;
        match &self.quiet_zones {
            Some(zones) => request.with_quiet_zones(zones),
            None => Ok(request),
        }
    }

    /// What an outcome gives by the full model, and the first zone that it leaves too loud.
    fn inspect(&self, request: &Request<'_>, outcome: &Outcome) -> Result<(Allocation, Option<usize>)> {
        let allocation = request.assess(outcome.configuration.clone())?;
        let (Some(zones), Some(before)) = (&self.quiet_zones, &outcome.before_nulling) else {
            return Ok((allocation, None));
        };
        let nulls = zones.inspect(before, &outcome.configuration)?;
        Ok((Allocation { quiet_depth_db: nulls.depths_db, ..allocation }, nulls.too_loud))
    }
}
