//! Works out how a table is laid out: its separator, where its rows start, and which column is which.

use std::iter;

use super::heading::{Heading, Unit};
use super::number::{parse, parse_tier};
use super::split::{Record, Records, Separator};
use super::{Column, Kind};
use crate::error::{Origin, Result, quoted};

/// How many records are searched for a header, and tried with each separator.
pub(super) const SAMPLE: usize = 100;

#[derive(Debug)]
pub(super) struct Layout<'t> {
    /// Stands before the first row.
    pub rows: Records<'t>,
    /// For each column that was asked for, its place in a record and its unit.
    pub slots: Vec<Option<(usize, Unit)>>,
    pub width: usize,
}

fn is_value(cell: &str) -> bool {
    parse(cell).is_some() || parse_tier(cell).is_some()
}

pub(super) fn values(record: &Record<'_>) -> usize {
    record.cells.iter().filter(|cell| is_value(cell)).count()
}

pub(super) fn needed(columns: &[Column]) -> impl Iterator<Item = &Column> {
    columns.iter().filter(|column| column.kind != Kind::Label)
}

/// The separator under which most of the first records fit; of equals, the first.
pub(crate) fn best_separator<'t>(start: &Records<'t>, fit: impl Fn(&Record<'_>) -> usize) -> Records<'t> {
    let candidates =
        [start.separator].into_iter().chain(Separator::ALL).map(|separator| start.with(separator));
    let score = |rows: &Records<'_>| rows.clone().take(SAMPLE).map(|record| fit(&record)).sum::<usize>();
    candidates.rev().max_by_key(score).unwrap_or_else(|| start.clone())
}

/// Whether a record is the header that pandas gives to columns without names: `0,1,2`.
pub(crate) fn counts_columns(cells: &[impl AsRef<str>]) -> bool {
    cells.len() > 1 && cells.iter().enumerate().all(|(index, cell)| cell.as_ref() == index.to_string())
}

struct Header<'t> {
    record: Record<'t>,
    headings: Vec<Heading>,
    rows: Records<'t>,
}

impl<'t> Header<'t> {
    /// The next record, if with some separator it names every needed column.
    fn at(start: &Records<'t>, columns: &[Column]) -> Option<Self> {
        Separator::ALL.into_iter().find_map(|separator| {
            let mut rows = start.with(separator);
            let record = rows.next()?;
            let headings = Heading::all(&record, separator);
            needed(columns).all(|column| !column.places(&headings).is_empty()).then_some(Self {
                record,
                headings,
                rows,
            })
        })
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
        let places: Vec<_> = needed(columns).flat_map(|column| column.places(&headings)).collect();
        let mut rows =
            best_separator(&rows, |row| usize::from(places.iter().all(|&place| is_value(row.cell(place)))));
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
        let mut layout = Self { rows, slots, width: headings.len() };
        layout.take_row_of_units(origin, columns)?;
        Ok(Some(layout))
    }

    fn take_row_of_units(&mut self, origin: &Origin, columns: &[Column]) -> Result<()> {
        let mut after = self.rows.clone();
        let Some(record) = after.next() else { return Ok(()) };
        let lengths = || columns.iter().zip(&self.slots).filter(|(column, _)| column.kind == Kind::Length);
        let cells = || lengths().filter_map(|(_, slot)| slot.map(|(index, _)| record.cell(index)));
        let is_rule = |cell: &str| !cell.is_empty() && cell.chars().all(|c| "-=[]()".contains(c));
        let is_units =
            cells().count() > 0 && cells().all(|cell| is_rule(cell) || Unit::parse(cell).is_some());
        if !is_units || values(&record) > 0 {
            return Ok(());
        }
        for (column, slot) in columns.iter().zip(&mut self.slots).filter(|(c, _)| c.kind == Kind::Length) {
            if let Some((index, unit)) = slot
                && let Some(below) = Unit::parse(record.cell(*index))
            {
                if *unit != Unit::METRE && *unit != below {
                    let cause = format!("the header gives {} another unit", column.names[0]);
                    return Err(origin.at_line(record.line).error(cause));
                }
                *unit = below;
            }
        }
        self.rows = after;
        Ok(())
    }
}

impl Column {
    /// The places of the headings that have the best of this column's names.
    pub(super) fn places(&self, headings: &[Heading]) -> Vec<usize> {
        let called =
            |name| (0..headings.len()).filter(|&index| headings[index].name == name).collect::<Vec<_>>();
        self.names.iter().map(|&name| called(name)).find(|places| !places.is_empty()).unwrap_or_default()
    }

    fn slot(&self, headings: &[Heading]) -> Result<Option<(usize, Unit)>, String> {
        let name = self.names[0];
        let index = match self.places(headings)[..] {
            [] => return Ok(None),
            [index] => index,
            [first, second, ..] => {
                return Err(format!("columns {} and {} are both {name}; rename one", first + 1, second + 1));
            }
        };
        let unit = match &headings[index].unit {
            Some(unit) if self.kind == Kind::Length => Unit::parse(unit).ok_or_else(|| {
                format!("the unit {} of {name} is not one of {}", quoted(unit), Unit::KNOWN)
            })?,
            _ => Unit::METRE,
        };
        Ok(Some((index, unit)))
    }
}
