//! The one writer of tables.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::error::printable;

/// What makes a spreadsheet take a cell for a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// One value of a row.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Text, which stays text in a spreadsheet.
    Text(&'a str),
    /// A number, with the fewest digits that read back to the same bits.
    Number(f64),
    /// A count or an index.
    Count(usize),
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Cell<'_> {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

/// Writes CSV in UTF-8 with commas. Text that a spreadsheet would run as a formula gets a `'` before it,
/// which this crate's readers take off again. Control characters are spelt out.
///
/// ```
/// let mut bytes = Vec::new();
/// let mut table = scrooge_formats::CsvWriter::new(&mut bytes, ["name", "loss_db"])?;
/// table.row(["=1+1".into(), 3.5.into()])?;
/// assert_eq!(bytes, b"name,loss_db\n'=1+1,3.5\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct CsvWriter<W> {
    out: W,
}

impl<W: Write> CsvWriter<W> {
    /// Writes the header. `out` gets many small writes, so it should be buffered.
    pub fn new<'a>(out: W, header: impl IntoIterator<Item = &'a str>) -> io::Result<Self> {
        let mut writer = Self { out };
        writer.row(header.into_iter().map(Cell::Text))?;
        Ok(writer)
    }

    /// Writes one row.
    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        for (index, cell) in cells.into_iter().enumerate() {
            if index > 0 {
                self.out.write_all(b",")?;
            }
            match cell {
                Cell::Text(text) => self.text(text)?,
                Cell::Number(number) => write!(self.out, "{number:?}")?,
                Cell::Count(count) => write!(self.out, "{count}")?,
            }
        }
        self.out.write_all(b"\n")
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        // Quotes make tabs and line ends harmless, and nothing does that for other control characters.
        let is_control = |c: char| c.is_control() && !matches!(c, '\t' | '\n' | '\r');
        let spelt = text.contains(is_control).then(|| printable(text));
        let text = guarded(spelt.as_deref().unwrap_or(text));
        if text.contains([',', ';', '\t', '"', '\n', '\r']) || text.starts_with(['#', '%', '`']) {
            write!(self.out, "\"{}\"", text.replace('"', "\"\""))
        } else {
            self.out.write_all(text.as_bytes())
        }
    }
}

/// Text that already looks guarded is guarded again, so that reading gives it back as it was.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(FORMULA_STARTS)
}

pub(crate) fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

pub(crate) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}
