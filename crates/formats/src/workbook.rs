//! The sheets of an `.xlsx` workbook as text for the reader of tables, with a line for each row.

use std::io::{Cursor, Read};

use roxmltree::{Document, Node};
use zip::ZipArchive;
use zip::result::ZipError;

use crate::error::{Origin, Result, printable, quoted};
use crate::input::{Text, zip_error};

/// Of one sheet's XML, which takes several times as much to parse, and of its text.
const MOST_BYTES: usize = 128 << 20;
/// Excel's own limits.
const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;

struct Workbook<'a> {
    zip: ZipArchive<Cursor<Vec<u8>>>,
    origin: &'a Origin,
}

/// What cells refer to by number.
struct Shared {
    strings: Vec<String>,
    is_date_style: Vec<bool>,
}

/// The sheet with this name, or all that are visible and hold anything.
pub(crate) fn sheets(
    zip: ZipArchive<Cursor<Vec<u8>>>,
    origin: &Origin,
    name: Option<&str>,
) -> Result<Vec<Text>> {
    let mut book = Workbook { zip, origin };
    let all = book.listed_sheets()?;
    let chosen: Vec<_> = all
        .iter()
        .filter(|sheet| {
            name.map_or(sheet.is_visible, |name| name.to_lowercase() == sheet.name.to_lowercase())
        })
        .collect();
    if let (Some(name), []) = (name, &chosen[..]) {
        let names: Vec<_> = all.iter().map(|sheet| printable(&sheet.name)).collect();
        return Err(origin.error(format!("there is no sheet {}, only {}", quoted(name), names.join(", "))));
    }
    let shared = Shared {
        strings: book.part("xl/sharedStrings.xml", |root| Ok(children(root, "si").map(string).collect()))?,
        is_date_style: book.part("xl/styles.xml", |root| Ok(date_styles(root)))?,
    };
    let mut sheets = Vec::new();
    for sheet in chosen {
        let origin = origin.part(&sheet.name);
        let content =
            book.part(&sheet.path, |root| as_text(root, &shared).map_err(|cause| origin.error(cause)))?;
        sheets.extend((!content.trim().is_empty()).then_some(Text { content, origin, is_code_page: false }));
    }
    if sheets.is_empty() {
        return Err(origin.error("the workbook is empty"));
    }
    Ok(sheets)
}

struct Sheet {
    name: String,
    path: String,
    is_visible: bool,
}

impl Workbook<'_> {
    /// What `read` makes of one XML file in the workbook, or the default if there is none.
    fn part<T: Default>(&mut self, path: &str, read: impl FnOnce(Node<'_, '_>) -> Result<T>) -> Result<T> {
        let member = match self.zip.by_name(path) {
            Err(ZipError::FileNotFound) => return Ok(T::default()),
            member => member.map_err(|error| zip_error(self.origin, error))?,
        };
        let (mut xml, damaged) =
            (String::new(), |cause| self.origin.error(format!("the workbook is damaged: {cause}")));
        member
            .take(MOST_BYTES as u64)
            .read_to_string(&mut xml)
            .map_err(|error| damaged(error.to_string()))?;
        if xml.len() == MOST_BYTES {
            return Err(self.origin.error(too_large()));
        }
        read(Document::parse(&xml).map_err(|error| damaged(error.to_string()))?.root_element())
    }

    fn listed_sheets(&mut self) -> Result<Vec<Sheet>> {
        let targets: Vec<_> = self.part("xl/_rels/workbook.xml.rels", |root| {
            Ok(children(root, "Relationship")
                .map(|link| (attribute(link, "Id"), attribute(link, "Target")))
                .collect())
        })?;
        let sheet = |node: Node<'_, '_>| {
            let (_, target) = targets.iter().find(|(id, _)| *id == attribute(node, "id"))?;
            let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
            let is_visible = matches!(&*attribute(node, "state"), "" | "visible");
            Some(Sheet { name: attribute(node, "name"), path, is_visible })
        };
        self.part("xl/workbook.xml", |root| {
            Ok(children(root, "sheets").flat_map(|all| children(all, "sheet")).filter_map(sheet).collect())
        })
    }
}

fn too_large() -> String {
    format!("a sheet is larger than the limit of {} MiB; save it as CSV", MOST_BYTES >> 20)
}

