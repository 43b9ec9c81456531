//! Logs, a meter and a panel.
#![cfg(unix)]

use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::Stdio;

use serde_json::Value;

use crate::{Desk, assert_same_db, column, each};

const SMALL: &str = "frequency_hz = 5e9\ntransmitter.position = [1, 0, 0]\npanel = [{ center = [0, 0, 0], facing = [1, 0, 0], rows = 2, cols = 4 }]\n";

/// The field is 1 + 2 for each of the first four elements in state 1 and of the last four in state 0.
fn power_dbm(pattern: u8) -> f64 {
    20.0 * (1.0 + 2.0 * f64::from((pattern ^ 0x0F).count_ones())).log10() - 60.0
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("small.toml", SMALL);
    let table: String =
        (0..=255).map(|pattern| format!("{pattern:08b}) echo {};;\n", power_dbm(pattern))).collect();
    desk.write("meter.sh", format!("n=0; while read p; do n=$((n+1)); [ $n = \"$1\" ] && echo ERROR && continue; case $p in\n{table}esac; done"));
    desk
}

#[test]
fn a_log_in_any_form_gives_the_same_predictions_and_a_book() {
    let desk = desk();
    let digits = |pattern: u8, gap: &str| {
        format!("{pattern:08b}").chars().map(String::from).collect::<Vec<_>>().join(gap)
    };
    type Row<'a> = &'a dyn Fn(u8, String) -> String;
    let forms: [(&str, Row<'_>); 5] = [
        ("pattern,power_dbm\n", &|pattern, dbm| format!("{pattern:02X},{dbm}\n")),
        ("\u{feff}Power (dBm);Receiver;Pattern\r\n", &|pattern, dbm| {
            format!("{};=a;!0x{pattern:02x}\r\n", dbm.replace('.', ","))
        }),
        ("pattern\tpower_dbm\tx [cm]\ty\tz\n", &|pattern, dbm| {
            format!("{}\t{dbm}\t50\t0\t0\n", digits(pattern, " "))
        }),
        ("pattern,power_dbm\n", &|pattern, dbm| format!("{},{dbm}\n", digits(pattern, ""))),
        ("", &|pattern, dbm| format!("0x{pattern:02x},{dbm}\n")),
    ];
    let patterns =
        || (0..60u8).map(|step| step.wrapping_mul(step).wrapping_mul(6).wrapping_add(step.wrapping_mul(37)));
    for (header, row) in forms {
        let read: String = patterns().map(|pattern| row(pattern, power_dbm(pattern).to_string())).collect();
        desk.write("log.csv", format!("{header}{read}{}", row(0xF0, String::new())));
        let learned = desk.json("learn small.toml --log log.csv -o log.book --predictions out.csv");
        let predicted = column(&desk.text("out.csv"), "predicted_dbm");
        // The readings are exact; the best pattern is an extrapolation.
        assert!(
            predicted.len() == 61 && (predicted[60] - power_dbm(0xF0)).abs() < 0.1,
            "{header}: {predicted:?}"
        );
        assert_eq!(learned["receivers"][0]["readings"], 60);
    }
    desk.write("one.csv", "entry\n0\n");
    let shared = desk.json("allocate log.book --users one.csv --bits 1");
    assert!((each(&shared, "power_dbm")[0] - power_dbm(0xF0)).abs() < 0.1);
}

#[test]
fn a_wrong_log_is_refused_with_its_line() {
    let desk = desk();
    let cases = [
        ("pattern,power_mw\n0F,1\n", ["line 1", "no column power_dbm"]),
        ("pattern,re\n0F,1\n", ["line 1", "but no im"]),
        ("pattern,re,im\n0F,1,\n", ["line 2", "im is missing"]),
        ("pattern,power_dbm\n0F,-3\n0 1 0,-3\n", ["line 3", "3 states"]),
        ("pattern,power_dbm\n1.1E+63,-3\n", ["line 2", "a spreadsheet"]),
        ("pattern,power_dbm\n0F,-3\nF0,9.9e37\n", ["line 3", "±300"]),
        ("pattern,power_dbm\n00000006,-3\n", ["highest state is 6", "--bits"]),
        ("pattern,power_dbm\n0F,-3\n", ["log.csv", "too short"]),
    ];
    for (text, words) in cases {
        desk.write("log.csv", text);
        desk.refuses("learn small.toml --log log.csv", &words);
    }
    desk.refuses("calibrate small.toml --log log.csv -o log.csv", &["is an input"]);
}

#[test]
fn tuning_goes_on_after_nonsense_and_a_torn_line() {
    let desk = desk();
    let tune = |meter: &str, more: &str| {
        let output = desk
            .command(&format!("tune small.toml --bits 1 --readings 40 -o best.csv {more}"))
            .args(["--meter", meter])
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8(output.stderr).unwrap())
    };
    let (has_ended_well, message) = tune("sh meter.sh 21", "");
    assert!(
        !has_ended_well
            && message.contains("`ERROR`")
            && message.contains("20 readings so far are safe: go on with --log best.readings-1.csv"),
        "{message}"
    );
    let stopped = desk.text("best.readings-1.csv");
    desk.write("log.csv", format!("{stopped}01010101,-4"));
    assert!(tune("sh meter.sh", "--log log.csv").1.contains("cut short"));
    assert_eq!(column(&desk.text("best.csv"), "state"), [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    assert!(tune("sh meter.sh", "--log whole.csv").0 && tune("no-meter-is-needed", "--log log.csv").0);
    assert_eq!(desk.text("log.csv").replace("# cut short: 01010101,-4\n", ""), desk.text("whole.csv"));
    assert!(tune("sh meter.sh", "--log users.csv").1.contains("name another file"));
    assert!(tune("sh meter.sh", "").0 && !desk.0.path().join("best.readings-2.csv").exists());
}

#[test]
fn a_fitted_scene_gives_the_logged_power() {
    let desk = desk();
    desk.write("lab.toml", desk.run("init lab"));
    desk.write("arc.csv", (-7..8).map(|step| format!("2,{},1\n", 0.2 * f64::from(step))).collect::<String>());
    let powers =
        |scene: &str, pattern: &str| desk.run(&format!("field {scene} --config {pattern} --points arc.csv"));
    let (patterns, mut log) = (
        ["3", "5", "6", "1", "7", "E", "2", "D"].map(|digit| format!("0x{}", digit.repeat(64))),
        "pattern,x,y,z,power_dbm\n".to_owned(),
    );
    for pattern in &patterns {
        let fields = powers("lab.toml", pattern);
        for (y, dbm) in column(&fields, "y").into_iter().zip(column(&fields, "power_dbm")) {
            log += &format!("{pattern},2,{y},1,{}\n", dbm - 6.0);
        }
    }
    desk.write("log.csv", &log);
    let (table, warnings) =
        desk.both("calibrate lab.toml --log log.csv -o fitted.toml --picture fit.svg --predictions out.csv");
    assert!(
        table.contains("-6.00 dB")
            && warnings.contains("may not carry over")
            && desk.text("fit.svg").contains("Measured (dBm)"),
        "{table}"
    );
    assert_same_db(
        &column(&powers("fitted.toml", &patterns[0]), "power_dbm"),
        &column(&log, "power_dbm")[..15],
    );
    assert_eq!(column(&desk.text("out.csv"), "predicted_dbm").len(), 120);
}

#[test]
fn run_keeps_only_what_the_panel_has_acknowledged() {
    let (desk, listener) = (desk(), TcpListener::bind("127.0.0.1:0").unwrap());
    desk.write("lab.toml", desk.run("init lab"));
    let device = format!("--device openris:{} --device-timeout 20", listener.local_addr().unwrap());
    // `send`, a join, three failures of the next and three of its undoing, and a status.
    let panel = std::thread::spawn(move || {
        let take = |answer: &u8| {
            let (mut client, mut message) = (listener.accept().unwrap().0, vec![0; 1025]);
            client.read_exact(&mut message).and_then(|()| client.write_all(&[*answer])).unwrap();
            message
        };
        b"aabbbbbba".iter().map(take).collect::<Vec<_>>()
    });
    desk.both(&format!("send lab.toml --config 0x{} {device}", "F".repeat(64)));
    let join = |name: &str, y: f64| {
        format!("{{\"event\": \"join\", \"name\": \"{name}\", \"position\": [2, {y}, 1], \"tier\": 3}}\n")
    };
    desk.write("events", [join("a", 0.5), join("b", -1.0), "{\"event\": \"status\"}\n".into()].concat());
    let events = Stdio::from(std::fs::File::open(desk.0.path().join("events")).unwrap());
    let output = desk
        .command(&format!("run lab.toml --state state.json -o now.npy {device}"))
        .stdin(events)
        .output()
        .unwrap();
    let replies: Vec<Value> =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect();
    assert_eq!(
        replies
            .iter()
            .map(|reply| (reply["panel_in_sync"] == true, each(reply, "snr_db").len()))
            .collect::<Vec<_>>(),
        [(true, 1), (false, 1), (true, 1)]
    );
    assert!(
        replies[1]["error"].as_str().unwrap().contains("did not acknowledge")
            && !desk.text("state.json").contains("\"b\"")
    );
    assert_eq!(
        panel.join().unwrap()[8],
        desk.both("export lab.toml --config now.npy --format openris").0.as_bytes()
    );
    desk.refuses("send lab.toml --config now.npy", &["--device"]);
}
