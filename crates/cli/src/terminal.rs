//! Results go to standard output; progress and warnings go to standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::{Result, anyhow};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use scrooge_formats::printable;
use serde::Serialize;

/// Beyond these, warnings about a file's rows are only counted.
const WARNINGS_SHOWN: usize = 10;

/// Whoever read standard output has had enough, which is no error.
#[derive(Debug)]
pub struct ClosedPipe;

impl Display for ClosedPipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("standard output was closed")
    }
}

/// Writes to standard output, and flushes it.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => anyhow!(ClosedPipe),
        _ => anyhow!("cannot write to standard output: {error}"),
    })
}

/// Prints a result for people, or as one line of JSON.
pub fn report(result: &(impl Display + Serialize), as_json: bool) -> Result<()> {
    if as_json { json_line(result) } else { print(|out| write!(out, "{result}")) }
}

pub fn json_line(value: &impl Serialize) -> Result<()> {
    let mut json = serde_json::to_string(value)?;
    // JSON may hold direction marks as they are, and a terminal would obey them.
    if printable(&json) != json {
        let is_plain = |c: char| printable(c.encode_utf8(&mut [0; 4])).starts_with(c);
        let escaped = |c: char| if is_plain(c) { c.to_string() } else { format!("\\u{:04x}", u32::from(c)) };
        json = json.chars().map(escaped).collect();
    }
    print(|out| writeln!(out, "{json}"))
}

/// A line on standard error. If that is closed too there is no one left to tell.
pub fn tell(message: impl Display) {
    let lines: Vec<_> = message.to_string().lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

/// The libraries name their arguments in backticks; here they are options.
pub fn as_options(message: impl Display, arguments: &[&str]) -> anyhow::Error {
    let respell = |text: String, name: &&str| {
        text.replace(&format!("`{name}`"), &format!("--{}", name.replace('_', "-")))
    };
    anyhow!(arguments.iter().fold(message.to_string(), respell))
}

pub fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    let mut warnings = warnings.into_iter().fuse();
    warnings.by_ref().take(WARNINGS_SHOWN).for_each(|warning| tell(format_args!("warning: {warning}")));
    if let more @ 1.. = warnings.count() {
        tell(format_args!("warning: and {more} more"));
    }
}

/// Draws a bar while it is told how much of how much is done, if standard error is a terminal.
pub fn progress(what: &'static str) -> impl Fn(usize, usize) {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left");
    let bar = ProgressBar::new(0).with_message(what).with_finish(ProgressFinish::AndClear);
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    move |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        if done == total {
            bar.finish_and_clear();
        }
    }
}
