//! A `.mat` or `.npz` file: several arrays, each with a name.

use std::io::Cursor;

use zip::ZipArchive;

use super::mat_read;
use super::npy_read::Npy;
use super::variable::{Class, Content, Variable, tuple};
use crate::error::{Error, Origin, Result, printable, quoted};
use crate::input::zip_error;

/// A message lists no more of a file's arrays.
const LISTED: usize = 12;

pub(crate) enum Archive {
    Mat(Vec<u8>),
    Npz(ZipArchive<Cursor<Vec<u8>>>),
}

impl Archive {
    /// Every array, in the file's order, with the values of those whose names are `wanted`.
    pub fn variables(&mut self, origin: &Origin, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Variable>> {
        let zip = match self {
            Self::Mat(bytes) => return mat_read::variables(bytes, origin, wanted),
            Self::Npz(zip) => zip,
        };
        let mut found = Vec::new();
        for index in 0..zip.len() {
            let member = zip.by_index(index).map_err(|error| zip_error(origin, error))?;
            let name = String::from_utf8_lossy(member.name_raw()).into_owned();
            let Some(name) = name.strip_suffix(".npy").map(str::to_owned) else { continue };
            let array = Npy::open(member, origin.part(&name), None)?;
            let (shape, class) = (array.shape.clone(), array.class());
            let content = if wanted(&name) { array.content()? } else { None };
            found.push(Variable { name, shape, class, content });
        }
        Ok(found)
    }

    /// The arrays of text that `FILE:NAME` may mean, each with its strings.
    pub fn texts(&mut self, file: &Origin, name: Option<&str>) -> Result<Vec<(Origin, Vec<String>)>> {
        let mut chosen = named(self.variables(file, &|_| false)?, name, file)?;
        chosen.retain(|variable| variable.class == Class::Text);
        let read = self.variables(file, &|name| chosen.iter().any(|variable| variable.name == name))?;
        let strings = |variable: Variable| match variable.content? {
            Content::Text(strings) => Some((file.part(&variable.name), strings)),
            Content::Numbers(_) => None,
        };
        Ok(read.into_iter().filter_map(strings).collect())
    }
}

/// The names and shapes of arrays, for a message.
pub(crate) fn listed<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> String {
    let mut variables = variables.into_iter();
    let describe = |Variable { name, shape, class, .. }: &Variable| match class {
        Class::Numbers(_) => format!("{} {}", printable(name), tuple(shape)),
        Class::Text => format!("{} (text or cells)", printable(name)),
        Class::Other(what) => format!("{} ({what}, which is not read)", printable(name)),
    };
    let shown: Vec<_> = variables.by_ref().take(LISTED).map(describe).collect();
    match variables.count() {
        0 if shown.is_empty() => "nothing".to_owned(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Whether an array is `name`, or a field of the struct `name`.
fn is_within(variable: &Variable, name: &str) -> bool {
    variable.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The arrays that `FILE:NAME` may mean; all of them without a name.
pub(crate) fn named(all: Vec<Variable>, name: Option<&str>, origin: &Origin) -> Result<Vec<Variable>> {
    let Some(name) = name else { return Ok(all) };
    if !all.iter().any(|variable| is_within(variable, name)) {
        return Err(origin.error(format!(
            "there is no array {}; the file holds {}",
            quoted(name),
            listed(&all)
        )));
    }
    Ok(all.into_iter().filter(|variable| is_within(variable, name)).collect())
}

/// The refusal to choose among arrays.
pub(crate) fn several_fit(fitting: &[&Variable], origin: &Origin) -> Error {
    let (example, all) = (origin.part(&fitting[0].name), listed(fitting.iter().copied()));
    origin.error(format!("several arrays fit: {all}; name one, as in {example}"))
}
