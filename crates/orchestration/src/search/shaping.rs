//! Beam shaping: L-BFGS on continuous phases, rounding to the real states, and mending what rounding spoilt.
//!
//! A flat beam needs waves to cancel as well as add, so the whole steps of [`Ascent`](super::Ascent) would overshoot.

use std::f64::consts::TAU;

use num_complex::Complex64;
use scrooge_em_physics::{Configuration, Interrupt, States};
use scrooge_kernels::layout::*;
use scrooge_kernels::samples::Beam;
use scrooge_kernels::{Backend, Floats, Phasors, algebra, lbfgs};

use super::plan::{Off, Plan, Search};
use super::problem::Iterate;
use crate::Result;
use crate::decibels::amplitude;
use crate::objective::{Covered, normalised};
use crate::select::largest;

/// Evaluations of the objective and its gradient for each of the plan's rounds.
const PER_ROUND: usize = 7;
/// Floors are sought in stages of so many evaluations, with a verdict after each.
const STAGE: usize = 32;
/// The search ends when eight steps gain less than this, in nepers: 0.02 dB.
const TOLERANCE: f64 = 2e-3;
/// With more states than this, rounding spoils nothing worth mending.
const MOST_STATES_TO_MEND: usize = 16;

pub(crate) struct Shaping<'a> {
    pub measure: &'a Covered<'a>,
    /// For each user.
    pub beams: Vec<Beam>,
}

impl Search for Shaping<'_> {
    /// It always starts from the users' own beams: an earlier configuration has nulls where a newcomer stands.
    fn run(&self, plan: &Plan<'_>, _earlier: Option<&Iterate>) -> Result<Iterate> {
        let start = self.start(plan);
        let on = plan.quantise(&start)?.on().to_owned();
        let plan = &Plan {
            problem: plan.problem,
            objective: plan.objective,
            off: Off::Mask(on),
            rounds: plan.rounds,
        };
        let mut phases = algebra::aligning_phases(Backend::current(), &start, 0.0);
        let mut smooth = Smooth { plan, measure: self.measure, corrections: vec![1.0; self.beams.len()] };
        if plan.objective.floors().is_none() {
            phases = smooth.ascend(phases, PER_ROUND * plan.rounds)?;
            return smooth.mend(smooth.round(&phases)?, 3 * plan.rounds / 2);
        }
        let mut best = smooth.round(&phases)?;
        for _ in 0..(PER_ROUND * plan.rounds).div_ceil(STAGE) {
            phases = smooth.ascend(phases, STAGE)?;
            let (before, rounded) = (plan.score(&best), smooth.round(&phases)?);
            smooth.correct(&rounded);
            let mended = smooth.mend(rounded, 8)?;
            let margin = plan.score(&mended);
            if margin > before {
                best = mended;
            }
            // Clearly met, or out of reach even if the gain of this stage were had again and 1 dB besides.
            if margin > amplitude(1.5)
                || margin * (margin / before).max(1.0) * amplitude(1.0) < 1.0
                || (before > 1.0 && margin > 1.0)
            {
                break;
            }
        }
        Ok(best)
    }
}

impl Shaping<'_> {
    /// The users' beams added up, as a sensitivity.
    fn start(&self, plan: &Plan<'_>) -> Phasors {
        // A beam that is spread thin needs more weight to reach a floor.
        let has_floors = plan.objective.floors().is_some();
        let weight =
            |(weight, beam): (&f64, &Beam)| if has_floors { weight / beam.level.max(1e-6) } else { *weight };
        let weights = normalised(plan.objective.first_weights().iter().zip(&self.beams).map(weight));
        let beams: Vec<_> = self.beams.iter().map(|beam| &beam.sensitivity).collect();
        algebra::combine(
            Backend::current(),
            &beams,
            &weights.into_iter().map(Complex64::from).collect::<Vec<_>>(),
        )
    }
}

