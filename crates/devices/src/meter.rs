//! A program that reads a power meter.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use scrooge_formats::pattern_text;

use crate::driver::excerpt;
use crate::{Error, Result};

const LONGEST_LINE: u64 = 4096;
/// No instrument reads beyond this either way; SCPI meters answer 9.9e37 when they have no value.
const MOST_DBM: f64 = 300.0;
/// How long the program may take to end by itself, once its input has.
const GRACE: Duration = Duration::from_secs(2);

/// A program that gets each pattern as a line, and answers with a line that holds the dBm.
///
/// It is started once, without a shell, and ends with this. What it writes to its standard error is passed on.
#[derive(Debug)]
pub struct Meter {
    command: String,
    child: Child,
    timeout: Duration,
    /// Threads do the writing and the reading, so that a program that hangs cannot hold the caller.
    questions: Option<Sender<String>>,
    answers: Receiver<Vec<u8>>,
}

impl Meter {
    /// Starts `command`, split into words as a shell would split it. Each reading may take up to `timeout`.
    ///
    /// # Errors
    /// The command is empty, has an open quote, or cannot be started.
    pub fn start(command: &str, timeout: Duration) -> Result<Self> {
        let failed = |problem: String| Error::Meter { command: command.into(), problem };
        let words = shlex::split(command).unwrap_or_default();
        let (program, arguments) =
            words.split_first().ok_or_else(|| failed("is empty, or lacks a closing quote".into()))?;
        let child =
            Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.map_err(|cause| failed(format!("cannot be started: {cause}")))?;
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both were piped");
        let ((questions, asked), (answered, answers)) = (mpsc::channel::<String>(), mpsc::sync_channel(16));
        thread::spawn(move || asked.into_iter().try_for_each(|line| input.write_all(line.as_bytes())));
        thread::spawn(move || {
            let (mut output, mut line) = (BufReader::new(output), Vec::new());
            // A line without its end may have lost digits.
            while (&mut output)
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut line)
                .is_ok_and(|length| line.ends_with(b"\n") || length as u64 == LONGEST_LINE)
            {
                let whole = std::mem::take(&mut line);
                if !whole.trim_ascii().is_empty() && answered.send(whole).is_err() {
                    break;
                }
            }
        });
        Ok(Self { command: command.into(), child, timeout, questions: Some(questions), answers })
    }

    /// The power in dBm for a pattern, in which each element has one of `state_count` states. The answer is a number,
    /// which `dBm` may follow.
    ///
    /// # Errors
    /// The program has ended, is silent, answers anything else, or has written a line that it was not asked for.
    pub fn read(&mut self, pattern: &[u8], state_count: usize) -> Result<f64> {
        let failed = |problem: String| Error::Meter { command: self.command.clone(), problem };
        if let Ok(line) = self.answers.try_recv() {
            return Err(failed(format!(
                "wrote {} without being asked; it must answer each pattern with one line",
                excerpt(&line)
            )));
        }
        // If the program is gone, the wait for its answer says so.
        self.questions
            .iter()
            .for_each(|questions| drop(questions.send(pattern_text(pattern, state_count) + "\n")));
        let line = self.answers.recv_timeout(self.timeout).map_err(|error| match error {
            RecvTimeoutError::Timeout => {
                failed(format!("was silent for {} s; does it flush its output?", self.timeout.as_secs_f64()))
            }
            RecvTimeoutError::Disconnected => failed("has ended without an answer".into()),
        })?;
        let text = String::from_utf8_lossy(&line).to_lowercase();
        let power_dbm = text
            .trim()
            .trim_end_matches("dbm")
            .trim_end()
            .parse()
            .ok()
            .filter(|dbm: &f64| dbm.abs() <= MOST_DBM);
        power_dbm.ok_or_else(|| failed(format!("answered {}, which is no power in dBm", excerpt(&line))))
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.questions = None;
        let deadline = Instant::now() + GRACE;
        while matches!(self.child.try_wait(), Ok(None)) && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(5));
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
