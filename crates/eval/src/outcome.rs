//! A whole study's results.

use scrooge_em_physics::Bits;
use scrooge_orchestration::Method;
use serde::Serialize;

use crate::shard::Record;
use crate::{Design, Drawn, Error, Result, Shard, Summary};

/// One user under one method at one number of bits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UserRow<'a> {
    /// The realisation's index, from 0.
    pub realisation: usize,
    /// The number of users in the realisation.
    pub load: usize,
    /// The method's name.
    pub method: &'a str,
    /// The phase resolution.
    pub bits: Bits,
    /// Which of the realisation's users, from 0.
    pub user: usize,
    /// Its entry, from 0.
    pub entry: usize,
    /// Its tier, from 1.
    pub tier: usize,
    /// Its loss in dB (equation 26), with every element on.
    pub loss_db: f64,
    /// Its SNR in dB, with every element on. Results that the first release stored have none.
    pub snr_db: Option<f64>,
    /// Its loss in dB after Algorithm 2 has switched elements off, for the method `influence`.
    pub switched_off_loss_db: Option<f64>,
}

/// One realisation's candidate at one number of bits, facing the configuration of Algorithms 1 and 2.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CandidateRow {
    /// The realisation's index, from 0.
    pub realisation: usize,
    /// The number of users already served.
    pub load: usize,
    /// The phase resolution.
    pub bits: Bits,
    /// Its entry, from 0.
    pub entry: usize,
    /// Its tier, from 1.
    pub tier: usize,
    /// The fraction of the deployed elements that are off.
    pub off_fraction: f64,
    /// Whether enough of its most influential elements already had its phases: Algorithm 3's first test.
    pub passed_phase_test: bool,
    /// Whether it also passed the second test, on its predicted loss.
    pub admitted: bool,
    /// The loss in dB that Algorithm 3 predicted.
    pub predicted_loss_db: f64,
    /// The loss in dB that the full model gives it.
    pub true_loss_db: f64,
}

/// The results of a whole [`Study`](crate::Study): every realisation, each exactly once.
///
/// [`Self::summary`] has the means, and [`Self::users`] every single loss.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome(Shard);

impl Outcome {
    /// Puts shards together, in any order.
    /// On one back end the result is that of a single run, byte for byte; see [`Self::warning`].
    ///
    /// # Errors
    /// Realisations are missing or doubled, or a shard is from another study.
    pub fn merge(shards: impl IntoIterator<Item = Shard>) -> Result<Self> {
        let mut shards: Vec<_> = shards.into_iter().collect();
        let design = shards.first().ok_or(Error::NoShards)?.design();
        let differences = shards
            .iter()
            .enumerate()
            .find_map(|(index, shard)| Some((index, design.difference(shard.design())?)));
        if let Some((shard, difference)) = differences {
            return Err(Error::OtherStudy { shard, difference });
        }
        let all = design.settings.realisations;
        shards.retain(|shard| !shard.range().is_empty());
        shards.sort_by_key(|shard| shard.range().start);
        let mut reached = 0;
        for range in shards.iter().map(Shard::range).chain(std::iter::once(all..all)) {
            if range.start > reached {
                return Err(Error::Missing { range: reached..range.start });
            } else if range.start < reached {
                return Err(Error::Doubled { range: range.start..reached.min(range.end) });
            }
            reached = range.end;
        }
        let join = |mut whole: Shard, Shard(part): Shard| {
            whole.0.records.extend(part.records);
            for (names, more) in
                [(&mut whole.0.backends, part.backends), (&mut whole.0.versions, part.versions)]
            {
                names.extend(more);
                names.sort();
                names.dedup();
            }
            whole
        };
        shards.into_iter().reduce(join).map(Self).ok_or(Error::NoShards)
    }

    /// As JSON, with every digit: one shard that holds it all.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// Reads and checks what [`Self::to_json`] wrote.
    ///
    /// # Errors
    /// As [`Shard::from_json`], or the text holds only part of a study.
    pub fn from_json(json: &str) -> Result<Self> {
        Self::merge([Shard::from_json(json)?])
    }

    /// The scene and the settings that it came from.
    pub fn design(&self) -> &Design {
        self.0.design()
    }

    /// The vector back ends that computed it.
    pub fn backends(&self) -> &[String] {
        self.0.backends()
    }

    /// The versions of SCROOGE that computed it.
    pub fn software_versions(&self) -> &[String] {
        &self.0.0.versions
    }

    /// Why it may differ from a single run, if it may.
    pub fn warning(&self) -> Option<String> {
        let backends = (self.backends().len() > 1).then(|| {
            format!(
                "the shards come from different vector back ends ({}), and differ from one run by rounding",
                self.backends().join(", ")
            )
        });
        let versions = (self.software_versions().len() > 1).then(|| {
            format!(
                "the shards come from different versions of SCROOGE ({})",
                self.software_versions().join(", ")
            )
        });
        backends.into_iter().chain(versions).reduce(|first, second| format!("{first}; {second}"))
    }

    /// The means, with their intervals.
    pub fn summary(&self) -> Summary {
        Summary::new(self)
    }

    /// The users of one realisation, without its candidate.
    pub fn drawn(&self, realisation: usize) -> Option<&[Drawn]> {
        self.records().get(realisation).map(|record| &record.drawn[..record.load()])
    }

    /// A row for each realisation, number of bits, method and user, in that order.
    pub fn users(&self) -> impl Iterator<Item = UserRow<'_>> {
        self.resolutions().flat_map(move |(realisation, record, resolution, bits)| {
            self.design().methods.iter().zip(&record.losses[resolution]).flat_map(move |(method, losses)| {
                let switched_off =
                    (method == Method::Influence.name()).then(|| &record.pipelines[resolution].switched_off);
                losses.iter().zip(&record.drawn).enumerate().map(move |(user, (&loss, drawn))| UserRow {
                    realisation,
                    load: record.load(),
                    method,
                    bits,
                    user,
                    entry: drawn.entry,
                    tier: drawn.tier,
                    loss_db: loss.into(),
                    snr_db: record.optimum_db.get(user).map(|optimum_db| (optimum_db - loss).into()),
                    switched_off_loss_db: switched_off.map(|losses| losses[user].into()),
                })
            })
        })
    }

    /// A row for each realisation and number of bits, in that order.
    pub fn candidates(&self) -> impl Iterator<Item = CandidateRow> {
        self.resolutions().map(|(realisation, record, resolution, bits)| {
            let (drawn, candidate) = (record.candidate(), record.pipelines[resolution].candidate);
            CandidateRow {
                realisation,
                load: record.load(),
                bits,
                entry: drawn.entry,
                tier: drawn.tier,
                off_fraction: record.off_fraction,
                passed_phase_test: candidate.passed_phase_test,
                admitted: candidate.admitted,
                predicted_loss_db: candidate.predicted_loss_db.into(),
                true_loss_db: candidate.true_loss_db.into(),
            }
        })
    }

    pub(crate) fn resolutions(&self) -> impl Iterator<Item = (usize, &Record, usize, Bits)> {
        let resolutions = &self.design().settings.bits;
        let records = self.records().iter().enumerate();
        records.flat_map(move |(index, record)| {
            resolutions.iter().enumerate().map(move |(resolution, &bits)| (index, record, resolution, bits))
        })
    }

    pub(crate) fn records(&self) -> &[Record] {
        &self.0.0.records
    }
}
