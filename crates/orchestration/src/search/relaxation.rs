//! L-BFGS on continuous phases, rounding to the real states, and mending what rounding spoilt.

use std::f64::consts::TAU;

use num_complex::Complex64;
use scrooge_em_physics::{Configuration, Interrupt, States};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors, algebra, lbfgs};

use super::plan::Plan;
use super::problem::Iterate;
use crate::Result;
use crate::objective::{Slope, normalised};
use crate::select::largest;

/// With more states than this, rounding spoils nothing worth mending.
const MOST_STATES_TO_MEND: usize = 16;

/// The steps of a search for any smooth objective, which each step is given as a function of the fields.
pub(super) struct Relaxation<'a> {
    /// What it has off must not depend on the configuration.
    plan: &'a Plan<'a>,
    /// An ascent ends when eight steps gain less than this.
    tolerance: f64,
    /// See [`first_harmonics`].
    means: Phasors,
    gain: f64,
    /// The elements that are off, dead or stuck.
    fixed: Vec<usize>,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, tolerance: f64) -> Result<Self> {
        let (request, (mean, gain)) = (plan.problem.request, first_harmonics(plan.problem.request.states()));
        let means = Phasors::from_values(std::iter::repeat_n(mean, request.surface().element_count()));
        let movable = plan.problem.movable(&plan.quantise(&means)?);
        Ok(Self {
            plan,
            tolerance,
            means,
            gain,
            fixed: (0..movable.len()).filter(|&element| !movable[element]).collect(),
        })
    }

    /// The best phases that so many evaluations find, and their score.
    pub(super) fn ascend(
        &self,
        phases: Floats,
        evaluations: usize,
        mut slope_at: impl FnMut(&[Complex64]) -> Slope,
    ) -> Result<(Floats, f64)> {
        let (backend, problem, mut best) = (Backend::current(), self.plan.problem, f64::NEG_INFINITY);
        let off = problem.request.surface().off_reflection().unwrap_or_default();
        let phases = lbfgs::maximise(phases, evaluations, self.tolerance, |phases| -> Result<_> {
            Interrupt::check()?;
            let phasors = algebra::unit_phasors(backend, phases, 1.0);
            let mut gamma =
                algebra::combine(backend, &[&self.means, &phasors], &[Complex64::ONE, self.gain.into()]);
            // The solver puts in what faulty elements really do.
            self.fixed.iter().for_each(|&element| gamma.set(element, off));
            let (solutions, fields) = problem.evaluate_continuous(&gamma)?;
            let slope = slope_at(&fields);
            let sensitivity = problem.sensitivity(&solutions, &slope.by_field)?;
            let mut gradient = lbfgs::phase_gradient(
                &sensitivity,
                &phasors,
                self.gain * problem.sensitivity_scale(&slope.by_field),
            );
            self.fixed.iter().for_each(|&element| gradient[element] = 0.0);
            best = best.max(slope.score);
            Ok((slope.score, gradient))
        })?;
        Ok((phases, best))
    }

    pub(super) fn round(&self, phases: &Floats) -> Result<Iterate> {
        self.plan.problem.evaluate(
            self.plan.quantise(&algebra::unit_phasors(Backend::current(), phases, -1.0))?,
            Vec::new(),
        )
    }

    /// A trust-region method on the real states: each step changes the elements that gain most for the size of their
    /// change, and takes fewer of them after a step that failed.
    pub(super) fn mend(
        &self,
        mut best: Iterate,
        steps: usize,
        mut slope_at: impl FnMut(&[Complex64]) -> Slope,
    ) -> Result<Iterate> {
        let (problem, table) = (self.plan.problem, self.plan.problem.request.states().values());
        let movable = problem.movable(&best.configuration);
        let (mut slope, mut count, mut changes) = (slope_at(&best.fields), movable.len().div_ceil(32), None);
        for _ in 0..if table.len() <= MOST_STATES_TO_MEND { steps } else { 0 } {
            Interrupt::check()?;
            let (states, gains) = match changes.take() {
                Some(known) => known,
                None => best_changes(
                    &best.configuration,
                    &problem.sensitivity(&best.solutions, &slope.by_field)?,
                    &movable,
                ),
            };
            let mut configuration = best.configuration.clone();
            for element in largest(&gains, count).into_iter().map(|element| element as usize) {
                if gains[element] > 0.0 {
                    configuration.kernel_set(element, Some(states[element]));
                }
            }
            let next = problem.evaluate(configuration, Vec::new())?;
            let next_slope = slope_at(&next.fields);
            if next_slope.score > slope.score {
                (best, slope) = (next, next_slope);
            } else {
                (count, changes) = (count / 3, Some((states, gains)));
            }
            if count == 0 {
                break;
            }
        }
        Ok(Iterate { weights: normalised(slope.by_user.into_iter()), ..best })
    }
}

/// For each element, the other state that gains most over the square of its distance, and that ratio; 0 if none gains.
fn best_changes(configuration: &Configuration, sensitivity: &Phasors, movable: &[bool]) -> (Vec<u8>, Floats) {
    let table = configuration.states().values();
    let step = |from: usize, to: usize| {
        if table[to] == table[from] { Complex64::ZERO } else { (table[to] - table[from]).conj().inv() }
    };
    let steps: Vec<Vec<_>> =
        (0..table.len()).map(|from| (0..table.len()).map(|to| step(from, to)).collect()).collect();
    let (mut states, mut gains) = (vec![0; movable.len()], Floats::zeros(movable.len()));
    for (element, (&now, slope)) in configuration.indices().iter().zip(sensitivity.iter()).enumerate() {
        let options = steps[usize::from(now)].iter().map(|step| (step * slope).re).zip(0..);
        let (gain, state) = options.fold((0.0, now), |best, next| if next.0 > best.0 { next } else { best });
        (states[element], gains[element]) = (state, if movable[element] { gain as f32 } else { 0.0 });
    }
    (states, gains)
}

/// An element that is asked for the phase φ and rounds it reflects mean + gain · e^(jφ), and harmonics that scatter
/// elsewhere. For ideal states of b bits, the mean is 0 and the gain sinc(2⁻ᵇ).
fn first_harmonics(states: &States) -> (Complex64, f64) {
    const PHASES: usize = 1024;
    let phases = Floats::from_values(
        (0..PHASES).map(|step| (TAU * ((step as f64 + 0.5) / PHASES as f64 - 0.5)) as f32),
    );
    let rounded = states
        .quantise(Backend::current(), &phases)
        .into_iter()
        .map(|state| states.values()[usize::from(state)]);
    let add = |(mean, gain): (Complex64, f64), (value, &phase): (Complex64, &f32)| {
        (mean + value / PHASES as f64, gain + (value * Complex64::cis(-f64::from(phase))).re / PHASES as f64)
    };
    let (mean, gain) = rounded.zip(phases.iter()).fold((Complex64::ZERO, 0.0), add);
    // The coupling is known to contract only up to the largest state.
    let largest = states.values().iter().map(|value| value.norm()).fold(0.0, f64::max);
    let scale = (largest / (mean.norm() + gain)).min(1.0);
    (mean * scale, gain * scale)
}
