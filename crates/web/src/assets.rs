//! The page's files, which are compiled in, and the media types of all that is served.

use hyper::body::Bytes;

pub(crate) const BYTES: &str = "application/octet-stream";
pub(crate) const CSV: &str = "text/csv; charset=utf-8";
pub(crate) const JSON: &str = "application/json";
pub(crate) const PNG: &str = "image/png";
pub(crate) const TEXT: &str = "text/plain; charset=utf-8";

#[derive(Clone, Debug)]
pub(crate) struct Content {
    pub media_type: &'static str,
    pub bytes: Bytes,
}

impl Content {
    pub fn new(media_type: &'static str, bytes: impl Into<Bytes>) -> Self {
        Self { media_type, bytes: bytes.into() }
    }
}

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "index.html",
    "icon.svg",
    "style.css",
    "api.js",
    "colours.js",
    "controls.js",
    "dom.js",
    "downloads.js",
    "edits.js",
    "format.js",
    "gestures.js",
    "history.js",
    "inspector.js",
    "legend.js",
    "main.js",
    "markers.js",
    "notice.js",
    "phases.js",
    "plan.js",
    "session.js",
    "snap.js",
    "status.js",
    "table.js",
    "updater.js",
];

pub(crate) fn asset(name: &str) -> Option<Content> {
    let name = if name.is_empty() { "index.html" } else { name };
    let &(_, text) = FILES.iter().find(|(own, _)| *own == name)?;
    let media_type = match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some(Content::new(media_type, text))
}
