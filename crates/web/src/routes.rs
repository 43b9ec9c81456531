//! From a request to its response.

use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::HeaderValue;
use hyper::{Method, Request, Response, StatusCode};

use crate::Error;
use crate::assets::{Content, TEXT, asset};
use crate::guard::Guard;
use crate::map::Mapper;
use crate::questions::{Question, Topic, answer};
use crate::workbench::Workbench;
use crate::workers::Workers;

const MOST_BYTES: usize = 1 << 20;
/// For a request's head, and again for its body.
pub(crate) const READING_TIME: Duration = Duration::from_secs(30);

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cache-control", "no-store"),
    ("cross-origin-resource-policy", "same-origin"),
    // The address holds the token. With `no-referrer`, some browsers would send `Origin: null`.
    ("referrer-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
];

/// A request that gets a message in place of an answer.
#[derive(Debug)]
pub(crate) struct Refusal {
    status: StatusCode,
    message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::System { .. } => StatusCode::INTERNAL_SERVER_ERROR,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        };
        Self::new(status, error.to_string())
    }
}

#[derive(Debug)]
pub(crate) struct Site {
    pub guard: Guard,
    pub start: Content,
    pub bench: Workbench,
    pub mapper: Mapper,
    pub workers: Workers,
}

impl Site {
    pub async fn respond(self: Arc<Self>, request: Request<Incoming>) -> Response<Full<Bytes>> {
        let (status, content) = match self.content(request).await {
            Ok(content) => (StatusCode::OK, content),
            Err(Refusal { status, message }) => (status, Content::new(TEXT, message)),
        };
        let mut response = Response::new(Full::new(content.bytes));
        *response.status_mut() = status;
        for (name, value) in HEADERS.into_iter().chain([("content-type", content.media_type)]) {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        response
    }

    async fn content(self: Arc<Self>, request: Request<Incoming>) -> Result<Content, Refusal> {
        let name = self.guard.admit(&request)?;
        let missing = || Refusal::new(StatusCode::NOT_FOUND, "there is no such page");
        match *request.method() {
            Method::GET | Method::HEAD if name == "start" => Ok(self.start.clone()),
            Method::GET | Method::HEAD => asset(name).ok_or_else(missing),
            Method::POST => {
                let topic = Topic::named(name).ok_or_else(missing)?;
                let (question, site) = (read(request.into_body()).await?, self.clone());
                self.workers.run(move || answer(&site.bench, &site.mapper, topic, &question)).await
            }
            _ => Err(Refusal::new(StatusCode::NOT_IMPLEMENTED, "only GET, HEAD and POST are served")),
        }
    }
}

async fn read(body: Incoming) -> Result<Question, Refusal> {
    let too_large = || {
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format!("a request may have at most {MOST_BYTES} bytes"))
    };
    let bad = |cause: String| {
        Refusal::new(StatusCode::BAD_REQUEST, format!("the request is not understood: {cause}"))
    };
    if body.size_hint().lower() > MOST_BYTES as u64 {
        return Err(too_large());
    }
    let bytes = tokio::time::timeout(READING_TIME, Limited::new(body, MOST_BYTES).collect())
        .await
        .map_err(|_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "the request did not end in time"))?
        .map_err(|cause| if cause.is::<LengthLimitError>() { too_large() } else { bad(cause.to_string()) })?;
    serde_json::from_slice(&bytes.to_bytes()).map_err(|cause| bad(cause.to_string()))
}
