//! A search with all that a request asks besides: what is off, a loss budget and quiet zones.

use scrooge_em_physics::Configuration;

use super::nulling;
use super::plan::{Off, Plan, Search};
use super::problem::{Iterate, Problem};
use crate::Result;
use crate::decibels::amplitude;
use crate::objective::Criterion;
use crate::select::share;

/// An earlier decision to start from, with a weight for each user who was in it.
pub(crate) struct Start<'a> {
    pub configuration: &'a Configuration,
    pub weights: Vec<Option<f64>>,
}

/// What a task found.
pub(crate) struct Outcome {
    pub configuration: Configuration,
    /// What it was before nulls were steered into the quiet zones, if there are any.
    pub before_nulling: Option<Configuration>,
    /// Each user's, to start a later decision from.
    pub weights: Vec<f64>,
}

/// Channels, what is wanted of them, and the way to get there.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub problem: &'a Problem<'a>,
    pub objective: &'a dyn Criterion,
    pub search: &'a dyn Search,
    /// For the objective itself.
    pub rounds: usize,
    /// For each step of a loss budget's bisection.
    pub budget_rounds: usize,
}

impl<'a> Task<'a> {
    pub(crate) fn run(self, start: Option<Start<'_>>) -> Result<Outcome> {
        let request = self.problem.request;
        let energy = request.energy();
        let off = match energy.off_fraction {
            Some(fraction) => Off::Count(share(fraction, request.surface().element_count())),
            None if energy.switch_off == Some(true) => Off::Mask(energy.stays_on_for(request.users())?),
            None => Off::Count(0),
        };
        let plan = self.plan(off);
        let earlier = start.map(|start| self.resume(&start)).transpose()?;
        let mut best = nulling::steer(&plan, self.search.run(&plan, earlier.as_ref())?)?;
        if let Some(budget_db) = energy.loss_budget_db {
            best = self.spend_budget(&plan, best, budget_db)?;
        }
        let Iterate { configuration, before_nulling, weights, .. } = best;
        Ok(Outcome { configuration, before_nulling, weights })
    }

    /// Only steers nulls into the quiet zones, from a configuration that was found elsewhere.
    pub(crate) fn steer_nulls(self, configuration: Configuration) -> Result<Configuration> {
        let given = self.problem.evaluate(configuration, self.objective.first_weights())?;
        Ok(nulling::steer(&self.plan(Off::Count(0)), given)?.configuration)
    }

    fn plan(self, off: Off) -> Plan<'a> {
        Plan { problem: self.problem, objective: self.objective, off, rounds: self.rounds }
    }

    fn resume(self, start: &Start<'_>) -> Result<Iterate> {
        self.problem.evaluate(start.configuration.clone(), self.objective.resumed_weights(&start.weights))
    }

    /// Bisects for the most elements that can be off with every user within the budget of `all_on`, and the
    /// objective's own floors still met.
    fn spend_budget(self, first: &Plan<'_>, all_on: Iterate, budget_db: f64) -> Result<Iterate> {
        let fields = self.problem.exact_fields(&all_on.configuration)?;
        let allowed = |level: f64| (level * amplitude(-budget_db)).max(1e-15);
        let mut floors: Vec<_> = self.objective.levels(&fields).into_iter().map(allowed).collect();
        if let Some(own) = self.objective.floors() {
            if !first.meets_floors(&fields) {
                return Ok(all_on);
            }
            floors.iter_mut().zip(own).for_each(|(floor, &own)| *floor = floor.max(own));
        }
        let (objective, elements) =
            (self.objective.with_floors(floors), all_on.configuration.element_count());
        let (mut best, mut possible, mut too_many) = (all_on, 0, elements);
        while too_many - possible > (elements / 500).max(1) {
            let count = (possible + too_many) / 2;
            let (problem, rounds) = (self.problem, self.budget_rounds);
            let plan = Plan { problem, objective: &*objective, off: Off::Count(count), rounds };
            // A new search usually gains, but may not find its way back to a lucky configuration.
            let found = match verified(&plan, self.search.run(&plan, Some(&best))?)? {
                None => verified(&plan, pruned(&plan, &best)?)?,
                found => found,
            };
            match found {
                Some(iterate) => (best, possible) = (iterate, count),
                None => too_many = count,
            }
        }
        Ok(best)
    }
}

/// An earlier configuration with more switched off, and no other change.
fn pruned(plan: &Plan<'_>, earlier: &Iterate) -> Result<Iterate> {
    let configuration = earlier.before_nulling.as_ref().unwrap_or(&earlier.configuration).clone();
    plan.problem
        .evaluate(plan.switch_off(configuration, &plan.sensitivity(earlier)?)?, earlier.weights.clone())
}

/// With its nulls steered, if the full model then has the floors met and the zones quiet enough.
fn verified(plan: &Plan<'_>, found: Iterate) -> Result<Option<Iterate>> {
    let found = nulling::steer(plan, found)?;
    if !plan.meets_floors(&plan.problem.exact_fields(&found.configuration)?) {
        return Ok(None);
    }
    if let (Some(zones), Some(before)) = (plan.problem.request.quiet_zones(), &found.before_nulling)
        && zones.inspect(before, &found.configuration)?.too_loud.is_some()
    {
        return Ok(None);
    }
    Ok(Some(found))
}
