//! Who may ask. Any site that the browser has open can send requests to loopback, and so can any local user.

use std::io;

use hyper::header::{HOST, ORIGIN};
use hyper::{Request, StatusCode};

use crate::routes::Refusal;
use crate::{Error, Result};

const TOKEN_BYTES: usize = 16;
const HTTP_PORT: u16 = 80;

pub(crate) struct Guard {
    port: u16,
    token: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self> {
        let mut secret = [0; TOKEN_BYTES];
        getrandom::fill(&mut secret)
            .map_err(|cause| Error::system("draw a token")(io::Error::other(cause.to_string())))?;
        Ok(Self { port, token: secret.iter().map(|byte| format!("{byte:02x}")).collect() })
    }

    /// The token is a folder, so the page's relative links carry it and no cookie is needed.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// What an admitted request asks for: its path after the token.
    pub fn admit<'r, B>(&self, request: &'r Request<B>) -> Result<&'r str, Refusal> {
        let forbid = |message| Err(Refusal::new(StatusCode::FORBIDDEN, message));
        let values =
            |name| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or_default());
        // Another name that resolves to loopback would make another site the page's own origin.
        let host = match values(HOST).collect::<Vec<_>>()[..] {
            [host] if self.is_own(host) && request.uri().authority().is_none_or(|named| named == host) => {
                host
            }
            _ => return forbid("this server answers only as 127.0.0.1 or localhost, on its own port"),
        };
        if values(ORIGIN).any(|origin| origin.strip_prefix("http://") != Some(host)) {
            return forbid("this server answers only its own page");
        }
        match request.uri().path().strip_prefix('/').and_then(|path| path.split_once('/')) {
            Some((token, rest)) if self.is_token(token) => Ok(rest),
            _ => forbid(
                "open the whole address that `scrooge serve` printed, with its token and the last slash",
            ),
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) =
            host.split_once(':').map_or((host, Some(HTTP_PORT)), |(name, port)| (name, port.parse().ok()));
        matches!(name, "127.0.0.1" | "localhost") && port == Some(self.port)
    }

    /// Every byte is compared, so the time does not tell how many are right.
    fn is_token(&self, given: &str) -> bool {
        let difference =
            given.bytes().zip(self.token.bytes()).fold(0, |all, (a, b)| std::hint::black_box(all | (a ^ b)));
        given.len() == self.token.len() && difference == 0
    }
}

/// Without the token, which would end up in logs.
impl std::fmt::Debug for Guard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Guard").field("port", &self.port).finish_non_exhaustive()
    }
}
