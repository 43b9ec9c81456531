//! Joint allocation: adding the users' waves instead of voting among them.

mod climb;
mod goal;
mod hush;
mod polish;
mod problem;

use scrooge_em_physics::Configuration;
use scrooge_kernels::check;
use serde::{Deserialize, Serialize};

use self::climb::{Off, Plan};
use self::goal::Goal;
use self::problem::{Problem, Trial};
use crate::ballot::share;
use crate::{Allocator, Request, Result, tier};

/// The allocator that raises Σ payment^`payment_exponent` · log |field| over the users. It is ours, not the paper's.
///
/// Each round solves the coupling twice, however many users there are, and gives every element the state that is
/// worth most to a weighted sum of them. It needs the users' channels, and no codebook.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Joint {
    /// How steep the tiers are: 0 treats all alike. Default 1.
    pub payment_exponent: f64,
    /// The rounds after the first guess. The best configuration so far is returned, so more never do worse.
    /// Default 8.
    pub rounds: usize,
    /// The most rounds spent on finding a configuration that admits a candidate. Default 30.
    pub admission_rounds: usize,
    /// Whether a [`Network`](crate::Network) starts each decision from the last. Default true.
    pub warm_start: bool,
}

impl Default for Joint {
    fn default() -> Self {
        Self { payment_exponent: 1.0, rounds: 8, admission_rounds: 30, warm_start: true }
    }
}

/// An earlier decision to start from, with a weight for each user who was in it.
pub(crate) struct Start<'a> {
    pub configuration: &'a Configuration,
    pub weights: Vec<Option<f64>>,
}

pub(crate) struct Outcome {
    pub configuration: Configuration,
    /// What it was before the quiet zones were attended to, if there are any.
    pub loud: Option<Configuration>,
    pub weights: Vec<f64>,
}

impl Joint {
    /// Refuses settings out of range, by their keys in a scene file.
    pub fn check(&self) -> Result<()> {
        check::within("joint.payment_exponent", self.payment_exponent, 0.0..=16.0)?;
        check::within("joint.rounds", self.rounds as f64, 0.0..=1e5)?;
        Ok(check::within("joint.admission_rounds", self.admission_rounds as f64, 0.0..=1e5)?)
    }

    /// Shares the surface by payment.
    pub(crate) fn share(&self, request: &Request<'_>) -> Result<Outcome> {
        self.check()?;
        let goal = Goal::Fair(tier::weights(&request.payments(), self.payment_exponent));
        self.pursue(request, &goal, self.rounds, None)
    }

    /// Seeks a configuration with every user within its tier's limit, and returns the nearest found.
    pub(crate) fn guarantee(&self, request: &Request<'_>, start: Option<Start<'_>>) -> Result<Outcome> {
        self.check()?;
        let floors = request.users().iter().map(|user| amplitude(-user.tier().loss_limit_db()));
        self.pursue(
            request,
            &Goal::Floors(floors.collect()),
            self.admission_rounds,
            start.filter(|_| self.warm_start),
        )
    }

    fn pursue(
        &self,
        request: &Request<'_>,
        goal: &Goal,
        rounds: usize,
        start: Option<Start<'_>>,
    ) -> Result<Outcome> {
        let (problem, energy) = (Problem::new(request)?, request.energy());
        let elements = request.surface().element_count();
        let off = match energy.off_fraction {
            Some(fraction) => Off::Count(share(fraction, elements)),
            None if energy.switch_off == Some(true) => Off::Mask(energy.stays_on_for(request.users())?),
            None => Off::Count(0),
        };
        let plan = Plan { problem: &problem, goal, off, rounds };
        let start = start
            .map(|start| problem.trial(start.configuration.clone(), goal.resumed_weights(&start.weights)));
        let mut best = plan.run(start.transpose()?.as_ref())?;
        if let Some(budget_db) = energy.loss_budget_db {
            best = self.spend(&problem, goal, best, budget_db)?;
        }
        Ok(Outcome { configuration: best.configuration, loud: best.loud, weights: best.weights })
    }

    /// Bisects for the most elements that can be off with every user within the budget of `all_on`, and the
    /// goal still met.
    fn spend(&self, problem: &Problem<'_>, goal: &Goal, all_on: Trial, budget_db: f64) -> Result<Trial> {
        let reached = problem.exact_amplitudes(&all_on.configuration)?;
        let mut floors: Vec<_> =
            reached.iter().map(|reached| (reached * amplitude(-budget_db)).max(1e-15)).collect();
        if let Goal::Floors(limits) = goal {
            if !goal.is_met(&reached) {
                return Ok(all_on);
            }
            floors.iter_mut().zip(limits).for_each(|(floor, &limit)| *floor = floor.max(limit));
        }
        let (goal, elements) = (Goal::Floors(floors), all_on.configuration.element_count());
        let if_good = |trial: Trial| -> Result<Option<Trial>> {
            let is_met = goal.is_met(&problem.exact_amplitudes(&trial.configuration)?);
            Ok((is_met && problem.is_quiet_enough(&trial)?).then_some(trial))
        };
        let (mut best, mut possible, mut too_many) = (all_on, 0, elements);
        while too_many - possible > (elements / 500).max(1) {
            let count = (possible + too_many) / 2;
            let plan = Plan { problem, goal: &goal, off: Off::Count(count), rounds: self.rounds.max(1) };
            // A new search usually gains, but may not find its way back to a lucky configuration.
            let found = match if_good(plan.run(Some(&best))?)? {
                None => if_good(plan.prune(&best)?)?,
                found => found,
            };
            match found {
                Some(trial) => (best, possible) = (trial, count),
                None => too_many = count,
            }
        }
        Ok(best)
    }
}

impl Allocator for Joint {
    fn allocate(&self, request: &Request<'_>) -> Result<Configuration> {
        Ok(self.share(request)?.configuration)
    }
}

/// A guarantee is verified with this much to spare, in dB: fifty times the model's usual rounding.
pub(crate) const SPARE_DB: f64 = 0.005;

fn amplitude(decibels: f64) -> f64 {
    10f64.powf(decibels / 20.0)
}
