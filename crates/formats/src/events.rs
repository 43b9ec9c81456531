//! Drives a live network with lines of JSON.

use std::io::{self, BufRead, Cursor, Read};

use scrooge_codebook::Place;
use scrooge_orchestration::{Network, Reply};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::error::quoted;
use crate::report::{Report, Verdict, user_warnings};
use crate::saved::MOST_BYTES;
use crate::table::number::{parse_tier, whole};
use crate::text;

const LONGEST_LINE: usize = 1 << 20;

/// The reply to one line, which serialises to the JSON that `scrooge run` writes.
#[derive(Debug, Clone, Serialize)]
pub struct EventReply {
    /// The event's own `event`, `name` and `id`.
    #[serde(flatten)]
    echo: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(flatten)]
    report: Report,
    changed_count: usize,
    /// Who was pre-empted, in a network that pre-empts.
    #[serde(skip_serializing_if = "Option::is_none")]
    dropped: Option<Vec<String>>,
    /// Whether a real panel is known to show the network's configuration, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    panel_in_sync: Option<bool>,
    /// Each changed element with its state, or none for off.
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<Vec<(usize, Option<u8>)>>,
    /// Each element's state, or none for off, if the event asked for that.
    #[serde(skip_serializing_if = "Option::is_none")]
    configuration: Option<Vec<Option<u8>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

impl EventReply {
    /// The same with only the number of elements that changed, not their list.
    #[must_use]
    pub fn without_changes(self) -> Self {
        Self { changes: None, ..self }
    }

    /// The same, saying whether a real panel is known to show the network's configuration.
    #[must_use]
    pub fn with_panel_in_sync(self, is_in_sync: bool) -> Self {
        Self { panel_in_sync: Some(is_in_sync), ..self }
    }

    /// Why the line was not acted on.
    pub fn error(&self) -> Option<&str> {
        self.error.as_deref()
    }

    /// What is doubtful about the user who joined or moved.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Applies one event: `join` with a `name`, a `position` or an `entry`, a `tier` and perhaps a `radius`; `move`; `leave`; or
/// `status`, which changes nothing. With `"configuration": true` the reply has every element's state.
///
/// A key whose value is `null` counts as left out. A bad line gets a reply with an `error`, and leaves the network as it was.
pub fn apply_event(network: &mut Network, line: &str) -> EventReply {
    apply_event_with(network, line, |_| Ok(()))
}

/// [`apply_event`], which calls `deploy` after a line that is not bad. If that fails it must have put the network back,
/// and its message is the reply's `error`.
pub fn apply_event_with(
    network: &mut Network,
    line: &str,
    deploy: impl FnOnce(&mut Network) -> Result<(), String>,
) -> EventReply {
    let event = parse(line);
    let outcome = event.as_ref().map_err(String::clone).and_then(|event| apply(event, network));
    let outcome = outcome.and_then(|reply| deploy(network).map(|()| reply));
    let mut echo = event.unwrap_or_default();
    let wants_configuration = echo.get("configuration") == Some(&Value::Bool(true));
    echo.retain(|key, _| ["event", "name", "id"].contains(&key.as_str()));
    let (orchestrator, allocation) = (network.orchestrator(), network.allocation());
    let reply = outcome.as_ref().ok().and_then(Option::as_ref);
    let verdict = reply.map(Verdict::from);
    let members = network.members().iter().map(|member| (member.name(), member.user()));
    let is_placed = |name: &str| reply.is_some() && Event(&echo).name().is_ok_and(|own| own == name);
    let placed = members.clone().zip(&allocation.users).find(|((name, _), _)| is_placed(name));
    let warnings = placed.map(|((_, user), service)| user_warnings(orchestrator, user, service));
    let changed = reply.map_or(&[][..], |reply| &reply.changed);
    let (states, on) = (allocation.configuration.indices(), allocation.configuration.on());
    let state_of = |element: usize| on[element].then_some(states[element]);
    EventReply {
        report: Report::brief(orchestrator, members, allocation, verdict),
        changed_count: changed.len(),
        dropped: network.preempts().then(|| reply.map(|reply| reply.dropped.clone()).unwrap_or_default()),
        changes: Some(changed.iter().map(|&element| (element, state_of(element))).collect()),
        configuration: wants_configuration.then(|| (0..states.len()).map(state_of).collect()),
        warnings: warnings.unwrap_or_default(),
        panel_in_sync: None,
        error: outcome.err(),
        echo,
    }
}

fn parse(line: &str) -> Result<Map<String, Value>, String> {
    if line.len() > LONGEST_LINE {
        return Err(format!("the line is longer than the limit of {LONGEST_LINE} bytes"));
    }
    if line.contains(char::REPLACEMENT_CHARACTER) {
        return Err("the line is not UTF-8, as JSON must be".into());
    }
    let mut event: Map<String, Value> = serde_json::from_str(line)
        .map_err(|error| format!("{} is not a JSON object: {error}", quoted(line.trim())))?;
    // Programs write null for what they do not have. An `id` is the sender's own, and comes back as it is.
    event.retain(|key, value| !value.is_null() || key == "id");
    Ok(event)
}

/// `None` for an event that asks nothing.
fn apply(event: &Map<String, Value>, network: &mut Network) -> Result<Option<Reply>, String> {
    let event = Event(event);
    let kind = event.field("event", "join, leave, move or status", |value| {
        let kind = value.as_str()?.trim().to_lowercase();
        ["join", "leave", "move", "status"].into_iter().find(|&known| known == kind)
    })?;
    let reply = match kind {
        "join" => {
            let radius = event.radius()?.unwrap_or(network.default_radius());
            network.join_within(&event.name()?, event.place()?, radius, event.tier()?)
        }
        "leave" => network.leave(&event.name()?),
        "move" if event.0.contains_key("tier") && !event.keeps_tier(network)? => {
            return Err("a move cannot change the tier; leave and join again".into());
        }
        "move" => match event.radius()? {
            Some(radius) => network.move_within(&event.name()?, event.place()?, radius),
            None => network.move_to(&event.name()?, event.place()?),
        },
        _ if event.0.contains_key("configuration") => {
            return event.field("configuration", "true or false", Value::as_bool).map(|_| None);
        }
        _ => return Ok(None),
    };
    reply.map(Some).map_err(|error| error.to_string())
}

struct Event<'a>(&'a Map<String, Value>);

