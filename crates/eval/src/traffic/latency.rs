//! Percentiles of any number of durations, in bounded memory.

use std::collections::BTreeMap;
use std::time::Duration;

/// Each bin is 2% longer than the last.
const BINS_PER_E_FOLD: f64 = 50.0;

#[derive(Default)]
pub(super) struct Latencies(BTreeMap<i32, usize>);

impl Latencies {
    pub(super) fn add(&mut self, duration: Duration) {
        *self
            .0
            .entry((duration.as_secs_f64().max(1e-9).ln() * BINS_PER_E_FOLD).round() as i32)
            .or_default() += 1;
    }

    pub(super) fn with(mut self, other: &Self) -> Self {
        other.0.iter().for_each(|(&bin, count)| *self.0.entry(bin).or_default() += count);
        self
    }

    pub(super) fn count(&self) -> usize {
        self.0.values().sum()
    }

    /// In seconds.
    pub(super) fn quantile(&self, fraction: f64) -> f64 {
        let (rank, mut seen) = (fraction * self.count() as f64, 0);
        let reached = self.0.iter().find(|&(_, count)| {
            seen += count;
            seen as f64 >= rank
        });
        reached.map_or(0.0, |(&bin, _)| (f64::from(bin) / BINS_PER_E_FOLD).exp())
    }
}

#[test]
fn percentiles_are_within_half_a_bin() {
    let mut latencies = Latencies::default();
    (1..=1000).for_each(|ms| latencies.add(Duration::from_millis(ms)));
    approx::assert_relative_eq!(latencies.quantile(0.5), 0.5, max_relative = 0.0101);
    approx::assert_relative_eq!(latencies.quantile(0.99), 0.99, max_relative = 0.0101);
}
