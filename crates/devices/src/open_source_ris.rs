//! OpenSourceRIS, over a serial port.

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serial2::{FlowControl, SerialPort, Settings};

use crate::driver::{Driver, excerpt, is_timeout, silence};

/// More of a line than this is not kept: the longest answer has 67 characters.
const LONGEST_LINE: usize = 256;

#[derive(Debug)]
pub(crate) struct OpenSourceRis {
    path: PathBuf,
    port: Option<Port>,
}

#[derive(Debug)]
struct Port(SerialPort);

impl OpenSourceRis {
    pub(crate) fn at(path: &str) -> Option<Self> {
        (!path.is_empty()).then(|| Self { path: path.into(), port: None })
    }

    fn open(&self, timeout: Duration) -> io::Result<Port> {
        let configure = |mut settings: Settings| {
            // 8N1, and no LF turned into CR LF, for which the firmware would drop the command.
            settings.set_raw();
            settings.set_baud_rate(115_200)?;
            settings.set_flow_control(FlowControl::RtsCts);
            Ok(settings)
        };
        let explain = |cause: io::Error| {
            io::Error::new(cause.kind(), format!("cannot open it as a serial port: {cause}"))
        };
        let mut port = SerialPort::open(&self.path, configure).map_err(explain)?;
        port.set_write_timeout(timeout)?;
        // This ends whatever half a line an earlier program has left in the firmware.
        port.write_all(b"\n")?;
        Ok(Port(port))
    }
}

impl Port {
    /// Sends a command, and gives the rest of the first line that starts with `expected`. Other lines, such as the
    /// `#READY!` of a start, are passed over.
    fn ask(&mut self, command: &[u8], expected: &str, timeout: Duration) -> io::Result<Vec<u8>> {
        self.0.discard_input_buffer()?;
        self.0.write_all(command)?;
        let (deadline, mut line, mut passed_over) = (Instant::now() + timeout, Vec::new(), Vec::new());
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            self.0.set_read_timeout(left.max(Duration::from_millis(1)))?;
            let mut byte = [0];
            match (self.0.read(&mut byte), byte) {
                (Ok(0), _) => return Err(io::Error::other("the port was closed")),
                (Ok(_), [b'\n']) => match line.trim_ascii().strip_prefix(expected.as_bytes()) {
                    Some(rest) => return Ok(rest.to_vec()),
                    None => passed_over = std::mem::take(&mut line),
                },
                (Ok(_), [byte]) => line.extend((line.len() < LONGEST_LINE).then_some(byte)),
                (Err(error), _) if is_timeout(&error) || error.kind() == io::ErrorKind::Interrupted => (),
                (Err(error), _) => return Err(error),
            }
        }
        let heard = [line, passed_over].into_iter().find(|heard| !heard.is_empty());
        Err(heard.map_or(silence(timeout), |heard| {
            io::Error::other(format!("it answered {}, and not `{expected}`", excerpt(&heard)))
        }))
    }
}

impl Drop for Port {
    /// Closing a port waits for unsent bytes, which flow control may hold back for ever.
    fn drop(&mut self) {
        let _ = self.0.discard_output_buffer();
    }
}

impl Driver for OpenSourceRis {
    fn deliver(&mut self, message: &[u8], timeout: Duration) -> io::Result<()> {
        let mut port = self.port.take().map_or_else(|| self.open(timeout), Ok)?;
        port.ask(message, "#OK", timeout)?;
        let latched = port.ask(b"?Pattern\n", "#0X", timeout)?;
        if !latched.eq_ignore_ascii_case(message["!0x".len()..].trim_ascii()) {
            return Err(io::Error::other(format!("it read back another pattern, {}", excerpt(&latched))));
        }
        self.port = Some(port);
        Ok(())
    }
}
