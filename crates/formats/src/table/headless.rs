//! Tables without a header, whose columns must be in the documented order.

use super::column::{Column, Kind, needed};
use super::heading::{Heading, Unit};
use super::layout::{Layout, values};
use super::number::{parse, whole};
use super::split::{Record, Records, SAMPLE, Separator, best_separator, counts_columns};
use crate::error::{Origin, Result, quoted};

/// A faulty first row must not pass for a title, nor "Room 2, floor 3" for a row.
fn starts_values(record: &Record<'_>, mut after: Records<'_>) -> bool {
    let is_like_next = after.separator != Separator::Spaces
        && after.next().is_some_and(|next| next.width() == record.width());
    record.comment().is_none()
        && (parse(record.cell(0)).is_some()
            || 2 * values(record) > record.width()
            || values(record) > if is_like_next { 0 } else { 2 })
}

fn listed<'c>(columns: impl IntoIterator<Item = &'c Column>) -> String {
    columns.into_iter().map(|column| column.name()).collect::<Vec<_>>().join(",")
}

impl<'t> Layout<'t> {
    pub fn from_order(text: &'t str, origin: &Origin, columns: &[Column]) -> Result<Self> {
        let least = needed(columns).count();
        let advice = format!("give it the header {}", listed(columns));
        let start = Records::new(text, Separator::ALL[0]);
        let mut rows = best_separator(&start, |record| values(record).min(least));
        let (mut title, mut skipped) = (None::<Record<'_>>, 0);
        let first = loop {
            let mut after = rows.clone();
            let Some(record) = after.next() else {
                return Err(origin
                    .error(format!("no table with the columns {} is in the file", listed(needed(columns)))));
            };
            if record.cell(0).is_empty() && counts_columns(&record.cells[1..]) {
                skipped = 1; // The index that pandas writes.
            } else if starts_values(&record, after.clone()) {
                break record;
            } else {
                title = Some(record);
            }
            rows = after;
        };
        if let Some(title) = title {
            refuse_other_header(&title, &first, rows.separator, columns)
                .map_err(|c| origin.at_line(title.line).error(c))?;
        }
        let refuse = |cause: &str| Err(origin.at_line(first.line).error(format!("{cause}; {advice}")));
        let second = rows.clone().nth(1);
        let is_float =
            |record: Record<'_>| record.cells.iter().filter(|c| c.contains('.')).count() >= least.min(3);
        if counts_columns(&first.cells) && second.is_some_and(is_float) {
            return refuse("this line may be values, or the column numbers that pandas writes");
        }
        let width = first.width();
        let found = width.saturating_sub(skipped);
        let has_all = found == columns.len();
        if !has_all && found != least {
            return refuse(&format!(
                "the table has no header and {found} columns, where {} are needed",
                listed(needed(columns))
            ));
        }
        let is_measure =
            |row: Record<'_>| parse(row.cell(skipped)).is_some() && whole(row.cell(skipped)).is_none();
        let starts_with_names =
            columns.first().is_some_and(|first| first.kind == Kind::Text && first.is_optional);
        if starts_with_names && has_all && rows.clone().take(SAMPLE).any(is_measure) {
            return refuse("the table has no header, and its first column does not look like names");
        }
        let mut places = skipped..;
        let slot = |column: &Column| {
            (has_all || !column.is_optional).then(|| places.next().map(|place| (place, Unit::BASE)))?
        };
        Ok(Self {
            rows,
            slots: columns.iter().map(slot).collect(),
            width,
            names: Vec::new(),
            header_line: None,
        })
    }
}

/// The line above the values is a title, unless it names columns: those must not be taken by their order.
fn refuse_other_header(
    title: &Record<'_>,
    first: &Record<'_>,
    separator: Separator,
    columns: &[Column],
) -> Result<(), String> {
    let headings = Heading::all(title, separator);
    let named = || headings.iter().filter(|heading| !heading.name.is_empty());
    let is_generic = |heading: &Heading| {
        let stem = heading.name.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.len() < heading.name.len() && ["var", "v", "column"].contains(&stem)
    };
    let missing: Vec<_> = needed(columns).filter(|column| column.places(&headings).is_empty()).collect();
    let names_some = missing.len() < needed(columns).count() && named().count() > 1;
    let has_number = title.cells.iter().any(|cell| parse(cell).is_some());
    let fits = title.comment().is_none() && !has_number && named().count() == first.width();
    if title
        .text
        .split(|c: char| !c.is_alphanumeric())
        .any(|word| word != "in" && Unit::parse(word).is_some_and(|unit| unit != Unit::BASE))
        && !names_some
    {
        return Err(format!("{} speaks of a unit; give it in a header, as in x [mm]", quoted(title.text)));
    }
    if names_some || (fits && !named().all(is_generic)) {
        return Err(format!("the header {} has no column {}", quoted(title.text), listed(missing)));
    }
    Ok(())
}
