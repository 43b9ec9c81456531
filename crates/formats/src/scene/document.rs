//! TOML that remembers its lines, so that any fault can be traced to one.

use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use crate::error::{Error, Origin, Result, quoted};

#[derive(Debug)]
pub(super) struct Document<'t> {
    text: &'t str,
    origin: &'t Origin,
    root: Spanned<DeTable<'t>>,
}

impl<'t> Document<'t> {
    pub fn parse(text: &'t str, origin: &'t Origin) -> Result<Self> {
        let root = DeTable::parse(text).map_err(|error| {
            let start = error.span().map_or(0, |span| span.start);
            let line = line_of(text, start);
            let content = text.lines().nth(line - 1).unwrap_or_default();
            origin.at_line(line).error(format!(
                "{} in {}{}",
                error.message().trim_end_matches(", expected nothing"),
                quoted(content),
                syntax_advice(content)
            ))
        })?;
        Ok(Self { text, origin, root })
    }

    /// Reads the top-level keys that `keep` accepts as a `T`. `others` are known at the top level too.
    pub fn read<T: DeserializeOwned + Serialize>(
        &self,
        keep: impl Fn(&str) -> bool,
        others: &[&str],
    ) -> Result<T> {
        let kept = self.root.get_ref().iter().filter(|(key, _)| keep(key.get_ref()));
        let table = kept.map(|(key, value)| (key.clone(), value.clone())).collect();
        let read = T::deserialize(Deserializer::from(Spanned::new(self.root.span(), table)))
            .map_err(|e| self.explain(&e, others))?;
        let taken = toml::Value::try_from(&read).map_err(|error| self.origin.error(error))?;
        if let Some((key, found, needed)) = surplus_in(self.root.get_ref(), &taken) {
            let key = key.trim_start_matches('.');
            let advice = "write numbers with a decimal point";
            return Err(self
                .origin_of(key)
                .error(format!("`{key}` has {found} values, but takes {needed}; {advice}")));
        }
        Ok(read)
    }

    fn explain(&self, error: &toml::de::Error, others: &[&str]) -> Error {
        let span = error.span().filter(|span| *span != self.root.span());
        let keys = self.keys();
        let holds = |(_, spans): &&(String, [Range<usize>; 2])| {
            span.as_ref().is_some_and(|span| spans.contains(span))
        };
        let key = keys.iter().rfind(holds).map_or("", |(key, _)| key);
        let origin =
            span.map_or(self.origin.clone(), |span| self.origin.at_line(line_of(self.text, span.start)));
        let message = error.message();
        // serde puts the word that it met, and then those that it knows, between backticks.
        let mut words = message.split('`').skip(1).step_by(2);
        origin.error(match (message.split(" `").next(), words.next()) {
            (Some("unknown field"), Some(word)) => {
                let others = if key.contains('.') { &[] } else { others };
                let known: Vec<_> = words.chain(others.iter().copied()).collect();
                format!(
                    "unknown key {}; {}",
                    quoted(if key.is_empty() { word } else { key }),
                    suggestion(word, &known)
                )
            }
            (Some("unknown variant"), Some(word)) => {
                format!(
                    "`{key}`: {} is unknown; {}",
                    quoted(word),
                    suggestion(word, &words.collect::<Vec<_>>())
                )
            }
            (Some("missing field"), Some(word)) if key.is_empty() => format!("the key `{word}` is missing"),
            (Some("missing field"), Some(word)) => format!("the key `{key}.{word}` is missing"),
            _ if key == "panel" => "each panel starts with [[panel]], in double brackets".to_owned(),
            _ if key.is_empty() => in_plain_words(message),
            _ => format!("`{key}`: {}", in_plain_words(message)),
        })
    }

