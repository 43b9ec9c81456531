//! The one reader of tables, for files as people really save them.

mod heading;
mod headless;
mod layout;
mod number;
mod split;

use heading::Unit;
use layout::Layout;
pub(crate) use layout::{best_separator, counts_columns};
use number::DecimalMarks;
pub use number::parse_tier;
pub(crate) use number::{parse as parse_number, whole};
pub(crate) use split::{Record, Records, Separator};

use crate::csv;
use crate::error::{Error, Origin, Result, quoted};

/// Room for the longest table within the limits, with every number at full precision.
pub(crate) const MOST_BYTES: u64 = 2 << 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A number that may come in another unit than metres.
    Length,
    Number,
    /// Text, which a table need not have.
    Label,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Column {
    /// The documented heading, then others that are understood.
    pub names: &'static [&'static str],
    pub kind: Kind,
}

pub(crate) const X: Column = Column { names: &["x"], kind: Kind::Length };
pub(crate) const Y: Column = Column { names: &["y"], kind: Kind::Length };
pub(crate) const Z: Column = Column { names: &["z"], kind: Kind::Length };

/// A table that is read row by row. Cells are asked for by their index in the columns that opened it.
#[derive(Debug)]
pub(crate) struct Table<'t> {
    origin: &'t Origin,
    columns: &'static [Column],
    layout: Layout<'t>,
    row: Record<'t>,
    marks: DecimalMarks,
}

impl<'t> Table<'t> {
    /// A table with a header that names the columns, or with just those columns in their order.
    pub fn open(text: &'t str, origin: &'t Origin, columns: &'static [Column]) -> Result<Self> {
        if text.trim().is_empty() {
            return Err(origin.error("the file is empty"));
        }
        match Self::with_header(text, origin, columns)? {
            Some(table) => Ok(table),
            None => Ok(Self::new(origin, columns, Layout::from_order(text, origin, columns)?)),
        }
    }

    /// The table, if it has a header that names the columns.
    pub fn with_header(
        text: &'t str,
        origin: &'t Origin,
        columns: &'static [Column],
    ) -> Result<Option<Self>> {
        Ok(Layout::from_header(text, origin, columns)?.map(|layout| Self::new(origin, columns, layout)))
    }

    fn new(origin: &'t Origin, columns: &'static [Column], layout: Layout<'t>) -> Self {
        Self { origin, columns, layout, row: Record::default(), marks: DecimalMarks::default() }
    }

    /// Refuses a table of more than `most` rows, before any is stored.
    pub fn limit(&self, text: &str, most: usize, what: &str) -> Result<()> {
        let may_exceed = text.bytes().filter(|&byte| byte == b'\n').count() >= most;
        if may_exceed {
            let (mut rows, mut row, mut count) = (self.layout.rows.clone(), Record::default(), 0);
            while count <= most && rows.read(&mut row) {
                count += usize::from(row.comment().is_none());
            }
            if count > most {
                return Err(self.origin.error(format!("the table has more than the limit of {most} {what}")));
            }
        }
        Ok(())
    }

    /// Moves to the next row. At the end, refuses a table whose decimal mark stayed in doubt.
    pub fn advance(&mut self) -> Result<bool> {
        while self.layout.rows.read(&mut self.row) {
            if !self.is_comment() {
                return self.check_width().map(|()| true);
            }
        }
        self.marks.ambiguity().map_or(Ok(false), |(line, cause)| Err(self.origin.at_line(line).error(cause)))
    }

    /// A whole row that starts with a name such as `#1` is no comment.
    fn is_comment(&self) -> bool {
        let starts_with_label =
            self.columns[0].kind == Kind::Label && matches!(self.layout.slots[0], Some((0, _)));
        self.row.comment().is_some_and(|text| {
            !starts_with_label
                || text.starts_with(char::is_whitespace)
                || self.row.cells.len() < self.layout.width
        })
    }

    /// A number too many, or any cell too many or few between spaces, means that the columns have shifted.
    fn check_width(&self) -> Result<()> {
        let (found, width) = (self.row.width(), self.layout.width);
        let surplus = self.row.cells.iter().skip(width).take_while(|cell| !cell.starts_with('#'));
        let advice = match self.layout.rows.separator {
            Separator::Spaces if found < width || surplus.clone().count() > 0 => {
                "put quotes around text with spaces"
            }
            _ if !surplus.clone().any(|cell| parse_tier(cell).is_some() || parse_number(cell).is_some()) => {
                return Ok(());
            }
            Separator::Mark(',') => "with decimal commas, separate the columns by semicolons",
            _ => "give every column a heading",
        };
        Err(self.error(format!("this row has {found} values, and the table {width} columns; {advice}")))
    }

    pub fn line(&self) -> usize {
        self.row.line
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.origin.at_line(self.row.line).error(cause)
    }

    /// A cell as written; empty if the table has no such column.
    pub fn cell(&self, column: usize) -> &str {
        self.layout.slots[column].map_or("", |(index, _)| self.row.cell(index))
    }

    /// A cell of text, without the guard that [`csv::CsvWriter`] puts before a formula.
    pub fn label(&self, column: usize) -> &str {
        csv::unguarded(self.cell(column))
    }

    /// A cell that `parse` understands; `expected` tells the user what it should have been.
    pub fn parsed<T>(&self, column: usize, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let (name, cell) = (self.columns[column].names[0], self.cell(column));
        parse(cell).ok_or_else(|| match cell {
            "" => self.error(format!("{name} is missing")),
            _ => self.error(format!("{name} is {}, which is not {expected}", quoted(cell))),
        })
    }

    pub fn index(&self, column: usize) -> Result<usize> {
        self.parsed(column, "a whole number from 0 up", whole)
    }

    /// A finite number; a length is in metres.
    pub fn number(&mut self, column: usize) -> Result<f64> {
        let (index, unit) = self.layout.slots[column].unwrap_or((usize::MAX, Unit::METRE));
        let finite = |cell: &str| parse_number(cell).map(|n| unit.in_metres(n)).filter(|n| n.is_finite());
        let value = self.parsed(column, "a finite number", finite)?;
        self.marks.note(self.row.cell(index), self.row.line, unit == Unit::MILLIMETRE);
        Ok(value)
    }

    /// The three lengths from column `x` on.
    pub fn position(&mut self, x: usize) -> Result<[f64; 3]> {
        Ok([self.number(x)?, self.number(x + 1)?, self.number(x + 2)?])
    }
}
