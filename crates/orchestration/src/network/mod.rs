//! A controller that holds users and a configuration through joins, departures and moves.

mod member;
mod preemption;
mod reply;
mod saved;

use scrooge_codebook::Place;
use scrooge_em_physics::Configuration;

pub use self::member::Member;
use self::member::{named, users};
use self::preemption::Preemption;
pub use self::reply::Reply;
use crate::admission::Verdict;
use crate::search::Start;
use crate::{Allocation, Decision, Error, Excess, Method, Orchestrator, Result, Service};

/// A live network: it holds users and a configuration while users join, leave and move.
///
/// With a vote it is the paper's pipeline: Algorithms 3, 1 and 2. With [`Method::Joint`] it keeps a promise: after
/// every event each member is within its tier's loss limit and floors, each quiet zone has its least null depth, and a
/// fraction off holds. A loss budget and Algorithm 2 apply to each new configuration, not again to one that is kept
/// because no other was found. An error leaves it as it was.
///
/// ```
/// use scrooge_orchestration::em_physics::{Bits, Scene};
/// use scrooge_orchestration::{Method, Network, Orchestrator, Policy};
///
/// let mut network = Network::new(Orchestrator::new(Scene::room(), Policy::default(), Method::Joint, Bits::new(2)?)?)?;
/// assert!(network.join("a", [0.5, 1.0, 0.7], 1)?.is_admitted());
/// assert!(network.join("b", [1.1, 0.4, 0.9], 3)?.is_admitted());
/// network.move_to("a", [0.6, 1.0, 0.7])?;
/// assert!(network.allocation().users.iter().all(|user| user.is_within_limit()));
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network {
    orchestrator: Orchestrator,
    members: Vec<Member>,
    allocation: Allocation,
    preempts: bool,
    /// Of a user who joins without one.
    radius: f64,
}

impl Network {
    /// With no users, and every element off if it can be.
    ///
    /// # Errors
    /// The coupling cannot be solved.
    pub fn new(orchestrator: Orchestrator) -> Result<Self> {
        let blank = Configuration::uniform(
            orchestrator.states().clone(),
            orchestrator.source().surface().element_count(),
        );
        Ok(Self {
            allocation: idle(&orchestrator, blank)?,
            orchestrator,
            members: Vec::new(),
            preempts: false,
            radius: 0.0,
        })
    }

    /// Lets a join that would be refused drop members of lower tiers. A tier is touched only if all those below it
    /// would not make room, and then the fewest go. It never drops one of its own tier or above, and drops no one if
    /// it is refused all the same. [`Reply::dropped`] names them. This is no part of the [saved state](Self::to_json).
    ///
    /// # Errors
    /// The method is a vote, which cannot tell whether there is room.
    #[doc(alias("preempt", "priority"))]
    pub fn with_preemption(self) -> Result<Self> {
        if self.orchestrator.method() != Method::Joint {
            return Err(Error::NeedsJoint { what: "pre-emption" });
        }
        Ok(Self { preempts: true, ..self })
    }

    /// Gives everyone who [joins](Self::join) without a radius this one, in metres. It is no part of the saved state.
    #[must_use]
    pub fn with_default_radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// The radius of a user who joins without one, in metres.
    pub fn default_radius(&self) -> f64 {
        self.radius
    }

    /// Whether a join [may drop](Self::with_preemption) members of lower tiers.
    pub fn preempts(&self) -> bool {
        self.preempts
    }

    /// What decides for it.
    pub fn orchestrator(&self) -> &Orchestrator {
        &self.orchestrator
    }

    /// Those who are served, in the order in which they joined.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The deployed configuration, and what each member gets from it.
    pub fn allocation(&self) -> &Allocation {
        &self.allocation
    }

    /// Asks for a user to be admitted, in a tier counted from 1. A refusal changes nothing, and is no error.
    ///
    /// # Errors
    /// The name is taken, or [`Orchestrator::user`] refuses the place or the tier.
    pub fn join(&mut self, name: &str, place: impl Into<Place>, tier: usize) -> Result<Reply> {
        self.join_within(name, place, self.radius, tier)
    }

