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
    #[serde(deserialize_with = "one_or_many")]
    pub loss_limit_db: Vec<f64>,
    /// The fraction of elements, a candidate's most influential, that Algorithm 3 examines. Default 0.1.
    #[serde(deserialize_with = "one_or_many")]
    pub top_fraction: Vec<f64>,
    /// The fraction of those that must match. Default 0.1.
    #[serde(deserialize_with = "one_or_many")]
    pub quorum: Vec<f64>,
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number, or a list with one for each tier")]
    enum Given {
        One(f64),
        Many(Vec<f64>),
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
        for (key, values, range) in [
            ("tiers.payment", &self.payment, 1e-9..=1e9),
            ("tiers.phase_tolerance", &self.phase_tolerance, 0.0..=1.0),
            ("tiers.loss_limit_db", &self.loss_limit_db, 0.0..=300.0),
            ("tiers.top_fraction", &self.top_fraction, 1e-9..=1.0),
            ("tiers.quorum", &self.quorum, 0.0..=1.0),
        ] {
            if values.len() != 1 && values.len() != self.count() {
                let (given, tiers) = (values.len(), self.count());
                let problem = format!(
                    "has {given} values, but tiers.payment has {tiers}; give one for each tier, or one for all"
                );
                return Err(Error::invalid(key, problem));
            }
            values.iter().try_for_each(|&value| check::within(key, value, range.clone()))?;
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
        Ok(Tier {
            number,
            payment: of(&self.payment),
            phase_tolerance: of(&self.phase_tolerance),
            loss_limit_db: of(&self.loss_limit_db),
            top_fraction: of(&self.top_fraction),
            quorum: of(&self.quorum),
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
