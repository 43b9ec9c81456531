//! Small studies.

use std::fmt::Debug;

use ndarray::Array2;
use scrooge_eval::codebook::{Codebook, Compiler};
use scrooge_eval::em_physics::{Bits, ElementsSpec, Scene, SceneSpec};
use scrooge_eval::orchestration::{Method, Orchestrator, Policy};
use scrooge_eval::{Estimate, Result, Study, StudySettings};
use scrooge_naive::scenes::small_room;
use scrooge_naive::scrambled;

pub fn bits(bits: u8) -> Bits {
    Bits::new(bits).unwrap()
}

pub fn compile(spec: SceneSpec) -> Codebook {
    Codebook::compile(&Scene::new(spec).unwrap()).unwrap()
}

/// The default with a change.
pub fn with<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut value = T::default();
    change(&mut value);
    value
}

/// Twelve realisations of 2, 3 and 5 users at 1 and 2 bits, unless changed.
pub fn small_settings(change: impl FnOnce(&mut StudySettings)) -> StudySettings {
    with(|settings: &mut StudySettings| {
        (settings.realisations, settings.loads, settings.bits) = (12, vec![2, 3, 5], vec![bits(1), bits(2)]);
        change(settings);
    })
}

pub fn small_study(change: impl FnOnce(&mut StudySettings)) -> Study {
    Study::new(compile(small_room()), Policy::default(), small_settings(change)).unwrap()
}

/// At 2 bits.
pub fn orchestrator(codebook: Codebook, policy: Policy, method: Method) -> Orchestrator {
    Orchestrator::new(codebook, policy, method, bits(2)).unwrap()
}

/// The same loss limit for all tiers, and no phase test.
pub fn with_limit(limit_db: f64) -> Policy {
    with(|policy: &mut Policy| {
        (policy.tiers.loss_limit_db, policy.tiers.quorum) = (vec![limit_db], vec![0.0])
    })
}

/// Locations whose channels are unrelated, so that each user needs a beam of its own.
pub fn unrelated(locations: usize) -> Codebook {
    let matrix = Array2::from_shape_vec((locations, 2100), scrambled(locations * 2100, 3)).unwrap();
    Compiler::from_channels(&matrix, &ElementsSpec::default(), None).compile().unwrap()
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<_> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn values(series: &[Option<Estimate>]) -> Vec<f64> {
    series.iter().map(|estimate| estimate.unwrap().value).collect()
}

/// Within twice the 95% interval, about four deviations; and that interval no wider than `± reach`, or the
/// check would be empty.
#[track_caller]
pub fn assert_estimates(estimate: Estimate, truth: f64, reach: f64) {
    let [low, high] = estimate.interval.unwrap();
    assert!((estimate.value - truth).abs() <= high - low, "{estimate:?} against {truth}");
    assert!(high - low <= 2.0 * reach, "{estimate:?} is too vague");
}

#[track_caller]
pub fn assert_blames<T: Debug>(result: Result<T>, key: &str) {
    assert_eq!(result.unwrap_err().key(), Some(key));
}
