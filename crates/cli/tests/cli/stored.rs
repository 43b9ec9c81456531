//! Files of release 0.1. Later releases must read the inputs, and keep every key and column of the outputs.
//! Never write them again.

use std::fs::{self, File};
use std::mem::discriminant;
use std::path::Path;

use serde_json::Value;

use crate::{Desk, assert_same_db, column, each};

fn desk() -> Desk {
    let desk = Desk::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")).unwrap() {
        let entry = entry.unwrap();
        desk.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    desk
}

fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

/// Every stored key is still there, with a value of the same kind. The values may differ, since a better search
/// or a last digit may tip an element.
#[track_caller]
fn assert_keeps_keys(stored: &Value, now: &Value, path: &str) {
    match (stored, now) {
        (Value::Object(stored), Value::Object(now)) => {
            for (key, value) in stored {
                let path = format!("{path}/{key}");
                assert_keeps_keys(value, now.get(key).unwrap_or_else(|| panic!("{path} is gone")), &path);
            }
        }
        (Value::Array(stored), Value::Array(now)) => {
            assert!(stored.is_empty() || !now.is_empty(), "{path} is empty");
            // In a list, null is an element that is off or a figure that is undefined.
            let pairs = stored.iter().zip(now).filter(|(_, now)| !now.is_null());
            pairs.for_each(|(stored, now)| assert_keeps_keys(stored, now, path));
        }
        (Value::Null, _) => {}
        _ => assert_eq!(discriminant(stored), discriminant(now), "{path} was {stored} and is {now}"),
    }
}

fn replies(desk: &Desk, arguments: &str, events: &str) -> Vec<Value> {
    let events = File::open(desk.0.path().join(events)).unwrap();
    let output = desk.command(arguments).stdin(events).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(parse).collect()
}

#[test]
fn results_keep_their_keys_and_scenes_their_fingerprints() {
    let desk = desk();
    for (name, command) in [
        ("allocate.json", "allocate every-key.toml --users positions.csv"),
        (
            "admit.json",
            "admit other-keys.toml --users positions.csv --candidate 1,1,1 --tier 1 --bits 2 --method influence",
        ),
        ("inspect.json", "inspect every-key.book"),
    ] {
        let (stored, now) = (parse(&desk.text(name)), parse(&desk.both(&format!("{command} --json")).0));
        assert_keeps_keys(&stored, &now, name);
        assert_eq!(
            (&stored["format"], &stored["fingerprint"]),
            (&now["format"], &now["fingerprint"]),
            "{name}"
        );
    }
    assert_eq!(desk.json("allocate fraction.toml --users positions.csv --bits 1")["off_fraction"], 0.25);
}

#[test]
fn a_codebook_holds_what_its_scene_compiles_to() {
    let desk = desk();
    desk.both("compile every-key.toml -o again.book");
    let [stored, now] = ["every-key.book", "again.book"].map(|book| desk.json(&format!("inspect {book}")));
    for key in ["fingerprint", "scene", "settings"] {
        assert_eq!(stored[key], now[key]);
    }
    assert_eq!(
        (&stored["scene"]["elements"]["dead"][0], &stored["scene"]["elements"]["stuck"][0][0]),
        (&3.into(), &5.into())
    );
    let [stored, now] = [stored, now].map(|summary| summary["snr_db"]["mean"].as_f64().unwrap());
    assert_same_db(&[now], &[stored]);
}

#[test]
fn events_are_understood_and_replies_keep_their_keys() {
    let desk = desk();
    let now = replies(&desk, "run every-key.book --changes", "events.jsonl");
    let stored: Vec<_> = desk.text("replies.jsonl").lines().map(parse).collect();
    assert_eq!(now.len(), stored.len());
    stored.iter().zip(&now).for_each(|(stored, now)| {
        assert_keeps_keys(stored, now, "replies.jsonl");
        assert_eq!(stored["error"].is_null(), now["error"].is_null(), "{now}");
    });
}

#[test]
fn saved_networks_serve_their_users_as_they_did() {
    let desk = desk();
    desk.both("compile --channels channels.npy -o channels.book");
    desk.write("status.jsonl", r#"{"event": "status"}"#);
    // The first has a quiet zone and a loss budget, and the second is a vote. Their users stand at entries.
    for (book, name) in [("every-key.book", "joint"), ("channels.book", "vote")] {
        let now = &replies(&desk, &format!("run {book} --state network-{name}.json"), "status.jsonl")[0];
        let stored = parse(&desk.text(&format!("status-{name}.json")));
        assert_keeps_keys(&stored, now, name);
        assert_same_db(&each(now, "snr_db"), &each(&stored, "snr_db"));
        assert_eq!(
            (each(now, "entry"), &now["off_fraction"]),
            (each(&stored, "entry"), &stored["off_fraction"])
        );
    }
}

#[test]
fn a_study_keeps_its_keys_and_columns() {
    let desk = desk();
    desk.both("study every-key.book -o study");
    let [stored, now] = ["summary.json", "study/summary.json"].map(|name| parse(&desk.text(name)));
    assert_keeps_keys(&stored, &now, "summary.json");
    for name in ["losses.csv", "candidates.csv"] {
        let (stored, now) = (desk.text(name), desk.text(&format!("study/{name}")));
        assert!(now.starts_with(stored.lines().next().unwrap()), "{name}");
        for drawn in ["realisation", "entry", "tier"] {
            assert_eq!(column(&now, drawn), column(&stored, drawn), "{name}");
        }
    }
}

#[test]
fn tables_channels_and_patterns_mean_what_they_did() {
    let desk = desk();
    desk.run("compile --channels channels.npy -o channels.book");
    // The twelve channels of the second row have size 2.
    let users = desk.json("allocate channels.book --users entries.csv --bits 8");
    assert_same_db(&each(&users, "snr_db"), &[20.0 * 24f64.log10()]);

    desk.write("lab.toml", desk.run("init lab"));
    for pattern in ["pattern.hex", "pattern.txt"] {
        let command = desk.run(&format!("export lab.toml --config {pattern} --format opensourceris"));
        assert_eq!(command, format!("!0x{}8001\n", "FF00".repeat(15)));
    }
    let fields = desk.run("field lab.toml --config pattern.hex --points points.csv");
    assert_eq!((column(&fields, "x"), column(&fields, "z")), (vec![2.0, 1.5], vec![1.0, 0.75]));
}
