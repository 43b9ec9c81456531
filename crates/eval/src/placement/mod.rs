//! Where to hang a panel.

mod survey;
mod trials;
mod walls;

use scrooge_em_physics::{Point, Scene};
use scrooge_kernels::vector::distance;
use scrooge_orchestration::{Allocation, Orchestrator};

use self::survey::{Candidate, Receiver};
use self::trials::Trials;
use self::walls::Wall;
use crate::{Error, Result};

/// So many places are reported.
const RANKED: usize = 5;

/// A user whom a panel is to serve. Unlike a [`User`](scrooge_orchestration::User) it belongs to no one surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Demand {
    /// In metres.
    pub position: Point,
    /// Counted from 1.
    pub tier: usize,
    /// Of the ball that it may be anywhere in, in metres. Default 0.
    pub radius: f64,
}

impl Demand {
    /// A user at a position in metres, in a tier counted from 1.
    pub fn new(position: Point, tier: usize) -> Self {
        Self { position, tier, radius: 0.0 }
    }
}

/// A place for the panel, and what the allocator gives the users from there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// The panel's centre, in metres.
    pub center: Point,
    /// The side that it serves.
    pub facing: Point,
    /// The users' mean SNR in dB, weighted by payment; the covered one of those who have a ball or a band. Places are
    /// ranked by this.
    pub snr_db: f64,
    /// In a building, the same mean of their gains over no panel.
    pub gain_db: Option<f64>,
    /// The configuration, and what each user gets.
    pub allocation: Allocation,
}

/// A short piece of one side of a wall, with what the survey expects of the best height on it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WallStrip {
    /// Where the panel's centre would be.
    pub center: Point,
    /// The side that it would serve.
    pub facing: Point,
    /// An estimate of [`Spot::snr_db`].
    pub snr_db: f64,
}

/// The best places on a scene's upright walls for its first panel.
///
/// A survey estimates every place on both sides of every wall from one trace for each user. The real allocator then
/// tries the most promising, and moves the best of them in shrinking steps. A panel hangs upright, with wall behind all
/// of it: flush in a room, and 2 cm off in a building.
///
/// ```
/// use scrooge_eval::em_physics::{Bits, Scene};
/// use scrooge_eval::orchestration::{Method, Orchestrator, Policy};
/// use scrooge_eval::{Demand, Placement};
///
/// let office = Orchestrator::new(Scene::office(), Policy::default(), Method::Joint, Bits::new(2)?)?;
/// let placement = Placement::search(&office, &[Demand::new([9.0, 6.0, 1.1], 1)])?;
/// assert!(placement.spots[0].gain_db.is_some_and(|gain_db| gain_db > 20.0));
/// # Ok::<(), scrooge_eval::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(alias("deployment", "site planning"))]
pub struct Placement {
    /// Up to five places that are at least the panel's width apart, the best first.
    pub spots: Vec<Spot>,
    /// The scene with its first panel at the best.
    pub scene: Scene,
    /// The survey, for a picture.
    pub walls: Vec<WallStrip>,
    /// How many places the allocator tried.
    pub trials: usize,
}

impl Placement {
    /// Searches with the orchestrator's scene, method, bits and policy. Where the first panel hangs now plays no part.
    ///
    /// # Errors
    /// There is no user, panel or wall; the panel fits no wall; or there is a user whom no place serves.
    pub fn search(orchestrator: &Orchestrator, users: &[Demand]) -> Result<Self> {
        let scene = orchestrator.source().scene().ok_or(scrooge_codebook::Error::NoGeometry)?;
        let Some(panel) = scene.panels().first() else {
            return Err(Error::invalid("panel", "is missing, so there is none to place; give one anywhere"));
        };
        let (walls, receivers) = (Wall::all(scene), receivers(orchestrator, scene, users)?);
        let states = orchestrator.states().values();
        let strength = states.iter().map(|state| state.norm()).sum::<f64>() / states.len() as f64;
        let half_step = std::f64::consts::PI / states.len() as f64;
        let estimates = survey::estimate(scene, &walls, &receivers, strength * half_step.sin() / half_step)?;
        if estimates.is_empty() {
            let ([width, height], advice) =
                (panel.size(), "a scene needs a [building] or a [room] with walls that large");
            return Err(Error::invalid(
                "panel[0]",
                format!("is {width:.2} by {height:.2} m and fits no upright wall; {advice}"),
            ));
        }
        let mut trials = Trials::new(
            orchestrator,
            scene,
            &walls,
            users,
            receivers.iter().map(|user| user.weight).collect(),
        );
        trials.search(&estimates)?;
        let spots = trials.best_apart(RANKED)?;
        Ok(Self {
            scene: trials::moved(scene, spots[0].center, spots[0].facing)?,
            walls: strips(&walls, &estimates),
            trials: trials.count(),
            spots,
        })
    }
}

fn receivers(orchestrator: &Orchestrator, scene: &Scene, users: &[Demand]) -> Result<Vec<Receiver>> {
    if users.is_empty() {
        return Err(scrooge_orchestration::Error::NoUsers.into());
    }
    let policy = orchestrator.policy();
    let priority =
        |user: &Demand| Ok(policy.tiers.get(user.tier)?.payment().powf(policy.joint.payment_exponent));
    let priorities = users.iter().map(priority).collect::<Result<Vec<_>>>()?;
    let receiver = |(&Demand { position, .. }, priority): (&Demand, &f64)| {
        scene.check_position(position)?;
        let direct = scene.channel(position)?.direct().norm();
        Ok(Receiver { position, weight: priority / priorities.iter().sum::<f64>(), direct })
    };
    users.iter().zip(&priorities).map(receiver).collect()
}

fn strips(walls: &[Wall], estimates: &[Candidate]) -> Vec<WallStrip> {
    let columns = estimates.chunk_by(|a, b| a.wall == b.wall && a.at[0] == b.at[0]);
    let best = columns.filter_map(|column| column.iter().max_by(|a, b| a.snr_db.total_cmp(&b.snr_db)));
    best.map(|&Candidate { wall, at, snr_db }| WallStrip {
        center: walls[wall].point(at),
        facing: walls[wall].facing,
        snr_db,
    })
    .collect()
}

/// The first `count` of `ranked` that are each `gap` metres from all before them, or on the other side of a wall.
fn apart<T>(
    ranked: impl IntoIterator<Item = T>,
    count: usize,
    gap: f64,
    place: impl Fn(&T) -> [Point; 2],
) -> Vec<T> {
    let mut chosen: Vec<T> = Vec::new();
    for next in ranked {
        let [center, facing] = place(&next);
        let is_near = |[other, its_facing]: [Point; 2]| {
            distance(center, other) < gap && distance(facing, its_facing) < 0.5
        };
        if chosen.len() == count {
            break;
        } else if !chosen.iter().map(&place).any(is_near) {
            chosen.push(next);
        }
    }
    chosen
}
