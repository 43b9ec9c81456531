//! Beam shaping for users with a ball or a band, by [`Relaxation`].
//!
//! A flat beam needs waves to cancel as well as add, so the whole steps of [`Ascent`](super::Ascent) would overshoot.

use num_complex::Complex64;
use scrooge_kernels::samples::Beam;
use scrooge_kernels::{Backend, Phasors, algebra};

use super::plan::{Off, Plan, Search};
use super::problem::Iterate;
use super::relaxation::Relaxation;
use crate::Result;
use crate::decibels::amplitude;
use crate::objective::{Covered, Slope, normalised};

/// Evaluations of the objective and its gradient for each of the plan's rounds.
const PER_ROUND: usize = 6;
/// Floors are sought in stages of so many evaluations, with a verdict after each.
const STAGE: usize = 32;
/// The search ends when eight steps gain less than this, in nepers: 0.02 dB.
const TOLERANCE: f64 = 2e-3;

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
        let relaxation = Relaxation::new(plan, TOLERANCE)?;
        if plan.objective.floors().is_none() {
            phases = relaxation.ascend(phases, PER_ROUND * plan.rounds, |fields| smooth.at(fields))?.0;
            return relaxation.mend(relaxation.round(&phases)?, plan.rounds, |fields| smooth.at(fields));
        }
        let mut best = relaxation.mend(relaxation.round(&phases)?, 0, |fields| smooth.at(fields))?;
        for _ in 0..(PER_ROUND * plan.rounds).div_ceil(STAGE) {
            phases = relaxation.ascend(phases, STAGE, |fields| smooth.at(fields))?.0;
            let (before, rounded) = (plan.score(&best), relaxation.round(&phases)?);
            smooth.correct(&rounded);
            let mended = relaxation.mend(rounded, 8, |fields| smooth.at(fields))?;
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
}
