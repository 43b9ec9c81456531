//! A range of a study's realisations, as it is stored.

use std::ops::Range;

use scrooge_em_physics::{Backend, MAX_ELEMENTS};
use scrooge_storage::JsonFormat;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Design, Drawn, Error, Result};

const FORMAT: JsonFormat = JsonFormat { name: "scrooge-study", migrations: &[] };

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    /// The users, then the candidate.
    pub drawn: Vec<Drawn>,
    /// By Algorithm 2, which does not see the bits.
    pub off_fraction: f64,
    /// By resolution, method and user.
    pub losses: Vec<Vec<Vec<f32>>>,
    /// By resolution.
    pub pipelines: Vec<Pipeline>,
    /// Each user's best SNR in dB. Results of the first release lack it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub optimum_db: Vec<f32>,
    /// In bit/s/Hz, by resolution, method or control, and user; empty unless the objective is a rate.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rates: Vec<Vec<Vec<f32>>>,
    /// For the report's map, which cannot ask it again: each element's state from the first allocator of the
    /// researcher's own. Only the first realisation in a scene has it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub own_states: Vec<Option<u8>>,
}

/// The users' losses under Algorithm 1 without and with Algorithm 2, and what Algorithm 3 then says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pipeline {
    pub all_on: Vec<f32>,
    pub switched_off: Vec<f32>,
    pub candidate: Candidate,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Candidate {
    pub passed_phase_test: bool,
    pub admitted: bool,
    pub predicted_loss_db: f32,
    pub true_loss_db: f32,
}

/// No two fields in double precision are further apart, and sums of such losses stay finite.
fn is_loss(decibels: &f32) -> bool {
    decibels.abs() <= 2e4
}

impl Record {
    pub(crate) fn load(&self) -> usize {
        self.drawn.len() - 1
    }

    pub(crate) fn candidate(&self) -> Drawn {
        self.drawn[self.load()]
    }

    fn fits(&self, design: &Design, index: usize) -> bool {
        let (load, resolutions) = (design.settings.load_of(index), design.settings.bits.len());
        let whole = |losses: &Vec<f32>| losses.len() == load && losses.iter().all(is_loss);
        let exists = |drawn: &Drawn| {
            drawn.entry < design.entries && (1..=design.policy.tiers.count()).contains(&drawn.tier)
        };
        let judged = |one: &Pipeline| {
            [one.candidate.predicted_loss_db, one.candidate.true_loss_db].iter().all(is_loss)
        };
        (self.drawn.len(), self.losses.len(), self.pipelines.len()) == (load + 1, resolutions, resolutions)
            && self.drawn.iter().all(exists)
            && (self.optimum_db.is_empty() || whole(&self.optimum_db))
            && [0, design.elements].contains(&self.own_states.len())
            && self.rates.len() == if design.compares_rates() { resolutions } else { 0 }
            && self.rates.iter().all(|all| all.len() == design.rated().count() && all.iter().all(whole))
            && (0.0..=1.0).contains(&self.off_fraction)
            && self
                .losses
                .iter()
                .all(|methods| methods.len() == design.methods.len() && methods.iter().all(whole))
            && self.pipelines.iter().all(|one| whole(&one.all_on) && whole(&one.switched_off) && judged(one))
    }
}

/// The results of a range of realisations, with the study that they belong to and what computed them.
#[derive(Clone, Debug, PartialEq)]
pub struct Shard(pub(crate) Stored);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stored {
    format: String,
    format_version: u32,
    /// Of SCROOGE; several, between commas, once shards of several are merged.
    #[serde(rename = "version", serialize_with = "join", deserialize_with = "split")]
    pub versions: Vec<String>,
    pub backends: Vec<String>,
    pub design: Design,
    pub first: usize,
    pub records: Vec<Record>,
}

fn join<S: Serializer>(versions: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    versions.join(", ").serialize(serializer)
}

fn split<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(String::deserialize(deserializer)?.split(", ").map(String::from).collect())
}

fn bad(problem: impl ToString) -> Error {
    Error::BadResults { problem: problem.to_string() }
}

impl Shard {
    pub(crate) fn new(design: Design, backend: Backend, first: usize, records: Vec<Record>) -> Self {
        let (versions, backends) = (vec![env!("CARGO_PKG_VERSION").into()], vec![backend.name().into()]);
        Self(Stored {
            format: FORMAT.name.into(),
            format_version: FORMAT.newest_version(),
            versions,
            backends,
            design,
            first,
            records,
        })
    }

    /// The study that it is part of.
    pub fn design(&self) -> &Design {
        &self.0.design
    }

    /// The realisations that it holds.
    pub fn range(&self) -> Range<usize> {
        self.0.first..self.0.first + self.0.records.len()
    }

    /// The vector back end that computed it; several if it is a merged [`Outcome`](crate::Outcome) read back.
    pub fn backends(&self) -> &[String] {
        &self.0.backends
    }

    /// As JSON, with every digit.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.0).expect("results are plain data")
    }

    /// Reads and checks what [`Self::to_json`] wrote.
    ///
    /// # Errors
    /// [`Error::BadResults`] if the text is damaged, of a newer format, or does not fit its own settings.
    pub fn from_json(json: &str) -> Result<Self> {
        let stored: Stored = FORMAT.read(json).map_err(bad)?;
        let design = &stored.design;
        design.settings.check().map_err(bad)?;
        design.policy.check().map_err(bad)?;
        let in_scene = design.scene.as_ref().map(|scene| {
            scene.panels.iter().fold(0usize, |sum, one| sum.saturating_add(one.rows.saturating_mul(one.cols)))
        });
        if design.elements > MAX_ELEMENTS || in_scene.map_or(design.elements == 0, |n| n != design.elements) {
            return Err(bad(format!("their surface cannot have {} elements", design.elements)));
        }
        let ours: Vec<_> = design.settings.methods.iter().map(ToString::to_string).collect();
        let named = !design.methods.is_empty() && design.methods.starts_with(&ours);
        let located = design.locations.len() == design.entries
            || (design.locations.is_empty() && design.scene.is_none());
        let within = stored.first.saturating_add(stored.records.len()) <= design.settings.realisations;
        if !located || !within || !named || design.settings.bits.is_empty() {
            return Err(bad("they do not fit their own settings"));
        }
        match (stored.first..).zip(&stored.records).find(|(index, record)| !record.fits(design, *index)) {
            Some((index, _)) => Err(bad(format!("realisation {index} does not fit the settings"))),
            None => Ok(Self(stored)),
        }
    }
}
