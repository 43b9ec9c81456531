//! The two standard scenes at full size: against what the NumPy model gives over 2,000 realisations with draws of
//! its own, and against what joint allocation promises.

use std::sync::LazyLock;

use scrooge_eval::codebook::Codebook;
use scrooge_eval::em_physics::SceneSpec;
use scrooge_eval::orchestration::{Energy, Joint, Method, Policy, Vote};
use scrooge_eval::{Capacity, Study, StudySettings};
use serde_json::Value;

use crate::common::*;

static PAPER: LazyLock<Codebook> = LazyLock::new(|| compile(SceneSpec::paper()));
static ROOM: LazyLock<Codebook> = LazyLock::new(|| compile(SceneSpec::room()));

const REALISATIONS: usize = 480;

/// Each figure's distance from the reference in deviations of their difference, with its name.
fn distances(name: &str, [reference, ours, intervals]: [&Value; 3], found: &mut Vec<(String, f64)>) {
    if let Some(parts) = reference.as_object() {
        for (key, part) in parts {
            distances(&format!("{name}/{key}"), [part, &ours[key], &intervals[key]], found);
        }
        return;
    }
    let reference = reference.as_array().unwrap();
    assert_eq!(ours.as_array().map(Vec::len), Some(reference.len()), "{name}");
    for (index, expected) in reference.iter().enumerate() {
        let number = |value: &Value| value.as_f64().unwrap();
        let deviation = (number(&intervals[index][1]) - number(&intervals[index][0])) / (2.0 * 1.96);
        // The reference has a sampling error too, and is rounded to three places.
        let deviation = (deviation * (1.0 + REALISATIONS as f64 / 2000.0).sqrt()).max(5e-4);
        found.push((format!("{name}[{index}]"), (number(&ours[index]) - number(expected)) / deviation));
    }
}

fn assert_agrees(codebook: &Codebook, reference: &str) {
    let settings = with(|settings: &mut StudySettings| {
        (settings.realisations, settings.methods) = (REALISATIONS, vec![Method::Baseline, Method::Influence]);
    });
    let summary = Study::new(codebook.clone(), Policy::default(), settings).unwrap().run().unwrap().summary();
    let [reference, ours] =
        [reference, &summary.to_json()].map(|json| serde_json::from_str::<Value>(json).unwrap());
    let mut found = Vec::new();
    distances("", [&reference, &ours, &ours["intervals"]], &mut found);
    assert_eq!(found.len(), 148);
    // Of 148 normal deviates, one passes 4 in one run of a hundred. A correlation has longer tails: it hangs on
    // the few users in deep nulls, whom 60 realisations a load may miss, and then its interval misses them too.
    let most = |name: &str| if name.contains("correlation") { 5.0 } else { 4.0 };
    let far: Vec<_> = found.iter().filter(|(name, distance)| distance.abs() > most(name)).collect();
    assert!(far.is_empty(), "{far:?}");
    // It is 1 if only sampling differs, but varies widely since the figures share their draws.
    let spread = mean(found.iter().map(|(_, distance)| distance * distance)).sqrt();
    assert!((0.4..1.6).contains(&spread), "{spread}");
}

#[test]
fn the_paper_scene_agrees_with_the_numpy_model() {
    assert_agrees(&PAPER, include_str!("../data/paper.json"));
}

#[test]
fn the_room_scene_agrees_with_the_numpy_model() {
    assert_agrees(&ROOM, include_str!("../data/room.json"));
}

fn at_two_bits(codebook: &Codebook, realisations: usize) -> Study {
    let settings = with(|settings: &mut StudySettings| {
        (settings.realisations, settings.bits) = (realisations, vec![bits(2)]);
        settings.methods = vec![Method::Influence, Method::Joint];
    });
    Study::new(codebook.clone(), Policy::default(), settings).unwrap()
}

#[test]
fn joint_allocation_beats_algorithm_1_in_the_mean_in_every_tier_and_in_the_tail() {
    for (codebook, gain_db) in [(&PAPER, 4.0), (&ROOM, 5.0)] {
        let summary = at_two_bits(codebook, 160).run().unwrap().summary();
        let [vote, joint] = ["influence", "joint"].map(|name| summary.method(name, bits(2)).unwrap());
        assert!(
            joint.loss_db.value <= vote.loss_db.value - gain_db,
            "{:?}, {:?}",
            joint.loss_db,
            vote.loss_db
        );
        assert!(joint.loss_p99_db <= vote.loss_p99_db - 10.0, "{}, {}", joint.loss_p99_db, vote.loss_p99_db);
        assert!(values(&joint.gain_by_tier_db).iter().all(|&gain| gain > 0.0));
        assert!(values(&joint.loss_by_tier_db).is_sorted());
    }
}

#[test]
fn with_70_percent_off_joint_allocation_still_beats_algorithm_1_with_all_on() {
    let study = at_two_bits(&PAPER, 32);
    let joint = study.measure_allocator(&Joint::default(), bits(2), &Energy::by_fraction(0.7)).unwrap();
    let vote = study.measure_allocator(&Vote::default(), bits(2), &Energy::default()).unwrap();
    assert!((joint.off_fraction.value - 0.7).abs() < 1e-12);
    assert!(joint.loss_db.value < vote.loss_db.value, "{joint:?}, {vote:?}");
}

#[test]
fn of_30_arrivals_in_the_room_joint_allocation_serves_14_and_twice_what_algorithm_1_can() {
    let [vote, joint] = [Method::Influence, Method::Joint].map(|method| {
        Capacity::default().run(&orchestrator(ROOM.clone(), Policy::default(), method)).unwrap().served.value
    });
    assert!(joint >= 14.0 && joint >= 2.0 * vote, "{joint} against {vote}");
}
