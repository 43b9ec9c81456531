//! Means and correlations with 95% confidence intervals.
//!
//! The users of one realisation share a configuration, so their losses are not independent. Realisations are, and
//! every interval here counts those.

use std::iter::Sum;
use std::ops::{Add, Sub};

use serde::Serialize;

/// An estimate with its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate itself.
    pub value: f64,
    /// Its lower and upper bound, unless there were too few independent groups to tell.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    /// The mean of independent values; `None` of none.
    pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        Self::mean_of_groups(values.into_iter().map(|value| [value]))
    }

    /// The mean of all values, where groups are independent but the values within one need not be.
    pub fn mean_of_groups<G: IntoIterator<Item = f64>>(groups: impl IntoIterator<Item = G>) -> Option<Self> {
        let total =
            |group: G| group.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        Self::ratio(groups.into_iter().map(total))
    }

    /// Σ sums / Σ counts over independent groups, with the usual variance of a ratio.
    pub(crate) fn ratio(groups: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let groups: Vec<_> = groups.into_iter().filter(|&(_, count)| count > 0.0).collect();
        let (sum, count) = groups.iter().fold((0.0, 0.0), |all, group| (all.0 + group.0, all.1 + group.1));
        let (value, n) = (sum / count, groups.len() as f64);
        let squares: f64 = groups.iter().map(|(sum, count)| (sum - value * count).powi(2)).sum();
        let reach = student(groups.len()).map(|t| t * (squares * n / (n - 1.0)).sqrt() / count);
        (!groups.is_empty())
            .then_some(Self { value, interval: reach.map(|reach| [value - reach, value + reach]) })
    }

    /// A share of trials, as Σ parts / Σ wholes over independent groups, with Wilson's score interval. Unlike
    /// mean ± error, that has a width when all or none of a few trials succeed.
    ///
    /// Trials within a group need not be independent. They count as many as would give the spread that the groups show
    /// (Korn and Graubard's effective sample size), at least as the groups and at most as `trials`.
    pub(crate) fn share(groups: impl IntoIterator<Item = (f64, f64)>, trials: usize) -> Option<Self> {
        const Z: f64 = 1.959_964;
        let groups: Vec<_> = groups.into_iter().filter(|&(_, whole)| whole > 0.0).collect();
        let Self { value, interval } = Self::ratio(groups.iter().copied())?;
        let wilson = |[low, high]: [f64; 2]| {
            let variance = ((high - low) / (2.0 * Z)).powi(2);
            let effective = if variance > 1e-24 { value * (1.0 - value) / variance } else { f64::INFINITY };
            let pull = Z * Z / effective.min(trials as f64).max(groups.len() as f64);
            let reach = (pull * (value * (1.0 - value)).max(0.0) + pull * pull / 4.0).sqrt();
            let [low, high] = [-reach, reach].map(|reach| (value + pull / 2.0 + reach) / (1.0 + pull));
            [low.min(value).max(0.0), high.min(1.0).max(value)]
        };
        Some(Self { value, interval: interval.map(wilson) })
    }

    /// For the mean of a fraction, such as that of the elements that are off, which cannot leave 0 to 1.
    pub(crate) fn clamped_to_share(self) -> Self {
        Self { interval: self.interval.map(|bounds| bounds.map(|bound| bound.clamp(0.0, 1.0))), ..self }
    }

    /// Pearson's correlation over all pairs, with a jackknife over the groups on Fisher's scale. `None` if either
    /// side does not vary.
    pub(crate) fn correlation<G: IntoIterator<Item = (f64, f64)>>(
        groups: impl IntoIterator<Item = G>,
    ) -> Option<Self> {
        let groups: Vec<Moments> =
            groups.into_iter().map(|group| group.into_iter().map(Moments::of).sum()).collect();
        let all: Moments = groups.iter().copied().sum();
        let value = all.correlation()?;
        let fisher = |r: f64| r.clamp(-1.0 + 1e-12, 1.0 - 1e-12).atanh();
        let without: Option<Vec<_>> =
            groups.iter().map(|&group| (all - group).correlation().map(fisher)).collect();
        let interval = without.zip(student(groups.len())).map(|(without, t)| {
            let n = without.len() as f64;
            let mean = without.iter().sum::<f64>() / n;
            let reach = t * (without.iter().map(|z| (z - mean).powi(2)).sum::<f64>() * (n - 1.0) / n).sqrt();
            [(fisher(value) - reach).tanh(), (fisher(value) + reach).tanh()]
        });
        Some(Self { value, interval })
    }
}

/// The 97.5th percentile of Student's t for a mean of `groups` values; by Fisher's series, within 0.2%.
fn student(groups: usize) -> Option<f64> {
    match groups.checked_sub(1)? {
        0 => None,
        1 => Some(12.706),
        2 => Some(4.303),
        freedom => Some(
            [1.5895, 2.5558, 2.8225, 2.372_27, 1.959_964]
                .iter()
                .fold(0.0, |sum, term| sum / freedom as f64 + term),
        ),
    }
}

