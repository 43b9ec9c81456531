//! The rounds of joint allocation.

use std::f64::consts::TAU;

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_em_physics::Configuration;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors};

use super::goal::Goal;
use super::problem::{Problem, Trial};
use super::{amplitude, hush, polish};
use crate::Result;
use crate::ballot::largest;

/// A small surface has few enough configurations for the start to matter, and is cheap to start again. The
/// starts together take about as long as one on this many elements.
const RESTART_BUDGET: usize = 4096;
const MOST_STARTS: usize = 16;

pub(super) enum Off {
    /// The elements that are worth least.
    Count(usize),
    /// False for those that are off.
    Mask(Array1<bool>),
}

pub(super) struct Plan<'a> {
    pub problem: &'a Problem<'a>,
    pub goal: &'a Goal,
    pub off: Off,
    pub rounds: usize,
}

impl Plan<'_> {
    /// The best configuration found, from an earlier one or from nothing.
    pub(super) fn run(&self, earlier: Option<&Trial>) -> Result<Trial> {
        let elements = self.problem.request.surface().element_count();
        let first = match earlier {
            Some(earlier) => self.step(earlier, earlier.weights.clone(), &earlier.fields)?,
            None => self.guess(0)?,
        };
        let mut best = self.climb(first)?;
        let starts = if self.rounds == 0 { 1 } else { (RESTART_BUDGET / elements).min(MOST_STARTS) };
        for start in 1..starts {
            if matches!(self.goal, Goal::Floors(_)) && self.goal.is_met(&best.amplitudes()) {
                break;
            }
            let other = self.climb(self.guess(start)?)?;
            if self.score(&other) > self.score(&best) {
                best = other;
            }
        }
        self.hushed(self.or_own_entry(best)?)
    }

    /// An earlier configuration with more switched off, and no other change.
    pub(super) fn prune(&self, earlier: &Trial) -> Result<Trial> {
        let sensitivity = self.problem.sensitivity(&earlier.solution, &earlier.weights, &earlier.fields)?;
        let configuration = earlier.loud.as_ref().unwrap_or(&earlier.configuration).clone();
        self.hushed(
            self.problem.trial(self.switch_off(configuration, &sensitivity)?, earlier.weights.clone())?,
        )
    }

    fn hushed(&self, loud: Trial) -> Result<Trial> {
        match self.problem.request.quiet_zones() {
            Some(zones) => hush::hush(self.problem, zones, loud),
            None => Ok(loud),
        }
    }

    fn score(&self, trial: &Trial) -> f64 {
        self.goal.score(trial.fields.iter().map(|field| field.norm()))
    }

    /// Adds the users' waves. Not their stored phases: those are all bent the same way by coupling, and their
    /// sum is 2 to 4 dB worse.
    fn guess(&self, start: usize) -> Result<Trial> {
        let turn = |user: usize| TAU * (start as f64 * (user as f64 * 2.0 + 1.5).sqrt()).fract();
        let aims =
            self.problem.direct().enumerate().map(|(user, direct)| Complex64::cis(direct.arg() + turn(user)));
        let weights = self.goal.first_weights();
        let sensitivity = self.problem.first_sensitivity(&weights, &aims.collect::<Vec<_>>());
        self.problem.trial(self.choose(&sensitivity)?, weights)
    }

    fn step(&self, from: &Trial, weights: Vec<f64>, aims: &[Complex64]) -> Result<Trial> {
        let sensitivity = self.problem.sensitivity(&from.solution, &weights, aims)?;
        self.problem.trial(self.choose(&sensitivity)?, weights)
    }

    fn climb(&self, first: Trial) -> Result<Trial> {
        // The best is kept apart only while it is not the latest. Every record is polished, since a better one
        // may polish worse and more rounds must never lose.
        let (mut latest, mut best): (Trial, Option<Trial>) = (first, None);
        let mut polished = polish::polish(self.problem, self.goal, &latest)?;
        let mut aims = latest.fields.clone();
        for round in 0..self.rounds {
            let weights = self.goal.next_weights(&latest.weights, &latest.amplitudes());
            let next = self.step(&latest, weights, &aims)?;
            let settled = self.has_settled(round, &latest, &next);
            // The users' phases creep toward a better arrangement; aiming a step ahead gets there in half the rounds.
            let ahead =
                |(now, before): (&Complex64, &Complex64)| Complex64::cis(2.0 * now.arg() - before.arg());
            aims = next.fields.iter().zip(&latest.fields).map(ahead).collect();
            let before = best.take().unwrap_or(latest);
            best = (self.score(&before) >= self.score(&next)).then_some(before);
            latest = next;
            if best.is_none() {
                polished = self.better(polished, polish::polish(self.problem, self.goal, &latest)?);
            }
            if settled {
                break;
            }
        }
        let best = best.unwrap_or(latest);
        Ok(polished.filter(|polished| self.score(polished) > self.score(&best)).unwrap_or(best))
    }

    fn better(&self, first: Option<Trial>, second: Option<Trial>) -> Option<Trial> {
        first.into_iter().chain(second).max_by(|a, b| self.score(a).total_cmp(&self.score(b)))
    }

    /// Whether more rounds would not change a verdict on floors.
    fn has_settled(&self, round: usize, before: &Trial, now: &Trial) -> bool {
        let Goal::Floors(floors) = self.goal else { return false };
        let hope = |trial: &Trial| Goal::mean_margin(&trial.weights, &trial.amplitudes(), floors);
        // Quiet zones are attended to afterwards, and take a little from everyone.
        let wanted = amplitude(if self.problem.request.quiet_zones().is_some() { 0.5 } else { 0.02 });
        let met = self.score(now) >= wanted && self.score(now) * amplitude(0.5) >= hope(now);
        let trend = (hope(now) / hope(before)).max(1.0);
        met || (round >= 4 && hope(now) * trend.powi(5) * amplitude(0.3) < 1.0)
    }

    fn choose(&self, sensitivity: &Phasors) -> Result<Configuration> {
        let (table, surface) = (self.problem.request.states(), self.problem.request.surface());
        let mut states = table.best_for(Backend::current(), sensitivity);
        surface.faults().iter().for_each(|&(element, stuck)| states[element] = table.closest(stuck).0);
        self.switch_off(Configuration::from_kernel(table.clone(), states, sensitivity.len()), sensitivity)
    }

    fn switch_off(&self, mut configuration: Configuration, sensitivity: &Phasors) -> Result<Configuration> {
        let (table, surface) = (self.problem.request.states(), self.problem.request.surface());
        match &self.off {
            Off::Mask(stays_on) => configuration.keep_on(stays_on)?,
            Off::Count(0) => (),
            Off::Count(count) => {
                let off = surface.off_reflection().unwrap_or_default();
                let saved = |(state, s): (Option<u8>, Complex64)| {
                    state.map_or(f32::MAX, |state| ((off - table.values()[usize::from(state)]) * s).re as f32)
                };
                let mut saving = Floats::from_values(configuration.iter().zip(sensitivity.iter()).map(saved));
                surface.faults().iter().for_each(|&(element, _)| saving[element] = f32::MAX);
                largest(&saving, *count)
                    .into_iter()
                    .for_each(|element| configuration.kernel_set(element as usize, None));
            }
        }
        Ok(configuration)
    }

    /// A user who is alone gets at least what its own entry gives.
    fn or_own_entry(&self, found: Trial) -> Result<Trial> {
        let ([user], Off::Count(0)) = (self.problem.request.users(), &self.off) else { return Ok(found) };
        let (table, elements) = (self.problem.request.states(), found.configuration.element_count());
        let own = Configuration::from_kernel(table.clone(), user.ballot.states(table).to_vec(), elements);
        if self.problem.exact_amplitudes(&own)?[0] > self.problem.exact_amplitudes(&found.configuration)?[0] {
            return self.problem.trial(own, found.weights);
        }
        Ok(found)
    }
}
