//! The kernels and their data layout, shared with the other SCROOGE crates.
//!
//! Nothing here is public API: it changes in any release, and the crates that use it pin this one's version.

pub mod algebra;
mod buffer;
pub mod check;
pub mod lanes;
pub mod parallel;
pub(crate) mod ranges;
pub mod sweep;
pub mod vector;
pub(crate) mod wave;

pub(crate) use buffer::WIDEST;
pub use buffer::{Floats, Phasors, padded_len};
pub use fearless_simd;

/// Runs `$body` with `$simd` bound to the given [`Backend`](crate::Backend)'s instruction set.
#[doc(hidden)]
#[macro_export]
macro_rules! on_backend {
    ($backend:expr, $simd:ident => $body:expr) => {
        $crate::internal::fearless_simd::dispatch!($backend.level(), $simd => $body)
    };
}

/// Seeded values in [-1, 1) for the kernels' tests.
#[cfg(test)]
pub(crate) fn noise(len: usize, seed: u64) -> Phasors {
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
