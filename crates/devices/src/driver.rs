//! What every make of panel does.

use std::fmt::Debug;
use std::io;
use std::time::Duration;

use scrooge_formats::printable;

pub(crate) trait Driver: Debug + Send + Sync {
    /// One attempt to have a message latched, waiting `timeout` for each answer. After a failure the link is closed, so
    /// that a late answer is never taken for that of the next message.
    fn deliver(&mut self, message: &[u8], timeout: Duration) -> io::Result<()>;
}

/// The start of what a device sent, for a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 70;
    format!(
        "`{}`",
        printable(&String::from_utf8_lossy(bytes.trim_ascii()).chars().take(SHOWN).collect::<String>())
    )
}

/// Systems differ in how they report that a read has timed out.
pub(crate) fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock)
}

pub(crate) fn silence(timeout: Duration) -> io::Error {
    io::Error::new(io::ErrorKind::TimedOut, format!("it was silent for {} s", timeout.as_secs_f64()))
}
