//! The time from a move to the numbers and the coarse map that the page draws first, over the server's socket.

#[path = "../tests/web/client.rs"]
mod client;

use std::time::{Duration, Instant};

use scrooge_web::Options;
use scrooge_web::formats::template;
use serde_json::{Value, json};

use crate::client::{Client, scene};

const MOVES: usize = 30;
/// Of the plan's width. No place is visited twice, so no answer is remembered.
const STEP: f64 = 0.002;
/// Each move finds the server busy with the finest map of the move before, as on the page.
const REFINING: Duration = Duration::from_millis(30);

fn main() {
    println!("| Scene | Dragged | Median | Slowest of {MOVES} | Median pixels |\n|---|---|---|---|---|");
    for name in ["office", "paper"] {
        let client = Client::of(scene(template(name).expect("a template")), &Options::default());
        let start = client.get("start").json();
        for (what, coordinate) in [
            ("A user", "/users/0/position/0"),
            ("A panel", "/hardware/panels/0/position/0"),
            ("The transmitter", "/hardware/transmitter/position/0"),
        ] {
            let (mut times, mut pixels): (Vec<_>, Vec<_>) = drag(&client, &start, coordinate).unzip();
            times.sort();
            pixels.sort();
            let ([columns, rows], median, slowest) = (pixels[MOVES / 2], times[MOVES / 2], times[MOVES - 1]);
            println!("| {name} | {what} | {median:.0?} | {slowest:.0?} | {columns} × {rows} |");
        }
    }
}

/// Each move's time, and its map's columns and rows.
fn drag(client: &Client, start: &Value, coordinate: &str) -> impl Iterator<Item = (Duration, [usize; 2])> {
    let mut question = json!({ "design": start["design"], "quantity": start["quantities"][0] });
    let step = STEP * client.ask("map", &question).json()["max"][0].as_f64().expect("a width");
    (0..MOVES).map(move |_| {
        let mut finest = question.clone();
        finest["side"] = start["finest_side"].clone();
        let stale = client.start_asking("map", &finest);
        std::thread::sleep(REFINING);
        let moved = question["design"].pointer_mut(coordinate).expect("a coordinate");
        *moved = json!(moved.as_f64().expect("a number") + step);

        let started = Instant::now();
        drop(stale);
        client.ask("outcome", &question).json();
        let mut map = client.ask("map", &question).json();
        (started.elapsed(), serde_json::from_value(map["pixels"].take()).expect("two counts"))
    })
}
