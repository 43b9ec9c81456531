//! Balls, bands, floors and pre-emption, as the command line has them.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Desk, assert_same_db, column, each};

fn hall(more: &str) -> Desk {
    let desk = Desk::new();
    desk.write("hall.toml", desk.run("init hall").replace("= 96", "= 32") + more);
    desk.write("users.csv", "name,x,y,z,radius [cm],tier\nada,5,3,1.1,10,1\nbob,3,5,1.1,,2\n");
    desk
}

fn replies(desk: &Desk, arguments: &str, events: &[Value]) -> Vec<Value> {
    let mut child = desk.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    events.iter().for_each(|event| writeln!(input, "{event}").unwrap());
    drop(input);
    let output = child.wait_with_output().unwrap().stdout;
    String::from_utf8(output).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_radius_comes_from_the_table_or_the_option_and_assess_agrees() {
    let desk = hall("");
    assert!(
        desk.json("allocate hall.toml --users users.csv --bits 2")["users"][1]
            .get("covered_loss_db")
            .is_none()
    );
    let shared = desk.json("allocate hall.toml --users users.csv --bits 2 --radius 0.2 -o config.npy");
    assert_eq!(each(&shared, "radius"), [0.1, 0.2]);
    let assessed = desk.json("assess hall.toml --users users.csv --radius 0.2 --config config.npy");
    assert_same_db(&each(&assessed, "covered_snr_db"), &each(&shared, "covered_snr_db"));
    desk.refuses("allocate hall.toml --users users.csv --bits 2 --radius -1", &["0 or more"]);
}

#[test]
fn a_rate_is_shannons_bound_over_the_fields_at_each_frequency() {
    let desk = hall("[band]\nwidth_hz = 800e6\n");
    desk.write("users.csv", "x,y,z\n1,6.5,1.1\n");
    let shared = desk.json("allocate hall.toml --users users.csv --bits 2 -o config.npy --spectrum band.csv");
    let bits = (0..16).map(|step| {
        let hertz = 27.6e9 + 50e6 * (f64::from(step) + 0.5);
        let table =
            desk.run(&format!("field hall.toml --config config.npy --points users.csv --frequency {hertz}"));
        (1.0 + 10f64.powf(column(&table, "snr_db")[0] / 10.0)).log2()
    });
    // The midpoint rule, on a curve that bends by a few decibels.
    assert!((each(&shared, "rate_mbps")[0] / (50.0 * bits.sum::<f64>()) - 1.0).abs() < 1e-3);
    assert!(desk.text("band.csv").lines().count() > 500);
    desk.refuses("allocate scene.toml --users users.csv --bits 2 --spectrum band.png", &["band.width_hz"]);
}

#[test]
fn floors_alone_survive_a_codebook_and_a_saved_network() {
    let desk = hall("[tiers]\nloss_limit_db = inf\nmin_snr_db = [90, 10, 10, 10, 10]\n");
    desk.run("compile hall.toml -o hall.book");
    let join = |name, tier| json!({"event": "join", "name": name, "entry": 7, "tier": tier});
    let first =
        replies(&desk, "run hall.book --bits 2 --state state.json", &[join("ada", 1), join("bob", 2)]);
    assert_eq!(
        (&first[0]["refusal"], &first[0]["over_limit"][0]["floor"]),
        (&json!("floor"), &json!("min_snr_db"))
    );
    assert_eq!((&first[1]["admitted"], &first[1]["users"][0]["loss_limit_db"]), (&json!(true), &Value::Null));
    assert_eq!(
        replies(&desk, "run hall.book --state state.json", &[json!({"event": "status"})])[0]["users"],
        first[1]["users"]
    );
}

#[test]
fn only_with_preempt_does_a_high_tier_drop_a_low_one() {
    let desk = hall("[tiers]\nloss_limit_db = 2.5\n");
    let events = [
        json!({"event": "join", "name": "low", "position": [3, 5, 1.1], "tier": 5}),
        json!({"event": "join", "name": "high", "position": [7, 3, 1.1], "tier": 1, "radius": 0.02}),
        json!({"event": "move", "name": "high", "position": [7.01, 3, 1.1]}),
    ];
    let in_order = replies(&desk, "run hall.toml --bits 2", &events);
    assert_eq!((&in_order[1]["admitted"], in_order[1].get("dropped")), (&json!(false), None));
    let preempting = replies(&desk, "run hall.toml --bits 2 --preempt", &events);
    assert_eq!(
        preempting.iter().map(|reply| &reply["dropped"]).collect::<Vec<_>>(),
        [&json!([]), &json!(["low"]), &json!([])]
    );
    assert_eq!(preempting[2]["changed_count"], 0);
}