    /// Where a key such as `panel[2].rows` stands, or failing that the nearest table that would hold it.
    pub fn origin_of(&self, key: &str) -> Origin {
        let holds = |known: &str| {
            key.strip_prefix(known).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let nearest =
            self.keys().into_iter().filter(|(known, _)| holds(known)).max_by_key(|(known, _)| known.len());
        nearest
            .map_or(self.origin.clone(), |(_, [name, _])| self.origin.at_line(line_of(self.text, name.start)))
    }

    /// Every key with the spans of its name and its value, tables before what they hold.
    fn keys(&self) -> Vec<(String, [Range<usize>; 2])> {
        let mut keys = Vec::new();
        for (name, value) in self.root.get_ref() {
            collect(name.get_ref().to_string(), name.span(), value, &mut keys);
        }
        keys
    }
}

fn collect(
    key: String,
    name: Range<usize>,
    value: &Spanned<DeValue<'_>>,
    keys: &mut Vec<(String, [Range<usize>; 2])>,
) {
    keys.push((key.clone(), [name, value.span()]));
    match value.get_ref() {
        DeValue::Table(table) => {
            for (name, value) in table {
                collect(format!("{key}.{}", name.get_ref()), name.span(), value, keys);
            }
        }
        DeValue::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                collect(format!("{key}[{index}]"), item.span(), item, keys);
            }
        }
        _ => {}
    }
}

/// The key, length and right length of a list that was cut to fit. The TOML reader does that in silence, which would
/// make a position of `[0,5, 0,5, 1,2]`.
fn surplus_in(written: &DeTable<'_>, taken: &toml::Value) -> Option<(String, usize, usize)> {
    written.iter().find_map(|(name, value)| {
        let (key, found, needed) = surplus(value.get_ref(), taken.get(name.get_ref().as_ref())?)?;
        Some((format!(".{}{key}", name.get_ref()), found, needed))
    })
}

fn surplus(written: &DeValue<'_>, taken: &toml::Value) -> Option<(String, usize, usize)> {
    if let Some(table) = written.as_table() {
        return surplus_in(table, taken);
    }
    let (written, taken) = (written.as_array()?, taken.as_array()?);
    if written.len() > taken.len() {
        return Some((String::new(), written.len(), taken.len()));
    }
    written.iter().zip(taken).enumerate().find_map(|(index, (written, taken))| {
        surplus(written.get_ref(), taken)
            .map(|(key, found, needed)| (format!("[{index}]{key}"), found, needed))
    })
}

fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

fn suggestion(word: &str, known: &[&str]) -> String {
    let word = word.to_lowercase();
    let likeness = |known: &str| {
        let is_part = word.len() > 2 && (known.contains(&word) || known.len() > 2 && word.contains(known));
        strsim::normalized_damerau_levenshtein(&word, known) + if is_part { 0.5 } else { 0.0 }
    };
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.5 => format!("did you mean `{nearest}`?"),
        Some(nearest) => format!("the nearest is `{nearest}`, of {}", known.join(", ")),
        None => "remove it".to_owned(),
    }
}

fn syntax_advice(line: &str) -> &'static str {
    let value = line.split('#').next().and_then(|code| code.split_once('=')).map(|(_, value)| value.trim());
    match value {
        _ if line.contains(['“', '”', '‘', '’']) => "; use straight quotes",
        Some(value) if value.starts_with(|c: char| c.is_ascii_digit()) && value.contains([',', ' ']) => {
            "; write a number with a decimal point and no unit, and a list in [brackets]"
        }
        Some(value) if value.starts_with('[') && value.contains(",0") => {
            "; write numbers with a decimal point"
        }
        Some(_) => "",
        None => "; a scene is a TOML file like the one that `scrooge init` prints",
    }
}

/// serde names Rust's types.
fn in_plain_words(message: &str) -> String {
    let types = [
        ("a sequence", "a list in [brackets]"),
        ("f64", "a number"),
        ("f32", "a number"),
        ("usize", "a whole number from 0 up"),
        ("u64", "a whole number from 0 up"),
        ("u32", "a whole number from 0 up"),
        ("u8", "a small whole number from 0 up"),
    ];
    match message.rsplit_once("expected ") {
        Some((start, expected)) => {
            let plain = types.iter().find(|(name, _)| *name == expected).map(|(_, plain)| *plain);
            let plain = plain.unwrap_or(if expected.starts_with("struct ") { "a table" } else { expected });
            format!("{}expected {plain}", start.replace("invalid type: map", "invalid type: table"))
        }
        None => message.to_owned(),
    }
}
