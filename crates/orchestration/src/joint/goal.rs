//! What a search is for, and how it weights the users to get there.
//!
//! A user's amplitude is the size of its field over that at its own optimum.

use super::{SPARE_DB, amplitude};

/// A user in a null must not get an infinite weight.
const FAINTEST: f64 = 1e-12;

pub(super) enum Goal {
    /// The largest Σ payment · log amplitude.
    Fair(Vec<f64>),
    /// Every amplitude above its floor, the worst by as much as can be.
    Floors(Vec<f64>),
}

impl Goal {
    /// Larger is better. For floors it is the worst margin, as a ratio.
    pub(super) fn score(&self, amplitudes: impl IntoIterator<Item = f64>) -> f64 {
        let amplitudes = amplitudes.into_iter();
        match self {
            Self::Fair(payments) => {
                amplitudes.zip(payments).map(|(a, payment)| payment * a.max(FAINTEST).ln()).sum()
            }
            Self::Floors(floors) => {
                amplitudes.zip(floors).map(|(a, floor)| a / floor).fold(f64::INFINITY, f64::min)
            }
        }
    }

    pub(super) fn is_met(&self, amplitudes: &[f64]) -> bool {
        self.score(amplitudes.iter().copied()) >= amplitude(SPARE_DB)
    }

    /// A user's amplitude comes out about proportional to its weight.
    pub(super) fn first_weights(&self) -> Vec<f64> {
        match self {
            Self::Fair(payments) => unit(payments.iter().map(|payment| payment.sqrt())),
            Self::Floors(floors) => unit(floors.iter().copied()),
        }
    }

    /// Earlier weights, with newcomers fitted in.
    pub(super) fn resumed_weights(&self, earlier: &[Option<f64>]) -> Vec<f64> {
        let first = self.first_weights();
        let known = || earlier.iter().zip(&first).filter_map(|(earlier, first)| Some(((*earlier)?, first)));
        let scale =
            known().map(|(earlier, _)| earlier).sum::<f64>() / known().map(|(_, first)| first).sum::<f64>();
        if !scale.is_normal() {
            return first;
        }
        // A user who rode on a neighbour's beam has next to no weight, and that neighbour may have left.
        let resume =
            |(earlier, first): (&Option<f64>, &f64)| earlier.map_or(*first, |w| (w / scale).max(0.1 * first));
        unit(earlier.iter().zip(&first).map(resume))
    }

    /// The weights for the round after one in which `weights` gave `amplitudes`.
    pub(super) fn next_weights(&self, weights: &[f64], amplitudes: &[f64]) -> Vec<f64> {
        let pairs = weights.iter().zip(amplitudes.iter().map(|a| a.max(FAINTEST)));
        match self {
            Self::Fair(payments) => {
                unit(pairs.zip(payments).map(|((w, a), payment)| (w * payment / a).sqrt()))
            }
            Self::Floors(floors) => {
                let margins: Vec<_> =
                    amplitudes.iter().zip(floors).map(|(a, floor)| a.max(FAINTEST) / floor).collect();
                let mean = Self::mean_margin(weights, amplitudes, floors).max(FAINTEST);
                unit(
                    weights
                        .iter()
                        .zip(margins)
                        .map(|(w, margin)| w * (mean / margin).clamp(0.25, 4.0).powf(0.7)),
                )
            }
        }
    }

    /// What the worst margin would become if it were shared out evenly: near the end, a bound on it.
    pub(super) fn mean_margin(weights: &[f64], amplitudes: &[f64], floors: &[f64]) -> f64 {
        let weighted = |values: &[f64]| weights.iter().zip(values).map(|(w, value)| w * value).sum::<f64>();
        weighted(amplitudes) / weighted(floors)
    }
}

fn unit(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<_> = values.collect();
    let largest = values.iter().copied().fold(0.0, f64::max);
    values.iter().map(|value| (value / largest).max(1e-9)).collect()
}