    /// [`Self::join`] for a user who may be anywhere within `radius` metres of the place.
    ///
    /// # Errors
    /// The name is taken, or [`Orchestrator::user_within`] refuses the place, the radius or the tier.
    pub fn join_within(
        &mut self,
        name: &str,
        place: impl Into<Place>,
        radius: f64,
        tier: usize,
    ) -> Result<Reply> {
        if self.find(name).is_ok() {
            return Err(Error::AlreadyJoined { name: name.into() });
        }
        let place = place.into();
        let mut members = self.members.clone();
        members.push(Member {
            name: name.into(),
            place,
            user: self.orchestrator.user_within(place, radius, tier)?,
            weight: None,
        });
        let deployed = (!self.members.is_empty()).then_some(&self.allocation.configuration);
        let (decision, weights) =
            self.orchestrator.decide(&users(&members), deployed, self.start(&members))?;
        let Decision { refusal, quiet_zone, examination, over_limit, proposal, reason } = decision;
        let over_limit = named(over_limit, &members);
        if refusal.is_some() {
            if let Some(kept) = self.serves_already(&members)? {
                return self.deploy(members, kept, &[]);
            }
            let propose =
                |members: &[Member]| self.orchestrator.propose(&users(members), self.start(members));
            let preemption = Preemption { everyone: &members, weights: &weights, propose: &propose };
            if self.preempts
                && let Some(room) = preemption.make_room()?
            {
                let dropped = room.victims.iter().map(|&victim| members[victim].name.clone()).collect();
                let reply = self.deploy(room.members, room.proposal.allocation, &room.proposal.weights)?;
                return Ok(Reply { dropped, ..reply });
            }
            let (changed, dropped) = (Vec::new(), Vec::new());
            return Ok(Reply { refusal, quiet_zone, examination, over_limit, changed, dropped, reason });
        }
        Ok(Reply { examination, reason, ..self.deploy(members, proposal, &weights)? })
    }

    /// Lets a member go. If nothing better is verified for the rest, the configuration stays.
    ///
    /// # Errors
    /// No member has that name.
    pub fn leave(&mut self, name: &str) -> Result<Reply> {
        let index = self.find(name)?;
        let mut members = self.members.clone();
        members.remove(index);
        if members.is_empty() {
            return self.deploy(
                members,
                idle(&self.orchestrator, self.allocation.configuration.clone())?,
                &[],
            );
        }
        let proposal = self.orchestrator.propose(&users(&members), self.start(&members))?;
        if proposal.verdict.refusal.is_some() {
            return self.remove(index);
        }
        self.deploy(members, proposal.allocation, &proposal.weights)
    }

    /// Follows a member to another place. One who cannot be served there is refused and dropped, and may join
    /// again; the configuration then stays, so no one else is harmed. A vote follows every move.
    ///
    /// A member with a radius keeps it. While it stays within its ball, the ball and the panels stay as they are;
    /// once it is outside, the ball is centred on it anew.
    ///
    /// # Errors
    /// No member has that name, or [`Orchestrator::user`] refuses the place.
    pub fn move_to(&mut self, name: &str, place: impl Into<Place>) -> Result<Reply> {
        self.move_within(name, place, self.members[self.find(name)?].user.wish().radius())
    }

