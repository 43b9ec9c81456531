//! A live network over time.

mod latency;
mod simulation;
mod walk;

use scrooge_kernels::{check, parallel};
use scrooge_orchestration::Orchestrator;
use serde::{Deserialize, Serialize};

use self::latency::Latencies;
use self::simulation::{Simulation, Totals};
use crate::places::places;
use crate::{Error, Estimate, Result, Series};

/// Poisson arrivals at random locations in random tiers, exponential holding times, and optional walking.
///
/// Each run starts empty and is counted from its third mean holding time on. Runs are the independent unit of the
/// intervals. Every method sees the same arrivals for the same seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Traffic {
    /// In erlangs: the mean number of users if no one were refused. Default 2, 5, 10, 20 and 30.
    pub offered_loads: Vec<f64>,
    /// The arrivals that are counted in each run. Default 100.
    pub arrivals: usize,
    /// Runs at each load. Default 4.
    pub runs: usize,
    /// Default 0.
    pub seed: u64,
    /// The mean time that a user stays, in seconds. Default 60.
    pub holding_seconds: f64,
    /// In metres a second. Users walk level and straight, and turn back at the edge of the locations. Default 0.
    pub walking_speed: f64,
    /// The time between a walker's reports of its position, in seconds. It walks on in between. Default 10.
    pub step_seconds: f64,
    /// The radius in metres of the ball in which each user is served. Default 0.
    pub radius: f64,
    /// Whether a join [may drop](scrooge_orchestration::Network::with_preemption) users of lower tiers. Default false.
    pub preempt: bool,
}

impl Default for Traffic {
    fn default() -> Self {
        Self {
            offered_loads: vec![2.0, 5.0, 10.0, 20.0, 30.0],
            arrivals: 100,
            runs: 4,
            seed: 0,
            holding_seconds: 60.0,
            walking_speed: 0.0,
            step_seconds: 10.0,
            radius: 0.0,
            preempt: false,
        }
    }
}

/// What came of one offered load.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TrafficSummary {
    /// In erlangs.
    pub offered_load: f64,
    /// The mean number of users served.
    pub carried_load: Estimate,
    /// The share of arrivals that were refused.
    pub blocking: Estimate,
    /// The same for each tier.
    pub blocking_by_tier: Series,
    /// The share of those admitted who were dropped before they left: pre-empted, or not served after a move. `None`
    /// if no one was admitted.
    pub dropping: Option<Estimate>,
    /// The same for each tier.
    pub dropping_by_tier: Series,
    /// The share of the time in which some user was over its tier's loss limit or under a floor. Walkers are measured
    /// where they really are, between their reports too.
    pub broken_fraction: Estimate,
    /// The share of its time in the network in which a user was so, on average. `None` if no one was served.
    pub outage: Option<Estimate>,
    /// The mean over time of the fraction of elements off.
    pub off_fraction: Estimate,
    /// The share of moves that could not be served, if anyone moved.
    pub dropped_fraction: Option<Estimate>,
    /// The events that were counted, in all runs.
    pub events: usize,
    /// The median time to decide an event on one thread, within 1%. Latencies alone differ from run to run.
    pub latency_median_seconds: f64,
    /// The 99th percentile.
    pub latency_p99_seconds: f64,
}

impl Traffic {
    /// Runs every load on all threads. Memory does not grow with the number of events.
    pub fn run(&self, orchestrator: &Orchestrator) -> Result<Vec<TrafficSummary>> {
        self.run_with_progress(orchestrator, |_, _| ())
    }

    /// [`Self::run`], telling `progress` how many of how many loads are done.
    pub fn run_with_progress(
        &self,
        orchestrator: &Orchestrator,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Vec<TrafficSummary>> {
        self.check(orchestrator)?;
        let places = places(orchestrator, self.radius)?;
        let summarise = |(index, &load): (usize, &f64)| {
            let runs = parallel::map(usize::MAX, 0..self.runs, |run| {
                Simulation::new(self, orchestrator, &places, load, run)?.run()
            });
            progress(index + 1, self.offered_loads.len());
            Ok(TrafficSummary::new(load, &runs.into_iter().collect::<Result<Vec<_>>>()?))
        };
        self.offered_loads.iter().enumerate().map(summarise).collect()
    }

    fn check(&self, orchestrator: &Orchestrator) -> Result<()> {
        if self.offered_loads.is_empty() {
            return Err(Error::invalid("offered_loads", "is empty, but there must be at least one"));
        }
        self.offered_loads.iter().try_for_each(|&load| check::within("offered_loads", load, 1e-3..=1e4))?;
        check::within("arrivals", self.arrivals as f64, 1.0..=1e9)?;
        check::within("runs", self.runs as f64, 1.0..=1e4)?;
        check::within("holding_seconds", self.holding_seconds, 1e-6..=1e9)?;
        check::within("walking_speed", self.walking_speed, 0.0..=1e3)?;
        check::within("step_seconds", self.step_seconds, 1e-5 * self.holding_seconds..=1e9)?;
        check::within("radius", self.radius, 0.0..=1e3)?;
        if self.walking_speed > 0.0 && orchestrator.source().scene().is_none() {
            return Err(Error::invalid("walking_speed", "needs geometry, which this codebook lacks"));
        }
        Ok(())
    }
}

impl TrafficSummary {
    fn new(offered_load: f64, runs: &[Totals]) -> Self {
        let share = |of: &dyn Fn(&Totals) -> (f64, f64)| {
            // A share of time has no more trials than there were arrivals.
            let trials = |run: &Totals| of(run).1.min(run.arrived.iter().sum());
            Estimate::share(runs.iter().map(of), runs.iter().map(trials).sum::<f64>() as usize)
        };
        let latencies = runs.iter().fold(Latencies::default(), |all, run| all.with(&run.latencies));
        const SOME: &str = "every run counts an arrival and some time";
        Self {
            offered_load,
            carried_load: Estimate::ratio(runs.iter().map(|run| (run.user_seconds, run.seconds)))
                .expect(SOME),
            blocking: share(&|run| (run.refused.iter().sum(), run.arrived.iter().sum())).expect(SOME),
            blocking_by_tier: (0..runs[0].arrived.len())
                .map(|tier| share(&|run| (run.refused[tier], run.arrived[tier])))
                .collect(),
            dropping: share(&|run| {
                (run.cut_short.iter().sum(), (0..run.arrived.len()).map(|tier| run.admitted(tier)).sum())
            }),
            dropping_by_tier: (0..runs[0].arrived.len())
                .map(|tier| share(&|run| (run.cut_short[tier], run.admitted(tier))))
                .collect(),
            broken_fraction: share(&|run| (run.promises.broken, run.promises.watched)).expect(SOME),
            outage: share(&|run| (run.promises.users_failed, run.promises.users_watched)),
            off_fraction: Estimate::ratio(runs.iter().map(|run| (run.off_seconds, run.seconds)))
                .expect(SOME)
                .clamped_to_share(),
            dropped_fraction: share(&|run| (run.dropped, run.moves)),
            events: latencies.count(),
            latency_median_seconds: latencies.quantile(0.5),
            latency_p99_seconds: latencies.quantile(0.99),
        }
    }
}