/// The objective over the users' smooth levels.
struct Smooth<'a> {
    plan: &'a Plan<'a>,
    measure: &'a Covered<'a>,
    /// Each user's true level over its smooth one, when last compared.
    corrections: Vec<f64>,
}

/// The smooth objective at some fields.
struct Slope {
    score: f64,
    /// Its gradient by each user's level, and by each field.
    by_user: Vec<f64>,
    by_field: Vec<Complex64>,
}

impl Smooth<'_> {
    fn at(&self, fields: &[Complex64]) -> Slope {
        let (mut levels, gradients) = self.measure.smooth_levels(fields);
        levels.iter_mut().zip(&self.corrections).for_each(|(level, correction)| *level *= correction);
        let (score, mut by_user) = self.plan.objective.smooth_score(&levels);
        by_user.iter_mut().zip(&self.corrections).for_each(|(weight, correction)| *weight *= correction);
        Slope { score, by_field: self.measure.weighted(&by_user, gradients), by_user }
    }

    fn correct(&mut self, at: &Iterate) {
        let pairs =
            self.plan.objective.levels(&at.fields).into_iter().zip(self.measure.smooth_levels(&at.fields).0);
        self.corrections = pairs.map(|(level, smooth)| level.max(1e-12) / smooth.max(1e-12)).collect();
    }

    fn ascend(&self, phases: Floats, evaluations: usize) -> Result<Floats> {
        let (backend, problem) = (Backend::current(), self.plan.problem);
        let (mean, gain) = first_harmonics(problem.request.states());
        let means = Phasors::from_values(std::iter::repeat_n(mean, phases.len()));
        let movable = problem.movable(&self.plan.quantise(&means)?);
        let fixed: Vec<_> = (0..movable.len()).filter(|&element| !movable[element]).collect();
        let off = problem.request.surface().off_reflection().unwrap_or_default();
        lbfgs::maximise(phases, evaluations, TOLERANCE, |phases| {
            Interrupt::check()?;
            let phasors = algebra::unit_phasors(backend, phases, 1.0);
            let mut gamma = algebra::combine(backend, &[&means, &phasors], &[Complex64::ONE, gain.into()]);
            // The solver puts in what faulty elements really do.
            fixed.iter().for_each(|&element| gamma.set(element, off));
            let (solutions, fields) = problem.evaluate_continuous(&gamma)?;
            let slope = self.at(&fields);
            let sensitivity = problem.sensitivity(&solutions, &slope.by_field)?;
            let mut gradient = lbfgs::phase_gradient(
                &sensitivity,
                &phasors,
                gain * problem.sensitivity_scale(&slope.by_field),
            );
            fixed.iter().for_each(|&element| gradient[element] = 0.0);
            Ok((slope.score, gradient))
        })
    }

    fn round(&self, phases: &Floats) -> Result<Iterate> {
        self.evaluate(self.plan.quantise(&algebra::unit_phasors(Backend::current(), phases, -1.0))?)
            .map(|both| both.0)
    }

    fn evaluate(&self, configuration: Configuration) -> Result<(Iterate, Slope)> {
        let iterate = self.plan.problem.evaluate(configuration, Vec::new())?;
        let slope = self.at(&iterate.fields);
        Ok((Iterate { weights: normalised(slope.by_user.iter().copied()), ..iterate }, slope))
    }

    /// A trust-region method on the real states: each step changes the elements that gain most for the size of their
    /// change, and takes fewer of them after a step that failed.
    fn mend(&self, mut best: Iterate, steps: usize) -> Result<Iterate> {
        let (problem, table) = (self.plan.problem, self.plan.problem.request.states().values());
        let movable = problem.movable(&best.configuration);
        let (mut slope, mut count, mut changes) = (self.at(&best.fields), movable.len().div_ceil(32), None);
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
            let (next, next_slope) = self.evaluate(configuration)?;
            if next_slope.score > slope.score {
                (best, slope) = (next, next_slope);
            } else {
                (count, changes) = (count / 3, Some((states, gains)));
            }
            if count == 0 {
                break;
            }
        }
        Ok(best)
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
