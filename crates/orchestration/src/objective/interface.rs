//! What a search asks of an objective.

use num_complex::Complex64;

/// Keeps a user in a null from getting an infinite weight or a score of −∞.
pub(super) const FAINTEST_LEVEL: f64 = 1e-12;

/// One round of an ascent, as an objective sees it.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    /// The users' weights that led to it.
    pub weights: &'a [f64],
    /// The fields that came of them.
    pub fields: &'a [Complex64],
}

/// A smooth objective at some fields.
pub(crate) struct Slope {
    /// On the scale of a logarithm of amplitudes.
    pub score: f64,
    /// How much each user counts in it.
    pub by_user: Vec<f64>,
    /// Its gradient: the score changes by Re Σ cᵢ dEᵢ.
    pub by_field: Vec<Complex64>,
}

/// An objective as a search sees it: a function of the users' fields that is to be made large.
///
/// `fields` has one value for each channel of the problem, user by user. `weights` has one for each user, at most
/// 1. They are the objective's own memory from round to round, which a network also keeps between decisions.
pub(crate) trait Criterion {
    /// Larger is better.
    fn score(&self, fields: &[Complex64]) -> f64;

    /// How well each user is served, as an amplitude: 20 log₁₀ of a ratio of two levels is a loss in dB.
    fn levels(&self, fields: &[Complex64]) -> Vec<f64>;

    /// A complex weight cᵢ for each field, such that raising Re Σ cᵢEᵢ raises the score. Their scale is free.
    fn field_weights(&self, weights: &[f64], fields: &[Complex64]) -> Vec<Complex64>;

    /// The users' weights in the first round.
    fn first_weights(&self) -> Vec<f64>;

    /// The users' weights for the round after `last`.
    fn next_weights(&self, last: Progress<'_>) -> Vec<f64>;

    /// The least level that each user must have, if that is what the objective asks. A search then stops once
    /// they are met.
    fn floors(&self) -> Option<&[f64]> {
        None
    }

    /// Whether more rounds than `round`, counted from 0, would not change a verdict on floors, given that a later
    /// stage may cost each user `reserve_db`.
    fn has_settled(
        &self,
        _round: usize,
        _before: Progress<'_>,
        _now: Progress<'_>,
        _reserve_db: f64,
    ) -> bool {
        false
    }

    /// A smooth form of the score, from the users' levels, and its gradient by them. It rises by 1 when all levels
    /// rise by a factor of e. By default it is the mean of their logarithms.
    fn smooth_score(&self, levels: &[f64]) -> (f64, Vec<f64>) {
        mean_logarithm(&vec![1.0; levels.len()], levels)
    }

    /// Earlier weights, with newcomers fitted in.
    fn resumed_weights(&self, earlier: &[Option<f64>]) -> Vec<f64> {
        let first = self.first_weights();
        let known = || earlier.iter().zip(&first).filter_map(|(earlier, first)| Some(((*earlier)?, first)));
        let scale =
            known().map(|(earlier, _)| earlier).sum::<f64>() / known().map(|(_, first)| first).sum::<f64>();
        if !scale.is_normal() {
            return first;
        }
        // A user who rode on a neighbour's beam has next to no weight, and that neighbour may have left.
        let resume =
            |(earlier, first): (&Option<f64>, &f64)| earlier.map_or(*first, |w| (w / scale).max(0.1 * first));
        normalised(earlier.iter().zip(&first).map(resume))
    }

    /// The objective of holding the same users' [`levels`](Self::levels) above `floors`, for a loss budget.
    fn with_floors(&self, floors: Vec<f64>) -> Box<dyn Criterion + '_>;
}

/// Scaled so that the largest is 1, with none so small that it could not recover.
pub(crate) fn normalised(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let weights: Vec<_> = weights.collect();
    let largest = weights.iter().copied().fold(0.0, f64::max);
    weights.iter().map(|weight| (weight / largest).max(1e-9)).collect()
}

/// The weighted mean of the levels' logarithms, and its gradient.
pub(super) fn mean_logarithm(weights: &[f64], levels: &[f64]) -> (f64, Vec<f64>) {
    let total: f64 = weights.iter().sum();
    let terms =
        || weights.iter().zip(levels).map(|(weight, level)| (weight / total, level.max(FAINTEST_LEVEL)));
    (
        terms().map(|(weight, level)| weight * level.ln()).sum(),
        terms().map(|(weight, level)| weight / level).collect(),
    )
}
