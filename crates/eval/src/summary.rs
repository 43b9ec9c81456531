//! A study's means, and `summary.json`.

use std::ops::Range;

use scrooge_em_physics::Bits;
use serde_json::{Map, Value, json};

use crate::estimate::quantile;
use crate::shard::{Candidate, Pipeline, Record};
use crate::{Estimate, Outcome, RateSummary};

/// One estimate for each tier, from 1, or for each load; `None` where nothing was drawn.
pub type Series = Vec<Option<Estimate>>;

/// One method at one number of bits, with every element on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MethodSummary {
    /// The method's name.
    pub method: String,
    /// The phase resolution.
    pub bits: Bits,
    /// The mean loss in dB (equation 26) over all users.
    pub loss_db: Estimate,
    /// The loss that 99 users in 100 stay under.
    pub loss_p99_db: f64,
    /// The mean loss of each tier, from tier 1.
    pub loss_by_tier_db: Series,
    /// How much less each tier loses than under the method `influence`, user by user.
    pub gain_by_tier_db: Series,
    /// The mean loss at each number of users.
    pub loss_by_load_db: Series,
    /// Pearson's correlation of tier and loss at each load.
    pub correlation_by_load: Series,
}

/// Algorithm 3's candidates, by tier.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AdmissionSummary {
    /// The phase resolution, or `None` for all of them pooled.
    pub bits: Option<Bits>,
    /// How many were drawn.
    pub candidates_by_tier: Vec<usize>,
    /// The share that passes Algorithm 3's first test, on the phases of its most influential elements.
    pub phase_test_passed_by_tier: Series,
    /// The share that also passes the second, on its predicted loss.
    pub admitted_by_tier: Series,
    /// The mean loss that Algorithm 3 predicts.
    pub predicted_loss_by_tier_db: Series,
    /// The mean loss that the full model gives.
    pub true_loss_by_tier_db: Series,
}

/// A study's means with 95% intervals. What names no method is `influence`, pooled over the resolutions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// For each number of bits, each method.
    pub methods: Vec<MethodSummary>,
    /// The mean fraction of the elements that Algorithm 2 switches off, at each number of users.
    pub off_fraction_by_load: Series,
    /// The mean loss with every element on.
    pub loss_by_load_db: Series,
    /// The mean loss after Algorithm 2.
    pub loss_by_load_switched_off_db: Series,
    /// The difference of those two, user by user.
    pub switch_off_cost_by_load_db: Series,
    /// Pooled over the resolutions.
    pub admission: AdmissionSummary,
    /// For each number of bits.
    pub admission_by_bits: Vec<AdmissionSummary>,
    /// If users are served at once: for each number of bits, each method and each control.
    pub rates: Vec<RateSummary>,
    provenance: Value,
}

pub(crate) fn at_load(outcome: &Outcome, index: usize) -> impl Iterator<Item = &Record> {
    outcome.records().iter().skip(index).step_by(outcome.design().settings.loads.len())
}

pub(crate) fn by_load(outcome: &Outcome, estimate: impl Fn(usize) -> Option<Estimate>) -> Series {
    (0..outcome.design().settings.loads.len()).map(estimate).collect()
}

fn tiers(outcome: &Outcome) -> Range<usize> {
    1..outcome.design().policy.tiers.count() + 1
}

