//! Tuning on simulated panels, beside the two searches that labs use.

use std::time::Instant;

use anyhow::Result;
use scrooge_em_physics::{Bits, Scene, States};
use scrooge_estimation::{SimulatedPanel, Strategy, Tuner, Tuning};
use scrooge_kernels::parallel;
use xtask::statistics::median;

type Channel = fn((usize, usize), States, f64, u64) -> SimulatedPanel;

struct Case {
    channel: (&'static str, Channel),
    side: usize,
    bits: u8,
    readings: usize,
    trials: u64,
}

pub fn run() -> Result<()> {
    let (multipath, rayleigh) = (
        ("Multipath", SimulatedPanel::multipath as Channel),
        ("Not sparse", SimulatedPanel::rayleigh as Channel),
    );
    let cases = [
        (multipath, 16, 1, 256, 40),
        (multipath, 16, 1, 512, 40),
        (rayleigh, 16, 1, 256, 20),
        (rayleigh, 16, 1, 512, 20),
        (multipath, 16, 3, 512, 8),
        (multipath, 64, 1, 1024, 4),
    ];
    let mut rows = Vec::new();
    for (channel, side, bits, readings, trials) in cases {
        let case = Case { channel, side, bits, readings, trials };
        let mut row = vec![
            format!("{}, {side} × {side}, {bits} bit", channel.0),
            readings.to_string(),
            trials.to_string(),
        ];
        for &strategy in Strategy::ALL {
            let (weak, strong) = (case.trials(0.1, strategy)?, case.trials(1.5, strategy)?);
            let medians =
                [&weak, &strong].map(|trials| median(trials.iter().map(|trial| trial[0]).collect()));
            row.push(format!("{:.2}, {:.2}", medians[0], medians[1]));
            if strategy == Strategy::Learned {
                let all = || weak.iter().chain(&strong);
                row.extend(
                    [
                        all().map(|trial| trial[0]).fold(0.0, f64::max),
                        median(all().map(|trial| trial[1]).collect()),
                    ]
                    .map(|figure| format!("{figure:.2}")),
                );
            }
        }
        rows.push(row);
    }
    let header = [
        "Panel",
        "Readings",
        "Trials",
        "Learned",
        "Its worst",
        "Its seconds",
        "One at a time",
        "Sample mean",
    ];
    super::print_table(
        "Median dB under the best pattern, with a weak and a strong direct path",
        &header,
        &rows,
    );
    Ok(())
}

impl Case {
    /// The loss in dB and the seconds of each.
    fn trials(&self, direct: f64, strategy: Strategy) -> Result<Vec<[f64; 2]>> {
        let scene = Scene::lab().edited(|spec| {
            (spec.panels[0].rows, spec.panels[0].cols, spec.elements.states) = (self.side, self.side, None)
        })?;
        let trial = |seed: u64| {
            let (start, mut tuning) = (Instant::now(), Tuning::new(self.readings));
            (tuning.bits, tuning.strategy) = (Some(Bits::new(self.bits)?), strategy);
            let mut tuner = Tuner::new(scene.surface(), tuning)?;
            let mut panel = self.channel.1((self.side, self.side), tuner.states().clone(), direct, seed);
            while let Some(pattern) = tuner.next_pattern()? {
                tuner.record(&pattern, panel.read(&pattern))?;
            }
            let best = tuner.best()?.configuration.indices().to_vec();
            Ok([panel.loss_db(&best), start.elapsed().as_secs_f64()])
        };
        parallel::map(usize::MAX, 0..self.trials, trial).into_iter().collect()
    }
}
