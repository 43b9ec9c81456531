#![doc = include_str!("../README.md")]

mod elements;
mod geometry;
mod model;
pub mod scenes;
mod synthesis;

use std::f64::consts::TAU;

pub use model::{Field, Model, Radiated};
use num_complex::Complex64;
pub use synthesis::Entry;

/// 10 log₁₀ |field|².
pub fn decibels(field: Complex64) -> f64 {
    10.0 * field.norm_sqr().log10()
}

/// Reflection coefficients of size 1 with unrelated phases, the same for the same seed.
pub fn scrambled(count: usize, seed: u64) -> Vec<Complex64> {
    let mut state = seed.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut turns = move || {
        // Knuth's linear congruential generator.
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        state as f64 / u64::MAX as f64
    };
    (0..count).map(|_| Complex64::cis(TAU * turns())).collect()
}
