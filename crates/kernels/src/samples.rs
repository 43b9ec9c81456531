//! One user's fields at many points and frequencies, as mixtures of the fields of a few channels.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::lanes::{Cx, load, splat, width};
use crate::{Backend, Floats, Phasors, algebra, on_backend};

/// Added to each sample's power, as a share of the mean, so that one null cannot take all the gradient.
const SOFTENING: f64 = 0.1;
/// The normal distribution's 95th percentile.
const CONFIDENCE: f64 = 1.645;

/// The samples at one frequency. Sample s has the field Σₘ `mixing[m][s]` · (field of channel m) + `direct[s]`, as a
/// share of `optimum[s]`.
#[derive(Debug)]
pub struct Slice {
    pub mixing: Vec<Phasors>,
    pub direct: Vec<Complex64>,
    /// The size of the best field that each sample could have alone.
    pub optimum: Vec<f64>,
}

/// The same points at each of at least one frequency.
#[derive(Debug)]
pub struct Samples {
    pub slices: Vec<Slice>,
    /// The smooth level is a power mean of the samples' powers, with minus this as its exponent.
    pub sharpness: i32,
}

/// All that a search needs of one user's ball and band.
#[derive(Debug)]
pub struct Sampled<Scene, Channel> {
    /// For each slice, the scene at its frequency and the channels that it mixes.
    pub bases: Vec<(Scene, Vec<Channel>)>,
    pub samples: Samples,
}

/// What one user alone would start from.
#[derive(Clone, Debug)]
pub struct Beam {
    /// For each element, how much it matters, 1 on average, times the conjugate of what it should reflect.
    pub sensitivity: Phasors,
    /// The smooth level that it gives.
    pub level: f64,
}

impl Beam {
    /// With `phases`, for a user whose cascaded channel is `cascade`.
    pub fn new(cascade: &Phasors, phases: &Floats, level: f64) -> Self {
        let sizes = algebra::magnitudes(Backend::current(), cascade);
        let mean = sizes.iter().map(|&size| f64::from(size)).sum::<f64>() / sizes.len() as f64;
        let mut sensitivity = algebra::unit_phasors(Backend::current(), phases, -1.0);
        for plane in [&mut sensitivity.re, &mut sensitivity.im] {
            plane
                .iter_mut()
                .zip(sizes.iter())
                .for_each(|(value, size)| *value *= size / (mean as f32).max(1e-30));
        }
        Self { sensitivity, level }
    }
}

/// A user's samples, and a beam that is spread over them.
pub type WithBeam<Scene, Channel> = (Sampled<Scene, Channel>, Beam);

/// How orchestration reads a region, like the traits of [`layout`](crate::layout).
pub trait RegionLayout {
    type Scene;
    type Channel;
    type Error;

    /// The samples, and a beam that is spread over them. Found on first use.
    fn kernel_samples(&self) -> Result<&WithBeam<Self::Scene, Self::Channel>, Self::Error>;
}

impl Samples {
    /// The number of channels in all slices.
    pub fn channel_count(&self) -> usize {
        self.slices.iter().map(|slice| slice.mixing.len()).sum()
    }

    /// Each sample's field, slice by slice, from those of the channels.
    pub fn fields(&self, mut channels: &[Complex64]) -> Vec<Complex64> {
        let mut fields = Vec::new();
        for Slice { mixing, direct, .. } in &self.slices {
            let own;
            (own, channels) = channels.split_at(mixing.len());
            let mixed = algebra::combine(Backend::current(), &mixing.iter().collect::<Vec<_>>(), own);
            fields.extend(mixed.iter().zip(direct).map(|(mixed, direct)| mixed + direct));
        }
        fields
    }

