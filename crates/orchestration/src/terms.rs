//! A tier's loss limit and floors, as the powers that they ask for.

use crate::{Tier, User};

/// Stands for a term that is not set: 300 dB down.
const NOTHING: f64 = 1e-30;

/// The least that one user must get. All are ratios of powers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    /// Of its optimum.
    share: f64,
    snr: f64,
    /// The SNR that gives its least rate if the whole band has it.
    rate_snr: f64,
}

/// The SNR with which a band carries a rate, by Shannon's bound.
pub(crate) fn snr_for_rate(rate_mbps: f64, width_hz: f64) -> f64 {
    (rate_mbps * 1e6 / width_hz * 2f64.ln()).exp_m1().clamp(NOTHING, 1.0 / NOTHING)
}

fn power(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0).max(NOTHING)
}

impl Terms {
    pub(crate) fn of(user: &User) -> Self {
        let tier: Tier = user.tier();
        let rate = tier.min_rate_mbps().zip(user.band_width_hz());
        Self {
            share: power(-tier.loss_limit_db()),
            snr: tier.min_snr_db().map_or(NOTHING, power),
            rate_snr: rate.map_or(NOTHING, |(rate_mbps, width_hz)| snr_for_rate(rate_mbps, width_hz)),
        }
    }

    /// The least share of its optimum.
    pub(crate) fn least_share(self) -> f64 {
        self.share
    }

    /// The least SNR, for the rate too; 0 if neither is asked.
    pub(crate) fn least_snr(self) -> f64 {
        Some(self.snr.max(self.rate_snr)).filter(|&snr| snr > NOTHING).unwrap_or(0.0)
    }

    /// The least level that meets them at a point whose best SNR is `optimum_db`.
    pub(crate) fn floor(self, optimum_db: f64) -> f64 {
        self.share.max(self.least_snr() / power(optimum_db)).sqrt()
    }

    /// The least of the margins over the terms, as a ratio of amplitudes.
    pub(crate) fn margin(self, share: f64, snr: f64, rate_snr: f64) -> f64 {
        (share / self.share).min(snr / self.snr).min(rate_snr / self.rate_snr).sqrt()
    }
}
