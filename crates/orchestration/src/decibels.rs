//! Between decibels and amplitudes.

/// A promise is verified with this much to spare, in dB: fifty times the model's usual rounding.
pub(crate) const SPARE_DB: f64 = 0.005;

/// The ratio of amplitudes that so many decibels are.
pub(crate) fn amplitude(decibels: f64) -> f64 {
    10f64.powf(decibels / 20.0)
}
