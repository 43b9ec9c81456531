//! Places that the real allocator has tried, and the choice of the next.

use scrooge_codebook::Source;
use scrooge_em_physics::{Point, Scene, Warning};
use scrooge_kernels::parallel;
use scrooge_orchestration::{Orchestrator, Service};

use super::survey::Candidate;
use super::walls::Wall;
use super::{Demand, Spot, apart};
use crate::{Error, Result};

/// So many of the survey's best are tried as they come, and as many that are half a panel apart.
const SHORTLIST: usize = 16;
/// A compass search starts from so many tried places, if they are within `RIVAL_DB` of the best.
const STARTS: usize = 3;
const RIVAL_DB: f64 = 1.0;
/// Its first and last step in metres, and the most steps.
const STEPS: [f64; 2] = [0.12, 0.03];
const MOST_STEPS: usize = 7;

/// What is served. Balls and bands cost hundreds of times as much, so only the last few places are tried with them.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Points,
    Regions,
}

pub(super) struct Trials<'a> {
    orchestrator: &'a Orchestrator,
    scene: &'a Scene,
    walls: &'a [Wall],
    users: &'a [Demand],
    /// Each user's share of all payments.
    weights: Vec<f64>,
    /// The best first.
    served: Vec<(Candidate, Spot)>,
    tried: Vec<Point>,
    /// Why the first place that failed did so.
    failure: Option<Error>,
}