impl Event<'_> {
    fn field<T>(&self, key: &str, expected: &str, read: impl Fn(&Value) -> Option<T>) -> Result<T, String> {
        let value = self.0.get(key).ok_or_else(|| format!("`{key}` is missing; it is {expected}"))?;
        read(value)
            .ok_or_else(|| format!("`{key}` is {}, but must be {expected}", quoted(&value.to_string())))
    }

    fn name(&self) -> Result<String, String> {
        self.field("name", "some text", |value| text_of(value).filter(|name| !name.trim().is_empty()))
    }

    fn tier(&self) -> Result<usize, String> {
        self.field("tier", "a whole number such as 1", |value| parse_tier(&text_of(value)?))
    }

    fn radius(&self) -> Result<Option<f64>, String> {
        self.0
            .contains_key("radius")
            .then(|| self.field("radius", "a number of metres", Value::as_f64))
            .transpose()
    }

    fn keeps_tier(&self, network: &Network) -> Result<bool, String> {
        let (name, tier) = (self.name()?, self.tier()?);
        Ok(network
            .members()
            .iter()
            .all(|member| member.name() != name || member.user().tier().number() == tier))
    }

    fn place(&self) -> Result<Place, String> {
        match (self.0.contains_key("position"), self.0.contains_key("entry")) {
            (true, true) => Err("give `position` or `entry`, not both".into()),
            (false, true) => self.field("entry", "a whole number from 0 up", |value| {
                whole(&text_of(value)?).map(Place::Entry)
            }),
            (_, false) => self.field("position", "[x, y, z] in metres", |value| {
                serde_json::from_value(value.clone()).ok().map(Place::Position)
            }),
        }
    }
}

fn text_of(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned).or_else(|| value.as_number().map(ToString::to_string))
}

/// The lines of a stream that are not blank, each as soon as it is whole. One that is too long is cut, and then
/// refused by [`apply_event`].
pub fn event_lines<'a>(
    mut stream: impl BufRead + 'a,
) -> io::Result<impl Iterator<Item = io::Result<String>> + 'a> {
    // UTF-16 comes from a saved file, never from a program that waits for its reply.
    let mut stream: Box<dyn BufRead> = if matches!(stream.fill_buf()?, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        let mut bytes = Vec::new();
        stream.take(MOST_BYTES).read_to_end(&mut bytes)?;
        Box::new(Cursor::new(text::decode(bytes).map_err(io::Error::other)?.0))
    } else {
        Box::new(stream)
    };
    let mut next_line = move || -> io::Result<_> {
        let mut bytes = Vec::new();
        if (&mut stream).take(2 * LONGEST_LINE as u64).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        if bytes.len() == 2 * LONGEST_LINE && !bytes.ends_with(b"\n") {
            stream.skip_until(b'\n')?;
        }
        Ok(Some(text::normalise(String::from_utf8_lossy(&bytes).into_owned())))
    };
    // Where a carriage return alone ends the lines, several come at once.
    let split = |read: io::Result<String>| match read {
        Ok(text) => {
            text.lines().filter(|line| !line.trim().is_empty()).map(|line| Ok(line.to_owned())).collect()
        }
        Err(error) => vec![Err(error)],
    };
    Ok(std::iter::from_fn(move || next_line().transpose()).flat_map(split))
}