impl MethodSummary {
    fn new(outcome: &Outcome, resolution: usize, method: usize) -> Self {
        let losses = |record: &'_ Record| {
            record.losses[resolution][method].iter().map(|&loss| f64::from(loss)).collect::<Vec<_>>()
        };
        let by_tier = |value: &dyn Fn(&Record, usize) -> f32| {
            let of = |tier: usize, record| {
                let users = (0..Record::load(record)).filter(move |&user| record.drawn[user].tier == tier);
                users.map(move |user| f64::from(value(record, user)))
            };
            tiers(outcome)
                .map(|tier| Estimate::mean_of_groups(outcome.records().iter().map(|record| of(tier, record))))
                .collect()
        };
        let pairs = |record: &Record| {
            record.drawn.iter().map(|drawn| drawn.tier as f64).zip(losses(record)).collect::<Vec<_>>()
        };
        const SOME: &str = "a study has realisations, and they have users";
        Self {
            method: outcome.design().methods[method].clone(),
            bits: outcome.design().settings.bits[resolution],
            loss_db: Estimate::mean_of_groups(outcome.records().iter().map(losses)).expect(SOME),
            loss_p99_db: quantile(outcome.records().iter().flat_map(losses).collect(), 0.99).expect(SOME),
            loss_by_tier_db: by_tier(&|record, user| record.losses[resolution][method][user]),
            gain_by_tier_db: by_tier(&|record, user| {
                record.pipelines[resolution].all_on[user] - record.losses[resolution][method][user]
            }),
            loss_by_load_db: by_load(outcome, |load| {
                Estimate::mean_of_groups(at_load(outcome, load).map(losses))
            }),
            correlation_by_load: by_load(outcome, |load| {
                Estimate::correlation(at_load(outcome, load).map(pairs))
            }),
        }
    }

    /// As in `summary.json`: `influence, 2 bit`.
    pub fn key(&self) -> String {
        format!("{}, {} bit", self.method, self.bits)
    }
}

impl AdmissionSummary {
    fn new(outcome: &Outcome, resolutions: Range<usize>, bits: Option<Bits>) -> Self {
        let of_tier =
            |tier: usize| outcome.records().iter().filter(move |record| record.candidate().tier == tier);
        let by_tier = |value: fn(&Candidate) -> f64| -> Series {
            let values = |record: &Record| {
                record.pipelines[resolutions.clone()]
                    .iter()
                    .map(|one| value(&one.candidate))
                    .collect::<Vec<_>>()
            };
            tiers(outcome).map(|tier| Estimate::mean_of_groups(of_tier(tier).map(values))).collect()
        };
        // One candidate at several resolutions is one trial.
        let shares = |passes: fn(&Candidate) -> bool| -> Series {
            let trial = |record: &Record| {
                let pipelines = &record.pipelines[resolutions.clone()];
                (pipelines.iter().filter(|one| passes(&one.candidate)).count() as f64, pipelines.len() as f64)
            };
            tiers(outcome)
                .map(|tier| Estimate::share(of_tier(tier).map(trial), of_tier(tier).count()))
                .collect()
        };
        Self {
            bits,
            candidates_by_tier: tiers(outcome).map(|tier| of_tier(tier).count()).collect(),
            phase_test_passed_by_tier: shares(|candidate| candidate.passed_phase_test),
            admitted_by_tier: shares(|candidate| candidate.admitted),
            predicted_loss_by_tier_db: by_tier(|candidate| candidate.predicted_loss_db.into()),
            true_loss_by_tier_db: by_tier(|candidate| candidate.true_loss_db.into()),
        }
    }
}

impl Summary {
    pub(crate) fn new(outcome: &Outcome) -> Self {
        let design = outcome.design();
        let resolutions = &design.settings.bits;
        let pooled = |value: fn(&Pipeline, usize) -> f32| {
            let values = |record: &Record| -> Vec<f64> {
                record
                    .pipelines
                    .iter()
                    .flat_map(|one| (0..record.load()).map(move |user| value(one, user).into()))
                    .collect()
            };
            by_load(outcome, |load| Estimate::mean_of_groups(at_load(outcome, load).map(values)))
        };
        let methods = (0..resolutions.len())
            .flat_map(|resolution| (0..design.methods.len()).map(move |method| (resolution, method)));
        let off = |load| {
            Estimate::mean(at_load(outcome, load).map(|record| record.off_fraction))
                .map(Estimate::clamped_to_share)
        };
        Self {
            methods: methods
                .map(|(resolution, method)| MethodSummary::new(outcome, resolution, method))
                .collect(),
            off_fraction_by_load: by_load(outcome, off),
            loss_by_load_db: pooled(|one, user| one.all_on[user]),
            loss_by_load_switched_off_db: pooled(|one, user| one.switched_off[user]),
            switch_off_cost_by_load_db: pooled(|one, user| one.switched_off[user] - one.all_on[user]),
            admission: AdmissionSummary::new(outcome, 0..resolutions.len(), None),
            admission_by_bits: (0..resolutions.len())
                .map(|d| AdmissionSummary::new(outcome, d..d + 1, Some(resolutions[d])))
                .collect(),
            rates: RateSummary::all(outcome),
            provenance: json!({
                "format": "scrooge-summary",
                "format_version": 1,
                "version": outcome.software_versions().join(", "),
                "backends": outcome.backends(),
                "fingerprint": design.fingerprint,
                "seed": design.settings.seed,
                "realisations": design.settings.realisations,
                "loads": design.settings.loads,
                "candidates_by_tier": AdmissionSummary::new(outcome, 0..1, None).candidates_by_tier,
                "scene": design.scene,
                "settings": design.sections(),
            }),
        }
    }

