//! Nulling the quiet zones with the changes that cost the users least.
//!
//! Each round finds, for every element, the change of state that cancels most of the zones' field for what it
//! takes from the users, and makes just enough of the best to cancel all of it. Each change also stirs the other
//! modes a little, so the rounds grow smaller and choosier.

use num_complex::Complex64;
use scrooge_em_physics::internal::{Phasors, algebra};
use scrooge_em_physics::{Backend, Solution};

use super::problem::{Problem, Trial};
use crate::modes::Modes;
use crate::{QuietZones, Result};

/// How many times what a change stirs up it must cancel. Above 1 a round at least halves the power; when such
/// changes run out, any that help at all will do.
const CHOOSINESS: [f64; 3] = [2.0, 1.0, 0.55];
/// No change counts as cheaper than this share of an average element's worth.
const LEAST_COST: f64 = 0.1;
/// After this many rounds in a row that fail, each half as bold as the last, nothing is left to gain.
const PATIENCE: u32 = 7;

struct Change {
    element: usize,
    state: u8,
    /// The field that it cancels, times the field that there is.
    cancels: f64,
    merit: f64,
}

/// What is in the zones: each mode's conjugate, and their power.
struct Noise {
    conjugates: Vec<Complex64>,
    power: f64,
}

impl Noise {
    fn of(channels: &[&Phasors], solution: &Solution) -> Self {
        let fields = algebra::dots(Backend::current(), channels, solution.kernel_radiated());
        Self {
            power: fields.iter().map(Complex64::norm_sqr).sum(),
            conjugates: fields.iter().map(Complex64::conj).collect(),
        }
    }
}

pub(super) fn hush(problem: &Problem<'_>, zones: &QuietZones, mut best: Trial) -> Result<Trial> {
    let channels: Vec<_> = zones.modes.channels.iter().collect();
    let loud = best.configuration.clone();
    let worth = problem.sensitivity(&best.solution, &best.weights, &best.fields)?;
    let movable = problem.movable(&loud);
    let mut noise = Noise::of(&channels, &best.solution);
    let enough = noise.power * 10f64.powf(-zones.settings.depth_db / 10.0);
    let (mut changes, mut failures) = (Vec::new(), 0);
    for _ in 0..zones.settings.rounds {
        if noise.power <= enough || failures == PATIENCE {
            break;
        }
        if failures == 0 {
            let source = algebra::combine(Backend::current(), &channels, &noise.conjugates);
            let gradient = best.solution.kernel_gradient(&source, 1e-2)?;
            let view = View {
                problem,
                modes: &zones.modes,
                trial: &best,
                movable: &movable,
                worth: &worth,
                gradient: &gradient,
            };
            for choosiness in CHOOSINESS {
                changes = view.changes(choosiness);
                if changes.iter().map(|change| change.cancels).sum::<f64>() >= 0.5 * noise.power {
                    break;
                }
            }
        }
        let available = changes.iter().map(|change| change.cancels).sum::<f64>();
        let mut wanted = (0.8 * noise.power).min(available) / f64::from(1 << failures);
        let mut configuration = best.configuration.clone();
        for change in &changes {
            if wanted <= 0.0 {
                break;
            }
            configuration.set(change.element, Some(change.state));
            wanted -= change.cancels;
        }
        let trial = problem.trial(configuration, best.weights.clone())?;
        let left = Noise::of(&channels, &trial.solution);
        if left.power < noise.power {
            (best, noise, failures) = (trial, left, 0);
        } else {
            failures += 1;
        }
    }
    Ok(Trial { loud: Some(loud), ..best })
}

struct View<'a> {
    problem: &'a Problem<'a>,
    modes: &'a Modes,
    trial: &'a Trial,
    movable: &'a [bool],
    /// Of each element to the users.
    worth: &'a Phasors,
    /// Of half the zones' power.
    gradient: &'a Phasors,
}

impl View<'_> {
    /// Each element's best change that helps, the best first.
    fn changes(&self, choosiness: f64) -> Vec<Change> {
        let (table, states) = (self.problem.request.states().values(), self.trial.configuration.states());
        let least_cost = LEAST_COST * self.worth.iter().map(|worth| worth.l1_norm()).sum::<f64>()
            / self.worth.len() as f64;
        let best_change = |element: usize| {
            let (now, worth, gradient) =
                (table[usize::from(states[element])], self.worth.get(element), self.gradient.get(element));
            let stirs = self.trial.solution.kernel_incident().get(element).norm_sqr()
                * f64::from(self.modes.leverage[element]);
            let helpful = table.iter().enumerate().filter_map(|(state, value)| {
                let step = value - now;
                let cancels = -(step * gradient).re;
                let gain = cancels - choosiness * step.norm_sqr() * stirs;
                let cost =
                    || (-(step * worth).re).max(0.0) + least_cost * step.norm_sqr() + f64::MIN_POSITIVE;
                (gain > 0.0).then(|| Change { element, state: state as u8, cancels, merit: gain / cost() })
            });
            helpful.max_by(|a, b| a.merit.total_cmp(&b.merit))
        };
        let mut changes: Vec<_> =
            (0..states.len()).filter(|&element| self.movable[element]).filter_map(best_change).collect();
        changes.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        changes
    }
}
