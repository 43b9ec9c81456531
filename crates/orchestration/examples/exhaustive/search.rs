//! Joint allocation beside every configuration of a tiny panel.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use scrooge_orchestration::codebook::Source;
use scrooge_orchestration::em_physics::{Bits, Configuration, PanelSpec, Scene, SceneSpec};
use scrooge_orchestration::{Allocator, Joint, Request, Result, Tier, User, Vote};

/// Bits, rows and columns: 4,096 configurations each.
pub const PANELS: [(u8, usize, usize); 3] = [(1, 3, 4), (2, 2, 3), (3, 2, 2)];

/// How far each method is from the best configuration, in dB of mean loss weighted by payment.
pub struct Gap {
    pub joint_db: f64,
    pub vote_db: f64,
}

/// One random case: a transmitter and 1 to 4 users in random tiers, all within 0.4 m of the panel.
pub fn gap((bits, rows, cols): (u8, usize, usize), coupling: f64, seed: u64) -> Result<Gap> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let in_front =
        |random: &mut ChaCha8Rng| [0.05..0.3, -0.2..0.2, -0.2..0.2].map(|x| random.random_range(x));
    let panel = PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], rows, cols);
    let mut spec = SceneSpec::new(6e9, in_front(&mut random), [panel]);
    spec.coupling.strength = coupling;
    let source = Source::from(Scene::new(spec)?);
    let users = (0..=seed % 4)
        .map(|_| Ok(User::new(source.wish(in_front(&mut random))?, Tier::new(random.random_range(1..=5))?)))
        .collect::<Result<Vec<_>>>()?;

    let request = Request::new(source.surface(), &users, Bits::new(bits)?)?;
    let payments = || users.iter().map(|user| user.tier().payment());
    let loss = |configuration: Configuration| -> Result<f64> {
        let served = request.assess(configuration)?.users;
        let weighted = served.iter().zip(payments()).map(|(service, payment)| service.loss_db * payment);
        Ok(weighted.sum::<f64>() / payments().sum::<f64>())
    };
    let (elements, bits, mut least) = (rows * cols, usize::from(bits), f64::INFINITY);
    for number in 0..1usize << (bits * elements) {
        let states: Vec<_> = (0..elements).map(|n| ((number >> (bits * n)) % (1 << bits)) as u8).collect();
        least = least.min(loss(Configuration::new(request.states().clone(), &states)?)?);
    }
    Ok(Gap {
        joint_db: loss(Joint::default().allocate(&request)?)? - least,
        vote_db: loss(Vote::default().allocate(&request)?)? - least,
    })
}
