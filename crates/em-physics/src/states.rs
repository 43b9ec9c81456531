//! The states that an element can take, and the choice among them.

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use fearless_simd::prelude::*;
use num_complex::{Complex32, Complex64};
use scrooge_kernels::lanes::{Cx, load, single, splat, store_bytes, width};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors, algebra, check, on_backend, padded_len};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// An element's phase resolution: with b bits, from 1 to 8, it has 2ᵇ states.
#[doc(alias("phase resolution", "quantisation"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u8", into = "u8")]
pub struct Bits(u8);

impl Bits {
    /// So many bits.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for anything but 1 to 8.
    pub fn new(bits: u8) -> Result<Self> {
        if (1..=8).contains(&bits) {
            return Ok(Self(bits));
        }
        Err(Error::invalid("bits", format!("is {bits}, but must be from 1 to 8")))
    }

    /// The number of bits.
    pub fn get(self) -> u8 {
        self.0
    }

    fn levels(self) -> usize {
        1 << self.0
    }
}

impl TryFrom<u8> for Bits {
    type Error = Error;

    fn try_from(bits: u8) -> Result<Self> {
        Self::new(bits)
    }
}

impl From<Bits> for u8 {
    fn from(bits: Bits) -> u8 {
        bits.0
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The reflection coefficients that an element can be set to. Off is not one of them.
///
/// [`Surface::states`](crate::Surface::states) gives those of a real surface.
#[derive(Clone, Debug, PartialEq)]
pub struct States {
    values: Arc<[Complex64]>,
    ideal: bool,
}

impl States {
    /// Evenly spaced and lossless: state s is exp(j2πs/2ᵇ), equation 12, in either sign of phase.
    pub fn ideal(bits: Bits) -> Self {
        // Quarter turns are exact, so that one bit is ±1 to the last digit.
        let exact = |x: f64| if x.abs() < 1e-15 { 0.0 } else { x };
        let value = |state| Complex64::cis(TAU * state as f64 / bits.levels() as f64);
        let values = (0..bits.levels()).map(value).map(|z| Complex64::new(exact(z.re), exact(z.im)));
        Self { values: values.collect(), ideal: true }
    }

    /// Reflection coefficients of any amplitude and phase, in the sign of the scene that they are for.
    ///
    /// # Errors
    ///
    /// If there are not from 2 to 256, or one is not finite.
    pub fn new(values: impl IntoIterator<Item = Complex64>) -> Result<Self> {
        let states = Self::table(values.into_iter().take(257));
        check::within("the number of states", states.values.len() as f64, 2.0..=256.0)?;
        check::finite("states", states.values.iter().map(|value| value.is_finite()))?;
        let ideal = Self::ideal(states.bits());
        Ok(if ideal.values == states.values { ideal } else { states })
    }

    /// From 2 to 256 checked values.
    pub(crate) fn table(values: impl IntoIterator<Item = Complex64>) -> Self {
        Self { values: values.into_iter().collect(), ideal: false }
    }

    /// Each state's reflection coefficient.
    pub fn values(&self) -> &[Complex64] {
        &self.values
    }

    /// The bits that it takes to name a state.
    pub fn bits(&self) -> Bits {
        Bits(self.values.len().next_power_of_two().trailing_zeros() as u8)
    }

    /// The state that is closest to a reflection coefficient, and how far from it.
    pub fn closest(&self, coefficient: Complex64) -> (u8, f64) {
        let gaps = self.values.iter().map(|value| (value - coefficient).norm_sqr()).enumerate();
        let (state, gap) =
            gaps.fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best });
        (state as u8, gap.sqrt())
    }
}

impl StatesLayout for States {
    fn quantise(&self, backend: Backend, phases: &Floats) -> Vec<u8> {
        if !self.ideal {
            return self.best_for(backend, &algebra::unit_phasors(backend, phases, -1.0));
        }
        let mut states = vec![0; padded_len(phases.len())];
        on_backend!(backend, simd => round_phases(simd, phases.padded(), self.values.len(), &mut states));
        states
    }

    fn best_for(&self, backend: Backend, sensitivity: &Phasors) -> Vec<u8> {
        // Beyond a few states an angle is cheaper than trying each.
        if self.ideal && self.values.len() > 4 {
            return self.quantise(backend, &algebra::aligning_phases(backend, sensitivity, 0.0));
        }
        let values: Vec<_> = self.values.iter().copied().map(single).collect();
        let mut states = vec![0; padded_len(sensitivity.len())];
        on_backend!(backend, simd => try_each(simd, sensitivity.planes(0), &values, &mut states));
        states
    }
}

#[inline(always)]
fn round_phases<S: Simd>(simd: S, phases: &[f32], levels: usize, states: &mut [u8]) {
    let per_radian = (levels as f64 / TAU) as f32;
    for at in (0..states.len()).step_by(width::<S>()) {
        let nearest: S::i32s = (load(simd, phases, at) * per_radian).round_ties_even().to_int();
        store_bytes::<S>(nearest.cast_unsigned() & (levels as u32 - 1), states, at);
    }
}

#[inline(always)]
fn try_each<S: Simd>(simd: S, sensitivity: [&[f32]; 2], values: &[Complex32], states: &mut [u8]) {
    for at in (0..states.len()).step_by(width::<S>()) {
        let sensitivity = Cx::load(simd, sensitivity, at);
        let (mut best, mut most) = (S::u32s::splat(simd, 0), splat(simd, f32::NEG_INFINITY));
        for (state, &value) in values.iter().enumerate() {
            let worth = sensitivity.real_of_product(Cx::splat(simd, value));
            best = worth.simd_gt(most).select(S::u32s::splat(simd, state as u32), best);
            most = most.max(worth);
        }
        store_bytes::<S>(best, states, at);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use scrooge_kernels::noise;

    #[test]
    fn every_back_end_picks_the_best_state() {
        let measured =
            States::table([(0.9, 0.1), (0.3, 1.7), (0.6, -2.0)].map(|(r, a)| Complex64::from_polar(r, a)));
        let tables = (1..=8).map(|bits| States::ideal(Bits(bits))).chain([measured]);
        for (states, backend) in
            tables.flat_map(|s| Backend::available().into_iter().map(move |b| (s.clone(), b)))
        {
            let sensitivity = noise(203, 8);
            let phases = Floats::from_values(sensitivity.iter().map(|s| -s.arg() as f32));
            for chosen in [states.best_for(backend, &sensitivity), states.quantise(backend, &phases)] {
                for (n, s) in sensitivity.iter().enumerate() {
                    let most = states.values().iter().map(|value| (value * s).re).fold(f64::MIN, f64::max);
                    // Single precision; the next-best state of 256 is further off on all but a few lanes.
                    assert!(
                        ((states.values()[usize::from(chosen[n])] * s).re - most).abs() < 1e-6,
                        "{backend}, {states:?}, {n}"
                    );
                }
            }
        }
    }
}
