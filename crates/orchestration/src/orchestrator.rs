//! One method and one policy at work on one scene or codebook.

use scrooge_codebook::{Place, Source};
use scrooge_em_physics::{Bits, Configuration, States};

use crate::admission::reason;
use crate::joint::{Outcome, Start};
use crate::{
    Allocation, Allocator, Decision, Energy, Error, Examination, Excess, Method, Policy, QuietZones, Refusal,
    Request, Result, User,
};

/// Allocates and admits by a [`Policy`]. It holds no users; a [`Network`](crate::Network) does.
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
    /// The promise that it would break. A vote makes none.
    pub refusal: Option<Refusal>,
}

impl Orchestrator {
    /// Checks the policy against the source and prepares its quiet zones. Measured states need no depth.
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

    /// Where wishes come from.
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

    /// A user at a place, in a tier counted from 1. It may not stand in a quiet zone.
    pub fn user(&self, place: impl Into<Place>, tier: usize) -> Result<User> {
        let tier = self.policy.tiers.get(tier)?;
        let user = User::new(self.source.wish(place)?, tier);
        self.request(std::slice::from_ref(&user))?;
        Ok(user)
    }

    /// One configuration for all the users, whatever their losses come to.
    pub fn allocate(&self, users: &[User]) -> Result<Allocation> {
        let request = self.request(users)?;
        match self.method {
            Method::Joint => self.assess(&request, &self.policy.joint.share(&request)?),
            vote => request.assess(self.policy.allocator(vote).allocate(&request)?),
        }
    }

    /// Whether a candidate may join the users, of whom there may be none.
    ///
    /// A vote decides by Algorithm 3, against the configuration of Algorithm 1 and, unless [`Energy::switch_off`] is
    /// false, Algorithm 2. [`Method::Joint`] admits only when it has verified a configuration with everyone within
    /// their limits.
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
        let Proposal { allocation, weights, refusal } = self.propose(everyone, start)?;
        let refusal = examination.and_then(|examination| examination.refusal()).or(refusal);
        let (over_limit, reason) =
            (Excess::all_in(&allocation, self.method), reason(refusal, examination, self.method));
        Ok((Decision { refusal, examination, over_limit, proposal: allocation, reason }, weights))
    }

    /// What a network would deploy for these users.
    pub(crate) fn propose(&self, users: &[User], start: Option<Start<'_>>) -> Result<Proposal> {
        let request = self.request(users)?;
        if self.method != Method::Joint {
            return Ok(Proposal {
                allocation: request.assess(self.deploy_vote(users)?)?,
                weights: Vec::new(),
                refusal: None,
            });
        }
        let outcome = self.policy.joint.guarantee(&request, start)?;
        let allocation = self.assess(&request, &outcome)?;
        let refusal = if !Excess::all_in(&allocation, self.method).is_empty() {
            Some(Refusal::LossLimit)
        } else {
            allocation
                .quiet_depth_db
                .iter()
                .any(|&depth| depth < self.policy.quiet.min_depth_db)
                .then_some(Refusal::QuietZone)
        };
        Ok(Proposal { allocation, weights: outcome.weights, refusal })
    }

    /// The policy's energy with Algorithm 2 settled, for [`Self::allocate`] or for admission.
    #[doc(hidden)]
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
            .with_energy(self.policy.energy.clone())?;
        match &self.quiet_zones {
            Some(zones) => request.with_quiet_zones(zones),
            None => Ok(request),
        }
    }

    fn assess(&self, request: &Request<'_>, outcome: &Outcome) -> Result<Allocation> {
        let mut allocation = request.assess(outcome.configuration.clone())?;
        if let (Some(zones), Some(loud)) = (&self.quiet_zones, &outcome.loud) {
            allocation.quiet_depth_db = zones.depths_db(loud, &outcome.configuration)?;
        }
        Ok(allocation)
    }
}
