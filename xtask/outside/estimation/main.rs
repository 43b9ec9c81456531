//! Tunes a panel with a meter of its own, and learns the channel from the same readings.

use scrooge_estimation::em_physics::Scene;
use scrooge_estimation::{Reading, Result, Tuner, Tuning, learn};

const BEST: [u8; 6] = [1, 0, 0, 1, 1, 0];

fn meter(pattern: &[u8]) -> f64 {
    let in_step = pattern.iter().zip(BEST).filter(|&(&own, best)| own == best).count();
    20.0 * (1.0 + in_step as f64).log10() - 70.0
}

fn main() -> Result<()> {
    let scene = Scene::lab().edited(|spec| (spec.panels[0].rows, spec.panels[0].cols) = (2, 3))?;
    let (mut tuner, mut log) = (Tuner::new(scene.surface(), Tuning::new(60))?, Vec::new());
    while let Some(pattern) = tuner.next_pattern()? {
        tuner.record(&pattern, meter(&pattern))?;
        log.push(Reading::power(pattern.clone(), meter(&pattern)));
    }
    assert_eq!(tuner.best()?.configuration.indices().to_vec(), BEST);
    assert_eq!(learn(&scene, None, &log)?.receivers[0].best_pattern, BEST);
    Ok(())
}
