//! Grouping rows, and keeping some back.

use std::collections::HashMap;
use std::hash::Hash;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

/// Numbers the distinct keys in the order in which they first appear. Gives each key's number, and their count.
pub fn number_distinct<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> (Vec<usize>, usize) {
    let mut numbers = HashMap::new();
    let number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    (keys.into_iter().map(number).collect(), numbers.len())
}

/// Deals rows into `folds` sets at random, those of one key together: a pattern that was read twice must not be
/// both fitted and kept back. Gives each row's set.
pub fn deal<K: Hash + Eq>(keys: impl IntoIterator<Item = K>, folds: usize) -> Vec<usize> {
    let (numbers, distinct) = number_distinct(keys);
    let mut sets: Vec<_> = (0..distinct).map(|number| number % folds).collect();
    sets.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    numbers.into_iter().map(|number| sets[number]).collect()
}

/// The root of the mean square; 0 of nothing.
pub fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0usize), |(sum, count), x| (sum + x * x, count + 1));
    (sum / count.max(1) as f64).sqrt()
}

/// The value that `share` of the others lie under; there must be at least one.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    let rank = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

#[test]
fn the_rows_of_a_pattern_share_a_fold_and_the_folds_are_even() {
    // Twelve patterns, each read three times in a row.
    let folds = deal((0..36).map(|row| row / 3), 4);
    assert!(folds.chunks(3).all(|rows| rows == [rows[0]; 3]));
    assert!((0..4).all(|fold| folds.iter().filter(|&&own| own == fold).count() == 9));
}
