use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Desk, ELEMENTS, assert_same_db, column, each};

fn join(name: &str, position: [f64; 3], tier: usize) -> String {
    json!({"event": "join", "name": name, "position": position, "tier": tier}).to_string()
}

/// Waits for each reply before it sends the next line, as a controlling program would.
fn converse(desk: &Desk, options: &str, lines: &[impl AsRef<[u8]>]) -> Vec<Value> {
    let mut command = desk.command(&format!("run scene.toml {options}"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let exchange = |line: &[u8]| {
        input.write_all(&[line, b"\r\n"].concat()).unwrap();
        serde_json::from_str(&output.next().unwrap().unwrap()).unwrap()
    };
    let replies = lines.iter().map(AsRef::as_ref).map(exchange).collect();
    drop(input);
    assert!(child.wait().unwrap().success() && output.next().is_none());
    replies
}

fn events() -> [String; 5] {
    [
        join("ada", [0.5, 0.5, 0.5], 1),
        join("bob", [1.5, 1.5, 0.5], 3),
        r#"{"event": "move", "name": "ada", "position": [0.5, 0.6, 0.5]}"#.into(),
        r#"{"event": "join", "name": "cy", "position": [0.5, 1.5, 1.5], "tier": "Tier 5", "id": 7}"#.into(),
        r#"{"event": "leave", "name": "bob"}"#.into(),
    ]
}

#[test]
fn the_changes_add_up_to_the_configuration_that_gives_the_reported_levels() {
    let desk = Desk::new();
    let replies = converse(&desk, "--bits 2 --changes -o config.csv", &events());
    assert!(replies.iter().all(|reply| reply["admitted"] == true));
    assert_eq!((each(&replies[4], "tier"), &replies[3]["id"]), (vec![1.0, 5.0], &7.into()));
    let mut states = vec![-1.0; ELEMENTS];
    for reply in &replies {
        let changes = reply["changes"].as_array().unwrap();
        assert_eq!(reply["changed_count"], changes.len());
        changes
            .iter()
            .for_each(|change| states[change[0].as_u64().unwrap() as usize] = change[1].as_f64().unwrap());
    }
    assert_eq!(states, column(&desk.text("config.csv"), "state"));
    desk.write("points.csv", "0.5,0.6,0.5\n0.5,1.5,1.5\n");
    let table = desk.run("field scene.toml --config config.csv --points points.csv");
    assert_same_db(&each(&replies[4], "snr_db"), &column(&table, "snr_db"));
}

#[test]
fn a_bad_line_gets_an_error_and_changes_nothing() {
    let desk = Desk::new();
    let bad: [(Vec<u8>, _); 11] = [
        (b"{\"event\": ".into(), "not a JSON object"),
        (b"[1]".into(), "not a JSON object"),
        (b"\xFF\x00".into(), "not UTF-8"),
        (vec![b'['; 3 << 20], "longer than"),
        (br#"{"event": "jump"}"#.into(), "join, leave, move"),
        (br#"{"event": "leave", "name": "eve"}"#.into(), "\"eve\""),
        (br#"{"event": "move", "name": "ada", "position": [1, 1, 1, 1]}"#.into(), "[x, y, z]"),
        (br#"{"event": "move", "name": "ada", "position": [1, 1, 1], "tier": 2}"#.into(), "tier"),
        (join("ada", [1.0; 3], 1).into(), "joined already"),
        (join("eve", [9.0; 3], 1).into(), "outside the room"),
        (join("eve", [1.0; 3], 0).into(), "no tier 0"),
    ];
    let good = events().map(String::into_bytes);
    let lines = [&good[..1], &bad.clone().map(|(line, _)| line), &good[1..]].concat();
    let (replies, clean) = (converse(&desk, "--bits 2", &lines), converse(&desk, "--bits 2", &good));
    for (reply, (_, cause)) in replies[1..].iter().zip(&bad) {
        assert!(reply["error"].as_str().is_some_and(|error| error.contains(cause)), "{reply} lacks {cause}");
        assert_eq!(reply["users"], clean[0]["users"]);
    }
    assert_eq!(replies[1 + bad.len()..], clean[1..]);
}

#[test]
fn a_restored_network_decides_as_the_first_would_have() {
    let desk = Desk::new();
    for method in ["joint", "influence"] {
        let whole = converse(&desk, &format!("--bits 2 --method {method}"), &events());
        let mut resumed =
            converse(&desk, &format!("--bits 2 --method {method} --state {method}.json"), &events()[..2]);
        resumed.extend(converse(&desk, &format!("--state {method}.json"), &events()[2..]));
        assert_eq!(resumed, whole);
    }
    desk.refuses("run scene.toml --state joint.json --bits 3", &["joint.json", "other options"]);
    desk.refuses("run scene.toml --state influence.json --rounds 8", &["influence.json", "other options"]);
    desk.refuses("run scene.toml --state joint.json --payment-exponent 1", &["no effect"]);
    desk.refuses("run scene.toml --state users.csv --bits 2", &["users.csv", "cannot be restored"]);
    desk.write("lab.toml", desk.run("init lab"));
    desk.refuses("run lab.toml --state joint.json", &["another scene"]);
}

#[test]
fn a_state_serves_one_run_at_a_time() {
    let desk = Desk::new();
    let mut command = desk.command("run scene.toml --bits 2 --state state.json");
    let mut first = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(first.stdin.as_ref().unwrap(), "{}", events()[0]).unwrap();
    BufReader::new(first.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    desk.refuses("run scene.toml --state ./state.json", &["state.json", "another `scrooge run`"]);
    first.kill().unwrap();
    first.wait().unwrap();
    let status = converse(&desk, "--state state.json", &[r#"{"event": "status"}"#]);
    assert_eq!(status[0]["users"][0]["name"], "ada");
    desk.refuses("run scene.toml --bits 2 --state x.csv -o ./x.csv", &["a file each"]);
}

#[test]
fn status_gives_the_whole_configuration_to_one_who_missed_a_reply() {
    let desk = Desk::new();
    let asks = |value: Value| json!({"event": "status", "configuration": value}).to_string();
    let lines = [events()[0].clone(), asks(true.into()), asks(Value::Null), asks("yes".into())];
    let replies = converse(&desk, "--bits 2 -o config.csv", &lines);
    let states: Vec<f64> = serde_json::from_value(replies[1]["configuration"].clone()).unwrap();
    assert_eq!(states, column(&desk.text("config.csv"), "state"));
    assert!(replies[2].get("configuration").is_none());
    assert!(replies[3]["error"].as_str().unwrap().contains("true or false"));
}
