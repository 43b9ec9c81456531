use scrooge_estimation::em_physics::{Bits, Scene, States};
use scrooge_estimation::{SimulatedPanel, Strategy, Tuner, Tuning};

fn tuner(side: usize, bits: u8, readings: usize, strategy: Strategy) -> Tuner {
    let scene = Scene::lab()
        .edited(|spec| (spec.panels[0].rows, spec.panels[0].cols, spec.elements.states) = (side, side, None));
    let mut tuning = Tuning::new(readings);
    (tuning.bits, tuning.strategy) = (Bits::new(bits).ok(), strategy);
    Tuner::new(scene.unwrap().surface(), tuning).unwrap()
}

fn loss_db(mut tuner: Tuner, mut panel: SimulatedPanel) -> f64 {
    while let Some(pattern) = tuner.next_pattern().unwrap() {
        tuner.record(&pattern, panel.read(&pattern)).unwrap();
    }
    panel.loss_db(&tuner.best().unwrap().configuration.indices().to_vec())
}

fn ideal(bits: u8) -> States {
    States::ideal(Bits::new(bits).unwrap())
}

#[test]
fn in_multipath_as_many_readings_as_elements_come_near_the_best() {
    for (bits, direct) in [(1, 0.1), (1, 1.5), (2, 0.1)] {
        let loss = |seed| {
            loss_db(
                tuner(16, bits, 256, Strategy::Learned),
                SimulatedPanel::multipath((16, 16), ideal(bits), direct, seed),
            )
        };
        let mut losses = [0, 1, 2, 3, 4, 5, 6].map(loss);
        losses.sort_by(f64::total_cmp);
        assert!(losses[0] >= 0.0 && losses[3] < 0.6, "{bits} bit, {direct}: {losses:?}");
    }
}

#[test]
fn without_plane_waves_it_still_beats_the_usual_searches() {
    let total = |&strategy: &Strategy| -> f64 {
        (0..4)
            .map(|seed| {
                loss_db(tuner(8, 1, 128, strategy), SimulatedPanel::rayleigh((8, 8), ideal(1), 1.5, seed))
            })
            .sum()
    };
    let totals: Vec<_> = Strategy::ALL.iter().map(total).collect();
    assert!(totals[0] < totals[1].min(totals[2]), "{totals:?}");
}

#[test]
fn each_strategy_finds_the_one_best_pattern_of_an_exact_meter() {
    let best = [0, 1, 1, 0, 1, 0, 0, 0, 1];
    for &strategy in Strategy::ALL {
        let mut tuner = tuner(3, 1, 200, strategy);
        while let Some(pattern) = tuner.next_pattern().unwrap() {
            let agreeing = pattern.iter().zip(best).filter(|&(&own, best)| own == best).count();
            tuner.record(&pattern, 20.0 * (3.0 + 2.0 * agreeing as f64).log10()).unwrap();
        }
        assert_eq!(tuner.best().unwrap().configuration.indices().to_vec(), best, "{strategy:?}");
    }
}

#[test]
fn a_run_that_is_given_its_log_goes_on_exactly() {
    let (mut first, mut panel) =
        (tuner(6, 2, 60, Strategy::Learned), SimulatedPanel::multipath((6, 6), ideal(2), 0.1, 3));
    let mut log = Vec::new();
    while let Some(pattern) = first.next_pattern().unwrap() {
        let power_dbm = panel.read(&pattern);
        first.record(&pattern, power_dbm).unwrap();
        log.push((pattern, power_dbm));
    }
    for stop in [5, 18, 41, 59] {
        let mut second = tuner(6, 2, 60, Strategy::Learned);
        log[..stop].iter().for_each(|(pattern, power_dbm)| second.record(pattern, *power_dbm).unwrap());
        assert!(second.record(&log[0].0, 9.9e37).is_err());
        assert_eq!(second.next_pattern().unwrap().as_ref(), Some(&log[stop].0));
    }
}

#[test]
fn the_fewest_readings_and_a_stuck_meter_give_a_pattern_and_a_warning() {
    for (side, readings) in [(1, 1), (1, 30), (4, 2), (4, 3), (4, 40)] {
        let mut tuner = tuner(side, 1, readings, Strategy::Learned);
        while let Some(pattern) = tuner.next_pattern().unwrap() {
            tuner.record(&pattern, -70.0).unwrap();
        }
        let tuned = tuner.best().unwrap();
        assert!(tuned.readings == readings && tuned.warnings[0].contains("no pattern read 3 dB over"));
    }
}
