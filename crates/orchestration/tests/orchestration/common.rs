//! Small scenes, random users and the independent model.

use std::fmt::Debug;

use proptest::test_runner::{Config, RngSeed};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use scrooge_naive::Model;
use scrooge_orchestration::codebook::Source;
use scrooge_orchestration::em_physics::{
    Bits, Configuration, LocationsSpec, PanelSpec, Point, RoomSpec, Scene, SceneSpec, States, Wall,
};
use scrooge_orchestration::{
    Allocator, Member, Method, Network, Orchestrator, Policy, Reply, Request, Result, Tier, User, Zone,
};

pub fn bits(bits: u8) -> Bits {
    Bits::new(bits).unwrap()
}

pub fn ideal(depth: u8) -> States {
    States::ideal(bits(depth))
}

/// The same cases in every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn generator(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A coupled room of 1 m, with `side` rows of `side + 1` elements on each of two walls.
pub fn small_spec(side: usize) -> SceneSpec {
    let panels = [Wall::X0, Wall::Y1].map(|wall| PanelSpec::on_wall(wall, side, side + 1));
    let mut spec = SceneSpec::new(6e9, [0.3, 0.6, 0.55], panels);
    let mut room = RoomSpec::new([1.0; 3]);
    room.reflectivity.insert(Wall::Floor, 0.3);
    spec.room = Some(room);
    spec.coupling.strength = 0.15;
    spec.locations = Some(LocationsSpec::grid([3, 3, 2], [0.15; 3], [0.85; 3]));
    spec
}

pub fn small_scene(side: usize) -> Scene {
    Scene::new(small_spec(side)).unwrap()
}

/// Anywhere in the small room, two wavelengths clear of its walls.
pub fn position(random: &mut ChaCha8Rng) -> Point {
    std::array::from_fn(|_| random.random_range(0.1..0.9))
}

pub fn user(scene: &Scene, position: Point, tier: usize) -> User {
    User::new(Source::from(scene.clone()).wish(position).unwrap(), Tier::new(tier).unwrap())
}

/// At random positions, in the tiers 1 to 5 in turn.
pub fn crowd(scene: &Scene, count: usize, seed: u64) -> Vec<User> {
    let mut random = generator(seed);
    (0..count).map(|index| user(scene, position(&mut random), index % 5 + 1)).collect()
}

pub fn policy(change: impl FnOnce(&mut Policy)) -> Policy {
    let mut policy = Policy::default();
    change(&mut policy);
    policy
}

/// At 2 bits.
pub fn orchestrator(source: impl Into<Source>, policy: Policy, method: Method) -> Orchestrator {
    Orchestrator::new(source, policy, method, bits(2)).unwrap()
}

/// Losses by the product and by the double-precision model agree to this: fields agree to some 1e-4.
pub const AGREEMENT_DB: f64 = 0.005;

/// Each user's SNR by the double-precision model.
pub fn true_snrs_db<'a>(
    model: &Model,
    configuration: &Configuration,
    users: impl IntoIterator<Item = &'a User>,
) -> Vec<f64> {
    let radiated = model.radiate(&configuration.coefficients().to_vec());
    users.into_iter().map(|user| radiated.snr_db(user.wish().position().unwrap())).collect()
}

/// Each user's loss under an allocator's configuration.
pub fn losses(allocator: &impl Allocator, request: &Request<'_>) -> Vec<f64> {
    let allocation = request.assess(allocator.allocate(request).unwrap()).unwrap();
    allocation.users.iter().map(|service| service.loss_db).collect()
}

/// The mean loss, weighted by payment: what joint allocation lowers.
pub fn weighted_loss(allocator: &impl Allocator, request: &Request<'_>) -> f64 {
    let payments = || request.users().iter().map(|user| user.tier().payment());
    mean(losses(allocator, request).iter().zip(payments()).map(|(loss, payment)| loss * payment))
        / mean(payments())
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<_> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

/// The error must match the pattern, and its message must hold the words.
macro_rules! assert_refused {
    ($result:expr, $pattern:pat, $words:expr) => {{
        let error = $result.unwrap_err();
        assert!(matches!(error, $pattern), "{error:?}");
        assert!(error.to_string().contains($words), "{error}");
    }};
}
pub(crate) use assert_refused;

#[track_caller]
pub fn assert_blames<T: Debug>(result: Result<T>, key: &str) {
    assert_eq!(result.unwrap_err().key(), Some(key));
}

#[derive(Clone, Debug)]
pub enum Event {
    Join(String, Point, usize),
    Leave(String),
    Move(String, Point),
}

impl Event {
    /// Among ten names and with a sixth tier, so that some events are mistakes. Half of the moves are short.
    pub fn random(random: &mut ChaCha8Rng, network: &Network) -> Self {
        let (name, anywhere) = (format!("user {}", random.random_range(0..10)), position(random));
        let here = network.members().iter().find(|member| member.name() == name);
        match (here.and_then(|member| member.user().wish().position()), random.random_range(0..10)) {
            (None, 0) | (Some(_), 0..=2) => Self::Leave(name),
            (None, 1) | (Some(_), 3..=5) => Self::Move(name, anywhere),
            (Some(here), 6..=8) => Self::Move(name, here.map(|x| x + random.random_range(-0.005..0.005))),
            _ => Self::Join(name, anywhere, [1, 1, 1, 1, 1, 2, 2, 3, 4, 5, 6][random.random_range(0..11)]),
        }
    }

    pub fn send(&self, network: &mut Network) -> Result<Reply> {
        match self {
            Self::Join(name, position, tier) => network.join(name, *position, *tier),
            Self::Leave(name) => network.leave(name),
            Self::Move(name, position) => network.move_to(name, *position),
        }
    }
}

pub fn names(network: &Network) -> Vec<&str> {
    network.members().iter().map(Member::name).collect()
}

/// The mean reflected power in a zone by the double-precision model, on random points of its own.
pub fn true_level_db(model: &Model, configuration: &Configuration, zone: Zone) -> f64 {
    let (radiated, mut random) = (model.radiate(&configuration.coefficients().to_vec()), generator(99));
    let offsets = std::iter::repeat_with(|| [(); 3].map(|()| random.random_range(-1.0..1.0)));
    let inside = offsets.filter(|offset: &Point| offset.iter().map(|x| x * x).sum::<f64>() <= 1.0);
    let points =
        inside.take(150).map(|offset| std::array::from_fn(|i| zone.center[i] + zone.radius * offset[i]));
    10.0 * mean(points.map(|point| (radiated.field(point).value - model.bypass(point)).norm_sqr())).log10()
}
