//! Files of results: old, wrong and damaged.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scrooge_eval::{Error, Outcome, Shard, Study};
use serde_json::{Value, json};

use crate::common::*;

const VERSION_1: &str = include_str!("../data/shard-1.json");
const WITHOUT_SCENE: &str = include_str!("../data/shard-1-channels.json");

#[test]
fn a_shard_of_version_1_still_opens_and_its_design_repeats_it() {
    let stored = Outcome::from_json(&format!("\u{feff}{VERSION_1}")).unwrap();
    let design = stored.design().clone();
    let codebook = compile(design.scene.unwrap());
    let again = Study::new(codebook, design.policy, design.settings).unwrap().run().unwrap();
    assert_eq!((again.design(), stored.users().count()), (stored.design(), 10));
    for (now, then) in again.users().zip(stored.users()) {
        assert_eq!((now.entry, now.tier, now.method), (then.entry, then.tier, then.method));
        // Another back end may tip an element or two of a thousand.
        assert_abs_diff_eq!(now.loss_db, then.loss_db, epsilon = 0.2);
    }
}

#[test]
fn a_shard_of_version_1_with_an_allocator_of_its_own_and_no_scene_still_opens() {
    let stored = Outcome::from_json(WITHOUT_SCENE).unwrap();
    let design = stored.design();
    assert_eq!((&design.scene, &design.settings.bits), (&None, &vec![bits(1), bits(3)]));
    assert_eq!(design.methods, ["joint", "first"]);
    // By depth, method and user.
    let file: Value = serde_json::from_str(WITHOUT_SCENE).unwrap();
    let last = stored.users().last().unwrap();
    assert_eq!((last.realisation, last.bits, last.method, last.user), (1, bits(3), "first", 1));
    assert_eq!(last.loss_db as f32, file["records"][1]["losses"][1][1][1].as_f64().unwrap() as f32);
    assert_eq!(stored.summary().methods.len(), 4);
}

fn changed(pointer: &str, value: Value) -> String {
    let mut file: Value = serde_json::from_str(VERSION_1).unwrap();
    *file.pointer_mut(pointer).unwrap() = value;
    file.to_string()
}

#[test]
fn bad_results_are_refused_with_their_cause() {
    let cases = [
        (changed("/format", json!("scrooge-network")), "scrooge-network"),
        (changed("/format_version", json!(2)), "upgrade"),
        (changed("/first", json!(u64::MAX)), "settings"),
        (changed("/design/settings/study/loads", json!([])), "study.loads"),
        (changed("/design/settings/tiers/payment", json!([])), "tiers.payment"),
        (changed("/design/methods/0", json!("influence")), "settings"),
        (changed("/design/entries", json!(3)), "settings"),
        (changed("/design/elements", json!(0)), "0 elements"),
        (changed("/design/elements", json!(1052)), "1052 elements"),
        (WITHOUT_SCENE.replace(r#""elements":12"#, r#""elements":0"#), "0 elements"),
        (changed("/records/1/drawn/0", json!([12, 1])), "realisation 1"),
        (changed("/records/1/drawn/0", json!([0, 0])), "realisation 1"),
        (changed("/records/1/losses/0/1", json!([1.0])), "realisation 1"),
        (changed("/records/1/losses/0/1/0", json!(1e30)), "realisation 1"),
        (changed("/records/1/off_fraction", json!(1.5)), "realisation 1"),
        (changed("/records/0/pipelines", json!([])), "realisation 0"),
        (VERSION_1[..VERSION_1.len() - 9].into(), "line 1"),
        (String::new(), "EOF"),
    ];
    for (file, cause) in cases {
        let error = Shard::from_json(&file).unwrap_err();
        assert!(matches!(error, Error::BadResults { .. }) && error.to_string().contains(cause), "{error:?}");
    }
}

/// The path of every value in a file.
fn pointers(path: String, value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect()
        }
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), field)).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, child)| pointers(format!("{path}/{key}"), child));
    below.chain([path.clone()]).collect()
}

fn any_value() -> impl Strategy<Value = Value> {
    let odd = json!([null, true, "", "influence", [], [[]], [1], [1, 2], {}, 3e38, -3e38, 1e308, u64::MAX]);
    prop_oneof![prop::sample::select(odd.as_array().unwrap().clone()), (-1..14).prop_map(Value::from)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_malformed_file_is_refused_or_gives_finite_figures(
        pointer in prop::sample::select(pointers(String::new(), &serde_json::from_str(VERSION_1).unwrap())),
        value in any_value(),
    ) {
        if let Ok(outcome) = Outcome::from_json(&changed(&pointer, value)) {
            prop_assert_eq!((outcome.users().count(), outcome.candidates().count()), (10, 2));
            let summary = outcome.summary();
            let figures = format!("{:?}", (&summary.methods, &summary.admission, &summary.switch_off_cost_by_load_db));
            prop_assert!(!figures.contains("NaN") && !figures.replace("influence", "").contains("inf"));
            prop_assert!(serde_json::from_str::<Value>(&summary.to_json()).is_ok());
        }
    }
}

#[test]
fn a_shard_of_version_1_with_rates_still_opens() {
    let stored = Outcome::from_json(include_str!("../data/shard-1-rates.json")).unwrap();
    assert_eq!(stored.design().scene.as_ref().unwrap().transmitter.cols, 2);
    let rates: Vec<_> =
        stored.rates().filter(|row| row.method == "joint").map(|row| row.rate as f32).collect();
    assert_eq!(rates, [0.0, 5.542703, 5.542703, 0.0]);
}
