//! The objectives that users choose among.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// How users share the transmitter, and what joint allocation then makes large.
///
/// ```
/// use scrooge_orchestration::em_physics::{Bits, Scene};
/// use scrooge_orchestration::{Method, Objective, Orchestrator, Policy};
///
/// let scene = Scene::lab().edited(|spec| spec.transmitter.cols = 4)?;
/// let mut policy = Policy::default();
/// policy.joint.objective = Objective::SumRate;
/// let orchestrator = Orchestrator::new(scene, policy, Method::Joint, None)?;
/// let shared = orchestrator.allocate(&[orchestrator.user([2.0, 0.5, 1.0], 1)?, orchestrator.user([2.5, -0.5, 0.8], 1)?])?;
/// assert_eq!(shared.precoder.map(|precoder| precoder.dim()), Some((4, 2)));
/// assert!(shared.users.iter().filter_map(|user| user.rate).sum::<f64>() > 1.0);
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("MU-MISO", "precoding", "weighted sum rate", "max-min"))]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// Users take turns, each with the whole power and its own matched beam: the largest Σ paymentₖ · log SNRₖ.
    #[default]
    Fair,
    /// All are served at once and interfere: the largest Σ paymentₖ · rateₖ. A user may get nothing.
    SumRate,
    /// All are served at once and interfere: the largest least rateₖ / paymentₖ.
    WorstRate,
}

impl Objective {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Fair, Self::SumRate, Self::WorstRate];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fair => "fair",
            Self::SumRate => "sum-rate",
            Self::WorstRate => "worst-rate",
        }
    }

    pub(crate) fn is_fair(&self) -> bool {
        *self == Self::Fair
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::ALL.iter().find(|objective| objective.name().eq_ignore_ascii_case(name.trim()));
        known.copied().ok_or_else(|| {
            Error::invalid(
                "joint.objective",
                format!("is {name:?}, but must be fair, sum-rate or worst-rate"),
            )
        })
    }
}
