//! Algorithm 3, and what any admission decides.

use std::f64::consts::TAU;
use std::fmt;

use num_complex::Complex64;
use scrooge_codebook::Entry;
use scrooge_em_physics::Configuration;
use scrooge_em_physics::internal::check;
use serde::Serialize;

use crate::ballot::{Ballot, share};
use crate::{Allocation, Result, Tier, User};

/// Phases are held in single precision, and one that is exactly on the tolerance's edge must match.
const EDGE: f64 = 5e-7;

/// Algorithm 3: how a candidate's most influential elements fit the deployed configuration.
///
/// It is no promise: the candidate's true loss is usually far above the predicted one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Examination {
    /// How many elements were examined.
    pub examined: usize,
    /// How many of them are on and within the tier's phase tolerance.
    pub matches: usize,
    /// How many must be.
    pub required: usize,
    /// −20 log₁₀ of the size of their mean phase error as a phasor, off counting 0; at most 60. This gate is ours.
    pub predicted_loss_db: f64,
    /// The tier's limit for it.
    pub loss_limit_db: f64,
}

impl Examination {
    /// Examines any entry, such as one made from plain arrays by [`Entry::new`].
    pub fn new(deployed: &Configuration, candidate: &Entry, tier: Tier) -> Result<Self> {
        Self::of_ballot(deployed, &Ballot::new(candidate.clone()), tier)
    }

    /// Examines a user; quicker than [`Self::new`] when it is examined again.
    pub fn of_user(deployed: &Configuration, candidate: &User) -> Result<Self> {
        Self::of_ballot(deployed, &candidate.ballot, candidate.tier())
    }

    fn of_ballot(deployed: &Configuration, ballot: &Ballot, tier: Tier) -> Result<Self> {
        check::length("the candidate's entry", deployed.element_count(), ballot.entry.element_count())?;
        let examined = share(tier.top_fraction, deployed.element_count()).max(1);
        let top = ballot.top(examined);
        let angles: Vec<_> = deployed.table().values().iter().map(|value| value.arg()).collect();
        let (states, on) = (deployed.states(), deployed.on());
        let (mut matches, mut sums) = (0, vec![Complex64::ZERO; angles.len()]);
        for ((&element, &phase), conjugate) in
            top.elements.iter().zip(top.phases.iter()).zip(top.conjugates.iter())
        {
            if on[element as usize] {
                let state = usize::from(states[element as usize]);
                let gap = (angles[state] - f64::from(phase)).abs();
                matches += usize::from(gap.min(TAU - gap) <= tier.phase_tolerance * TAU + EDGE);
                sums[state] += conjugate;
            }
        }
        let sum: Complex64 = sums.iter().zip(angles).map(|(sum, angle)| sum * Complex64::cis(angle)).sum();
        let predicted_loss_db = 20.0 * (examined as f64 / sum.norm()).clamp(1.0, 1e3).log10();
        Ok(Self {
            examined,
            matches,
            required: share(tier.quorum, examined),
            predicted_loss_db,
            loss_limit_db: tier.loss_limit_db(),
        })
    }

    /// The first gate, the only one that the paper prints.
    pub fn passes_phase_test(&self) -> bool {
        self.matches >= self.required
    }

    /// The first gate that refuses, if one does.
    pub fn refusal(&self) -> Option<Refusal> {
        if !self.passes_phase_test() {
            return Some(Refusal::PhaseTest);
        }
        (self.predicted_loss_db > self.loss_limit_db).then_some(Refusal::PredictedLoss)
    }
}

/// Which gate refused a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Refusal {
    /// Too few of its most influential elements match.
    PhaseTest,
    /// Its predicted loss is over its tier's limit.
    PredictedLoss,
    /// No configuration was found with everyone within their limits.
    LossLimit,
    /// A quiet zone would not have stayed quiet enough.
    QuietZone,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PhaseTest => "the phase test fails: too few of the most influential elements match",
            Self::PredictedLoss => "the predicted loss is over the tier's limit",
            Self::LossLimit => "no configuration was found with every user within its tier's loss limit",
            Self::QuietZone => "a quiet zone would not stay quiet enough",
        })
    }
}

/// Whether a candidate is admitted, and why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// Why not, or `None` if it is admitted.
    pub refusal: Option<Refusal>,
    /// Algorithm 3's figures, if that decided.
    pub examination: Option<Examination>,
    /// The configuration for everyone, the candidate last. After a refusal it is what they would have got, and
    /// its users that are not [within their limits](crate::Service::is_within_limit) show who is how far over.
    pub proposal: Allocation,
}

impl Decision {
    /// Whether no gate refused.
    pub fn is_admitted(&self) -> bool {
        self.refusal.is_none()
    }
}
