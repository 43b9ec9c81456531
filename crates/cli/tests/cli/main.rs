//! Tests of the real binary.

mod buildings;
mod cases;
mod coverage;
mod docs;
mod fields;
mod lab;
mod live;
mod manners;
mod panels;
mod rates;
mod sharing;
mod stored;
mod studies;

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// Two panels of 12 × 16 and 10 × 8 elements, with eight locations.
const SCENE: &str = r#"frequency_hz = 6e9
room.size = [2, 2, 2]
transmitter.position = [1, 0.5, 1]
coupling.strength = 0.1
locations = { grid = [2, 2, 2], min = [0.5, 0.5, 0.5], max = [1.5, 1.5, 1.5] }
panel = [{ wall = "x0", rows = 12, cols = 16 }, { wall = "y0", rows = 10, cols = 8 }]
"#;
const ELEMENTS: usize = 12 * 16 + 10 * 8;
/// At locations 0, 6 and 3.
const USERS: &str = "name,x,y,z,tier\nada,0.5,0.5,0.5,1\nbob,1.5,1.5,0.5,3\ncy,0.5,1.5,1.5,5\n";

/// A folder with `scene.toml` and `users.csv`, in which commands run.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("scene.toml", SCENE);
        desk.write("users.csv", USERS);
        desk
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scrooge"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Standard output and standard error of a command that succeeds.
    #[track_caller]
    fn both(&self, arguments: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(status.success(), "{arguments}: {stderr}");
        (String::from_utf8(stdout).unwrap(), stderr)
    }

    /// Standard output of a command that succeeds without a word on standard error.
    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        let (stdout, stderr) = self.both(arguments);
        assert_eq!(stderr, "", "{arguments}");
        stdout
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, parts: &[&str]) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(
            matches!(status.code(), Some(1 | 2)) && stdout.is_empty(),
            "{arguments}: {status}, {message}"
        );
        assert_eq!(message.matches("error:").count(), 1, "{arguments}: {message}");
        assert!(
            parts.iter().all(|part| message.contains(part)),
            "{arguments}: {parts:?} are not all in {message}"
        );
    }
}

fn column(csv: &str, name: &str) -> Vec<f64> {
    let index = csv.lines().next().unwrap().split(',').position(|heading| heading == name).unwrap();
    csv.lines().skip(1).map(|row| row.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

/// One number of each user in a reply.
fn each(reply: &Value, key: &str) -> Vec<f64> {
    reply["users"].as_array().unwrap().iter().map(|user| user[key].as_f64().unwrap()).collect()
}

/// Levels that two single-precision kernels found by different sums agree to a hundredth of a decibel.
#[track_caller]
fn assert_same_db(found: &[f64], expected: &[f64]) {
    let is_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01);
    assert!(is_close && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// The header and the values of the `.npy` file that `bytes` start with.
fn npy_parts(bytes: &[u8]) -> (&str, &[u8]) {
    let (header, values) = bytes[10..].split_at(u16::from_le_bytes([bytes[8], bytes[9]]).into());
    (std::str::from_utf8(header).unwrap(), values)
}

fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)).collect()
}
