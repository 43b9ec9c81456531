use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system would not give the file.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file could not be written. What was there before is still whole.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
    /// The file is wrong or ambiguous.
    #[error("{origin}: {problem}")]
    #[non_exhaustive]
    Invalid {
        /// The file, and the line where there is one.
        origin: Origin,
        /// What is wrong, and what to change.
        problem: String,
    },
    /// A codebook is damaged, or what was read cannot be computed.
    #[error(transparent)]
    Codebook(#[from] scrooge_codebook::Error),
    /// A panel cannot take a configuration.
    #[error("{panel} cannot take this: {problem}")]
    #[non_exhaustive]
    Unfit {
        /// The panel's make.
        panel: &'static str,
        /// What it lacks.
        problem: String,
    },
}

impl Error {
    pub(crate) fn interrupted() -> Self {
        Self::Codebook(scrooge_em_physics::Error::Interrupted.into())
    }

    /// Whether an [`Interrupt`](scrooge_em_physics::Interrupt) stopped the work.
    pub fn is_interrupted(&self) -> bool {
        matches!(self, Self::Codebook(error) if error.is_interrupted())
    }
}

/// Where a value came from: a file, and a line of text or a row of an array.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Origin {
    file: PathBuf,
    /// An array or a sheet in it.
    part: Option<Box<str>>,
    spot: Spot,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Spot {
    Whole,
    /// Arrays that are read as a table, whose first line is a header.
    Rows,
    Line(usize),
    Row(usize),
}

impl Origin {
    /// A file as a whole.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self { file: file.into(), part: None, spot: Spot::Whole }
    }

    /// The file.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The line of a text file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        match self.spot {
            Spot::Line(line) => Some(line),
            Spot::Whole | Spot::Rows | Spot::Row(_) => None,
        }
    }

    /// An error that blames this place, for a fault that shows only after reading.
    pub fn error(&self, problem: impl fmt::Display) -> Error {
        Error::Invalid { origin: self.clone(), problem: problem.to_string() }
    }

    pub(crate) fn at_line(&self, line: usize) -> Self {
        let spot = match self.spot {
            Spot::Rows => line.checked_sub(2).map_or(Spot::Whole, Spot::Row),
            _ => Spot::Line(line),
        };
        Self { spot, ..self.clone() }
    }

    pub(crate) fn whole(&self) -> Self {
        Self { spot: Spot::Whole, ..self.clone() }
    }

    pub(crate) fn of_rows(&self) -> Self {
        Self { spot: Spot::Rows, ..self.clone() }
    }

    pub(crate) fn part(&self, name: &str) -> Self {
        Self { part: Some(name.into()), ..self.clone() }
    }

    pub(crate) fn part_name(&self) -> &str {
        self.part.as_deref().unwrap_or_default()
    }

    pub(crate) fn at_row(&self, row: usize) -> Self {
        Self { spot: Spot::Row(row), ..self.clone() }
    }

    pub(crate) fn unreadable(&self, cause: io::Error) -> Error {
        Error::Read { path: self.file.clone(), cause }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(part) = &self.part {
            write!(f, ":{}", printable(part))?;
        }
        match self.spot {
            Spot::Whole | Spot::Rows => Ok(()),
            Spot::Line(line) => write!(f, ", line {line}"),
            Spot::Row(row) => write!(f, ", row {row} (from 0)"),
        }
    }
}

/// A piece of a file as a message shows it: short, and with nothing that a terminal would obey.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 70;
    let start: String = text.chars().take(SHOWN).collect();
    format!("`{}{}`", printable(&start), if start.len() < text.len() { "…" } else { "" })
}

/// Text with its control characters and direction marks spelt out, so that a terminal shows it on one line and in
/// its order.
///
/// ```
/// assert_eq!(scrooge_formats::printable("a\n\u{202E}b"), r"a\n\u{202e}b");
/// ```
pub fn printable(text: &str) -> String {
    let is_obeyed = |c: char| {
        c.is_control()
            || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let mut shown = String::with_capacity(text.len());
    text.chars().for_each(|c| if is_obeyed(c) { shown.extend(c.escape_default()) } else { shown.push(c) });
    shown
}

/// Why a build without one of this crate's features cannot read a file.
#[cfg(not(all(feature = "compressed", feature = "mesh", feature = "xlsx")))]
pub(crate) fn needs_feature(feature: &str) -> String {
    format!(
        "reading this needs the feature `{feature}` of scrooge-formats, which this program was built without"
    )
}
