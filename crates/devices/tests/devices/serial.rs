use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc::{self, Receiver};

use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use scrooge_devices::formats::em_physics::Scene;

use crate::Manner::{self, *};
use crate::{device, top_left};

/// The firmware, with half a line left over from an earlier program. Gives its address, and each pattern that it latches.
fn firmware(script: &'static [Manner]) -> (String, Receiver<String>) {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
    let path = ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
    // Held open, or the master would read an error whenever the driver closes the port.
    let held =
        rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty()).unwrap();
    let (latch, latched) = mpsc::channel();
    std::thread::spawn(move || {
        let (_held, port) = (held, File::from(master));
        let (mut input, mut line, mut pattern, mut script) =
            (BufReader::new(&port), "!0x12".to_owned(), String::new(), script.iter());
        while input.read_line(&mut line).is_ok() {
            let command = std::mem::take(&mut line);
            let digits = command
                .strip_prefix("!0x")
                .and_then(|rest| rest.strip_suffix('\n'))
                .filter(|digits| digits.len() == 64);
            let answer = match digits.map(|digits| (digits, script.next().unwrap_or(&Good))) {
                None if command == "?Pattern\n" => format!("#0X{pattern}\n").into_bytes(),
                None | Some((_, Silent)) => Vec::new(),
                Some((_, Garbage)) => b"\xff\x1b[2J#NO\n".to_vec(),
                Some((_, Unplugged)) => return,
                Some((digits, manner)) => {
                    pattern = if *manner == Wrong { "0".repeat(64) } else { digits.to_owned() };
                    let _ = latch.send(pattern.clone());
                    b"#READY!\n#OK\n".to_vec()
                }
            };
            (&port).write_all(&answer).unwrap();
        }
    });
    (format!("opensourceris:{path}"), latched)
}

#[test]
fn a_pattern_is_latched_at_once_or_after_passing_faults() {
    for script in [&[Good][..], &[Silent, Wrong], &[Garbage]] {
        let (address, latched) = firmware(script);
        device(&address, Scene::lab(), script).set(top_left(256).view()).unwrap();
        let all: Vec<_> = latched.try_iter().collect();
        assert_eq!(all.last(), Some(&format!("8{}", "0".repeat(63))), "{script:?}");
        assert!(script != [Good] || all.len() == 1);
    }
}

#[test]
fn lasting_faults_end_after_three_attempts_with_their_cause() {
    let cases: [(&[Manner], &str); 3] = [
        (&[Silent; 3], "silent for 0.5 s"),
        (&[Garbage; 3], "\\u{1b}[2J#NO"),
        (&[Wrong; 3], "read back another"),
    ];
    for (script, words) in cases {
        let (address, _latched) = firmware(script);
        let error = device(&address, Scene::lab(), script).set(top_left(256).view()).unwrap_err().to_string();
        assert!(error.contains("in 3 attempts") && error.contains(words), "{error}");
    }
}

#[test]
fn a_pulled_cable_is_an_error() {
    // Through a link that goes with the cable, since the system may give the terminal's name to another test.
    let ((address, latched), folder) = (firmware(&[Good, Unplugged]), tempfile::tempdir().unwrap());
    let link = folder.path().join("port");
    std::os::unix::fs::symlink(address.trim_start_matches("opensourceris:"), &link).unwrap();
    let mut panel = device(&format!("opensourceris:{}", link.display()), Scene::lab(), &[]);
    panel.set(top_left(256).view()).unwrap();
    std::fs::remove_file(&link).unwrap();
    let error = panel.set(top_left(256).view()).unwrap_err().to_string();
    assert!(error.contains("cannot open it") && latched.iter().count() == 1, "{error}");
}
