//! Tests of every reader and writer, through the public interface.

mod npy;
mod points;

use std::fs;
use std::path::PathBuf;

use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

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
