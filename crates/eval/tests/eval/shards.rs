//! A study in pieces.

use std::ops::Range;

use scrooge_eval::codebook::Compiler;
use scrooge_eval::em_physics::Scene;
use scrooge_eval::orchestration::{Method, Policy, Request};
use scrooge_eval::{Error, Outcome, Shard, Study};
use scrooge_naive::scenes::{faulty_room, small_room};
use serde_json::{Value, json};

use crate::common::*;

/// As it comes back from another machine.
fn shard(study: &Study, range: Range<usize>) -> Shard {
    Shard::from_json(&study.run_range(range).unwrap().to_json()).unwrap()
}

#[test]
fn shards_in_any_order_merge_to_the_bytes_of_one_run() {
    let study = small_study(|settings| settings.position_error = 0.002);
    let whole = study.run().unwrap();
    // With 17, some shards are empty.
    for count in [1, 5, 17] {
        let ranges: Vec<_> = (0..count).rev().map(|index| study.shard_range(index, count).unwrap()).collect();
        assert!(ranges.iter().all(|range| range.len().abs_diff(12 / count) <= 1), "{ranges:?}");
        let merged = Outcome::merge(ranges.into_iter().map(|range| shard(&study, range))).unwrap();
        assert!(
            merged.to_json() == whole.to_json() && merged.summary().to_json() == whole.summary().to_json()
        );
        assert_eq!(merged.warning(), None);
    }
}

#[test]
fn missing_and_doubled_realisations_are_refused_by_number() {
    let study = small_study(|_| ());
    let merge = |edges: &[(usize, usize)]| {
        Outcome::merge(edges.iter().map(|&(start, end)| shard(&study, start..end))).unwrap_err()
    };
    assert!(matches!(merge(&[]), Error::NoShards));
    for (edges, words) in [
        (&[(1, 12)][..], "0 to 0 are missing"),
        (&[(0, 11)], "11 to 11 are missing"),
        (&[(0, 4), (8, 12)], "4 to 7 are missing"),
        (&[(3, 3)], "0 to 11 are missing"),
        (&[(0, 12), (0, 12)], "0 to 11 are there twice"),
        (&[(0, 7), (6, 12)], "6 to 6 are there twice"),
        (&[(2, 4), (0, 12)], "2 to 3 are there twice"),
    ] {
        let error = merge(edges);
        assert!(matches!(error, Error::Missing { .. } | Error::Doubled { .. }), "{error:?}");
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(matches!(Outcome::from_json(&shard(&study, 0..6).to_json()), Err(Error::Missing { .. })));
}

#[test]
fn a_shard_of_another_study_is_refused_with_the_difference() {
    let of = |codebook, policy| Study::new(codebook, policy, small_settings(|_| ())).unwrap();
    let (scene, elsewhere) = (Scene::new(small_room()).unwrap(), ndarray::array![[0.3, 0.3, 0.3]]);
    let moved = Compiler::new(&scene).locations(&elsewhere).compile().unwrap();
    let mut weaker = faulty_room();
    (weaker.elements.states, weaker.coupling.strength) = (None, 0.1);
    let first = shard(&small_study(|_| ()), 0..6);
    for (other, expected) in [
        (of(compile(weaker), Policy::default()), "the scene"),
        (of(moved, Policy::default()), "the codebook"),
        (
            of(compile(small_room()), with(|policy: &mut Policy| policy.vote.low = 0.2)),
            "the algorithms' settings",
        ),
        (small_study(|settings| settings.seed = 1), "the seed"),
        (small_study(|settings| settings.realisations = 13), "the number of realisations"),
        (small_study(|settings| settings.methods = vec![Method::Joint]), "the methods"),
        (small_study(|settings| settings.loads.reverse()), "the study's settings"),
    ] {
        let error = Outcome::merge([first.clone(), shard(&other, 6..12)]).unwrap_err();
        assert!(
            matches!(error, Error::OtherStudy { shard: 1, difference, .. } if difference == expected),
            "{error}"
        );
    }
}

#[test]
fn shards_from_other_back_ends_or_versions_merge_with_a_warning() {
    let study = small_study(|_| ());
    for (key, name, words) in [("backends", "elsewhere", "back ends"), ("version", "0.0.9", "versions")] {
        let mut foreign: Value = serde_json::from_str(&shard(&study, 6..12).to_json()).unwrap();
        foreign[key] = if key == "version" { json!(name) } else { json!([name]) };
        let merged =
            Outcome::merge([shard(&study, 0..6), Shard::from_json(&foreign.to_string()).unwrap()]).unwrap();
        let warning = Outcome::from_json(&merged.to_json()).unwrap().warning().unwrap();
        assert!(warning.contains(name) && warning.contains(words), "{warning}");
    }
}

#[test]
fn ranges_must_lie_in_the_study() {
    let study = small_study(|_| ());
    assert_blames(study.shard_range(3, 3), "the shard");
    assert_blames(study.shard_range(0, 0), "the shard");
    assert_blames(study.run_range(5..13), "the range of realisations");
    assert_blames(study.run_range(Range { start: 5, end: 4 }), "the range of realisations");
}

#[test]
fn an_interrupt_is_no_failure_of_a_method() {
    let interrupted = |_: &Request<'_>| Err(scrooge_eval::em_physics::Error::Interrupted.into());
    let error =
        small_study(|_| ()).with_allocator("stopped", interrupted).unwrap().run_range(0..1).unwrap_err();
    assert!(error.is_interrupted() && error.to_string() == "interrupted", "{error}");
}
