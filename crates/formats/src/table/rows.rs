//! A table's rows, one at a time.

use std::fmt::Display;

use super::column::{Column, Kind};
use super::heading::Unit;
use super::layout::{Layout, is_value};
use super::number::{DecimalMarks, parse, parse_tier, whole};
use super::split::{MOST_CELLS, Record, Records, Separator};
use crate::csv;
use crate::error::{Error, Origin, Result, quoted};
use crate::input::Text;

/// Room for a pattern of the largest surface in hex. A longer line is refused before it is searched.
const LONGEST_LINE: usize = 8 << 20;
const MOST_WARNINGS: usize = 100;

/// The rows of a [`TableFile`](super::TableFile). [`advance`](Self::advance) moves to the next, whose cells are then
/// asked for by their index in the columns that opened the table. Any other index panics.
#[derive(Debug)]
pub struct Table<'t> {
    text: &'t Text,
    columns: &'t [Column],
    layout: Layout<'t>,
    row: Record<'t>,
    marks: DecimalMarks,
    warnings: Vec<String>,
    doubts_code_page: bool,
}

impl<'t> Table<'t> {
    /// A table with a header that names the columns, or with just those columns in their order.
    pub(crate) fn open(text: &'t Text, columns: &'t [Column]) -> Result<Self> {
        if text.content.trim().is_empty() {
            return Err(text.origin.error("the file is empty"));
        }
        match Self::with_header(text, columns)? {
            Some(table) => Ok(table),
            None => Ok(Self::new(text, columns, Layout::from_order(&text.content, &text.origin, columns)?)),
        }
    }

    /// The table, if it has a header that names the columns.
    pub(crate) fn with_header(text: &'t Text, columns: &'t [Column]) -> Result<Option<Self>> {
        if let Some(index) = text.content.split('\n').position(|line| line.len() > LONGEST_LINE) {
            let problem = format!("the line is longer than the limit of {} MiB", LONGEST_LINE >> 20);
            return Err(text.origin.at_line(index + 1).error(problem));
        }
        let layout = Layout::from_header(&text.content, &text.origin, columns)?;
        Ok(layout.map(|layout| Self::new(text, columns, layout)))
    }

    fn new(text: &'t Text, columns: &'t [Column], layout: Layout<'t>) -> Self {
        let (row, marks, warnings) = Default::default();
        let mut table =
            Self { text, columns, layout, row, marks, warnings, doubts_code_page: text.is_code_page };
        let first_line = table.layout.rows.line();
        let mut above = Records::new(&text.content, table.layout.rows.separator);
        while above.read(&mut table.row) && table.row.line < first_line {
            if table.looks_like_row() {
                table.warn("this looks like a row, but is skipped as a title or a comment");
            }
        }
        table.row = Record::default();
        table
    }

    /// Refuses a table of more than `most` rows, before any is stored. The message calls them `what`.
    ///
    /// # Errors
    /// If there are more.
    pub fn limit(&self, most: usize, what: &str) -> Result<()> {
        let may_exceed = self.text.content.bytes().filter(|&byte| byte == b'\n').count() >= most;
        if may_exceed {
            let (mut rows, mut row, mut count) = (self.layout.rows.clone(), Record::default(), 0);
            while count <= most && rows.read(&mut row) {
                count += usize::from(row.comment().is_none());
            }
            if count > most {
                return Err(self
                    .text
                    .origin
                    .error(format!("the table has more than the limit of {most} {what}")));
            }
        }
        Ok(())
    }

    /// Moves to the next row, and says whether there is one.
    ///
    /// # Errors
    /// If the row's columns have shifted; and at the end, if a mark such as that of `1,250` stayed in doubt.
    pub fn advance(&mut self) -> Result<bool> {
        while self.layout.rows.read(&mut self.row) {
            if !self.is_comment() {
                self.warn_of_text();
                return self.check_width().map(|()| true);
            }
            if self.looks_like_row() {
                self.warn("this looks like a row, but is skipped as a comment; if it is one, put its first cell in quotes");
            }
        }
        let doubt = self.marks.ambiguity();
        doubt.map_or(Ok(false), |(line, cause)| Err(self.text.origin.at_line(line).error(cause)))
    }

    fn slots_of(&self, is_text: bool) -> impl Iterator<Item = (&Column, usize)> {
        let slots = self.columns.iter().zip(&self.layout.slots);
        let of_kind = slots.filter(move |(column, _)| (column.kind == Kind::Text) == is_text);
        of_kind.filter_map(|(column, slot)| Some((column, slot.as_ref()?.0)))
    }

    /// A whole row that starts with a name such as `#1` is no comment.
    fn is_comment(&self) -> bool {
        self.row.comment().is_some_and(|text| {
            !self.slots_of(true).any(|(_, place)| place == 0)
                || text.starts_with(char::is_whitespace)
                || self.row.cells.len() < self.layout.width
        })
    }

    /// Whether a line has a number wherever a row needs one. One that starts with `#1.5` was commented out.
    fn looks_like_row(&self) -> bool {
        let mut needed = self.slots_of(false).filter(|(column, _)| !column.is_optional).peekable();
        let is_columns = self.layout.width > 1 && !self.row.cell(0).is_empty();
        let is_prose =
            self.layout.rows.separator == Separator::Spaces && self.row.width() != self.layout.width;
        is_columns
            && !is_prose
            && needed.peek().is_some()
            && needed.all(|(_, place)| is_value(self.row.cell(place)))
    }

