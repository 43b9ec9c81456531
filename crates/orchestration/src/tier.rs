//! Classes of service.

use scrooge_kernels::check;
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Error, Result};

/// The classes of service and their terms, from tier 1, the highest. The default is the paper's five.
///
/// There are as many tiers as payments. Each other list has a value for every tier, or one for all.
///
/// ```
/// let mut tiers = scrooge_orchestration::Tiers::default();
/// (tiers.payment, tiers.loss_limit_db, tiers.phase_tolerance) = (vec![3.0, 1.0], vec![6.0, 15.0], vec![0.25]);
/// assert_eq!(tiers.get(2)?.loss_limit_db(), 15.0);
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("QoS", "service class", "priority"))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Tiers {
    /// The payment factor PF, above 0: a user's weight in a vote and in joint allocation. Default 5, 4, 3, 2, 1.
    #[serde(deserialize_with = "one_or_many")]
    pub payment: Vec<f64>,
    /// How far a deployed phase may be from a candidate's and still match, as a fraction of a full turn.
    #[serde(deserialize_with = "one_or_many")]
    pub phase_tolerance: Vec<f64>,
    /// The largest loss that a user accepts, in dB under its own optimum. Default 7.81, 10.35, 13.48, 17, 19.92.
    /// An infinite one, `null` in JSON, leaves only the floors.
    #[serde(deserialize_with = "upper_bounds")]
    pub loss_limit_db: Vec<f64>,
    /// The fraction of elements, a candidate's most influential, that Algorithm 3 examines. Default 0.1.
    #[serde(deserialize_with = "one_or_many")]
    pub top_fraction: Vec<f64>,
    /// The fraction of those that must match. Default 0.1.
    #[serde(deserialize_with = "one_or_many")]
    pub quorum: Vec<f64>,
    /// The share of a user's ball, from 0.01 to 0.999, over which its limit and floors hold. Default 0.95.
    #[serde(deserialize_with = "one_or_many", skip_serializing_if = "is_default_coverage")]
    pub coverage: Vec<f64>,
    /// The least SNR that joint admission promises, in dB. By default empty, for none; −∞, `null` in JSON, is none
    /// for one tier.
    #[serde(deserialize_with = "lower_bounds", skip_serializing_if = "Vec::is_empty")]
    pub min_snr_db: Vec<f64>,
    /// The least [rate](crate::Service::rate_mbps) that joint admission promises, in Mbit/s. It needs a scene with a
    /// band. By default empty, for none; 0 is none for one tier.
    #[serde(deserialize_with = "one_or_many", skip_serializing_if = "Vec::is_empty")]
    pub min_rate_mbps: Vec<f64>,
}

const COVERAGE: f64 = 0.95;

fn is_default_coverage(coverage: &[f64]) -> bool {
    coverage == [COVERAGE]
}

/// JSON has no infinity, and writes `null` for it.
fn upper_bounds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    let bounds: Vec<Option<f64>> = one_or_many(deserializer)?;
    Ok(bounds.into_iter().map(|bound| bound.unwrap_or(f64::INFINITY)).collect())
}

fn lower_bounds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    let bounds: Vec<Option<f64>> = one_or_many(deserializer)?;
    Ok(bounds.into_iter().map(|bound| bound.unwrap_or(f64::NEG_INFINITY)).collect())
}

fn one_or_many<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number, or a list with one for each tier")]
    enum Given<T> {
        One(T),
        Many(Vec<T>),
    }
    Ok(match Given::deserialize(deserializer)? {
        Given::One(value) => vec![value],
        Given::Many(values) => values,
    })
}

impl Default for Tiers {
    fn default() -> Self {
        Self {
            payment: vec![5.0, 4.0, 3.0, 2.0, 1.0],
            phase_tolerance: vec![0.15, 0.25, 0.30, 0.45, 0.60],
            loss_limit_db: vec![7.81, 10.35, 13.48, 17.00, 19.92],
            top_fraction: vec![0.1],
            quorum: vec![0.1],
            coverage: vec![COVERAGE],
            min_snr_db: Vec::new(),
            min_rate_mbps: Vec::new(),
        }
    }
}

impl Tiers {
    /// The number of tiers.
    pub fn count(&self) -> usize {
        self.payment.len()
    }

