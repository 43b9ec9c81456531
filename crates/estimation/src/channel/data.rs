//! The readings that a channel is fitted to, and how far fields are from them.

use num_complex::Complex64;

use super::patterns::{Alphabet, Patterns};
use crate::Value;
use crate::folds::quantile;

#[derive(Debug)]
pub struct Data {
    pub patterns: Patterns,
    /// In roots of a milliwatt.
    pub amplitudes: Vec<f64>,
    /// The readings themselves, if all have a phase.
    pub complex: Option<Vec<Complex64>>,
    /// With a mean of 1.
    weights: Vec<f64>,
}

/// The weighted squared error of some fields, and its gradient.
pub struct Misfit {
    pub value: f64,
    pub by_field: Vec<Complex64>,
    pub by_floor: f64,
}

impl Data {
    /// There is at least one row.
    pub fn new<'a>(alphabet: &Alphabet, rows: impl IntoIterator<Item = (&'a [u8], Value)>) -> Self {
        let (patterns, values): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let amplitudes: Vec<_> = values.iter().map(|value| value.amplitude()).collect();
        let complex = |value: &Value| if let Value::Complex(z) = *value { Some(z) } else { None };
        // An error in decibels is relative to the reading; but a weak reading is mostly noise, and counts no more
        // than a typical one.
        let typical = quantile(amplitudes.iter().copied(), 0.5);
        let weights: Vec<_> = amplitudes.iter().map(|y| 1.0 / ((y / typical).powi(2) + 0.7)).collect();
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        Self {
            patterns: Patterns::new(alphabet, &patterns),
            complex: values.iter().map(complex).collect(),
            weights: weights.into_iter().map(|weight| weight / mean).collect(),
            amplitudes,
        }
    }

    pub fn rows(&self) -> usize {
        self.amplitudes.len()
    }

    /// The real numbers that were measured.
    pub fn equations(&self) -> usize {
        self.rows() * if self.complex.is_some() { 2 } else { 1 }
    }

    pub fn typical_amplitude(&self) -> f64 {
        quantile(self.amplitudes.iter().copied(), 0.5)
    }

    /// The first term of equation L2. `floor` is an amplitude, and complex readings have none.
    pub fn misfit(&self, mut fields: Vec<Complex64>, floor: f64) -> Misfit {
        let (mut value, mut by_floor) = (0.0, 0.0);
        let rows = fields.iter_mut().zip(&self.weights);
        if let Some(readings) = &self.complex {
            for ((field, weight), reading) in rows.zip(readings) {
                value += weight * (*field - reading).norm_sqr();
                *field = 2.0 * weight * (*field - reading);
            }
        } else {
            for ((field, weight), reading) in rows.zip(&self.amplitudes) {
                let amplitude = (field.norm_sqr() + floor * floor).sqrt().max(1e-9 * reading);
                let pull = 2.0 * weight * (amplitude - reading) / amplitude;
                value += weight * (amplitude - reading).powi(2);
                by_floor += pull * floor;
                *field *= pull;
            }
        }
        Misfit { value, by_field: fields, by_floor }
    }
}
