//! How many of a queue of arrivals a method can serve while it keeps every loss limit.

use std::time::Instant;

use scrooge_kernels::{check, parallel};
use scrooge_orchestration::{Method, Network, Orchestrator, Service};
use serde::Serialize;

use crate::draw::{Drawn, generator};
use crate::places::places;
use crate::{Estimate, Result};

/// How many users a method can serve at once: a count of users, not Shannon's capacity.
///
/// Users arrive at random locations in random tiers and never leave. Each is admitted only if everyone is then
/// within their tier's limit: by a [`Network`] for joint allocation, and by trying the vote for the others.
#[doc(alias = "user capacity")]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capacity {
    /// How many users ask to join in each queue. Default 30.
    pub arrivals: usize,
    /// Independent queues. Default 10.
    pub runs: usize,
    /// Every method sees the same queues for the same seed. Default 0.
    pub seed: u64,
}

impl Default for Capacity {
    fn default() -> Self {
        Self { arrivals: 30, runs: 10, seed: 0 }
    }
}

/// What came of a [`Capacity`] study.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CapacitySummary {
    /// How many were admitted.
    pub served: Estimate,
    /// The fraction of elements that an admission rewrites, the first aside.
    pub rewritten_fraction: Option<Estimate>,
    /// The mean time of an admission on one thread, the first aside. This differs from run to run.
    pub admission_seconds: Option<Estimate>,
    /// The mean time of a refusal.
    pub refusal_seconds: Option<Estimate>,
}

/// The elements rewritten, if the arrival was admitted, and the seconds taken.
type Arrival = (Option<usize>, f64);

impl Capacity {
    /// Runs the queues on all threads.
    ///
    /// # Errors
    /// A count is out of range, or the orchestrator's source has no locations.
    pub fn run(&self, orchestrator: &Orchestrator) -> Result<CapacitySummary> {
        check::within("arrivals", self.arrivals as f64, 1.0..=1e4)?;
        check::within("runs", self.runs as f64, 1.0..=1e6)?;
        let queues = parallel::map(usize::MAX, 0..self.runs, |run| self.queue(orchestrator, run));
        let queues = queues.into_iter().collect::<Result<Vec<_>>>()?;
        let elements = orchestrator.source().surface().element_count() as f64;
        let admitted = || {
            queues
                .iter()
                .map(|queue| queue.iter().filter_map(|&(changed, seconds)| Some((changed?, seconds))))
        };
        Ok(CapacitySummary {
            served: Estimate::mean(admitted().map(|queue| queue.count() as f64)).expect("there is a run"),
            rewritten_fraction: Estimate::mean_of_groups(
                admitted().map(|queue| queue.skip(1).map(|one| one.0 as f64 / elements)),
            ),
            admission_seconds: Estimate::mean_of_groups(
                admitted().map(|queue| queue.skip(1).map(|one| one.1)),
            ),
            refusal_seconds: Estimate::mean_of_groups(
                queues.iter().map(|queue| queue.iter().filter(|one| one.0.is_none()).map(|one| one.1)),
            ),
        })
    }

    fn queue(&self, orchestrator: &Orchestrator, run: usize) -> Result<Vec<Arrival>> {
        let (places, mut random) = (places(orchestrator, 0.0)?, generator(self.seed, run));
        let mut network = Network::new(orchestrator.clone())?;
        let (mut voters, mut voted) = (Vec::new(), network.allocation().configuration.clone());
        let arrive = |number: usize| {
            let Drawn { entry, tier } =
                Drawn::new(&mut random, places.len(), orchestrator.policy().tiers.count());
            let start = Instant::now();
            let changed = if orchestrator.method() == Method::Joint {
                let reply = network.join(&number.to_string(), places[entry].0, tier)?;
                reply.is_admitted().then_some(reply.changed.len())
            } else {
                voters.push(orchestrator.user(places[entry].0, tier)?);
                let allocation = orchestrator.allocate(&voters)?;
                if allocation.users.iter().all(Service::is_within_limit) {
                    let before = std::mem::replace(&mut voted, allocation.configuration);
                    Some(voted.changes_from(&before)?.len())
                } else {
                    voters.pop();
                    None
                }
            };
            Ok((changed, start.elapsed().as_secs_f64()))
        };
        (0..self.arrivals).map(arrive).collect()
    }
}
