//! Enters an allocator of your own in a short study, beside the paper's and ours and on the same draws.
//!
//! `cargo run --release -p scrooge-eval --example compare`

use scrooge_eval::codebook::Codebook;
use scrooge_eval::em_physics::{Bits, Complex64, Configuration, Scene};
use scrooge_eval::orchestration::{self, Policy, Request};
use scrooge_eval::{Estimate, Result, Study, StudySettings};

/// Gives each element the phase of the users' wishes, added up by payment and influence.
fn phasor_sum(request: &Request<'_>) -> orchestration::Result<Configuration> {
    let mut sums = vec![Complex64::ZERO; request.surface().element_count()];
    for user in request.users() {
        let entry = user.wish().entry();
        for ((sum, &phase), &influence) in sums.iter_mut().zip(entry.phases()).zip(entry.influence()) {
            *sum += Complex64::from_polar(user.tier().payment() * f64::from(influence), phase.into());
        }
    }
    let phases: Vec<_> = sums.iter().map(|sum| sum.arg()).collect();
    Ok(Configuration::from_phases(request.states().clone(), &phases)?)
}

fn show(estimate: &Option<Estimate>) -> String {
    match *estimate {
        Some(Estimate { value, interval: Some([_, high]), .. }) => {
            format!("{value:7.1} ± {:.1}", high - value)
        }
        _ => format!("{:>13}", "too few"),
    }
}

fn main() -> Result<()> {
    let mut settings = StudySettings::default();
    (settings.realisations, settings.bits) = (160, vec![Bits::new(2)?]);
    let study = Study::new(Codebook::compile(&Scene::paper())?, Policy::default(), settings)?;
    let summary = study.with_allocator("phasor sum", phasor_sum)?.run()?.summary();

    println!("Mean loss in dB at 2 bits, tiers 1 to 5, with 95% intervals:");
    for method in &summary.methods {
        println!("{:12}{}", method.method, method.loss_by_tier_db.iter().map(show).collect::<String>());
    }
    Ok(())
}