    /// Checks the settings.
    ///
    /// # Errors
    /// A setting is out of range; [`Error::key`] is its key in a scene file.
    pub fn check(&self) -> Result<()> {
        if self.payment.is_empty() {
            return Err(Error::invalid("tiers.payment", "is empty, but there must be at least one tier"));
        }
        let floors = [
            ("tiers.min_snr_db", &self.min_snr_db, -300.0..=300.0, Some(f64::NEG_INFINITY)),
            ("tiers.min_rate_mbps", &self.min_rate_mbps, 0.0..=1e12, None),
        ];
        // The key, its values, their range, and the value beyond it that stands for no bound.
        let lists = [
            ("tiers.payment", &self.payment, 1e-9..=1e9, None),
            ("tiers.phase_tolerance", &self.phase_tolerance, 0.0..=1.0, None),
            ("tiers.loss_limit_db", &self.loss_limit_db, 0.0..=300.0, Some(f64::INFINITY)),
            ("tiers.top_fraction", &self.top_fraction, 1e-9..=1.0, None),
            ("tiers.quorum", &self.quorum, 0.0..=1.0, None),
            ("tiers.coverage", &self.coverage, 0.01..=0.999, None),
        ];
        for (key, values, range, unbounded) in
            lists.into_iter().chain(floors.into_iter().filter(|floor| !floor.1.is_empty()))
        {
            if values.len() != 1 && values.len() != self.count() {
                let (given, tiers) = (values.len(), self.count());
                let problem = format!(
                    "has {given} values, but tiers.payment has {tiers}; give one for each tier, or one for all"
                );
                return Err(Error::invalid(key, problem));
            }
            let mut bounds = values.iter().filter(|&&value| Some(value) != unbounded);
            bounds.try_for_each(|&value| check::within(key, value, range.clone()))?;
        }
        Ok(())
    }

    /// One tier, counted from 1.
    ///
    /// # Errors
    /// There is no such tier, or [`Self::check`] fails.
    pub fn get(&self, number: usize) -> Result<Tier> {
        self.check()?;
        if !(1..=self.count()).contains(&number) {
            return Err(Error::NoSuchTier { tier: number, tiers: self.count() });
        }
        let of = |values: &[f64]| values[(number - 1) % values.len()];
        let floor = |values: &[f64], none: f64| {
            (!values.is_empty()).then(|| of(values)).filter(|&floor| floor > none)
        };
        Ok(Tier {
            number,
            payment: of(&self.payment),
            phase_tolerance: of(&self.phase_tolerance),
            loss_limit_db: of(&self.loss_limit_db),
            top_fraction: of(&self.top_fraction),
            quorum: of(&self.quorum),
            coverage: of(&self.coverage),
            min_snr_db: floor(&self.min_snr_db, f64::NEG_INFINITY),
            min_rate_mbps: floor(&self.min_rate_mbps, 0.0),
        })
    }
}

/// One of the [`Tiers`], with its checked terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tier {
    number: usize,
    payment: f64,
    loss_limit_db: f64,
    phase_tolerance: f64,
    top_fraction: f64,
    quorum: f64,
    coverage: f64,
    min_snr_db: Option<f64>,
    min_rate_mbps: Option<f64>,
}

impl Tier {
    /// One of the paper's five, counted from 1.
    ///
    /// # Errors
    /// `number` is not from 1 to 5.
    pub fn new(number: usize) -> Result<Self> {
        Tiers::default().get(number)
    }

    /// 1 is the highest.
    pub fn number(self) -> usize {
        self.number
    }

    /// Its payment factor.
    pub fn payment(self) -> f64 {
        self.payment
    }

    /// The largest loss that it accepts, in dB.
    pub fn loss_limit_db(self) -> f64 {
        self.loss_limit_db
    }

    /// The least SNR that it accepts, in dB.
    pub fn min_snr_db(self) -> Option<f64> {
        self.min_snr_db
    }

    /// The least rate that it accepts, in Mbit/s.
    pub fn min_rate_mbps(self) -> Option<f64> {
        self.min_rate_mbps
    }

    /// The share of a user's ball over which the limit and the floors hold.
    pub fn coverage(self) -> f64 {
        self.coverage
    }

    /// How far a phase may be off and still match in Algorithm 3, as a fraction of a full turn.
    pub fn phase_tolerance(self) -> f64 {
        self.phase_tolerance
    }

    /// The fraction of the elements that Algorithm 3 examines.
    pub fn top_fraction(self) -> f64 {
        self.top_fraction
    }

    /// The fraction of those that must match.
    pub fn quorum(self) -> f64 {
        self.quorum
    }
}

/// Payments to a power, scaled by a power of two, which is exact, so that the largest is near 1.
pub(crate) fn weights(payments: &[f64], exponent: f64) -> Vec<f64> {
    let largest = payments.iter().copied().fold(0.0, f64::max).powf(exponent);
    payments.iter().map(|payment| payment.powf(exponent) / largest.log2().ceil().exp2()).collect()
}
