//! Works out how a table is laid out: its separator, where its rows start, and which column is which.

use std::iter;

use super::column::{Column, Kind, needed};
use super::heading::{Heading, Unit};
use super::number::{parse, parse_tier};
use super::split::{Record, Records, SAMPLE, Separator, best_separator};
use crate::error::{Origin, Result};

#[derive(Debug)]
pub(super) struct Layout<'t> {
    /// Stands before the first row.
    pub rows: Records<'t>,
    /// For each column that was asked for, its place in a record and its unit.
    pub slots: Vec<Option<(usize, Unit)>>,
    pub width: usize,
    /// The names in the header, if there is one.
    pub names: Vec<String>,
    pub header_line: Option<usize>,
}

pub(super) fn is_value(cell: &str) -> bool {
    parse(cell).is_some() || parse_tier(cell).is_some()
}

pub(super) fn values(record: &Record<'_>) -> usize {
    record.cells.iter().filter(|cell| is_value(cell)).count()
}

struct Header<'t> {
    record: Record<'t>,
    headings: Vec<Heading>,
    rows: Records<'t>,
}

impl<'t> Header<'t> {
    /// The next record, if with some separator it names every needed column.
    fn at(start: &Records<'t>, columns: &[Column]) -> Option<Self> {
        let header = |separator| {
            let mut rows = start.with(separator);
            let record = rows.next()?;
            let headings = Heading::all(&record, separator);
            let header = Self { record, headings, rows };
            let is_whole = needed(columns).all(|column| !column.places(&header.headings).is_empty());
            (is_whole && header.named(columns) > 0).then_some(header)
        };
        // Under the wrong separator `,state` is one heading, and names its column too.
        let merit = |header: &Self| (header.named(columns), header.headings.len() > 1);
        Separator::ALL.into_iter().filter_map(header).rev().max_by_key(merit)
    }

    fn named(&self, columns: &[Column]) -> usize {
        columns.iter().filter(|column| !column.places(&self.headings).is_empty()).count()
    }
}

impl<'t> Layout<'t> {
    /// The layout that a header gives, if some line names every needed column.
    pub fn from_header(text: &'t str, origin: &Origin, columns: &[Column]) -> Result<Option<Self>> {
        let start = Records::new(text, Separator::ALL[0]);
        let starts =
            iter::successors(Some(start), |rows| Some(rows.clone()).and_then(|mut r| r.next().map(|_| r)));
        let first = starts.take(SAMPLE).find_map(|rows| Header::at(&rows, columns));
        // A title may speak of "x y z" too: the header is the last of such lines.
        let Some(Header { record: header, mut headings, rows }) =
            iter::successors(first, |above| Header::at(&above.rows, columns)).last()
        else {
            return Ok(None);
        };
        let above = Records::new(text, rows.separator).take_while(|record| record.line < header.line);
        if let Some(row) =
            above.filter(|r| r.comment().is_none()).find(|r| r.width() > 1 && values(r) == r.width())
        {
            let cause =
                format!("these values stand above the header in line {}; put the header first", header.line);
            return Err(origin.at_line(row.line).error(cause));
        }
        // `numpy.savetxt` writes the header as it is given, whatever separates the values.
        let places: Vec<_> = needed(columns)
            .filter(|column| column.kind != Kind::Text)
            .flat_map(|column| column.places(&headings))
            .collect();
        let fits = |row: &Record<'_>| {
            (row.cells.len() > 1 || headings.len() == 1)
                && places.iter().all(|&place| is_value(row.cell(place)))
        };
        // Text may have numbers between spaces, which are no columns.
        let has_text = needed(columns).any(|column| column.kind == Kind::Text);
        let is_settled =
            has_text && rows.clone().take(SAMPLE).any(|row| row.comment().is_none() && fits(&row));
        let mut rows = if is_settled { rows } else { best_separator(&rows, |row| fits(row).into()) };
        // Columns that were lined up with runs of tabs.
        let is_ragged = |row: Record<'_>| {
            places.iter().any(|&place| row.cell(place).is_empty()) && row.width() > headings.len()
        };
        if rows.separator == Separator::Mark('\t') && rows.clone().take(SAMPLE).any(is_ragged) {
            rows.separator = Separator::Spaces;
        }
        if rows.separator == Separator::Spaces {
            headings.retain(|heading| !heading.name.is_empty());
        }
        let slots = columns.iter().map(|column| column.slot(&headings)).collect::<Result<_, _>>();
        let slots = slots.map_err(|cause| origin.at_line(header.line).error(cause))?;
        let (width, names) = (headings.len(), headings.into_iter().map(|heading| heading.name).collect());
        let mut layout = Self { rows, slots, width, names, header_line: Some(header.line) };
        layout.take_row_of_units(origin, columns)?;
        Ok(Some(layout))
    }

    fn take_row_of_units(&mut self, origin: &Origin, columns: &[Column]) -> Result<()> {
        let mut after = self.rows.clone();
        let Some(record) = after.next() else { return Ok(()) };
        let has_unit = |column: &Column| matches!(column.kind, Kind::Length | Kind::Angle);
        let measured = || columns.iter().zip(&self.slots).filter(|(column, _)| has_unit(column));
        let cells =
            || measured().filter_map(|(column, slot)| slot.map(|(index, _)| (column, record.cell(index))));
        let is_rule = |cell: &str| !cell.is_empty() && cell.chars().all(|c| "-=[]()".contains(c));
        let is_units =
            cells().count() > 0 && cells().all(|(column, cell)| is_rule(cell) || column.unit(cell).is_some());
        if !is_units || values(&record) > 0 {
            return Ok(());
        }
        for (column, slot) in columns.iter().zip(&mut self.slots) {
            if let Some((index, unit)) = slot
                && let Some(below) = column.unit(record.cell(*index))
            {
                if *unit != Unit::BASE && *unit != below {
                    let cause = format!("the header gives {} another unit", column.name());
                    return Err(origin.at_line(record.line).error(cause));
                }
                *unit = below;
            }
        }
        self.rows = after;
        Ok(())
    }
}
