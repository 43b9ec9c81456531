//! One run of arrivals, moves and departures.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::time::Instant;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand_distr::Exp1;
use scrooge_codebook::Place;
use scrooge_em_physics::{Interrupt, Point};
use scrooge_orchestration::{Error as Refused, Network, Orchestrator, Reply, Request, Service, User};

use super::Traffic;
use super::latency::Latencies;
use super::walk::Walk;
use crate::Result;
use crate::draw::{Drawn, generator};

/// In mean holding times. The number of users is then within 5% of its steady mean.
const WARM_UP: f64 = 3.0;
/// The time between looks at the walkers, as a share of that between reports. It is irrational, so that the looks fall
/// evenly on all parts of a step.
const LOOK: f64 = 0.381_966_011;

/// How often promises were broken, weighted by time.
#[derive(Default)]
pub(super) struct Promises {
    pub watched: f64,
    pub broken: f64,
    /// The same, counted once for each user.
    pub users_watched: f64,
    pub users_failed: f64,
}

impl Promises {
    /// `kept` has a value for each user.
    fn add(&mut self, seconds: f64, kept: impl ExactSizeIterator<Item = bool>) {
        let (users, failed) = (kept.len(), kept.filter(|kept| !kept).count());
        self.watched += seconds;
        self.broken += seconds * f64::from(failed > 0);
        self.users_watched += seconds * users as f64;
        self.users_failed += seconds * failed as f64;
    }
}

#[derive(Default)]
pub(super) struct Totals {
    pub seconds: f64,
    pub user_seconds: f64,
    pub promises: Promises,
    pub off_seconds: f64,
    /// By tier.
    pub arrived: Vec<f64>,
    pub refused: Vec<f64>,
    pub cut_short: Vec<f64>,
    pub moves: f64,
    pub dropped: f64,
    pub latencies: Latencies,
}

impl Totals {
    pub(super) fn admitted(&self, tier: usize) -> f64 {
        self.arrived[tier] - self.refused[tier]
    }
}

struct Visitor {
    name: String,
    tier: usize,
    /// When it leaves, and when it next reports its position.
    leaves: f64,
    moves: f64,
    walk: Walk,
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
    /// When the walkers are next looked at.
    next_look: f64,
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
        let network = Network::new(orchestrator.clone())?;
        Ok(Self {
            traffic,
            places,
            bounds,
            mean_gap: traffic.holding_seconds / load,
            random: generator(traffic.seed, run),
            network: if traffic.preempt { network.with_preemption()? } else { network },
            visitors: Vec::new(),
            now: -WARM_UP * traffic.holding_seconds,
            next_look: 0.0,
            totals: Totals {
                arrived: by_tier.clone(),
                cut_short: by_tier.clone(),
                refused: by_tier,
                ..Totals::default()
            },
        })
    }

    pub(super) fn run(mut self) -> Result<Totals> {
        let (mut number, mut counted) = (0u64, 0);
        while counted < self.traffic.arrivals {
            let arrives = self.now + self.mean_gap * self.random.sample::<f64, _>(Exp1);
            while let Some((index, due)) = self.next_due().filter(|&(_, due)| due < arrives) {
                self.advance(due)?;
                if due == self.visitors[index].leaves { self.depart(index)? } else { self.report(index)? }
            }
            self.advance(arrives)?;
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

    fn advance(&mut self, to: f64) -> Result<()> {
        let (seconds, allocation) = (to.max(0.0) - self.now.max(0.0), self.network.allocation());
        self.totals.seconds += seconds;
        self.totals.user_seconds += seconds * allocation.users.len() as f64;
        self.totals.off_seconds += seconds * allocation.configuration.off_fraction();
        if self.traffic.walking_speed == 0.0 {
            self.totals.promises.add(seconds, allocation.users.iter().map(Service::is_within_limit));
        }
        while self.traffic.walking_speed > 0.0 && self.next_look < to {
            let period = LOOK * self.traffic.step_seconds.min(self.traffic.holding_seconds);
            let kept = self.visitors.iter().map(|visitor| self.is_served_at(visitor, self.next_look));
            let kept = kept.collect::<Result<Vec<_>>>()?;
            self.totals.promises.add(period, kept.into_iter());
            self.next_look += period;
        }
        self.now = to;
        Ok(())
    }

    /// Whether the deployed configuration meets a walker's terms where it really is.
    fn is_served_at(&self, visitor: &Visitor, time: f64) -> Result<bool> {
        Interrupt::check()?;
        let orchestrator = self.network.orchestrator();
        let wish = match orchestrator.source().wish(visitor.walk.position(time)) {
            Err(scrooge_codebook::Error::Unseen { .. }) => return Ok(false),
            wish => wish?,
        };
        let user = [User::new(wish, orchestrator.policy().tiers.get(visitor.tier)?)];
        let request = Request::new(orchestrator.source().surface(), &user, orchestrator.states().bits())?;
        Ok(request.assess(self.network.allocation().configuration.clone())?.users[0].is_within_limit())
    }

    /// Forgets a visitor whom the network has dropped.
    fn cut_short(&mut self, index: usize) {
        let visitor = self.visitors.swap_remove(index);
        self.totals.cut_short[visitor.tier - 1] += f64::from(self.is_counted());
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
        let radius = self.traffic.radius;
        let reply = self.timed(|network| network.join_within(&name, place, radius, tier))?;
        while let Some(index) = self.visitors.iter().position(|visitor| reply.dropped.contains(&visitor.name))
        {
            self.cut_short(index);
        }
        let admitted = reply.is_admitted();
        if self.is_counted() {
            self.totals.arrived[tier - 1] += 1.0;
            self.totals.refused[tier - 1] += f64::from(!admitted);
        }
        if admitted {
            let speed = self.traffic.walking_speed;
            let moves = if speed > 0.0 { self.now + self.traffic.step_seconds } else { f64::INFINITY };
            let (start, velocity) = (position.unwrap_or_default(), [speed * cos, speed * sin, 0.0]);
            let walk = Walk { began: self.now, start, velocity, bounds: self.bounds };
            self.visitors.push(Visitor { name, tier, leaves, moves, walk });
        }
        Ok(())
    }

    fn depart(&mut self, index: usize) -> Result<()> {
        let visitor = self.visitors.swap_remove(index);
        self.timed(|network| network.leave(&visitor.name))?;
        Ok(())
    }

    fn report(&mut self, index: usize) -> Result<()> {
        let visitor = &mut self.visitors[index];
        visitor.moves += self.traffic.step_seconds;
        let (name, position) = (visitor.name.clone(), visitor.walk.position(self.now));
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
            self.cut_short(index);
        }
        Ok(())
    }
}