/// The value under which `fraction` of the values lie, interpolated between ranks.
pub fn quantile(mut values: Vec<f64>, fraction: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let rank = fraction * values.len().checked_sub(1)? as f64;
    let (below, above) = (values[rank as usize], values[rank.ceil() as usize]);
    Some(below + (above - below) * rank.fract())
}

/// Sums of 1, x, y, x², y² and xy.
#[derive(Clone, Copy, Default)]
struct Moments([f64; 6]);

impl Moments {
    fn of((x, y): (f64, f64)) -> Self {
        Self([1.0, x, y, x * x, y * y, x * y])
    }

    fn correlation(self) -> Option<f64> {
        let [n, x, y, xx, yy, xy] = self.0;
        let (spread_x, spread_y) = (n * xx - x * x, n * yy - y * y);
        // Equal values leave only rounding here.
        let varies = spread_x > 1e-12 * n * xx && spread_y > 1e-12 * n * yy;
        varies.then(|| ((n * xy - x * y) / (spread_x * spread_y).sqrt()).clamp(-1.0, 1.0))
    }
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Moments {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(moments: I) -> Self {
        moments.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;
    use crate::draw::generator;

    #[test]
    fn student_matches_the_tables() {
        for (freedom, tabled) in
            [(1, 12.706), (3, 3.182), (5, 2.571), (10, 2.228), (30, 2.042), (1000, 1.962)]
        {
            assert_relative_eq!(student(freedom + 1).unwrap(), tabled, max_relative = 2e-3);
        }
    }

    #[test]
    fn shares_of_independent_trials_have_wilsons_interval() {
        // The roots p of (share − p)² = 1.96² p (1 − p) / trials, to four decimals.
        for (successes, trials, expected) in
            [(3, 3, [0.4385, 1.0]), (0, 20, [0.0, 0.1611]), (81, 263, [0.2553, 0.3662])]
        {
            let outcomes = (0..trials).map(|trial| (f64::from(trial < successes), 1.0));
            let bounds = Estimate::share(outcomes, trials).unwrap().interval.unwrap();
            assert_relative_eq!(bounds[..], expected[..], epsilon = 1e-4);
        }
    }

    #[test]
    fn trials_that_rise_and_fall_together_count_as_one() {
        let interval = |size: f64| {
            let groups = (0..10).map(|group| (size * f64::from(group < 3), size));
            Estimate::share(groups, 10 * size as usize).unwrap().interval.unwrap()
        };
        assert_relative_eq!(interval(100.0)[..], interval(1.0)[..], epsilon = 1e-12);
    }

    #[test]
    fn copies_within_a_group_do_not_narrow_the_interval() {
        let values = [1.0, 2.0, 6.0];
        let reach = 4.303 * (7.0f64 / 3.0).sqrt();
        for estimate in [Estimate::mean(values), Estimate::mean_of_groups(values.map(|value| [value; 50]))] {
            let [low, high] = estimate.unwrap().interval.unwrap();
            assert_relative_eq!(low, 3.0 - reach, epsilon = 1e-12);
            assert_relative_eq!(high, 3.0 + reach, epsilon = 1e-12);
        }
        assert_eq!(Estimate::mean([]), None);
        assert_eq!(Estimate::mean([4.0]).unwrap().interval, None);
        assert_eq!(Estimate::correlation([[(1.0, 2.0), (1.0, 3.0)]]), None);
        assert_eq!(quantile(vec![4.0, 1.0, 2.0], 0.75), Some(3.0));
    }

    #[test]
    fn intervals_cover_the_truth_95_times_in_100_when_users_are_dependent() {
        let mut covered = [0; 2];
        for trial in 0..1000 {
            let mut random = generator(1, trial);
            let mut normal = || random.sample::<f64, _>(StandardNormal);
            // y = x + shared + own, so its mean is 0 and its correlation with x is 1/√3.
            let group = |_| {
                let shared = normal();
                (0..6).map(|_| (normal(), normal())).map(|(x, own)| (x, x + shared + own)).collect::<Vec<_>>()
            };
            let groups: Vec<_> = (0..40).map(group).collect();
            let mean = Estimate::mean_of_groups(groups.iter().map(|group| group.iter().map(|pair| pair.1)));
            for (count, (estimate, truth)) in
                covered.iter_mut().zip([(mean, 0.0), (Estimate::correlation(groups), 3f64.powf(-0.5))])
            {
                let [low, high] = estimate.unwrap().interval.unwrap();
                *count += usize::from(low < truth && truth < high);
            }
        }
        // Three deviations of a binomial count; treating users as independent would cover about 770.
        assert!(covered.iter().all(|count| (929..=971).contains(count)), "{covered:?}");
    }
}
