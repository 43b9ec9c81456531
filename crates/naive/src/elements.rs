//! Real elements.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::Model;

fn from_degrees([amplitude, degrees]: [f64; 2]) -> Complex64 {
    amplitude * Complex64::cis(degrees * TAU / 360.0)
}

impl Model {
    /// The states that elements have: the measured ones, or else 2^`bits` evenly spaced.
    pub fn states(&self, bits: u8) -> Vec<Complex64> {
        match &self.spec.elements.states {
            Some(table) => table.iter().copied().map(from_degrees).collect(),
            None => {
                (0..1 << bits).map(|s| self.at_degrees(360.0 * f64::from(s) / f64::from(1 << bits))).collect()
            }
        }
    }

    /// What elements reflect when they are told this: off leaves its residual, and faults ignore it.
    pub fn real_coefficients(&self, told: &[Complex64]) -> Vec<Complex64> {
        let elements = &self.spec.elements;
        let residual = elements.off.map_or(Complex64::ZERO, from_degrees);
        let mut real: Vec<_> =
            told.iter().map(|&value| if value.norm() == 0.0 { residual } else { value }).collect();
        elements.dead.iter().for_each(|&element| real[element] = Complex64::ZERO);
        elements.stuck.iter().for_each(|&(element, degrees)| real[element] = self.at_degrees(degrees));
        real
    }

    fn at_degrees(&self, degrees: f64) -> Complex64 {
        if let Some(table) = &self.spec.elements.states {
            let likeness = |state: &[f64; 2]| (state[1] - degrees).to_radians().cos();
            let nearer = |best, next| if likeness(&next) > likeness(&best) { next } else { best };
            return from_degrees(table.iter().copied().fold(table[0], nearer));
        }
        let amplitude = self.spec.elements.amplitude.map_or(1.0, |model| {
            let rise = 0.5 + 0.5 * (degrees - model.offset_degrees).to_radians().sin();
            model.minimum + (1.0 - model.minimum) * rise.powf(model.steepness)
        });
        from_degrees([amplitude, degrees])
    }
}
