//! A codebook entry, with no damping and no safeguard.

use num_complex::Complex64;
use scrooge_em_physics::Point;

use crate::Model;

/// What a codebook holds for one location.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Each element's phase, in radians.
    pub phases: Vec<f64>,
    /// Each element's influence, from 0 to 1.
    pub influence: Vec<f64>,
    /// The SNR with these phases.
    pub snr_db: f64,
}

impl Model {
    /// The entry after four rounds, with the 90th percentile and a 3 × 3 window.
    pub fn entry(&self, point: Point) -> Entry {
        self.entry_with(point, 4, 90.0, 3)
    }

    /// The entry after `rounds` rounds; none gives the start, which ignores coupling.
    pub fn entry_with(&self, point: Point, rounds: usize, percentile: f64, window: usize) -> Entry {
        let (bypass, channel) = (self.bypass(point), self.channel(point));
        let aim = if bypass.norm() > 0.0 { bypass.arg() } else { 0.0 };
        let mut phases: Vec<_> =
            self.illumination().iter().zip(&channel).map(|(e, g)| aim - (e * g).arg()).collect();
        let radiate =
            |phases: &[f64]| self.radiate(&phases.iter().map(|&p| Complex64::cis(p)).collect::<Vec<_>>());
        let mut radiated = radiate(&phases);
        for _ in 0..rounds {
            let aim = radiated.field(point).value.arg();
            phases = radiated.gradient(point).iter().map(|slope| aim - slope.arg()).collect();
            radiated = radiate(&phases);
        }
        let sizes: Vec<_> = radiated.gradient(point).iter().map(|slope| slope.norm()).collect();
        Entry {
            phases,
            influence: self.influence(&sizes, percentile, window),
            snr_db: radiated.snr_db(point),
        }
    }

    fn influence(&self, sizes: &[f64], percentile: f64, window: usize) -> Vec<f64> {
        let mut lit: Vec<_> = sizes.iter().copied().filter(|&size| size > 0.0).collect();
        lit.sort_by(f64::total_cmp);
        let rank = percentile / 100.0 * (lit.len() - 1) as f64;
        let full =
            lit[rank.floor() as usize] * (1.0 - rank.fract()) + lit[rank.ceil() as usize] * rank.fract();
        let mean_around = |element| {
            let near = self.around(element, window as isize / 2);
            near.iter().map(|&(other, ..)| (sizes[other] / full).min(1.0)).sum::<f64>() / near.len() as f64
        };
        (0..sizes.len()).map(mean_around).collect()
    }
}
