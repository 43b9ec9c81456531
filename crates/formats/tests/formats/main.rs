//! Tests of every reader and writer, through the public interface.

mod config;
mod damage;
mod events;
mod mesh;
mod npy;
mod points;
mod scene;
mod stored;
mod users;
mod workbook;

use std::fs;
use std::path::PathBuf;

use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

/// Two panels of 6 and 20 elements. Tests count on its line numbers.
const SMALL: &str = "\
frequency_hz = 6e9
[room]
size = [2.0, 2.0, 2.0]
[transmitter]
position = [1.0, 0.5, 1.0]
[[panel]]
wall = \"x0\"
rows = 2
cols = 3
[[panel]]
wall = \"y0\"
rows = 4
cols = 5
";

fn small() -> scrooge_codebook::Source {
    scrooge_formats::SceneFile::parse(SMALL, "small.toml").unwrap().scene().clone().into()
}

/// A file that lasts as long as this value.
struct Saved {
    path: PathBuf,
    _folder: TempDir,
}

fn saved(name: &str, content: impl AsRef<[u8]>) -> Saved {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, content).unwrap();
    Saved { path, _folder: folder }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: scrooge_formats::Result<T>, parts: &[&str]) {
    let message = result.expect_err(&format!("should be refused with {parts:?}")).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} are not all in: {message}");
}

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