/// The scene with its first panel elsewhere, upright.
pub(super) fn moved(scene: &Scene, center: Point, facing: Point) -> Result<Scene> {
    Ok(scene.edited(|spec| {
        let panel = &mut spec.panels[0];
        (panel.wall, panel.center, panel.facing, panel.up) = (None, Some(center), Some(facing), None);
    })?)
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        orchestrator: &'a Orchestrator,
        scene: &'a Scene,
        walls: &'a [Wall],
        users: &'a [Demand],
        weights: Vec<f64>,
    ) -> Self {
        Self {
            orchestrator,
            scene,
            walls,
            users,
            weights,
            served: Vec::new(),
            tried: Vec::new(),
            failure: None,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.tried.len()
    }

    pub(super) fn search(&mut self, estimates: &[Candidate]) -> Result<()> {
        let (mut ranked, width) = (estimates.to_vec(), self.size()[0]);
        ranked.sort_by(|a, b| b.snr_db.total_cmp(&a.snr_db));
        let place = |candidate: &Candidate| [self.center(candidate), self.walls[candidate.wall].facing];
        let spread = apart(ranked.iter().copied(), 8 * SHORTLIST, width / 2.0, place);
        self.try_all(ranked.into_iter().take(SHORTLIST))?;
        // The survey does not know that a wall would cut the panel, so whole shortlists may fail.
        for shortlist in spread.chunks(SHORTLIST) {
            self.try_all(shortlist.iter().copied())?;
            if self.served.len() >= SHORTLIST {
                break;
            }
        }
        let rivals =
            self.served.iter().take_while(|(own, _)| own.snr_db + RIVAL_DB > self.served[0].0.snr_db);
        let starts = apart(rivals, STARTS, width / 2.0, |(_, spot)| [spot.center, spot.facing]);
        starts
            .into_iter()
            .map(|(start, _)| *start)
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|start| self.refine(start))
    }

    pub(super) fn best_apart(&mut self, count: usize) -> Result<Vec<Spot>> {
        let best = apart(&self.served, count, self.size()[0], |(_, spot)| [spot.center, spot.facing]);
        if let Some(failure) = self.failure.take().filter(|_| best.is_empty()) {
            return Err(failure);
        }
        let has_regions =
            self.scene.band_width_hz().is_some() || self.users.iter().any(|user| user.radius > 0.0);
        let finish = |(candidate, spot): &(Candidate, Spot)| {
            if has_regions { self.try_one(candidate, Extent::Regions) } else { Ok(spot.clone()) }
        };
        let mut spots = best.into_iter().map(finish).collect::<Result<Vec<_>>>()?;
        spots.sort_by(|a, b| b.snr_db.total_cmp(&a.snr_db));
        Ok(spots)
    }

    fn size(&self) -> [f64; 2] {
        self.scene.panels()[0].size()
    }

    /// To a tenth of a millimetre, as it is written to a file.
    fn center(&self, candidate: &Candidate) -> Point {
        self.walls[candidate.wall].point(candidate.at).map(|x| (x * 1e4).round() / 1e4 + 0.0)
    }

    fn refine(&mut self, mut best: Candidate) -> Result<()> {
        let (mut step, wall, size) = (STEPS[0], &self.walls[best.wall], self.size());
        for _ in 0..MOST_STEPS {
            let moves = [-step, 0.0, step].into_iter().flat_map(|x| [-step, 0.0, step].map(|y| [x, y]));
            let around = moves.map(|[x, y]| Candidate { at: [best.at[0] + x, best.at[1] + y], ..best });
            match self.try_all(around.filter(|next| wall.holds(next.at, size)))? {
                Some(next) if next.snr_db > best.snr_db => best = next,
                _ if step > STEPS[1] => step /= 2.0,
                _ => break,
            }
        }
        Ok(())
    }

    /// Tries those that are new, on all threads, and returns the best of them.
    fn try_all(&mut self, candidates: impl Iterator<Item = Candidate>) -> Result<Option<Candidate>> {
        let new: Vec<_> =
            candidates.filter(|candidate| !self.tried.contains(&self.center(candidate))).collect();
        let mut best: Option<Candidate> = None;
        for (&candidate, spot) in new
            .iter()
            .zip(parallel::map(usize::MAX, &new, |candidate| self.try_one(candidate, Extent::Points)))
        {
            self.tried.push(self.center(&candidate));
            match spot {
                Ok(spot) => {
                    let candidate = Candidate { snr_db: spot.snr_db, ..candidate };
                    best = best.filter(|best| best.snr_db >= spot.snr_db).or(Some(candidate));
                    self.served.push((candidate, spot));
                }
                Err(error) if error.is_interrupted() => return Err(error),
                Err(error) => self.failure = self.failure.take().or(Some(error)),
            }
        }
        self.served.sort_by(|a, b| b.0.snr_db.total_cmp(&a.0.snr_db));
        Ok(best)
    }

    fn try_one(&self, candidate: &Candidate, extent: Extent) -> Result<Spot> {
        let (center, facing) = (self.center(candidate), self.walls[candidate.wall].facing);
        let (mut scene, mut policy) =
            (moved(self.scene, center, facing)?, self.orchestrator.policy().clone());
        if extent == Extent::Points && scene.band_width_hz().is_some() {
            (scene, policy.tiers.min_rate_mbps) = (scene.edited(|spec| spec.band = None)?, Vec::new());
        }
        let overlaps =
            |warning: &Warning| matches!(warning, Warning::OverlappingPanels { panels: [0, _], .. });
        if scene.panels().len() > 1 && scene.warnings().iter().any(overlaps) {
            return Err(Error::invalid("panel[0]", "would overlap another panel wherever it was tried"));
        }
        let (given, bits) = (self.orchestrator, self.orchestrator.states().bits());
        let source = Source::from_scene(scene, given.source().synthesis().clone())?;
        let orchestrator = Orchestrator::new(source, policy, given.method(), bits)?;
        let radius = |user: &Demand| if extent == Extent::Regions { user.radius } else { 0.0 };
        let users =
            self.users.iter().map(|user| orchestrator.user_within(user.position, radius(user), user.tier));
        let allocation = orchestrator.allocate(&users.collect::<Result<Vec<_>, _>>()?)?;
        let mean = |of: fn(&Service) -> Option<f64>| {
            allocation
                .users
                .iter()
                .zip(&self.weights)
                .map(|(user, weight)| Some(of(user)? * weight))
                .sum::<Option<f64>>()
        };
        let (snr_db, gain_db) = (
            mean(|user| user.covered_snr_db.or(Some(user.snr_db))).unwrap_or_default(),
            mean(|user| user.gain_db),
        );
        Ok(Spot { center, facing, snr_db, gain_db, allocation })
    }
}
