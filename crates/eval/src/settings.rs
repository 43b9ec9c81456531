//! What a study varies.

use scrooge_em_physics::Bits;
use scrooge_kernels::check;
use scrooge_orchestration::{Method, Policy};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The settings of a [`Study`](crate::Study): the `[study]` section of a scene file. The default is the paper's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StudySettings {
    /// How many random sets of users to draw. Their sizes take the values of `loads` in turn. Default 2,000; at most ten million.
    pub realisations: usize,
    /// With a realisation's index, this decides all that is drawn for it. Default 0.
    pub seed: u64,
    /// The numbers of users who share the surface at once. Default 4, 6, … 18; each at most 10,000.
    pub loads: Vec<usize>,
    /// The phase resolutions to compare. If empty, as by default: 1 to 4, or that of the scene's measured states.
    pub bits: Vec<Bits>,
    /// Which of our allocators to compare. Default: all.
    pub methods: Vec<Method>,
    /// Whether two users may draw the same location. Default true.
    pub replacement: bool,
    /// The deviation, in metres along each axis, with which users really stand about their entry. Allocators know
    /// only the entry; losses are taken where the users are. Default 0.
    pub position_error: f64,
    /// Whether the codebook's entries are draws that were made elsewhere. Realisation i then has the i-th group of
    /// `loads[0]` entries, with its first user in tier 1, its second in tier 2, and so on in a cycle. Default false.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub in_order: bool,
}

impl Default for StudySettings {
    fn default() -> Self {
        Self {
            realisations: 2000,
            seed: 0,
            loads: (4..=18).step_by(2).collect(),
            bits: Vec::new(),
            methods: Method::ALL.to_vec(),
            replacement: true,
            position_error: 0.0,
            in_order: false,
        }
    }
}

impl StudySettings {
    /// Checks each setting by itself; [`Study::new`](crate::Study::new) also checks them against the codebook.
    ///
    /// # Errors
    /// A setting is out of range; the error names its key in a scene file.
    pub fn check(&self) -> Result<()> {
        check::within("study.realisations", self.realisations as f64, 1.0..=1e7)?;
        if self.loads.is_empty() {
            return Err(Error::invalid("study.loads", "is empty, but there must be at least one"));
        }
        self.loads.iter().try_for_each(|&load| check::within("study.loads", load as f64, 1.0..=1e4))?;
        if self.in_order && self.loads.len() > 1 {
            return Err(Error::invalid(
                "study.in_order",
                "needs one value in study.loads: the users of each draw",
            ));
        }
        distinct("study.loads", &self.loads)?;
        distinct("study.bits", &self.bits)?;
        distinct("study.methods", &self.methods)?;
        Ok(check::within("study.position_error", self.position_error, 0.0..=1e6)?)
    }

    pub(crate) fn load_of(&self, realisation: usize) -> usize {
        self.loads[realisation % self.loads.len()]
    }
}

/// What to tell someone whose policy asks for what a study does not do.
pub fn unused_by_study(policy: &Policy) -> Option<&'static str> {
    let energy = &policy.energy;
    (energy.off_fraction.or(energy.loss_budget_db).is_some() || !policy.quiet.zones.is_empty()).then_some(
        "a study compares methods with every element on; the off fraction, loss budget and quiet zones are not used",
    )
}

pub(crate) fn distinct<T: PartialEq + std::fmt::Display>(key: &str, values: &[T]) -> Result<()> {
    match values.iter().enumerate().find(|&(index, value)| values[..index].contains(value)) {
        Some((_, twice)) => Err(Error::invalid(key, format!("has {twice} twice"))),
        None => Ok(()),
    }
}
