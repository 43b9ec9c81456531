//! How well a ball and a band are served.

use std::ops::Range;

use num_complex::Complex64;
use scrooge_kernels::samples::{Samples, reached_by};

use super::measure::Measure;
use crate::terms::Terms;

/// What a ball is expected to get less on fresh points than on those that it was optimised for: 0.3 dB.
const FRESH_POINTS: f64 = 0.966;

/// One user's part of a [`Covered`].
pub(crate) struct Share<'a> {
    /// Its channels' place among all fields.
    pub fields: Range<usize>,
    /// `None` for a user at one point and frequency.
    pub samples: Option<&'a Samples>,
    /// The share of its ball that counts.
    pub coverage: f64,
    /// Its tier's terms and the floor that stands for them, where those are what the search is for.
    pub promise: Option<(Terms, f64)>,
}

/// A user's level is what the covered share of its ball reaches at its worst frequency: equation (C1) of the manual.
///
/// Under a promise, the level is instead the user's floor times its least margin over all its tier's terms, so that
/// an SNR or a rate, which differ from point to point, can be held like a loss.
pub(crate) struct Covered<'a>(pub Vec<Share<'a>>);

impl Covered<'_> {
    /// A percentile has no useful gradient. These are smooth stand-ins for the users' levels, and for each field the
    /// gradient of its user's.
    pub(crate) fn smooth_levels(&self, fields: &[Complex64]) -> (Vec<f64>, Vec<Complex64>) {
        let (levels, gradients): (Vec<_>, Vec<_>) = (self.0.iter())
            .map(|user| match (user.samples, &fields[user.fields.clone()]) {
                (Some(samples), own) => samples.smooth_level(own),
                (None, own) => (own[0].norm(), vec![Complex64::cis(-own[0].arg())]),
            })
            .unzip();
        (levels, gradients.concat())
    }

    /// Multiplies the gradient of each user's level by its weight.
    pub(crate) fn weighted(&self, weights: &[f64], mut gradients: Vec<Complex64>) -> Vec<Complex64> {
        for (user, weight) in self.0.iter().zip(weights) {
            gradients[user.fields.clone()].iter_mut().for_each(|gradient| *gradient *= weight);
        }
        gradients
    }
}

impl Measure for Covered<'_> {
    fn level(&self, user: usize, fields: &[Complex64]) -> f64 {
        let Share { fields: own, samples, coverage, promise } = &self.0[user];
        let Some(samples) = samples else { return fields[own.start].norm() };
        let (fields, points) = (samples.fields(&fields[own.clone()]), samples.slices[0].optimum.len());
        // For one point, the power at each frequency: as a share of its optimum, and as an SNR.
        let across_band = |point: usize| {
            let shares = fields[point..].iter().step_by(points).map(Complex64::norm_sqr);
            shares
                .zip(&samples.slices)
                .map(move |(share, slice)| (share, share * slice.optimum[point].powi(2)))
        };
        let covered = |of: &dyn Fn(usize) -> f64| reached_by(*coverage, (0..points).map(of));
        let share = covered(&|point| across_band(point).map(|(share, _)| share).fold(f64::MAX, f64::min));
        let Some((terms, floor)) = promise else { return share.sqrt() };
        let snr = covered(&|point| across_band(point).map(|(_, snr)| snr).fold(f64::MAX, f64::min));
        let nats = covered(&|point| across_band(point).map(|(_, snr)| snr.ln_1p()).sum());
        let margin = terms.margin(share, snr, (nats / samples.slices.len() as f64).exp_m1());
        floor * margin * if points > 1 { FRESH_POINTS } else { 1.0 }
    }

    fn field_weights(&self, weights: &[f64], fields: &[Complex64]) -> Vec<Complex64> {
        self.weighted(weights, self.smooth_levels(fields).1)
    }
}
