//! What one user gets, and whether that is enough.

use scrooge_em_physics::{Reflection, Surface, decibels, gain_db};
use serde::Serialize;

use crate::decibels::SPARE_DB;
use crate::terms::snr_for_rate;
use crate::{Result, User};

/// What one user gets, and what its tier asks.
///
/// The plain figures are at the user's own position, and the SNR and loss at the carrier frequency. A user with a
/// [`Region`](scrooge_codebook::Region) also has *covered* figures, which hold over its tier's share of its ball and
/// the whole band; those are then what its limit and floors apply to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Service {
    /// Its SNR under the common configuration, in dB. From an array, it is that with the whole power in its own beam.
    pub snr_db: f64,
    /// How far that is under what the best continuous phases would give it alone, in dB: equation (26).
    pub loss_db: f64,
    /// The largest loss that its tier accepts, in dB. It may be infinite.
    pub loss_limit_db: f64,
    /// In a building, how far its SNR is above that with no panel, in dB: see [`gain_db`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain_db: Option<f64>,
    /// With a [precoder](crate::Allocation::precoder), its SINR in dB: equation (R2) of the manual's page on rates. Its
    /// tier's floors then apply to this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sinr_db: Option<f64>,
    /// log₂(1 + SINR), in bit/s/Hz. Users who take turns have it during their turn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
    /// The [covered loss](scrooge_codebook::Coverage::loss_db), in dB.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covered_loss_db: Option<f64>,
    /// The [covered SNR](scrooge_codebook::Coverage::snr_db), in dB.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covered_snr_db: Option<f64>,
    /// If the scene has a band, Shannon's bound for a user who has it to itself, in Mbit/s: equation (C3).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_mbps: Option<f64>,
    /// The covered rate, in Mbit/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covered_rate_mbps: Option<f64>,
    /// The least SNR that its tier accepts, in dB.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_snr_db: Option<f64>,
    /// The least rate that its tier accepts, in Mbit/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_rate_mbps: Option<f64>,
    /// How much more SNR all over the band would give it that rate, in dB.
    #[serde(skip)]
    rate_shortfall_db: Option<f64>,
}

impl Service {
    /// Whether its tier's loss limit and floors are all met.
    pub fn is_within_limit(&self) -> bool {
        self.shortfall().0 <= 0.0
    }

    /// Met by more than rounding could explain, so that it can be promised.
    pub(crate) fn is_verified(&self) -> bool {
        self.shortfall().0 <= -SPARE_DB / 2.0
    }

    /// By how many dB it misses the term that it misses most, and that term's key unless it is the loss limit.
    pub(crate) fn shortfall(&self) -> (f64, Option<&'static str>) {
        let snr_db = self.covered_snr_db.or(self.sinr_db).unwrap_or(self.snr_db);
        let floors = [
            (self.min_snr_db.map(|floor| floor - snr_db), "min_snr_db"),
            (self.rate_shortfall_db, "min_rate_mbps"),
        ];
        let over_limit = (self.covered_loss_db.unwrap_or(self.loss_db) - self.loss_limit_db, None);
        let missed = floors.into_iter().filter_map(|(by, key)| Some((by?, Some(key))));
        missed.fold(over_limit, |most, next| if next.0 > most.0 { next } else { most })
    }

    pub(crate) fn of(surface: &Surface, users: &[User], reflection: Reflection<'_>) -> Result<Vec<Self>> {
        let fields = surface.solve(reflection)?.fields(users.iter().map(|user| user.wish().channel()))?;
        users
            .iter()
            .zip(fields)
            .map(|(user, field)| Self::at_point(user, decibels(field)).covering(user, reflection))
            .collect()
    }

    /// After the user has moved within its ball, which leaves the covered figures as they are.
    pub(crate) fn moved(self, surface: &Surface, user: &User, reflection: Reflection<'_>) -> Result<Self> {
        let snr_db = surface.solve(reflection)?.snr_db(user.wish().channel())?;
        let rate_mbps =
            if self.rate_mbps.is_some() { user.wish().spectrum(reflection)?.rate_mbps } else { None };
        let Self { loss_db, gain_db, .. } = Self::at_point(user, snr_db);
        Ok(Self { snr_db, loss_db, gain_db, rate_mbps, ..self })
    }

    pub(crate) fn at_point(user: &User, snr_db: f64) -> Self {
        let tier = user.tier();
        Self {
            snr_db,
            loss_db: user.wish().loss_db(snr_db),
            loss_limit_db: tier.loss_limit_db(),
            gain_db: user.wish().unaided_snr_db().map(|unaided| gain_db(snr_db, unaided)),
            sinr_db: None,
            rate: None,
            covered_loss_db: None,
            covered_snr_db: None,
            rate_mbps: None,
            covered_rate_mbps: None,
            min_snr_db: tier.min_snr_db(),
            min_rate_mbps: tier.min_rate_mbps(),
            rate_shortfall_db: None,
        }
    }

    pub(crate) fn with_rate(self, sinr_db: f64, rate: f64) -> Self {
        Self { sinr_db: Some(sinr_db), rate: Some(rate), ..self }
    }

    /// With the worst SNR and SINR that a precoder gives it in its band, and its rate over all of that.
    pub(crate) fn across_band(mut self, user: &User, snr_db: f64, sinr_db: f64, rate_mbps: f64) -> Self {
        (self.covered_loss_db, self.covered_snr_db, self.rate_mbps) =
            (Some(user.wish().loss_db(snr_db)), Some(sinr_db), Some(rate_mbps));
        user.band_width_hz().into_iter().for_each(|width_hz| self.cover_rate(rate_mbps, width_hz));
        self
    }

    fn cover_rate(&mut self, rate_mbps: f64, width_hz: f64) {
        let snr_db = |rate_mbps: f64| 10.0 * snr_for_rate(rate_mbps, width_hz).log10();
        self.rate_shortfall_db = self.min_rate_mbps.map(|floor| snr_db(floor) - snr_db(rate_mbps));
        self.covered_rate_mbps = Some(rate_mbps);
    }

    /// With the figures of the user's ball and band, if it has either.
    fn covering(mut self, user: &User, reflection: Reflection<'_>) -> Result<Self> {
        let Some(region) = user.wish().region() else { return Ok(self) };
        let covered = region.coverage(reflection, user.tier().coverage())?;
        (self.covered_loss_db, self.covered_snr_db) = (Some(covered.loss_db), Some(covered.snr_db));
        if let Some((rate_mbps, width_hz)) = covered.rate_mbps.zip(user.band_width_hz()) {
            self.cover_rate(rate_mbps, width_hz);
            self.rate_mbps = match region.radius() > 0.0 {
                true => user.wish().spectrum(reflection)?.rate_mbps,
                false => covered.rate_mbps,
            };
        }
        Ok(self)
    }
}
