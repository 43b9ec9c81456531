//! OpenRIS, over TCP.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use crate::driver::{Driver, excerpt, is_timeout, silence};

#[derive(Debug)]
pub(crate) struct OpenRis {
    host: String,
    port: u16,
    stream: Option<TcpStream>,
}

impl OpenRis {
    /// From `HOST:PORT`.
    pub(crate) fn at(place: &str) -> Option<Self> {
        let (host, port) = place.rsplit_once(':').filter(|(host, _)| !host.is_empty())?;
        Some(Self {
            host: host.trim_matches(['[', ']']).into(),
            port: port.parse().ok().filter(|&port| port > 0)?,
            stream: None,
        })
    }

    fn connect(&self, timeout: Duration) -> io::Result<TcpStream> {
        let mut outcome = Err(io::Error::other("its host has no address"));
        for address in (&*self.host, self.port).to_socket_addrs()? {
            outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, timeout));
        }
        let stream = outcome?;
        // The server drops a message that comes in pieces.
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(timeout))?;
        stream.set_write_timeout(Some(timeout))?;
        Ok(stream)
    }
}

/// Whether the server has neither closed the connection nor said anything since its last answer.
fn is_idle(stream: &TcpStream) -> bool {
    let is_empty =
        stream.set_nonblocking(true).is_ok() && stream.peek(&mut [0]).is_err_and(|error| is_timeout(&error));
    is_empty && stream.set_nonblocking(false).is_ok()
}

impl Driver for OpenRis {
    fn deliver(&mut self, message: &[u8], timeout: Duration) -> io::Result<()> {
        let mut stream = self.stream.take().filter(is_idle).map_or_else(|| self.connect(timeout), Ok)?;
        stream.write_all(message)?;
        let mut answer = [0; 80];
        let length = stream
            .read(&mut answer)
            .map_err(|error| if is_timeout(&error) { silence(timeout) } else { error })?;
        match answer[..length].trim_ascii() {
            b"a" => {
                self.stream = Some(stream);
                Ok(())
            }
            b"b" => Err(io::Error::other("it answered `b`, for too few bits")),
            _ if length == 0 => Err(io::Error::other("it closed the connection")),
            other => Err(io::Error::other(format!("it answered {}, and not `a`", excerpt(other)))),
        }
    }
}
