//! Max-min fairness over each user's own floor: what admission asks.

use num_complex::Complex64;

use super::interface::{Criterion, FAINTEST_LEVEL, Progress, normalised};
use super::measure::Measure;
use crate::decibels::amplitude;

/// The largest worst margin, min levelₖ / floorₖ: equation (J4) of the manual.
pub(crate) struct Floors<'a> {
    pub measure: &'a dyn Measure,
    /// Each above 0.
    pub floors: Vec<f64>,
}

impl Floors<'_> {
    /// What the worst margin would become if it were shared out evenly. Near the end it is a bound on it.
    fn mean_margin(&self, round: Progress<'_>) -> f64 {
        let weighted =
            |values: &[f64]| round.weights.iter().zip(values).map(|(w, value)| w * value).sum::<f64>();
        weighted(&self.levels(round.fields)) / weighted(&self.floors)
    }
}

impl Criterion for Floors<'_> {
    fn score(&self, fields: &[Complex64]) -> f64 {
        let margin = |(user, floor)| self.measure.level(user, fields) / floor;
        self.floors.iter().enumerate().map(margin).fold(f64::INFINITY, f64::min)
    }

    fn levels(&self, fields: &[Complex64]) -> Vec<f64> {
        (0..self.floors.len()).map(|user| self.measure.level(user, fields)).collect()
    }

    fn field_weights(&self, weights: &[f64], fields: &[Complex64]) -> Vec<Complex64> {
        self.measure.field_weights(weights, fields)
    }

    /// A user's level comes out about proportional to its weight.
    fn first_weights(&self) -> Vec<f64> {
        normalised(self.floors.iter().copied())
    }

    /// A multiplicative update: users under the mean margin gain weight.
    fn next_weights(&self, last: Progress<'_>) -> Vec<f64> {
        let mean = self.mean_margin(last).max(FAINTEST_LEVEL);
        let users = last.weights.iter().zip(&self.floors).zip(self.levels(last.fields));
        normalised(users.map(|((weight, floor), level)| {
            let margin = level.max(FAINTEST_LEVEL) / floor;
            weight * (mean / margin).clamp(0.25, 4.0).powf(0.7)
        }))
    }

    fn floors(&self) -> Option<&[f64]> {
        Some(&self.floors)
    }

    /// Either the floors are met and the margin is nearly even, or five more rounds like the last would not do.
    fn has_settled(&self, round: usize, before: Progress<'_>, now: Progress<'_>, reserve_db: f64) -> bool {
        let (worst, bound) = (self.score(now.fields), self.mean_margin(now));
        let is_met = worst >= amplitude(reserve_db) && worst * amplitude(0.5) >= bound;
        let trend = (bound / self.mean_margin(before)).max(1.0);
        is_met || (round >= 4 && bound * trend.powi(5) * amplitude(0.3) < 1.0)
    }

    fn smooth_score(&self, levels: &[f64]) -> (f64, Vec<f64>) {
        let levels: Vec<_> = levels.iter().map(|level| level.max(FAINTEST_LEVEL)).collect();
        let (score, parts) = soft_minimum(
            &levels.iter().zip(&self.floors).map(|(level, floor)| level / floor).collect::<Vec<_>>(),
        );
        (score, parts.iter().zip(&levels).map(|(part, level)| part / level).collect())
    }

    fn with_floors(&self, floors: Vec<f64>) -> Box<dyn Criterion + '_> {
        Box::new(Floors { measure: self.measure, floors })
    }
}

/// The soft minimum of the margins' logarithms, and each one's part in it. A margin counts a third as much as one that
/// is 0.5 dB worse.
pub(super) fn soft_minimum(margins: &[f64]) -> (f64, Vec<f64>) {
    const SHARPNESS: i32 = 20;
    let worst = margins.iter().copied().fold(f64::INFINITY, f64::min);
    let terms: Vec<_> = margins.iter().map(|margin| (worst / margin).powi(SHARPNESS)).collect();
    let total: f64 = terms.iter().sum();
    (worst.ln() - total.ln() / f64::from(SHARPNESS), terms.iter().map(|term| term / total).collect())
}
