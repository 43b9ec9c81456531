//! Cuts text into records and records into cells.

use std::borrow::Cow;

use super::number::parse;

/// How many records are searched for a header, and tried with each separator.
pub(super) const SAMPLE: usize = 100;
/// Four times the columns of a spreadsheet. A cell takes more memory than its text, so no more are kept.
pub(super) const MOST_CELLS: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Mark(char),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// In the order in which they are believed when several fit: a comma may also be a decimal mark.
    pub const ALL: [Self; 4] = [Self::Mark('\t'), Self::Mark(';'), Self::Mark(','), Self::Spaces];

    fn matches(self, c: char) -> bool {
        match self {
            Self::Mark(mark) => c == mark,
            Self::Spaces => c != '\n' && c.is_whitespace(),
        }
    }
}

/// Spaces of any kind, and what old exports pad with.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\u{1A}' | '\u{200B}')
}

/// A line of a table, or several where a quoted cell holds a line break.
#[derive(Debug, Default, Clone)]
pub(crate) struct Record<'t> {
    pub line: usize,
    /// Its first line as written.
    pub text: &'t str,
    /// Trimmed, and without their quotes.
    pub cells: Vec<Cow<'t, str>>,
    /// It has more cells with content than were kept.
    pub is_cut: bool,
}

impl Record<'_> {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }

    /// The number of cells, less the empty ones at the end.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// What follows the comment sign of NumPy or MATLAB.
    pub fn comment(&self) -> Option<&str> {
        self.text.trim_start().strip_prefix(['#', '%']).filter(|_| !self.starts_with_failed_formula())
    }

    /// `#DIV/0!`, `#N/A` and their translations, or the `###` of a column that was too narrow.
    fn starts_with_failed_formula(&self) -> bool {
        let Some(name) = self.cell(0).strip_prefix('#') else { return false };
        let is_shouted = !name.chars().any(|c| c.is_lowercase() || c.is_whitespace());
        let is_error = name.ends_with(['!', '?']) || name.starts_with("N/") || name == "NV";
        let is_hidden = |cell: &str| cell.len() > 2 && cell.bytes().all(|byte| byte == b'#');
        is_shouted && is_error
            || is_hidden(self.cell(0)) && (is_hidden(self.cell(1)) || parse(self.cell(1)).is_some())
    }
}

/// The records of a text that hold anything.
#[derive(Debug, Clone)]
pub(crate) struct Records<'t> {
    rest: &'t str,
    line: usize,
    most_cells: usize,
    pub separator: Separator,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, separator: Separator) -> Self {
        Self { rest: text, line: 1, most_cells: MOST_CELLS, separator }
    }

    /// Keeps at least so many cells of each record.
    pub fn with_most_cells(self, count: usize) -> Self {
        Self { most_cells: count.max(MOST_CELLS), ..self }
    }

    /// The line that is read next.
    pub fn line(&self) -> usize {
        self.line
    }

    pub fn with(&self, separator: Separator) -> Self {
        Self { separator, ..self.clone() }
    }

    /// Reads the next record into `record`, whose memory is used again.
    pub fn read(&mut self, record: &mut Record<'t>) -> bool {
        while !self.rest.is_empty() {
            record.line = self.line;
            record.text = self.rest.split('\n').next().unwrap_or_default();
            record.cells.clear();
            record.is_cut = false;
            let mut goes_on = true;
            while goes_on {
                goes_on = self.cell(&mut record.cells);
                if record.cells.len() > self.most_cells {
                    record.is_cut |= record.cells.pop().is_some_and(|cell| !cell.is_empty());
                }
            }
            let is_blank =
                |cell: &Cow<'_, str>| cell.chars().all(|c| is_padding(c) || matches!(c, ',' | ';' | '"'));
            if !is_fence(record.text) && (record.is_cut || !record.cells.iter().all(is_blank)) {
                return true;
            }
        }
        false
    }

    /// Takes one cell, and says whether the record goes on.
    fn cell(&mut self, cells: &mut Vec<Cow<'t, str>>) -> bool {
        let separator = self.separator;
        let is_margin = |c| c != '\n' && is_padding(c) && Separator::Mark(c) != separator;
        let ends = |c| c == '\n' || separator.matches(c);
        let start = self.rest.trim_start_matches(is_margin);
        let closes = |after: &str| {
            after.starts_with(ends) || {
                let after = after.trim_start_matches(is_margin);
                after.is_empty() || after.starts_with(ends)
            }
        };
        let after = match in_quotes(start).filter(|(_, after)| closes(after)) {
            Some((inner, after)) => {
                self.line += inner.matches('\n').count();
                let inner = inner.trim_matches(is_padding);
                cells.push(if inner.contains('"') {
                    inner.replace("\"\"", "\"").into()
                } else {
                    inner.into()
                });
                &after[after.find(ends).unwrap_or(after.len())..]
            }
            // A stray quote is part of the text, as in a spreadsheet.
            None => {
                let (cell, after) = start.split_at(start.find(ends).unwrap_or(start.len()));
                if !cell.is_empty() || separator != Separator::Spaces {
                    cells.push(cell.trim_end_matches(is_padding).into());
                }
                after
            }
        };
        let mut after = after.chars();
        let end = after.next();
        self.rest = after.as_str();
        self.line += usize::from(end == Some('\n'));
        end.is_some_and(|end| end != '\n')
    }
}

impl<'t> Iterator for Records<'t> {
    type Item = Record<'t>;

    fn next(&mut self) -> Option<Record<'t>> {
        let mut record = Record::default();
        self.read(&mut record).then_some(record)
    }
}

/// Whether a line is what a chat or a web page puts around a table: backticks, perhaps with a language.
fn is_fence(line: &str) -> bool {
    let language = line.trim_start_matches('`').trim_end_matches(|c| is_padding(c) || matches!(c, ',' | ';'));
    line.starts_with("```") && language.trim().chars().all(char::is_alphanumeric)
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

/// The text between an opening quote and the quote that closes it, and what follows.
fn in_quotes(text: &str) -> Option<(&str, &str)> {
    let body = text.strip_prefix('"')?;
    let mut end = 0;
    loop {
        end += body[end..].find('"')?;
        if !body[end + 1..].starts_with('"') {
            return Some((&body[..end], &body[end + 1..]));
        }
        end += 2;
    }
}
