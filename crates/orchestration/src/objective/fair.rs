//! Proportional fairness, weighted by payment.

use num_complex::Complex64;

use super::floors::Floors;
use super::interface::{Criterion, FAINTEST_LEVEL, Progress, mean_logarithm, normalised};
use super::measure::Measure;

/// The largest Σ priorityₖ · log levelₖ: equation (J2) of the manual.
pub(crate) struct Fair<'a> {
    pub measure: &'a dyn Measure,
    /// Each user's payment, to the power `joint.payment_exponent`.
    pub priorities: Vec<f64>,
}

impl Criterion for Fair<'_> {
    fn score(&self, fields: &[Complex64]) -> f64 {
        let term = |(user, priority)| priority * self.measure.level(user, fields).max(FAINTEST_LEVEL).ln();
        self.priorities.iter().enumerate().map(term).sum()
    }

    fn levels(&self, fields: &[Complex64]) -> Vec<f64> {
        (0..self.priorities.len()).map(|user| self.measure.level(user, fields)).collect()
    }

    fn field_weights(&self, weights: &[f64], fields: &[Complex64]) -> Vec<Complex64> {
        self.measure.field_weights(weights, fields)
    }

    /// A user's level comes out about proportional to its weight, and at the optimum its weight is its priority
    /// over its level.
    fn first_weights(&self) -> Vec<f64> {
        normalised(self.priorities.iter().map(|priority| priority.sqrt()))
    }

    /// The geometric mean of the last weight and the gradient's. The gradient's alone would oscillate.
    fn next_weights(&self, last: Progress<'_>) -> Vec<f64> {
        let users = last.weights.iter().zip(&self.priorities).zip(self.levels(last.fields));
        normalised(
            users.map(|((weight, priority), level)| (weight * priority / level.max(FAINTEST_LEVEL)).sqrt()),
        )
    }

    fn smooth_score(&self, levels: &[f64]) -> (f64, Vec<f64>) {
        mean_logarithm(&self.priorities, levels)
    }

    fn with_floors(&self, floors: Vec<f64>) -> Box<dyn Criterion + '_> {
        Box::new(Floors { measure: self.measure, floors })
    }
}