    fn warn_of_text(&mut self) {
        let mut texts = self.slots_of(true).map(|(_, place)| self.row.cell(place));
        let foreign = texts.find(|text| self.doubts_code_page && !text.is_ascii()).map(quoted);
        drop(texts);
        if let Some(text) = foreign {
            self.doubts_code_page = false;
            self.warn(format!(
                "the file is not UTF-8, and its code page is taken to be Windows-1252, which gives {text}; if that is \
                 wrong, save the file as UTF-8"
            ));
        }
        let Separator::Mark(mark) = self.layout.rows.separator else { return };
        let holds_rows =
            |cell: &str| cell.contains('\n') && cell.matches(mark).count() + 1 >= self.layout.width.max(2);
        if self.row.cells.iter().any(|cell| holds_rows(cell)) {
            self.warn("quotes join this line and the next into one row; is a quote missing?");
        }
    }

    fn warn(&mut self, doubt: impl Display) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(format!("{}: {doubt}", self.origin()));
        }
    }

    /// A number too many, or any cell too many or few between spaces, means that the columns have shifted.
    fn check_width(&self) -> Result<()> {
        if self.row.is_cut {
            return Err(self.error(format!("this row has more than the limit of {MOST_CELLS} cells")));
        }
        let (found, width) = (self.row.width(), self.layout.width);
        let surplus = self.row.cells.iter().skip(width).take_while(|cell| !cell.starts_with('#'));
        let advice = match self.layout.rows.separator {
            Separator::Spaces if found < width || surplus.clone().count() > 0 => {
                "put quotes around text with spaces"
            }
            _ if !surplus.clone().any(|cell| parse_tier(cell).is_some() || parse(cell).is_some()) => {
                return Ok(());
            }
            Separator::Mark(',') => "with decimal commas, separate the columns by semicolons",
            _ => "give every column a heading",
        };
        Err(self.error(format!("this row has {found} values, and the table {width} columns; {advice}")))
    }

    /// What is doubtful about the rows so far, each with its place: lines that were skipped although they look like
    /// rows, and text whose encoding is a guess.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names of the header's columns, in lower case.
    pub(crate) fn headings(&self) -> &[String] {
        &self.layout.names
    }

    /// Where the header stands, or the file if it has none.
    pub(crate) fn header_origin(&self) -> Origin {
        let file = &self.text.origin;
        self.layout.header_line.map_or_else(|| file.clone(), |line| file.at_line(line))
    }

    pub(crate) fn line(&self) -> usize {
        self.row.line
    }

    /// Where this row stands.
    pub fn origin(&self) -> Origin {
        self.text.origin.at_line(self.row.line)
    }

    /// An error that blames this row.
    pub fn error(&self, cause: impl Display) -> Error {
        self.origin().error(cause)
    }

    /// Whether the table has a column that is optional.
    pub fn has(&self, column: usize) -> bool {
        self.layout.slots[column].is_some()
    }

    /// The index of a column, if it was asked for and the table has it.
    pub(crate) fn index_of(&self, column: &Column) -> Option<usize> {
        self.columns.iter().position(|own| own.name() == column.name()).filter(|&index| self.has(index))
    }

    pub(crate) fn has_header(&self) -> bool {
        self.layout.header_line.is_some()
    }

    fn cell(&self, column: usize) -> &str {
        self.layout.slots[column].map_or("", |(index, _)| self.row.cell(index))
    }

    /// A cell without its quotes, nor the guard that [`CsvWriter`](crate::CsvWriter) puts before a formula.
    /// It is empty if the table has no such column.
    pub fn text(&self, column: usize) -> &str {
        csv::unguarded(self.cell(column))
    }

    /// A cell that `parse` understands.
    ///
    /// # Errors
    /// If it does not. The message says that the cell is not `expected`, such as "a whole number".
    pub fn parsed<T>(&self, column: usize, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let (name, cell) = (self.columns[column].name(), self.cell(column));
        parse(cell).ok_or_else(|| match cell {
            "" => self.error(format!("{name} is missing")),
            _ => self.error(format!("{name} is {}, which is not {expected}", quoted(cell))),
        })
    }

    pub(crate) fn index(&self, column: usize) -> Result<usize> {
        self.parsed(column, "a whole number from 0 up", whole)
    }

    /// A finite number. A length is in metres, and an angle in degrees.
    ///
    /// # Errors
    /// If the cell is empty, or holds anything else.
    pub fn number(&mut self, column: usize) -> Result<f64> {
        let (index, unit) = self.layout.slots[column].unwrap_or((usize::MAX, Unit::BASE));
        let finite = |cell: &str| parse(cell).map(|n| unit.convert(n)).filter(|n| n.is_finite());
        let value = self.parsed(column, "a finite number", finite)?;
        self.marks.note(self.row.cell(index), self.row.line, unit == Unit::MILLIMETRE);
        Ok(value)
    }

    /// [`Self::number`], or `None` if there is no such column or the cell is empty, which MATLAB writes as `NaN`.
    ///
    /// # Errors
    /// If the cell holds anything else.
    pub fn optional_number(&mut self, column: usize) -> Result<Option<f64>> {
        let cell = self.cell(column);
        if cell.is_empty() || cell.eq_ignore_ascii_case("nan") {
            Ok(None)
        } else {
            self.number(column).map(Some)
        }
    }
}
