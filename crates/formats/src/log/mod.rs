//! Logs of patterns and readings.

mod tuning;

use std::path::Path;

use num_complex::Complex64;
use scrooge_em_physics::{Bits, Point, Surface};
use scrooge_estimation::{Reading, Value};

pub use self::tuning::TuningLog;
use crate::config::parse_pattern;
use crate::csv::{Cell, CsvWriter};
use crate::error::{Error, Origin, Result};
use crate::output::write_file;
use crate::table::{Column, Table, TableFile};

/// The most states that all patterns may hold together, a byte each.
const MOST_STATES: usize = 1 << 30;

/// The indices of [`COLUMNS`].
mod at {
    pub const PATTERN: usize = 0;
    pub const POWER: usize = 1;
    pub const COMPLEX: usize = 2;
    pub const RECEIVER: usize = 4;
    pub const POSITION: usize = 5;
    pub const TRANSMITTER: usize = 8;
}

const PATTERN: Column = Column::text(&["pattern", "patterns"]);
const POWER: Column = Column::number(&["power_dbm", "rx_power_dbm", "dbm"]);
const COLUMNS: &[Column] = &[
    PATTERN,
    POWER.optional(),
    Column::number(&["re", "real"]).optional(),
    Column::number(&["im", "imag"]).optional(),
    Column::text(&["receiver", "rx", "name"]).optional(),
    Column::length(&["x", "rx_x"]).optional(),
    Column::length(&["y", "rx_y"]).optional(),
    Column::length(&["z", "rx_z"]).optional(),
    Column::length(&["tx_x"]).optional(),
    Column::length(&["tx_y"]).optional(),
    Column::length(&["tx_z"]).optional(),
];
/// The columns that come all together or not at all.
const GROUPS: [(usize, usize); 3] = [(at::COMPLEX, 2), (at::POSITION, 3), (at::TRANSMITTER, 3)];

/// The rows of a table with `pattern` and `power_dbm`, or `re` and `im`.
///
/// `receiver` or `x,y,z` tell several receivers apart, and `tx_x,tx_y,tx_z` give a transmitter that moves. A
/// [pattern](parse_pattern) whose reading is empty is to be predicted.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Log {
    /// In the file's order.
    pub readings: Vec<Reading>,
    /// What is doubtful about the file, each with its place in it.
    pub warnings: Vec<String>,
    file: Origin,
    lines: Vec<usize>,
}

impl Log {
    /// Reads a log of a surface with so many elements. Without a header, it has a pattern and a power in each row.
    ///
    /// # Errors
    /// If the file cannot be read, or is wrong or ambiguous.
    pub fn read(path: impl AsRef<Path>, elements: usize) -> Result<Self> {
        let file = TableFile::read(path, COLUMNS)?;
        let mut table = file.with_header(&[COLUMNS])?.map_or_else(|| file.table(&[PATTERN, POWER]), Ok)?;
        check_header(&table)?;
        table.limit(MOST_STATES / elements.max(128), &format!("readings for {elements} elements"))?;
        let (mut readings, mut lines) = (Vec::new(), Vec::new());
        while table.advance()? {
            readings.push(read_row(&mut table, elements)?);
            lines.push(table.line());
        }
        Ok(Self { readings, warnings: table.warnings().to_vec(), file: file.origin().clone(), lines })
    }

    /// Readings that came from no file. `name` stands for it in messages.
    pub fn from_readings(readings: Vec<Reading>, name: &str) -> Self {
        Self { readings, warnings: Vec::new(), file: Origin::new(name), lines: Vec::new() }
    }

