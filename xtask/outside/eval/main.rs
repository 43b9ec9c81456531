//! Enters an allocator in a study of lone users, whose loss is that of quantisation and has a closed form.

use scrooge_eval::codebook::Compiler;
use scrooge_eval::em_physics::ndarray::Array2;
use scrooge_eval::em_physics::{Bits, Complex64, Configuration, ElementsSpec};
use scrooge_eval::orchestration::{self, Method, Policy, Request};
use scrooge_eval::{Error, Outcome, Result, Shard, Study, StudySettings, Summary};

fn first_come(request: &Request<'_>) -> orchestration::Result<Configuration> {
    let phases = request.users()[0].wish().entry().phases().mapv(f64::from);
    Ok(Configuration::from_phases(request.states().clone(), &phases)?)
}

fn crosses_threads<T: std::fmt::Debug + Send + Sync + 'static>() {}

fn main() -> Result<()> {
    crosses_threads::<(Study, Shard, Outcome, Summary, Error)>();
    let channels = Array2::from_shape_fn((3, 200), |(row, n)| Complex64::cis(((row + 1) * n) as f64));
    let codebook = Compiler::from_channels(&channels, &ElementsSpec::default(), None).compile()?;
    let (mut settings, bits) = (StudySettings::default(), Bits::new(2)?);
    (settings.realisations, settings.loads) = (6, vec![1]);
    (settings.bits, settings.methods) = (vec![bits], vec![Method::Influence]);
    let study = Study::new(codebook, Policy::default(), settings)?.with_allocator("first", first_come)?;

    let outcome = study.run()?;
    for name in ["influence", "first"] {
        let loss_db = outcome.summary().method(name, bits).expect("it took part").loss_db.value;
        // −20 log₁₀ sinc(π / 4) on evenly spread phases, and 200 are even to a few percent.
        assert!((loss_db - 0.912).abs() < 0.05, "{name} loses {loss_db} dB");
    }

    let shard = |index| Shard::from_json(&study.run_range(study.shard_range(index, 2)?)?.to_json());
    assert_eq!(Outcome::merge([shard(1)?, shard(0)?])?, outcome);
    Ok(())
}
