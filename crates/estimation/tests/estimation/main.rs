//! The crate through its public interface, on panels whose truth is known.

mod calibrate;
mod learn;
mod tune;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn random_patterns(count: usize, elements: usize, states: u8, seed: u64) -> Vec<Vec<u8>> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| (0..elements).map(|_| random.random_range(0..states)).collect()).collect()
}

fn rms(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value * value).sum::<f64>() / count).sqrt()
}
