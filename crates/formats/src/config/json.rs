//! A book of patterns in JSON, of any layout: its strings and lists that fit the scene, in the file's order.

use std::fmt;

use ndarray::ArrayViewD;
use num_complex::Complex64;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::arrays::{self, Panels, element_count};
use super::digits::Word;
use super::numbers::{Form, Numbers};
use super::options::ConfigAs;
use crate::arrays::encoding::Scalar;
use crate::error::{Error, Origin, Result, printable};

/// JSON with its keys in the file's order, by which patterns are numbered.
enum Json {
    Null,
    Number(f64),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

/// The patterns in one JSON value, or in one on each line. The outer error says that the text is no JSON.
pub(super) fn patterns(
    text: &str,
    origin: &Origin,
    panels: Panels<'_>,
) -> serde_json::Result<Result<Vec<Numbers>>> {
    let mut search = Search { origin, panels, words: Vec::new(), lists: Vec::new() };
    for value in serde_json::Deserializer::from_str(text).into_iter() {
        search.visit(&value?, "");
    }
    let has_words = search.words.iter().any(|(_, found)| found.is_ok());
    let has_lists = search.lists.iter().any(|(_, found)| found.is_ok());
    Ok(gather(
        if has_words || !has_lists && !search.words.is_empty() { search.words } else { search.lists },
        origin,
    ))
}

/// Where something stood, without the indices of lists, and the patterns that it holds.
type Find = (String, Result<Vec<Numbers>>);

/// What stands where others have a pattern must be one too, or later ones would change their numbers.
fn gather(finds: Vec<Find>, origin: &Origin) -> Result<Vec<Numbers>> {
    let mut keys: Vec<_> =
        finds.iter().filter(|(_, found)| found.is_ok()).map(|(key, _)| key.clone()).collect();
    keys.sort_unstable();
    let mut patterns = Vec::new();
    for (_, found) in finds.into_iter().filter(|(key, _)| keys.is_empty() || keys.binary_search(key).is_ok())
    {
        patterns.extend(found.map_err(|error| match error {
            Error::Invalid { origin, problem } => {
                origin.error(format!("pattern {}: {problem}", patterns.len()))
            }
            error => error,
        })?);
    }
    if patterns.is_empty() {
        return Err(
            origin.error("this JSON holds no pattern: no string of hex or digits, and no list of numbers")
        );
    }
    Ok(patterns)
}

struct Search<'a> {
    origin: &'a Origin,
    panels: Panels<'a>,
    words: Vec<Find>,
    lists: Vec<Find>,
}

impl Search<'_> {
    fn visit(&mut self, value: &Json, key: &str) {
        let elements = element_count(self.panels);
        match value {
            Json::Text(text) => match Word::new(text.trim(), Some(elements)) {
                Some(word) => {
                    // In a book by names, every pattern has another key.
                    let is_near = 2 * word.len() > elements.div_ceil(4) && text.contains(['x', 'X']);
                    let key = if is_near && !key.contains("[]") { "" } else { key };
                    self.words.push((
                        key.to_owned(),
                        word.numbers(elements, self.origin.clone()).map(|one| vec![one]),
                    ));
                }
                None if key.contains("[]") => {
                    let problem = format!("{} is no pattern", crate::error::quoted(text));
                    self.words.push((key.to_owned(), Err(self.origin.error(problem))));
                }
                None => {}
            },
            Json::List(items) => {
                let (mut shape, mut values) = (Vec::new(), Vec::new());
                if flatten(value, 0, &mut shape, &mut values) && !values.is_empty() {
                    return self.lists.push((key.to_owned(), self.of_list(&shape, &values, key)));
                }
                items.iter().for_each(|item| self.visit(item, &format!("{key}[]")));
            }
            Json::Object(fields) => {
                fields.iter().for_each(|(name, field)| self.visit(field, &format!("{key}.{name}")))
            }
            Json::Null | Json::Number(_) => {
                let missing = || Err(self.origin.error(format!("`{}` is no pattern", printable(key))));
                if key.contains("[]") && !key.ends_with("[]") {
                    self.words.push((key.to_owned(), missing()));
                    self.lists.push((key.to_owned(), missing()));
                }
            }
        }
    }

    fn of_list(&self, shape: &[usize], values: &[Complex64], key: &str) -> Result<Vec<Numbers>> {
        let array = ArrayViewD::from_shape(shape, values).map_err(|error| self.origin.error(error))?;
        let form =
            ConfigAs::named_in(key.rsplit('.').next().unwrap_or_default()).map_or(Form::Grid, Form::Named);
        let patterns = arrays::patterns(array, Scalar::Real, false, self.origin, self.panels)?;
        let as_text = |one: Numbers| {
            Numbers::of_reals(one.values.iter().map(|value| value.re), form, one.origin.clone())
        };
        Ok(patterns.into_iter().map(as_text).collect())
    }
}

/// Whether lists in lists make an array of numbers, whose shape and values are then filled in.
fn flatten(value: &Json, axis: usize, shape: &mut Vec<usize>, values: &mut Vec<Complex64>) -> bool {
    match value {
        Json::Number(number) => {
            values.push(number.into());
            axis == shape.len()
        }
        Json::List(items) => {
            if axis == shape.len() && values.is_empty() {
                shape.push(items.len());
            }
            shape.get(axis) == Some(&items.len())
                && items.iter().all(|item| flatten(item, axis + 1, shape, values))
        }
        Json::Null | Json::Text(_) | Json::Object(_) => false,
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(JsonVisitor)
    }
}

struct JsonVisitor;

impl<'de> Visitor<'de> for JsonVisitor {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<Json, E> {
        Ok(Json::Number(flag.into()))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Json, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Json, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Json, E> {
        Ok(Json::Number(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Json, E> {
        Ok(Json::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Json, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Json, A::Error> {
        std::iter::from_fn(|| fields.next_entry().transpose()).collect::<Result<_, _>>().map(Json::Object)
    }
}