    /// One method at one number of bits, if it was run.
    pub fn method(&self, name: &str, bits: Bits) -> Option<&MethodSummary> {
        self.methods.iter().find(|summary| summary.method == name && summary.bits == bits)
    }

    /// The text of `summary.json`: the means by their names, their bounds in the same shape under `intervals`,
    /// and the version, back end, seed and settings. What was never drawn is `null`.
    pub fn to_json(&self) -> String {
        let rounded = |value: f64| (value * 1e4).round() / 1e4 + 0.0;
        let mut all = self.figures(&|estimate| json!(rounded(estimate.value)));
        all["intervals"] =
            self.figures(&|estimate| json!(estimate.interval.map(|bounds| bounds.map(rounded))));
        all["loss_p99_db"] = self.by_method(&|method| json!(rounded(method.loss_p99_db)));
        self.provenance.as_object().into_iter().flatten().for_each(|(key, value)| all[key] = value.clone());
        format!("{all:#}\n")
    }

    fn by_method(&self, value: &dyn Fn(&MethodSummary) -> Value) -> Value {
        self.methods.iter().map(|method| (method.key(), value(method))).collect::<Map<_, _>>().into()
    }

    fn figures(&self, show: &dyn Fn(&Estimate) -> Value) -> Value {
        let list = |series: &Series| {
            series.iter().map(|estimate| estimate.as_ref().map_or(Value::Null, show)).collect::<Value>()
        };
        let by_bits = |series: fn(&AdmissionSummary) -> &Series| {
            let keyed = |one: &AdmissionSummary| Some((format!("{} bit", one.bits?), list(series(one))));
            self.admission_by_bits.iter().filter_map(keyed).collect::<Map<_, _>>()
        };
        let mut figures = json!({
            "loss_db": self.by_method(&|method| show(&method.loss_db)),
            "loss_by_tier_db": self.by_method(&|method| list(&method.loss_by_tier_db)),
            "loss_by_method_and_load_db": self.by_method(&|method| list(&method.loss_by_load_db)),
            "correlation_by_load": self.by_method(&|method| list(&method.correlation_by_load)),
            "off_fraction_by_load": list(&self.off_fraction_by_load),
            "loss_by_load_db": list(&self.loss_by_load_db),
            "loss_by_load_switched_off_db": list(&self.loss_by_load_switched_off_db),
            "switch_off_cost_by_load_db": list(&self.switch_off_cost_by_load_db),
            "phase_test_passed_by_tier": list(&self.admission.phase_test_passed_by_tier),
            "admitted_by_tier": list(&self.admission.admitted_by_tier),
            "admitted_by_bits_and_tier": by_bits(|one| &one.admitted_by_tier),
            "candidate_predicted_loss_by_tier_db": list(&self.admission.predicted_loss_by_tier_db),
            "candidate_true_loss_by_tier_db": list(&self.admission.true_loss_by_tier_db),
        });
        for one in &self.rates {
            figures["sum_rate"][one.key()] = show(&one.sum_rate);
            figures["weighted_sum_rate"][one.key()] = show(&one.weighted_sum_rate);
            figures["least_rate"][one.key()] = show(&one.least_rate);
            figures["sum_rate_by_load"][one.key()] = list(&one.sum_rate_by_load);
        }
        figures
    }
}