    /// The bits to use: those that are `given`; none if the surface has measured states; or else those whose last state
    /// is the highest in the log.
    ///
    /// # Errors
    /// If no number of bits has that state for its last.
    pub fn bits(&self, surface: &Surface, given: Option<Bits>) -> Result<Option<Bits>> {
        if given.is_some() || surface.measured_states().is_some() {
            return Ok(given);
        }
        let highest = self.readings.iter().flat_map(|reading| &reading.pattern).copied().fold(1, u8::max);
        let problem = || {
            self.file.error(format!("the highest state is {highest}, which does not tell the elements' states; give `bits`, or elements.states in the scene"))
        };
        Bits::new(highest.count_ones() as u8)
            .ok()
            .filter(|_| highest.trailing_ones() == highest.count_ones())
            .map(Some)
            .ok_or_else(problem)
    }

    /// An error of `scrooge-estimation`, with the file and the line that it is about.
    pub fn blame(&self, error: scrooge_estimation::Error) -> Error {
        match error {
            scrooge_estimation::Error::Reading { index, problem, .. } => self
                .lines
                .get(index)
                .map_or_else(|| self.file.at_row(index), |&line| self.file.at_line(line))
                .error(problem),
            scrooge_estimation::Error::Physics(error) => Error::Codebook(error.into()),
            error => self.file.error(error),
        }
    }

    /// Writes CSV with `row,power_dbm,predicted_dbm` for each row of the log, in order.
    ///
    /// # Errors
    /// If the file cannot be written. An older one is then left whole.
    pub fn write_predictions(&self, path: impl AsRef<Path>, predicted_dbm: &[f64]) -> Result<()> {
        write_file(path.as_ref(), |out| {
            let mut table = CsvWriter::new(out, ["row", "power_dbm", "predicted_dbm"])?;
            self.readings.iter().zip(predicted_dbm).enumerate().try_for_each(
                |(row, (reading, &predicted))| {
                    table.row([
                        row.into(),
                        reading.power_dbm().map_or(Cell::Text(""), Cell::Number),
                        predicted.into(),
                    ])
                },
            )
        })
    }
}

fn check_header(table: &Table<'_>) -> Result<()> {
    if !table.has_header() {
        return Ok(());
    }
    for (first, count) in GROUPS {
        let group = first..first + count;
        if let Some((given, lacking)) =
            group.clone().find(|&at| table.has(at)).zip(group.clone().find(|&at| !table.has(at)))
        {
            return Err(table.header_origin().error(format!(
                "the log has a column {}, but no {}",
                COLUMNS[given].name(),
                COLUMNS[lacking].name()
            )));
        }
    }
    if table.has(at::POWER) || table.has(at::COMPLEX) {
        return Ok(());
    }
    Err(table.header_origin().error("the log has no column power_dbm, nor re and im"))
}

fn read_row(table: &mut Table<'_>, elements: usize) -> Result<Reading> {
    let pattern = parse_pattern(table.text(at::PATTERN), elements).map_err(|problem| table.error(problem))?;
    let mut reading = Reading::unmeasured(pattern);
    reading.value = table.optional_number(at::POWER)?.map(Value::PowerDbm);
    if !table.has_header() {
        return Ok(reading);
    }
    if let Some([re, im]) = numbers(table, at::COMPLEX)? {
        reading.value = Some(Value::Complex(Complex64::new(re, im)));
    }
    reading.receiver = Some(table.text(at::RECEIVER).to_owned()).filter(|name| !name.is_empty());
    let mut point = |first| -> Result<Option<Point>> { numbers(table, first) };
    (reading.position, reading.transmitter) = (point(at::POSITION)?, point(at::TRANSMITTER)?);
    Ok(reading)
}

/// The cells from column `first` on, unless all are empty.
fn numbers<const N: usize>(table: &mut Table<'_>, first: usize) -> Result<Option<[f64; N]>> {
    let (mut values, mut is_given) = ([0.0; N], false);
    for column in first..first + N {
        is_given |= table.optional_number(column)?.is_some();
    }
    for (value, column) in values.iter_mut().zip(first..).filter(|_| is_given) {
        *value = table.number(column)?;
    }
    Ok(is_given.then_some(values))
}