fn children<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

/// In any namespace; empty if there is none.
fn attribute(node: Node<'_, '_>, name: &str) -> String {
    node.attributes().find(|own| own.name() == name).map_or("", |own| own.value()).to_owned()
}

/// A string is one text, or runs of text in several fonts.
fn string(item: Node<'_, '_>) -> String {
    let runs = children(item, "r").flat_map(|run| children(run, "t"));
    children(item, "t").chain(runs).filter_map(|text| text.text()).collect()
}

/// A date is stored as a number of days, which must not pass for what was typed.
fn date_styles(root: Node<'_, '_>) -> Vec<bool> {
    let shows_date = |format: &Node<'_, '_>| {
        // Every other piece stands in quotes or brackets, and is no code.
        let code = attribute(*format, "formatCode");
        let codes: String = code.split(['"', '[', ']']).step_by(2).collect();
        codes.contains("yy")
            || codes.contains(['d', 'h']) && codes.contains("m") && !codes.contains(['0', '#'])
    };
    let formats = children(root, "numFmts").flat_map(|all| children(all, "numFmt"));
    let own: Vec<_> = formats.filter(shows_date).map(|format| attribute(format, "numFmtId")).collect();
    let is_date = |id: String| matches!(id.parse(), Ok(14..=22 | 45..=47)) || own.contains(&id);
    let styles = children(root, "cellXfs").flat_map(|all| children(all, "xf"));
    styles.map(|style| is_date(attribute(style, "numFmtId"))).collect()
}

fn as_text(sheet: Node<'_, '_>, shared: &Shared) -> Result<String, String> {
    let (mut cells, mut line, mut size) = (Vec::new(), 0, 0);
    for row in children(sheet, "sheetData").flat_map(|data| children(data, "row")) {
        line = row.attribute("r").and_then(|number| number.parse().ok()).unwrap_or(line + 1);
        let mut column = 0;
        for cell in children(row, "c") {
            column = cell.attribute("r").map_or(column + 1, column_of);
            if !(1..=MOST_ROWS).contains(&line) || !(1..=MOST_COLUMNS).contains(&column) {
                return Err("the workbook is damaged: a cell lies outside its sheet".into());
            }
            let value = value(cell, shared).ok_or_else(|| format!("a cell in row {line} is damaged"))?;
            size += value.len();
            if size > MOST_BYTES {
                return Err(too_large());
            }
            cells.extend((!value.is_empty()).then_some((line, column, value)));
        }
    }
    cells.sort();
    let first_column = cells.iter().map(|&(_, column, _)| column).min().unwrap_or_default();
    let (mut text, mut at) = (String::new(), (1, first_column));
    for (line, column, value) in cells {
        if line > at.0 {
            text.push_str(&"\n".repeat(line - at.0));
            at = (line, first_column);
        }
        text.push_str(&";".repeat(column - at.1));
        text.push_str(&value);
        at.1 = column;
        if text.len() > MOST_BYTES {
            return Err(too_large());
        }
    }
    Ok(text)
}

/// The column of a cell such as `AB12`, from 1.
fn column_of(reference: &str) -> usize {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1)
}

/// A cell as it would stand between semicolons.
fn value(cell: Node<'_, '_>, shared: &Shared) -> Option<String> {
    let stored = children(cell, "v").next().and_then(|value| value.text()).unwrap_or_default();
    let style = cell.attribute("s").and_then(|style| shared.is_date_style.get(style.parse::<usize>().ok()?));
    let text = match cell.attribute("t") {
        Some("inlineStr") => children(cell, "is").map(string).collect(),
        _ if stored.is_empty()
            && children(cell, "f").next().is_some()
            && cell.attribute("t") != Some("str") =>
        {
            "a formula that was never computed".to_owned()
        }
        _ if stored.is_empty() => String::new(),
        Some("s") => shared.strings.get(stored.parse::<usize>().ok()?)?.clone(),
        None | Some("n") if style == Some(&true) => format!("the date {stored}"),
        _ => stored.to_owned(),
    };
    let text = text.replace(['\n', '\r'], " ");
    let needs_quotes =
        text.contains([';', ',', '"', '\t', ' ']) && !text.starts_with(['#', '%']) || text.contains(';');
    Some(if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text })
}
