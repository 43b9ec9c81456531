//! What comes of an allocator's answer.

use ndarray::Array2;
use scrooge_em_physics::{Complex64, Configuration, Surface};

use crate::{Result, Service};

/// A configuration and what it gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Allocation {
    /// What each element is told.
    pub configuration: Configuration,
    /// What each user gets, in the users' order.
    pub users: Vec<Service>,
    /// What the panels draw, if the scene has a power model: equation (15).
    pub watts: Option<f64>,
    /// For each quiet zone, its null depth: how many dB less mean power it gets than without nulling, on points that
    /// the search never saw. It is 0 for a zone that the panels do not reach at all. An
    /// [`Orchestrator`](crate::Orchestrator) fills it in when it allocates.
    pub quiet_depth_db: Vec<f64>,
    /// The antennas' weights W, (antennas, users), with a transmit array or an [`Objective`](crate::Objective) that is a
    /// rate. For users who are served at once, Σ|W|² ≤ 1. For users who take turns, each column is a matched beam with
    /// the whole power.
    pub precoder: Option<Array2<Complex64>>,
}

impl Allocation {
    pub(crate) fn new(
        surface: &Surface,
        users: Vec<Service>,
        precoder: Option<Array2<Complex64>>,
        configuration: Configuration,
    ) -> Result<Self> {
        Ok(Self {
            users,
            watts: surface.watts(&configuration)?,
            configuration,
            quiet_depth_db: Vec::new(),
            precoder,
        })
    }
}
