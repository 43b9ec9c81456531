//! Every setting of the algorithms in one place.

use std::fmt;
use std::str::FromStr;

use scrooge_em_physics::Configuration;
use serde::{Deserialize, Serialize};

use crate::{Allocator, Energy, Error, Joint, Quiet, Request, Result, Tiers, Vote};

/// One of this crate's allocators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The vote by payment alone.
    Baseline,
    /// The paper's Algorithm 1, a [`Vote`] by payment and influence.
    Influence,
    /// [`Joint`] allocation, which optimises for all users' channels at once.
    #[default]
    Joint,
}

impl Method {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Baseline, Self::Influence, Self::Joint];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Baseline => "baseline",
            Self::Influence => "influence",
            Self::Joint => "joint",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::ALL.iter().find(|method| method.name().eq_ignore_ascii_case(name.trim()));
        known.copied().ok_or_else(|| Error::NoSuchMethod { name: name.into() })
    }
}

/// The operator's settings: tiers, methods, energy and quiet zones. Each field is a section of a scene file.
///
/// Start from `Policy::default()` and set fields; [`Orchestrator`](crate::Orchestrator) has an example.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Policy {
    /// Payments, limits and Algorithm 3's terms.
    pub tiers: Tiers,
    /// Algorithm 1 and the baseline.
    pub vote: Vote,
    /// Joint allocation.
    pub joint: Joint,
    /// What is switched off.
    pub energy: Energy,
    /// What is kept quiet.
    pub quiet: Quiet,
}

impl Policy {
    /// Checks the settings.
    ///
    /// # Errors
    /// A setting is out of range; [`Error::key`] is its key in a scene file.
    pub fn check(&self) -> Result<()> {
        self.tiers.check()?;
        self.vote.check()?;
        self.joint.check()?;
        self.energy.check()?;
        self.quiet.check()
    }

    /// A method with these settings. Energy and quiet zones come with each [`Request`].
    pub fn allocator(&self, method: Method) -> impl Allocator + use<> {
        let (vote, joint) = (self.vote.clone(), self.joint.clone());
        let baseline = vote.clone().baseline();
        move |request: &Request<'_>| -> Result<Configuration> {
            match method {
                Method::Baseline => baseline.allocate(request),
                Method::Influence => vote.allocate(request),
                Method::Joint => joint.allocate(request),
            }
        }
    }
}