    /// [`Self::move_to`], with `radius` metres as the member's radius from now on.
    ///
    /// # Errors
    /// No member has that name, or [`Orchestrator::user_within`] refuses the place or the radius.
    pub fn move_within(&mut self, name: &str, place: impl Into<Place>, radius: f64) -> Result<Reply> {
        let (index, place) = (self.find(name)?, place.into());
        if radius == self.members[index].user.wish().radius()
            && let Some(moved) = self.members[index].within_ball(&self.orchestrator, place)?
        {
            let (surface, Allocation { users, configuration, .. }) =
                (self.orchestrator.source().surface(), &mut self.allocation);
            users[index] = Service::moved(users[index], surface, &moved.user, (&*configuration).into())?;
            self.members[index] = moved;
            return Ok(self.served(Vec::new()));
        }
        let mut members = self.members.clone();
        members[index].user =
            self.orchestrator.user_within(place, radius, members[index].user.tier().number())?;
        members[index].place = place;
        let proposal = self.orchestrator.propose(&users(&members), self.start(&members))?;
        if proposal.verdict.refusal.is_none() {
            return self.deploy(members, proposal.allocation, &proposal.weights);
        }
        if let Some(kept) = self.serves_already(&members)? {
            return self.deploy(members, kept, &[]);
        }
        let (method, Verdict { refusal, quiet_zone, reason }) =
            (self.orchestrator.method(), proposal.verdict);
        let over_limit = named(Excess::all_in(&proposal.allocation, method), &members);
        let emptied = if members.len() == 1 { self.leave(name)? } else { self.remove(index)? };
        Ok(Reply { refusal, quiet_zone, over_limit, reason, ..emptied })
    }

    /// After a short step, or beside another member, the deployed configuration may keep the promise though the
    /// search found nothing.
    fn serves_already(&self, members: &[Member]) -> Result<Option<Allocation>> {
        if self.orchestrator.method() != Method::Joint || self.members.is_empty() {
            return Ok(None);
        }
        let kept = self.kept_for(members)?;
        Ok(Excess::all_in(&kept, Method::Joint).is_empty().then_some(kept))
    }

    /// What other members get from the deployed configuration.
    fn kept_for(&self, members: &[Member]) -> Result<Allocation> {
        let kept = self.orchestrator.reassess(&users(members), self.allocation.configuration.clone())?;
        Ok(Allocation { quiet_depth_db: self.allocation.quiet_depth_db.clone(), ..kept })
    }

    fn find(&self, name: &str) -> Result<usize> {
        self.members
            .iter()
            .position(|member| member.name == name)
            .ok_or_else(|| Error::UnknownUser { name: name.into() })
    }

    fn start(&self, members: &[Member]) -> Option<Start<'_>> {
        let weights = members.iter().map(|member| member.weight).collect();
        (!self.members.is_empty()).then_some(Start { configuration: &self.allocation.configuration, weights })
    }

    /// Forgets a member and keeps the configuration.
    fn remove(&mut self, index: usize) -> Result<Reply> {
        let mut members = self.members.clone();
        members.remove(index);
        if self.allocation.precoder.is_some() {
            // The others get the power and lose the interference.
            self.allocation = self.kept_for(&members)?;
        } else {
            self.allocation.users.remove(index);
        }
        self.members = members;
        Ok(self.served(Vec::new()))
    }

    fn deploy(&mut self, mut members: Vec<Member>, allocation: Allocation, weights: &[f64]) -> Result<Reply> {
        let changed = allocation.configuration.changes_from(&self.allocation.configuration)?;
        members.iter_mut().zip(weights).for_each(|(member, &weight)| member.weight = Some(weight));
        (self.members, self.allocation) = (members, allocation);
        Ok(self.served(changed))
    }

    /// The reply to an event that led to the present state.
    fn served(&self, changed: Vec<usize>) -> Reply {
        let method = self.orchestrator.method();
        let over_limit = named(Excess::all_in(&self.allocation, method), &self.members);
        let Verdict { refusal, quiet_zone, reason } = Verdict::new(None, false, method);
        Reply { refusal, quiet_zone, examination: None, over_limit, changed, dropped: Vec::new(), reason }
    }
}

/// For no users: all off, or where there is no off, as it is.
fn idle(orchestrator: &Orchestrator, mut configuration: Configuration) -> Result<Allocation> {
    let surface = orchestrator.source().surface();
    if surface.off_reflection().is_some() {
        configuration.keep_on(&vec![false; surface.element_count()])?;
    }
    orchestrator.reassess(&[], configuration)
}
