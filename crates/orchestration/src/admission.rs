//! Algorithm 3, and what any admission decides.

use std::f64::consts::TAU;
use std::fmt;

use num_complex::Complex64;
use scrooge_codebook::Entry;
use scrooge_em_physics::Configuration;
use scrooge_kernels::check;
use serde::Serialize;

use crate::prepared::PreparedEntry;
use crate::select::share;
use crate::{Allocation, Method, Quiet, Result, Service, Tier, User, Zone};

/// Phases are held in single precision, and one that is exactly on the tolerance's edge must match.
const EDGE: f64 = 5e-7;

/// The paper's admission test, Algorithm 3: how well the deployed phases happen to suit a candidate.
///
/// It looks only at the candidate's most influential elements: equations (24) and (25) of the model. It is no
/// promise, and the candidate's true loss is usually far above the predicted one.
///
/// ```
/// use scrooge_orchestration::codebook::Entry;
/// use scrooge_orchestration::em_physics::{Bits, Configuration, States};
/// use scrooge_orchestration::{Examination, Refusal, Tier};
///
/// let deployed = Configuration::uniform(States::ideal(Bits::new(1)?), 20);
/// let opposite = Entry::new(&[3.14; 20], &[1.0; 20], 0.0)?;
/// assert_eq!(Examination::new(&deployed, &opposite, Tier::new(1)?)?.refusal(), Some(Refusal::PhaseTest));
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("Algorithm 3", "admission control"))]
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Examination {
    /// How many elements were examined.
    pub examined: usize,
    /// How many of them are on and within the tier's phase tolerance.
    pub matches: usize,
    /// How many matches the phase test needs.
    pub required: usize,
    /// −20 log₁₀ of the size of their mean phase error as a phasor, off counting 0; at most 60. This gate is ours.
    pub predicted_loss_db: f64,
    /// The tier's limit for it.
    pub loss_limit_db: f64,
}

impl Examination {
    /// Examines any entry, such as one made from plain arrays by [`Entry::new`].
    ///
    /// # Errors
    /// The entry and the configuration differ in their number of elements.
    pub fn new(deployed: &Configuration, candidate: &Entry, tier: Tier) -> Result<Self> {
        Self::of_prepared(deployed, &PreparedEntry::new(candidate.clone()), tier)
    }

    /// Examines a user; quicker than [`Self::new`] when it is examined again.
    ///
    /// # Errors
    /// The entry and the configuration differ in their number of elements.
    pub fn of_user(deployed: &Configuration, candidate: &User) -> Result<Self> {
        Self::of_prepared(deployed, &candidate.prepared, candidate.tier())
    }

    fn of_prepared(deployed: &Configuration, prepared: &PreparedEntry, tier: Tier) -> Result<Self> {
        check::length("the candidate's entry", deployed.element_count(), prepared.entry.element_count())?;
        let examined =
            share(tier.top_fraction(), deployed.element_count()).max(1).min(deployed.element_count());
        let top = prepared.top(examined);
        let angles: Vec<_> = deployed.states().values().iter().map(|value| value.arg()).collect();
        let (states, on) = (deployed.indices(), deployed.on());
        let (mut matches, mut sums) = (0, vec![Complex64::ZERO; angles.len()]);
        for ((&element, &phase), conjugate) in
            top.elements.iter().zip(top.phases.iter()).zip(top.conjugates.iter())
        {
            if on[element as usize] {
                let state = usize::from(states[element as usize]);
                let gap = (angles[state] - f64::from(phase)).abs();
                matches += usize::from(gap.min(TAU - gap) <= tier.phase_tolerance() * TAU + EDGE);
                sums[state] += conjugate;
            }
        }
        let sum: Complex64 = sums.iter().zip(angles).map(|(sum, angle)| sum * Complex64::cis(angle)).sum();
        let predicted_loss_db =
            20.0 * (examined as f64 / sum.norm().max(f64::MIN_POSITIVE)).clamp(1.0, 1e3).log10();
        Ok(Self {
            examined,
            matches,
            required: share(tier.quorum(), examined),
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
    /// No configuration was found with everyone at their tier's least SNR and rate.
    Floor,
}

impl Refusal {
    fn words(self) -> &'static str {
        match self {
            Self::PhaseTest => "the phase test fails: too few of the most influential elements match",
            Self::PredictedLoss => "the predicted loss is over the tier's limit",
            Self::LossLimit => "no configuration was found with every user within its tier's loss limit",
            Self::Floor => "no configuration was found with every user at its tier's least SNR and rate",
            Self::QuietZone => "a quiet zone would not stay quiet enough",
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.words())
    }
}

/// Why a candidate was refused, or why not.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub refusal: Option<Refusal>,
    pub quiet_zone: Option<usize>,
    pub reason: String,
}

impl Verdict {
    pub(crate) fn new(refusal: Option<Refusal>, is_examined: bool, method: Method) -> Self {
        let reason = match (refusal, is_examined, method) {
            (Some(refusal), ..) => refusal.words(),
            (None, true, _) => "the phase test passes, and the predicted loss is within the tier's limit",
            (None, false, Method::Joint) => "every user is within its tier's loss limit",
            (None, false, _) => "a vote examines only a candidate who joins others",
        };
        Self { refusal, quiet_zone: None, reason: reason.into() }
    }

