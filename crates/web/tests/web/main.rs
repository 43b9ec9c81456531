//! Tests of the server over its socket. The page itself is tested in a browser, by `.ci/page`.

mod answers;
mod client;
mod guards;

use scrooge_web::Options;
use serde_json::Value;

use crate::client::{Client, Reply, scene};

const ROOM: &str = r#"frequency_hz = 6e9
room.size = [2, 2, 2]
transmitter.position = [1, 0.5, 1]
panel = [{ wall = "x0", rows = 12, cols = 16 }, { wall = "y0", rows = 10, cols = 8 }]
"#;

/// A server of a scene, and its first design.
fn serve(toml: &str) -> (Client, Value) {
    let client = Client::of(scene(toml), &Options::default());
    let design = client.get("start").json()["design"].take();
    (client, design)
}

#[track_caller]
fn assert_refused(reply: &Reply, status: u16, words: &str) {
    assert!(reply.status == status && reply.text().contains(words), "{}: {}", reply.status, reply.text());
}
