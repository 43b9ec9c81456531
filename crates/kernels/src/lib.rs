#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]
#![allow(missing_docs, reason = "nothing here is promised, and a name often says all")]

pub mod algebra;
mod backend;
mod buffer;
pub mod check;
mod error;
pub mod fast_map;
mod interrupt;
pub mod lanes;
pub mod layout;
pub mod lbfgs;
pub mod memory;
pub mod parallel;
mod recent;
pub mod samples;
pub mod skeleton;
pub mod sweep;
pub mod vector;
pub mod wave;

pub use backend::Backend;
pub use buffer::{Floats, Phasors, WIDEST, padded_len};
pub use error::{Error, Result};
pub use fearless_simd;
pub use interrupt::Interrupt;
pub use recent::Recent;

/// Runs `$body` with `$simd` bound to the given [`Backend`]'s instruction set.
#[macro_export]
macro_rules! on_backend {
    ($backend:expr, $simd:ident => $body:expr) => {
        $crate::fearless_simd::dispatch!($backend.level(), $simd => $body)
    };
}

/// Seeded values in [-1, 1), for tests and for the starts of a search.
pub fn noise(len: usize, seed: u64) -> Phasors {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f64 / f64::from(1 << 23) - 1.0
    };
    Phasors::from_values((0..len).map(|_| num_complex::Complex64::new(next(), next())))
}

/// The same angle in [−π, π].
pub fn wrap(radians: f64) -> f64 {
    radians - (radians / std::f64::consts::TAU).round_ties_even() * std::f64::consts::TAU
}
