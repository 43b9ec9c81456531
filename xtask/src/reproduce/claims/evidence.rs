//! What the claims are judged on.

use scrooge_eval::{CandidateRow, Estimate, Outcome, Series, Summary};
use scrooge_orchestration::Method;
use xtask::statistics::mean;

/// A mean and its 95% interval. What is not known is NaN, so that no comparison with it holds.
#[derive(Clone, Copy, Debug)]
pub struct Mean {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl From<Option<Estimate>> for Mean {
    fn from(estimate: Option<Estimate>) -> Self {
        let [low, high] = estimate.and_then(|estimate| estimate.interval).unwrap_or([f64::NAN; 2]);
        Self { value: estimate.map_or(f64::NAN, |estimate| estimate.value), low, high }
    }
}

/// One scene's results. Nested lists are by resolution first, from 1 bit.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub loads: Vec<usize>,
    /// The baseline's loss less Algorithm 1's, user by user, by tier.
    pub gain_db: Vec<Vec<Mean>>,
    /// By tier, under the baseline and under Algorithm 1.
    pub loss_db: [Vec<Vec<f64>>; 2],
    /// Algorithm 1's correlation of tier and loss less the baseline's, by load.
    pub correlation_gain: Vec<Vec<f64>>,
    pub off_fraction: Vec<Mean>,
    /// The mean fraction off at each number of bits.
    pub off_fraction_by_bits: Vec<f64>,
    pub switch_off_cost_db: Vec<Mean>,
    pub admitted: Vec<Mean>,
    /// The share of accepted candidates within their limit, and of rejected ones over it, by predicted loss.
    pub predicted_sides: [f64; 2],
    /// The same by true loss.
    pub true_sides: [f64; 2],
}

impl Evidence {
    pub fn of(outcome: &Outcome, summary: &Summary) -> Self {
        let design = outcome.design();
        let means = |series: &Series| series.iter().copied().map(Mean::from).collect::<Vec<_>>();
        let values = |series: &Series| means(series).iter().map(|mean| mean.value).collect::<Vec<_>>();
        let by_bits = |method: Method| summary.methods.iter().filter(move |one| one.method == method.name());
        let negated = |Mean { value, low, high }| Mean { value: -value, low: -high, high: -low };
        let correlations = |method| by_bits(method).map(|one| values(&one.correlation_by_load));
        let sides = |loss_db: fn(&CandidateRow) -> f64| {
            let limit = |row: &CandidateRow| {
                design.policy.tiers.get(row.tier).map_or(f64::NAN, |tier| tier.loss_limit_db())
            };
            [true, false].map(|admitted| {
                let group = outcome.candidates().filter(|row| row.admitted == admitted);
                mean(group.map(|row| f64::from((loss_db(&row) <= limit(&row)) == admitted)))
            })
        };
        let off_at =
            |&bits| mean(outcome.candidates().filter(|row| row.bits == bits).map(|row| row.off_fraction));
        Self {
            loads: design.settings.loads.clone(),
            gain_db: by_bits(Method::Baseline)
                .map(|one| means(&one.gain_by_tier_db).into_iter().map(negated).collect())
                .collect(),
            loss_db: [Method::Baseline, Method::Influence]
                .map(|method| by_bits(method).map(|one| values(&one.loss_by_tier_db)).collect()),
            correlation_gain: correlations(Method::Influence)
                .zip(correlations(Method::Baseline))
                .map(|(influence, baseline)| {
                    influence.iter().zip(baseline).map(|(with, without)| with - without).collect()
                })
                .collect(),
            off_fraction: means(&summary.off_fraction_by_load),
            off_fraction_by_bits: design.settings.bits.iter().map(off_at).collect(),
            switch_off_cost_db: means(&summary.switch_off_cost_by_load_db),
            admitted: means(&summary.admission.admitted_by_tier),
            predicted_sides: sides(|row| row.predicted_loss_db),
            true_sides: sides(|row| row.true_loss_db),
        }
    }
}
