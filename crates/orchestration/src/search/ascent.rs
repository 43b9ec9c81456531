//! Ascent on all elements at once: linearise the objective, and give each element its best state.

use std::f64::consts::TAU;

use num_complex::Complex64;
use scrooge_em_physics::Configuration;
use scrooge_kernels::layout::*;

use super::moves;
use super::plan::{Off, Plan, Search};
use super::problem::Iterate;
use crate::Result;
use crate::objective::Progress;

/// A small surface has few enough configurations for the start to matter, and is cheap to start again. The
/// starts together take about as long as one on this many elements.
const RESTART_BUDGET: usize = 4096;
const MOST_STARTS: usize = 16;

/// The conditional-gradient method with whole steps. It suits objectives whose fields all want to grow, and
/// settles in a handful of rounds; where fields must cancel, whole steps overshoot.
pub(crate) struct Ascent;

impl Search for Ascent {
    fn run(&self, plan: &Plan<'_>, earlier: Option<&Iterate>) -> Result<Iterate> {
        let elements = plan.problem.request.surface().element_count();
        let first = match earlier {
            Some(earlier) => step(plan, earlier, earlier.weights.clone(), &earlier.fields)?,
            None => guess(plan, 0)?,
        };
        let mut best = ascend(plan, first)?;
        let starts = if plan.rounds == 0 { 1 } else { (RESTART_BUDGET / elements.max(1)).min(MOST_STARTS) };
        for start in 1..starts {
            if plan.meets_floors(&best.fields) {
                break;
            }
            let other = ascend(plan, guess(plan, start)?)?;
            if plan.score(&other) > plan.score(&best) {
                best = other;
            }
        }
        or_own_entry(plan, best)
    }
}

/// Adds the users' waves, with other phases between them for each `start`. Their stored phases are no start:
/// coupling bends those all the same way, and their sum is 2 to 4 dB worse.
fn guess(plan: &Plan<'_>, start: usize) -> Result<Iterate> {
    let turn = |user: usize| TAU * (start as f64 * (user as f64 * 2.0 + 1.5).sqrt()).fract();
    let weights = plan.objective.first_weights();
    let field_weights = plan.objective.field_weights(&weights, &plan.problem.first_aims(turn));
    plan.problem.evaluate(plan.quantise(&plan.problem.first_sensitivity(&field_weights)?)?, weights)
}

/// One round, with the objective linearised about the fields `aims`.
fn step(plan: &Plan<'_>, from: &Iterate, weights: Vec<f64>, aims: &[Complex64]) -> Result<Iterate> {
    let sensitivity =
        plan.problem.sensitivity(&from.solutions, &plan.objective.field_weights(&weights, aims))?;
    plan.problem.evaluate(plan.quantise(&sensitivity)?, weights)
}

fn progress(iterate: &Iterate) -> Progress<'_> {
    Progress { weights: &iterate.weights, fields: &iterate.fields }
}

fn ascend(plan: &Plan<'_>, first: Iterate) -> Result<Iterate> {
    // Nulls are steered afterwards, and take a little from everyone.
    let reserve_db = if plan.problem.request.quiet_zones().is_some() { 0.5 } else { 0.02 };
    // The best is kept apart only while it is not the latest. Every record is polished, since a better one may
    // polish worse and more rounds must never lose.
    let (mut latest, mut best): (Iterate, Option<Iterate>) = (first, None);
    let mut polished = moves::polish(plan, &latest)?;
    let mut aims = latest.fields.clone();
    for round in 0..plan.rounds {
        let next = step(plan, &latest, plan.objective.next_weights(progress(&latest)), &aims)?;
        let has_settled = plan.objective.has_settled(round, progress(&latest), progress(&next), reserve_db);
        // The users' phases creep toward a better arrangement; aiming a step ahead gets there in half the rounds.
        let ahead = |(now, before): (&Complex64, &Complex64)| now * Complex64::cis(now.arg() - before.arg());
        aims = next.fields.iter().zip(&latest.fields).map(ahead).collect();
        let before = best.take().unwrap_or(latest);
        best = (plan.score(&before) >= plan.score(&next)).then_some(before);
        latest = next;
        if best.is_none() {
            let both = polished.into_iter().chain(moves::polish(plan, &latest)?);
            polished = both.max_by(|a, b| plan.score(a).total_cmp(&plan.score(b)));
        }
        if has_settled {
            break;
        }
    }
    let best = best.unwrap_or(latest);
    Ok(polished.filter(|polished| plan.score(polished) > plan.score(&best)).unwrap_or(best))
}

/// A user who is alone gets at least what its own entry gives.
fn or_own_entry(plan: &Plan<'_>, found: Iterate) -> Result<Iterate> {
    let request = plan.problem.request;
    let ([user], Off::Count(0)) = (request.users(), &plan.off) else { return Ok(found) };
    let (table, elements) = (request.states(), found.configuration.element_count());
    let own = Configuration::from_kernel(table.clone(), user.prepared.states(table).to_vec(), elements);
    let level = |configuration| {
        plan.problem.exact_fields(configuration).map(|fields| plan.objective.levels(&fields)[0])
    };
    if level(&own)? > level(&found.configuration)? {
        return plan.problem.evaluate(own, found.weights);
    }
    Ok(found)
}
