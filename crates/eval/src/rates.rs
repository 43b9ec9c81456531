//! A study's rates, where its users are served at once.

use scrooge_em_physics::Bits;
use serde::Serialize;

use crate::design::CONTROLS;
use crate::shard::Record;
use crate::summary::{at_load, by_load};
use crate::{Estimate, Outcome, Series};

/// One user's rate under one method or control, at one number of bits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RateRow<'a> {
    /// The realisation's index, from 0.
    pub realisation: usize,
    /// The number of users in the realisation.
    pub load: usize,
    /// The name of the method or the [control](RateSummary::is_control).
    pub method: &'a str,
    /// The phase resolution.
    pub bits: Bits,
    /// Which of the realisation's users, from 0.
    pub user: usize,
    /// Its tier, from 1.
    pub tier: usize,
    /// In bit/s/Hz.
    pub rate: f64,
}

/// The mean rates of one method or control at one number of bits, in bit/s/Hz.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateSummary {
    /// Its name.
    pub method: String,
    /// The controls are `no surface`; `random phases`; and `time slots`, in which the surface and the whole power
    /// serve each user alone for an equal share of the time.
    pub is_control: bool,
    /// The phase resolution.
    pub bits: Bits,
    /// Σ rate over the users.
    pub sum_rate: Estimate,
    /// Σ payment · rate, with payments to the power `joint.payment_exponent`: what the objective `sum-rate` seeks.
    pub weighted_sum_rate: Estimate,
    /// The least rate of any user.
    pub least_rate: Estimate,
    /// The sum at each number of users.
    pub sum_rate_by_load: Series,
}

impl RateSummary {
    /// For each number of bits, each method and then each control.
    pub(crate) fn all(outcome: &Outcome) -> Vec<Self> {
        let design = outcome.design();
        let resolutions = design.settings.bits.iter().enumerate().filter(|_| design.compares_rates());
        let of_resolution = |(resolution, &bits): (usize, &Bits)| {
            design.rated().enumerate().map(move |(method, name)| {
                let rates = |record: &Record| -> Vec<f64> {
                    record.rates[resolution][method].iter().map(|&rate| rate.into()).collect()
                };
                let sum = |record: &Record| rates(record).iter().sum();
                let priority = |tier: usize| {
                    design.policy.tiers.payment[tier - 1].powf(design.policy.joint.payment_exponent)
                };
                let weighted = |record: &Record| {
                    rates(record)
                        .iter()
                        .zip(&record.drawn)
                        .map(|(rate, user)| rate * priority(user.tier))
                        .sum()
                };
                let mean = |of: &dyn Fn(&Record) -> f64| {
                    Estimate::mean(outcome.records().iter().map(of)).expect("a study has realisations")
                };
                Self {
                    method: name.into(),
                    is_control: CONTROLS.contains(&name),
                    bits,
                    sum_rate: mean(&sum),
                    weighted_sum_rate: mean(&weighted),
                    least_rate: mean(&|record| rates(record).into_iter().fold(f64::MAX, f64::min)),
                    sum_rate_by_load: by_load(outcome, |load| {
                        Estimate::mean(at_load(outcome, load).map(sum))
                    }),
                }
            })
        };
        resolutions.flat_map(of_resolution).collect()
    }

    /// As in `summary.json`: `joint, 2 bit`.
    pub fn key(&self) -> String {
        format!("{}, {} bit", self.method, self.bits)
    }
}

impl Outcome {
    /// A row for each realisation, number of bits, method or control, and user, in that order. There are none unless the
    /// study [compares rates](crate::Design::compares_rates).
    pub fn rates(&self) -> impl Iterator<Item = RateRow<'_>> {
        self.resolutions().flat_map(move |(realisation, record, resolution, bits)| {
            let methods = self.design().rated().zip(record.rates.get(resolution).into_iter().flatten());
            methods.flat_map(move |(method, rates)| {
                rates.iter().zip(&record.drawn).enumerate().map(move |(user, (&rate, drawn))| RateRow {
                    realisation,
                    load: record.load(),
                    method,
                    bits,
                    user,
                    tier: drawn.tier,
                    rate: rate.into(),
                })
            })
        })
    }
}
