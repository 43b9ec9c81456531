//! The search for users who are served at once: a race among several starts, by [`Relaxation`].
//!
//! A sum of rates has a local optimum for each choice of whom the surface favours, so it starts from each user's own
//! phases, and from all of them together.

use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, algebra};

use super::moves;
use super::plan::{Off, Plan, Search};
use super::problem::Iterate;
use super::relaxation::Relaxation;
use crate::Result;
use crate::objective::{Criterion, Rates};

/// For each of the plan's rounds: the evaluations that every start gets, and then those that each finalist gets.
const HEAT: usize = 2;
const FINAL: usize = 8;
const FINALISTS: usize = 2;
/// The most users whose own phases are a start.
const MOST_OWN_STARTS: usize = 8;
/// An ascent ends when eight steps raise the objective by less than this share.
const TOLERANCE: f64 = 3e-4;

pub(crate) struct Beamforming<'a> {
    /// Its smooth form steers the search; the plan's objective judges what is found.
    pub rates: &'a Rates<'a>,
}

/// One start on its way.
#[derive(Clone)]
struct Runner {
    phases: Floats,
    /// Of the power.
    shares: Vec<f64>,
    score: f64,
}

impl Search for Beamforming<'_> {
    fn run(&self, plan: &Plan<'_>, earlier: Option<&Iterate>) -> Result<Iterate> {
        let all_on = Plan { off: Off::Count(0), ..*plan };
        let relaxation = Relaxation::new(&all_on, TOLERANCE)?;
        let (together, others) = starts(plan, earlier);
        let heat = others.into_iter().map(|runner| self.advance(&relaxation, runner, HEAT * plan.rounds));
        let mut runners = heat.collect::<Result<Vec<_>>>()?;
        runners.sort_by(|a, b| b.score.total_cmp(&a.score));
        // At first the users' channels overlap, and dividing the power anew would starve some for good. So the common
        // start keeps all served through its heat. It gains late, and is therefore a finalist whatever its score.
        let all_served = Beamforming { rates: &self.rates.with_fixed_shares() };
        runners.insert(0, all_served.advance(&relaxation, together, HEAT * plan.rounds)?);

        let mut finished = Vec::new();
        for runner in runners.iter().take(FINALISTS) {
            let runner = self.advance(&relaxation, runner.clone(), FINAL * plan.rounds)?;
            finished.push(match plan.off {
                Off::Count(0) => self.finish(plan, &relaxation, runner)?,
                _ => self.finish_with_off(plan, relaxation.round(&runner.phases)?, runner)?,
            });
        }
        if moves::is_small(plan) && matches!(plan.off, Off::Count(0)) {
            // Among few configurations, rounding decides more than the race.
            for runner in runners.into_iter().skip(FINALISTS) {
                finished.push(self.finish(plan, &relaxation, runner)?);
            }
            let (elements, weights) =
                (plan.problem.request.surface().element_count(), finished[0].weights.clone());
            for seed in 0..2 * plan.rounds.min(16) {
                let scattered = plan.quantise(&scrooge_kernels::noise(elements, seed as _))?;
                finished.extend(moves::polish(plan, &plan.problem.evaluate(scattered, weights.clone())?)?);
            }
        }
        let scored = finished.into_iter().map(|iterate| (plan.score(&iterate), iterate));
        Ok(scored.max_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a start").1)
    }
}

impl Beamforming<'_> {
    fn advance(&self, relaxation: &Relaxation<'_>, runner: Runner, evaluations: usize) -> Result<Runner> {
        // Afresh, so that a user whom the first phases starved can come back.
        let mut shares: Vec<_> = runner.shares.iter().map(|share| share.max(0.01)).collect();
        let (phases, score) =
            relaxation.ascend(runner.phases, evaluations, |fields| self.rates.slope(fields, &mut shares))?;
        Ok(Runner { phases, shares, score })
    }

    fn finish(&self, plan: &Plan<'_>, relaxation: &Relaxation<'_>, runner: Runner) -> Result<Iterate> {
        let (rounded, mut shares) = (relaxation.round(&runner.phases)?, runner.shares);
        let mended =
            relaxation.mend(rounded, 5 * plan.rounds, |fields| self.rates.slope(fields, &mut shares))?;
        let polished = if moves::is_small(plan) { moves::polish(plan, &mended)? } else { None };
        Ok(Iterate {
            weights: crate::objective::normalised(self.rates.first_weights().into_iter()),
            ..polished.unwrap_or(mended)
        })
    }

    /// Switches off what is worth least with all on, and goes on without it.
    fn finish_with_off(&self, plan: &Plan<'_>, all_on: Iterate, runner: Runner) -> Result<Iterate> {
        let worth = plan.problem.sensitivity(
            &all_on.solutions,
            &self.rates.slope(&all_on.fields, &mut runner.shares.clone()).by_field,
        )?;
        let plan =
            Plan { off: Off::Mask(plan.switch_off(all_on.configuration, &worth)?.on().to_owned()), ..*plan };
        let relaxation = Relaxation::new(&plan, TOLERANCE)?;
        self.finish(&plan, &relaxation, self.advance(&relaxation, runner, FINAL * plan.rounds / 2)?)
    }
}

/// The start from all users' phases together, and the others.
fn starts(plan: &Plan<'_>, earlier: Option<&Iterate>) -> (Runner, Vec<Runner>) {
    let (backend, users, priorities) =
        (Backend::current(), plan.problem.request.users(), plan.objective.first_weights());
    let runner = |phases: Floats| Runner { phases, shares: priorities.clone(), score: f64::NEG_INFINITY };
    let own = |user: usize| users[user].wish().entry().kernel_phases();

    let beams: Vec<_> =
        (0..users.len()).map(|user| algebra::unit_phasors(backend, own(user), -1.0)).collect();
    let weights: Vec<_> = priorities.iter().map(|priority| Complex64::from(priority.sqrt())).collect();
    let together = algebra::aligning_phases(
        backend,
        &algebra::combine(backend, &beams.iter().collect::<Vec<_>>(), &weights),
        0.0,
    );

    let promise =
        |&user: &usize| priorities[user] * 10f64.powf(users[user].wish().optimum_db() / 10.0).ln_1p();
    let mut favoured: Vec<_> = (0..users.len()).collect();
    favoured.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
    let alone = favoured.into_iter().take(MOST_OWN_STARTS).map(|user| own(user).clone());

    let resumed = earlier.map(|earlier| {
        Floats::from_values(earlier.configuration.coefficients().iter().map(|value| value.arg() as f32))
    });
    (runner(together), alone.chain(resumed).map(runner).collect())
}