    /// A smooth stand-in for the amplitude of the weakest samples, and its gradient: a cₘ for each channel, such that
    /// the level changes by Re Σ cₘ dEₘ. It is equation (C2) of the manual.
    pub fn smooth_level(&self, channels: &[Complex64]) -> (f64, Vec<Complex64>) {
        let fields = self.fields(channels);
        let mean = |values: &mut dyn Iterator<Item = f64>| values.sum::<f64>() / fields.len() as f64;
        let power = mean(&mut fields.iter().map(Complex64::norm_sqr)).max(1e-30);
        let inverses: Vec<_> =
            fields.iter().map(|field| 1.0 / (field.norm_sqr() / power + SOFTENING)).collect();
        let terms: Vec<_> = inverses.iter().map(|inverse| inverse.powi(self.sharpness)).collect();
        let total = mean(&mut terms.iter().copied());
        let level = (power * total.powf(-1.0 / f64::from(self.sharpness)) / (1.0 + SOFTENING)).sqrt();
        // Every sample also raises the mean, and so the softening of all.
        let shared = SOFTENING * mean(&mut terms.iter().zip(&inverses).map(|(term, inverse)| term * inverse));
        let scale = level / (total * power * fields.len() as f64);
        let weight = |s: usize| fields[s].conj() * (scale * (terms[s] * inverses[s] + shared));
        let points = fields.len() / self.slices.len();
        let gradient = self.slices.iter().enumerate().flat_map(|(index, slice)| {
            let weights = Phasors::from_values((index * points..(index + 1) * points).map(weight));
            algebra::dots(Backend::current(), &slice.mixing.iter().collect::<Vec<_>>(), &weights)
        });
        (level, gradient.collect())
    }
}

/// A value that `share` of the population reaches, with 95% confidence, from at least one independent sample.
pub fn reached_by(share: f64, values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    let expected = (1.0 - share) * values.len() as f64;
    let rank = (expected - CONFIDENCE * (expected * share).sqrt()).max(0.0) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// Point `index` of the R3 low-discrepancy sequence in the unit ball: its direction, and its distance from the centre.
pub fn ball_point(index: usize) -> ([f64; 3], f64) {
    let [height, turn, volume] =
        [0.819_172_513, 0.671_043_607, 0.549_700_478].map(|step| (0.5 + step * index as f64).fract());
    let z = 2.0 * height - 1.0;
    let ((sin, cos), ring) = ((TAU * turn).sin_cos(), (1.0 - z * z).sqrt());
    ([ring * cos, ring * sin, z], volume.cbrt())
}

/// Σ weightₙ · |valueₙ|.
pub fn weighted_size(backend: Backend, values: &Phasors, weights: &Floats) -> f64 {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, values: [&[f32]; 2], weights: &[f32]) -> f64 {
        const BLOCK: usize = 4096;
        let mut total = 0.0;
        for start in (0..weights.len()).step_by(BLOCK) {
            let mut sum = splat(simd, 0.0);
            for at in (start..weights.len().min(start + BLOCK)).step_by(width::<S>()) {
                sum = Cx::load(simd, values, at).norm_sqr().sqrt().mul_add(load(simd, weights, at), sum);
            }
            total += Cx::<S> { re: sum, im: sum }.total().re;
        }
        total
    }
    on_backend!(backend, simd => kernel(simd, values.planes(0), weights.padded()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::noise;

    #[test]
    fn the_gradient_is_that_of_the_level() {
        let slice = |seed: u64| Slice {
            mixing: (0..3).map(|m| noise(21, seed + m)).collect(),
            direct: noise(21, seed + 5).iter().collect(),
            optimum: vec![1.0; 21],
        };
        let samples = Samples { slices: vec![slice(1), slice(11)], sharpness: 2 };
        let (at, along) = (noise(6, 30), noise(6, 31));
        let level = |step: f64| {
            samples.smooth_level(&at.iter().zip(along.iter()).map(|(a, b)| a + step * b).collect::<Vec<_>>())
        };
        let slope: f64 = level(0.0).1.iter().zip(along.iter()).map(|(c, change)| (c * change).re).sum();
        // Single-precision fields over a step of 2e-3, and the curvature over it.
        approx::assert_abs_diff_eq!((level(1e-3).0 - level(-1e-3).0) / 2e-3, slope, epsilon = 1e-3);
    }

    #[test]
    fn a_covered_value_errs_on_the_safe_side() {
        // Of 1,900 values 95 are expected under the true percentile, with a deviation of 9.5.
        assert_eq!(reached_by(0.95, (0..1900).rev().map(f64::from)), 79.0);
        assert_eq!(reached_by(0.95, [7.0]), 7.0);
    }

    #[test]
    fn every_back_end_adds_sizes() {
        for (backend, len) in
            Backend::available().into_iter().flat_map(|b| [1, 131, 4099].map(|len| (b, len)))
        {
            let (values, weights) = (noise(len, 1), algebra::magnitudes(backend, &noise(len, 2)));
            let exact: f64 =
                values.iter().zip(weights.iter()).map(|(value, &w)| value.norm() * f64::from(w)).sum();
            // A sum of up to 1,024 single-precision terms.
            approx::assert_relative_eq!(
                weighted_size(backend, &values, &weights),
                exact,
                max_relative = 1e-5
            );
        }
    }
}
