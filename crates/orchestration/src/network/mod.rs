//! A controller that holds users and a configuration through joins, departures and moves.

mod saved;

use scrooge_codebook::Place;
use scrooge_em_physics::Configuration;

use crate::admission::Verdict;
use crate::search::Start;
use crate::{Allocation, Decision, Error, Examination, Excess, Method, Orchestrator, Refusal, Result, User};

/// A user in a [`Network`].
#[derive(Clone, Debug)]
pub struct Member {
    name: String,
    place: Place,
    user: User,
    /// Its weight in the last joint decision.
    weight: Option<f64>,
}

impl Member {
    /// The name that it joined under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it is.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Its wish and tier.
    pub fn user(&self) -> &User {
        &self.user
    }
}

/// What an event did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reply {
    /// Why a join or a move was not served, or `None` if it was.
    pub refusal: Option<Refusal>,
    /// After [`Refusal::QuietZone`], which of the zones it was, counted from 0.
    pub quiet_zone: Option<usize>,
    /// Algorithm 3's figures, if that decided.
    pub examination: Option<Examination>,
    /// Who would have been over their limit after a refusal; otherwise who is, as may happen with a vote.
    pub over_limit: Vec<Excess>,
    /// The elements that must be rewritten.
    pub changed: Vec<usize>,
    reason: String,
}

impl Reply {
    /// Whether the user is served; true after a departure.
    pub fn is_admitted(&self) -> bool {
        self.refusal.is_none()
    }

    /// Why, or why not, in words that may change between releases.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

/// A live network: it holds users and a configuration while users join, leave and move.
///
/// With a vote it is the paper's pipeline: Algorithms 3, 1 and 2. With [`Method::Joint`] it
/// keeps a promise: after every event each member is within its tier's loss limit, each quiet zone has its least
/// null depth, and a fraction off holds. A loss budget and Algorithm 2 apply to each new configuration, not again to one
/// that is kept because no other was found. An error leaves it as it was.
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
        Ok(Self { allocation: idle(&orchestrator, blank)?, orchestrator, members: Vec::new() })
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
        if self.find(name).is_ok() {
            return Err(Error::AlreadyJoined { name: name.into() });
        }
        let place = place.into();
        let mut members = self.members.clone();
        members.push(Member {
            name: name.into(),
            place,
            user: self.orchestrator.user(place, tier)?,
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
            return Ok(Reply { refusal, quiet_zone, examination, over_limit, changed: Vec::new(), reason });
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
            return Ok(self.remove(index));
        }
        self.deploy(members, proposal.allocation, &proposal.weights)
    }

    /// Follows a member to another place. One who cannot be served there is refused and dropped, and may join
    /// again; the configuration then stays, so no one else is harmed. A vote follows every move.
    ///
    /// # Errors
    /// No member has that name, or [`Orchestrator::user`] refuses the place.
    pub fn move_to(&mut self, name: &str, place: impl Into<Place>) -> Result<Reply> {
        let (index, place) = (self.find(name)?, place.into());
        let mut members = self.members.clone();
        members[index].user = self.orchestrator.user(place, members[index].user.tier().number())?;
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
        let emptied = if members.len() == 1 { self.leave(name)? } else { self.remove(index) };
        Ok(Reply { refusal, quiet_zone, over_limit, reason, ..emptied })
    }

    /// After a short step, or beside another member, the deployed configuration may keep the promise though the
    /// search found nothing.
    fn serves_already(&self, members: &[Member]) -> Result<Option<Allocation>> {
        if self.orchestrator.method() != Method::Joint || self.members.is_empty() {
            return Ok(None);
        }
        let (surface, deployed) = (self.orchestrator.source().surface(), &self.allocation);
        let mut kept = Allocation::new(surface, &users(members), deployed.configuration.clone())?;
        kept.quiet_depth_db.clone_from(&deployed.quiet_depth_db);
        Ok(Excess::all_in(&kept, Method::Joint).is_empty().then_some(kept))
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
    fn remove(&mut self, index: usize) -> Reply {
        self.members.remove(index);
        self.allocation.users.remove(index);
        self.served(Vec::new())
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
        Reply { refusal, quiet_zone, examination: None, over_limit, changed, reason }
    }
}

fn users(members: &[Member]) -> Vec<User> {
    members.iter().map(|member| member.user.clone()).collect()
}

fn named(over_limit: Vec<Excess>, members: &[Member]) -> Vec<Excess> {
    over_limit.into_iter().map(|one| Excess { name: Some(members[one.user].name.clone()), ..one }).collect()
}

/// For no users: all off, or where there is no off, as it is.
fn idle(orchestrator: &Orchestrator, mut configuration: Configuration) -> Result<Allocation> {
    let surface = orchestrator.source().surface();
    if surface.off_reflection().is_some() {
        configuration.keep_on(&vec![false; surface.element_count()])?;
    }
    Allocation::new(surface, &[], configuration)
}
