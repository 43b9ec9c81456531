//! Shares a surface between two users. In a plain vote of two, the one who pays more wins every element.

use scrooge_orchestration::codebook::{Compiler, Place};
use scrooge_orchestration::em_physics::ndarray::Array2;
use scrooge_orchestration::em_physics::{Bits, Complex64, ElementsSpec};
use scrooge_orchestration::{Allocation, Error, Method, Network, Orchestrator, Policy, Result, User};

fn crosses_threads<T: std::fmt::Debug + Send + Sync + 'static>() {}

fn main() -> Result<()> {
    crosses_threads::<(Orchestrator, Network, User, Allocation, Error)>();
    let channels = Array2::from_shape_fn((2, 200), |(user, n)| Complex64::cis(((user + 1) * n) as f64));
    let codebook = Compiler::from_channels(&channels, &ElementsSpec::default(), None).compile()?;
    let by = |method| Orchestrator::new(codebook.clone(), Policy::default(), method, Bits::new(2)?);

    let vote = by(Method::Baseline)?;
    let voted = vote.allocate(&[vote.user(Place::Entry(0), 1)?, vote.user(Place::Entry(1), 5)?])?;
    // Two bits cost −20 log₁₀ sinc(π / 4) on evenly spread phases, and 200 are even to a few percent.
    assert!((voted.users[0].loss_db - 0.912).abs() < 0.05, "{:?}", voted.users);
    assert!(!voted.users[1].is_within_limit());

    let mut network = Network::new(by(Method::Joint)?)?;
    assert!(network.join("Ada", Place::Entry(0), 1)?.is_admitted());
    assert!(network.join("Bo", Place::Entry(1), 5)?.is_admitted());
    let restored = Network::from_json(codebook.clone(), &network.to_json())?;
    let shared = restored.allocation();
    let fields = channels.dot(&shared.configuration.coefficients());
    for (field, limit_db) in fields.iter().zip([7.81, 19.92]) {
        assert!(20.0 * (200.0 / field.norm()).log10() <= limit_db);
    }
    Ok(())
}
