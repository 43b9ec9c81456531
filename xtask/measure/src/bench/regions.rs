//! What a decision for four balls costs, against the scene's channels.

use anyhow::Result;
use scrooge_em_physics::{Bits, Scene, to_points};
use scrooge_orchestration::{Method, Orchestrator, Policy};

use super::buildings::cpu_seconds;
use super::duration;

const CHANNELS: usize = 2000;

pub fn run() -> Result<()> {
    // On one core, as the channels are found: cores that share a cache slow each other.
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(measure)
}

fn measure() -> Result<()> {
    let (scene, mut seconds) = (Scene::hall(), [f64::INFINITY; 2]);
    let (locations, hall) = (
        to_points(scene.locations())?,
        Orchestrator::new(scene.clone(), Policy::default(), Method::Joint, Bits::new(2)?)?,
    );
    for _ in 0..3 {
        let start = cpu_seconds()?;
        (0..CHANNELS).try_for_each(|index| scene.channel(locations[index % locations.len()]).map(drop))?;
        let middle = cpu_seconds()?;
        let users = [2, 9, 16, 23].map(|entry| hall.user_within(locations[entry], 0.25, 1));
        hall.allocate(&users.into_iter().collect::<Result<Vec<_>, _>>()?)?;
        seconds =
            [seconds[0].min((middle - start) / CHANNELS as f64), seconds[1].min(cpu_seconds()? - middle)];
    }
    println!(
        "\nFour users of 25 cm in the hall, sampled, decided and verified: {} on one core, as long as {:.0} channels. The process \
         has peaked at {:.0} MB.",
        duration(seconds[1]),
        seconds[1] / seconds[0],
        super::work::peak_megabytes().unwrap_or(f64::NAN)
    );
    Ok(())
}
