//! The Rust side of `cost.py`: for each line `map` or `study`, the seconds that it takes and a figure of its result.

use std::error::Error;
use std::time::Instant;

use scrooge_codebook::Codebook;
use scrooge_em_physics::{Axis, Bits, Configuration, Plane, Scene, decibels};
use scrooge_eval::{Study, StudySettings};
use scrooge_orchestration::Policy;

fn map(scene: &Scene) -> Result<f64, Box<dyn Error>> {
    let flat = Configuration::uniform(scene.surface().states(Some(Bits::new(2)?))?, scene.element_count());
    let plane = Plane::through(scene, Axis::Z, 0.75, 128)?;
    Ok(scene.radiate(&flat)?.map(&plane)?.mapv(decibels)[(64, 64)])
}

fn study(scene: &Scene) -> Result<f64, Box<dyn Error>> {
    let mut settings = StudySettings::default();
    settings.realisations = 32;
    let outcome = Study::new(Codebook::compile(scene)?, Policy::default(), settings)?.run()?;
    Ok(outcome.users().last().ok_or("a study has users")?.loss_db)
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` alone has no one to talk to.
    if !std::env::args().any(|argument| argument == "--serve") {
        return Ok(());
    }
    let scene = Scene::paper();
    for line in std::io::stdin().lines() {
        let (work, start) = (if line? == "map" { map } else { study }, Instant::now());
        let figure = work(&scene)?;
        println!("{} {figure}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
