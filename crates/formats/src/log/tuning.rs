//! The log that a run of tuning keeps.

use std::io;
use std::path::{Path, PathBuf};

use scrooge_estimation::Tuner;
use scrooge_storage::LockedFile;

use super::Log;
use crate::config::pattern_text;
use crate::error::{Error, Origin, Result};
use crate::loaded::Loaded;

const HEADER: &str = "pattern,power_dbm";

/// A [`Log`] that grows by a line for each reading, and that one run at a time may use.
#[derive(Debug)]
pub struct TuningLog {
    path: PathBuf,
    file: LockedFile,
    state_count: usize,
}

impl TuningLog {
    /// Opens or makes the file, and gives `tuner` the readings that it holds. A last line without its end may have
    /// lost digits: it becomes a comment, with a warning.
    ///
    /// # Errors
    /// If the file is in use, cannot be read or written, is not such a log, or does not suit the tuner.
    pub fn resume(path: impl AsRef<Path>, tuner: &mut Tuner) -> Result<Loaded<Self>> {
        let (path, mut warnings) = (path.as_ref(), Vec::new());
        let (origin, unwritable) =
            (Origin::new(path), |cause: io::Error| Error::Write { path: path.into(), cause });
        let mut file = LockedFile::acquire(path).map_err(unwritable)?;
        if !file.is_empty() {
            let bytes = std::fs::read(path).map_err(|cause| origin.unreadable(cause))?;
            let first =
                String::from_utf8_lossy(bytes.split(|&byte| byte == b'\n').next().unwrap_or_default());
            if first.trim_start_matches('\u{feff}').trim_end() != HEADER {
                return Err(origin.at_line(1).error(format!(
                    "tuning adds only to a log that starts with `{HEADER}`; name another file"
                )));
            }
            let (whole, rest) =
                bytes.split_at(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
            if !rest.is_empty() {
                let mark: &[u8] = if whole.is_empty() { b"" } else { b"# cut short: " };
                file.replace(|out| out.write_all(&[whole, mark, rest, b"\n"].concat()))
                    .map_err(unwritable)?;
                warnings.push(format!("{origin}: the last line was cut short, so it is now a comment"));
            }
            let log = Log::read(path, tuner.element_count())?;
            for (reading, &line) in log.readings.iter().zip(&log.lines) {
                let Some(power_dbm) = reading.power_dbm() else { continue };
                tuner
                    .record(&reading.pattern, power_dbm)
                    .map_err(|error| origin.at_line(line).error(error))?;
            }
        }
        Ok(Loaded {
            value: Self { path: path.into(), file, state_count: tuner.states().values().len() },
            warnings,
        })
    }

    /// Adds a reading, which is on the disk when this returns.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn add(&mut self, pattern: &[u8], power_dbm: f64) -> Result<()> {
        let header = if self.file.is_empty() { format!("{HEADER}\n") } else { String::new() };
        let line = format!("{header}{},{power_dbm:?}\n", pattern_text(pattern, self.state_count));
        self.file.append(line.as_bytes()).map_err(|cause| Error::Write { path: self.path.clone(), cause })
    }
}