    pub(crate) fn too_loud(quiet: &Quiet, index: usize, depth_db: f64) -> Self {
        let (Zone { center, radius }, refusal) = (quiet.zones[index], Refusal::QuietZone);
        let reason = format!(
            "{refusal}: quiet.zones[{index}], of radius {radius} m at {center:?}, would get {depth_db:.1} dB less, and \
             quiet.min_depth_db is {}",
            quiet.min_depth_db
        );
        Self { refusal: Some(refusal), quiet_zone: Some(index), reason }
    }
}

/// A user who is over its tier's loss limit, or under one of its floors.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Excess {
    /// Which of the users, from 0, with a candidate last.
    pub user: usize,
    /// Its name, if it has one.
    pub name: Option<String>,
    /// Its loss in dB; the covered one, if it has a region.
    pub loss_db: f64,
    /// The largest loss that its tier accepts.
    pub loss_limit_db: f64,
    /// How many dB it lacks. Joint allocation promises only what rounding cannot undo, so it also lists a user who
    /// has a few thousandths of a decibel to spare.
    pub over_db: f64,
    /// `"min_snr_db"` or `"min_rate_mbps"`, if that floor is what it misses most, and not the loss limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<&'static str>,
}

impl Excess {
    pub(crate) fn all_in(allocation: &Allocation, method: Method) -> Vec<Self> {
        let is_served = if method == Method::Joint { Service::is_verified } else { Service::is_within_limit };
        let over = allocation.users.iter().enumerate().filter(|(_, service)| !is_served(service));
        over.map(|(user, service)| {
            let ((over_db, floor), loss_db) =
                (service.shortfall(), service.covered_loss_db.unwrap_or(service.loss_db));
            Self { user, name: None, loss_db, loss_limit_db: service.loss_limit_db, over_db, floor }
        })
        .collect()
    }
}

/// Whether a candidate is admitted, and why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// Why not, or `None` if it is admitted.
    pub refusal: Option<Refusal>,
    /// After [`Refusal::QuietZone`], which of the zones it was, counted from 0.
    pub quiet_zone: Option<usize>,
    /// Algorithm 3's figures, if that decided.
    pub examination: Option<Examination>,
    /// Who is over their limit in the proposal. A vote may admit in spite of them.
    pub over_limit: Vec<Excess>,
    /// The configuration for everyone, the candidate last. After a refusal it is what they would have got.
    pub proposal: Allocation,
    pub(crate) reason: String,
}

impl Decision {
    /// Whether no gate refused.
    pub fn is_admitted(&self) -> bool {
        self.refusal.is_none()
    }

    /// Why, or why not, in words that may change between releases.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}
