//! All that is random in a realisation.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use scrooge_codebook::{Codebook, Wish};
use scrooge_em_physics::Point;
use serde::{Deserialize, Serialize};

use crate::{Error, Result, StudySettings};

/// A position error that lands where no one can stand is drawn again, this many times at most.
const ATTEMPTS: usize = 1000;

/// The same numbers on every platform, and independent ones for each stream.
pub(crate) fn generator(seed: u64, stream: usize) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream as u64);
    random
}

/// A user as it was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Pair", into = "Pair")]
#[non_exhaustive]
pub struct Drawn {
    /// Its entry in the codebook, from 0.
    pub entry: usize,
    /// Its tier, from 1.
    pub tier: usize,
}

impl Drawn {
    pub(crate) fn new(random: &mut ChaCha8Rng, entries: usize, tiers: usize) -> Self {
        Self { entry: random.random_range(0..entries), tier: random.random_range(1..=tiers) }
    }
}

/// Entry and tier, as they are stored.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Pair([usize; 2]);

impl From<Pair> for Drawn {
    fn from(Pair([entry, tier]): Pair) -> Self {
        Self { entry, tier }
    }
}

impl From<Drawn> for Pair {
    fn from(drawn: Drawn) -> Self {
        Self([drawn.entry, drawn.tier])
    }
}

/// A realisation's users and then its candidate, and the generator for whatever else it needs.
pub(crate) fn draw(
    settings: &StudySettings,
    index: usize,
    entries: &[usize],
    tiers: usize,
) -> (Vec<Drawn>, ChaCha8Rng) {
    let mut random = generator(settings.seed, index);
    let mut drawn: Vec<Drawn> = Vec::new();
    if settings.in_order {
        let load = settings.load_of(index);
        // The candidate is the first user of the next draw.
        let nth = |user: usize| Drawn {
            entry: entries[(index * load + user) % entries.len()],
            tier: user % tiers + 1,
        };
        drawn.extend((0..=load).map(nth));
    }
    while drawn.len() <= settings.load_of(index) {
        let mut next = Drawn::new(&mut random, entries.len(), tiers);
        next.entry = entries[next.entry];
        if settings.replacement || drawn.iter().all(|earlier| earlier.entry != next.entry) {
            drawn.push(next);
        }
    }
    (drawn, random)
}

/// The wish of a user who stands off `location` by a Gaussian error.
pub(crate) fn scattered(
    random: &mut ChaCha8Rng,
    codebook: &Codebook,
    location: Point,
    deviation: f64,
) -> Result<Wish> {
    let scene = codebook.scene().ok_or(scrooge_codebook::Error::NoGeometry)?;
    for _ in 0..ATTEMPTS {
        let position = location.map(|x| x + deviation * random.sample::<f64, _>(StandardNormal));
        if scene.check_position(position).is_ok() {
            match Wish::at(scene, codebook.synthesis(), position) {
                Err(scrooge_codebook::Error::Unseen { .. }) => (),
                wish => return Ok(wish?),
            }
        }
    }
    Err(Error::invalid(
        "study.position_error",
        format!("is {deviation} m, which puts users outside the room; it is in metres"),
    ))
}
