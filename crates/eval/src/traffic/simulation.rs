//! One run of arrivals, moves and departures.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::time::Instant;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand_distr::Exp1;
use scrooge_codebook::Place;
use scrooge_em_physics::Point;
use scrooge_orchestration::{Error as Refused, Network, Orchestrator, Reply, Service};

use super::Traffic;
use super::latency::Latencies;
use crate::Result;
use crate::draw::{Drawn, generator};

/// In mean holding times. The number of users is then within 5% of its steady mean.
const WARM_UP: f64 = 3.0;

#[derive(Default)]
pub(super) struct Totals {
    pub seconds: f64,
    pub user_seconds: f64,
    pub broken_seconds: f64,
    pub off_seconds: f64,
    /// By tier.
    pub arrived: Vec<f64>,
    pub refused: Vec<f64>,
    pub moves: f64,
    pub dropped: f64,
    pub latencies: Latencies,
}

struct Visitor {
    name: String,
    leaves: f64,
    moves: f64,
    /// Where it would be if nothing turned it back.
    unfolded: Point,
    step: Point,
}

pub(super) struct Simulation<'a> {
    traffic: &'a Traffic,
    places: &'a [(Place, Option<Point>)],
    /// The smallest and largest corner of the places.
    bounds: [Point; 2],
    mean_gap: f64,
    random: ChaCha8Rng,
    network: Network,
    visitors: Vec<Visitor>,
    now: f64,
    totals: Totals,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(
        traffic: &'a Traffic,
        orchestrator: &Orchestrator,
        places: &'a [(Place, Option<Point>)],
        load: f64,
        run: usize,
    ) -> Result<Self> {
        let along = |axis: usize| places.iter().filter_map(move |place| Some(place.1?[axis]));
        let bounds = [
            from_fn(|axis| along(axis).fold(f64::MAX, f64::min)),
            from_fn(|axis| along(axis).fold(f64::MIN, f64::max)),
        ];
        let by_tier = vec![0.0; orchestrator.policy().tiers.count()];
        Ok(Self {
            traffic,
            places,
            bounds,
            mean_gap: traffic.holding_seconds / load,
            random: generator(traffic.seed, run),
            network: Network::new(orchestrator.clone())?,
            visitors: Vec::new(),
            now: -WARM_UP * traffic.holding_seconds,
            totals: Totals { arrived: by_tier.clone(), refused: by_tier, ..Totals::default() },
        })
    }

    pub(super) fn run(mut self) -> Result<Totals> {
        let (mut number, mut counted) = (0u64, 0);
        while counted < self.traffic.arrivals {
            let arrives = self.now + self.mean_gap * self.random.sample::<f64, _>(Exp1);
            while let Some((index, due)) = self.next_due().filter(|&(_, due)| due < arrives) {
                self.advance(due);
                if due == self.visitors[index].leaves { self.depart(index)? } else { self.walk(index)? }
            }
            self.advance(arrives);
            self.arrive(number.to_string())?;
            number += 1;
            counted += usize::from(self.is_counted());
        }
        Ok(self.totals)
    }

    fn is_counted(&self) -> bool {
        self.now > 0.0
    }

    fn next_due(&self) -> Option<(usize, f64)> {
        self.visitors
            .iter()
            .map(|visitor| visitor.leaves.min(visitor.moves))
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn advance(&mut self, to: f64) {
        let (seconds, allocation) = (to.max(0.0) - self.now.max(0.0), self.network.allocation());
        self.totals.seconds += seconds;
        self.totals.user_seconds += seconds * allocation.users.len() as f64;
        self.totals.off_seconds += seconds * allocation.configuration.off_fraction();
        self.totals.broken_seconds +=
            seconds * f64::from(!allocation.users.iter().all(Service::is_within_limit));
        self.now = to;
    }

    fn timed(
        &mut self,
        event: impl FnOnce(&mut Network) -> scrooge_orchestration::Result<Reply>,
    ) -> scrooge_orchestration::Result<Reply> {
        let start = Instant::now();
        let reply = event(&mut self.network)?;
        if self.is_counted() {
            self.totals.latencies.add(start.elapsed());
        }
        Ok(reply)
    }

    /// Draws the same numbers whether or not the user is admitted, so that all methods see the same arrivals.
    fn arrive(&mut self, name: String) -> Result<()> {
        let Drawn { entry, tier } =
            Drawn::new(&mut self.random, self.places.len(), self.totals.arrived.len());
        let (place, position) = self.places[entry];
        let leaves = self.now + self.traffic.holding_seconds * self.random.sample::<f64, _>(Exp1);
        let (sin, cos) = (TAU * self.random.random::<f64>()).sin_cos();
        let admitted = self.timed(|network| network.join(&name, place, tier))?.is_admitted();
        if self.is_counted() {
            self.totals.arrived[tier - 1] += 1.0;
            self.totals.refused[tier - 1] += f64::from(!admitted);
        }
        if admitted {
            let stride = self.traffic.walking_speed * self.traffic.step_seconds;
            let moves = if stride > 0.0 { self.now + self.traffic.step_seconds } else { f64::INFINITY };
            self.visitors.push(Visitor {
                name,
                leaves,
                moves,
                unfolded: position.unwrap_or_default(),
                step: [stride * cos, stride * sin, 0.0],
            });
        }
        Ok(())
    }

    fn depart(&mut self, index: usize) -> Result<()> {
        let visitor = self.visitors.swap_remove(index);
        self.timed(|network| network.leave(&visitor.name))?;
        Ok(())
    }

    fn walk(&mut self, index: usize) -> Result<()> {
        let visitor = &mut self.visitors[index];
        visitor.moves += self.traffic.step_seconds;
        visitor.unfolded = from_fn(|axis| visitor.unfolded[axis] + visitor.step[axis]);
        let position: Point =
            from_fn(|axis| fold(visitor.unfolded[axis], self.bounds[0][axis], self.bounds[1][axis]));
        let name = visitor.name.clone();
        let served = match self.timed(|network| network.move_to(&name, position)) {
            // No one stops in a quiet zone or where no panel sees: the walker reports from its next step.
            Err(
                Refused::ZoneHoldsUser { .. } | Refused::Codebook(scrooge_codebook::Error::Unseen { .. }),
            ) => return Ok(()),
            reply => reply?.is_admitted(),
        };
        if self.is_counted() {
            self.totals.moves += 1.0;
            self.totals.dropped += f64::from(!served);
        }
        if !served {
            self.visitors.swap_remove(index);
        }
        Ok(())
    }
}

/// Mirrors a coordinate back into a range, as often as it takes.
fn fold(x: f64, low: f64, high: f64) -> f64 {
    let span = high - low;
    if span > 0.0 { (high - ((x - low).rem_euclid(2.0 * span) - span).abs()).max(low) } else { low }
}

#[test]
fn walkers_turn_back_at_the_edges() {
    assert_eq!([1.5, 3.5, 0.25, 5.5].map(|x| fold(x, 1.0, 3.0)), [1.5, 2.5, 1.75, 1.5]);
    assert_eq!(fold(7.0, 2.0, 2.0), 2.0);
}
