//! A configuration as a table with a row for each element.

use std::io::{self, Write};
use std::path::Path;

use num_complex::Complex64;
use scrooge_em_physics::{Configuration, Surface};

use super::numbers::{ANOTHER_SCENE, Form, Numbers};
use super::options::ConfigAs;
use crate::arrays::encoding::Scalar;
use crate::arrays::write_arrays;
use crate::csv::{Cell, CsvWriter};
use crate::error::{Origin, Result};
use crate::input::Text;
use crate::output;
use crate::table::number::whole;
use crate::table::{Column, Table};

/// The extensions that [`write_config`] knows.
pub const CONFIG_EXTENSIONS: &[&str] = &["npy", "csv", "mat"];

const PANEL: Column = Column::number(&["panel"]);
const ROW: Column = Column::number(&["row"]);
const COL: Column = Column::number(&["col", "column"]);
const STATE: Column = Column::text(&["state", "states"]).optional();
const RE: Column = Column::number(&["re", "real"]);
const IM: Column = Column::number(&["im", "imag"]);
const DEGREES: Column = Column::number(&["phase_deg", "phase_degrees", "phase°", "degrees"]).optional();
const RADIANS: Column = Column::number(&["phase_rad", "phase_radians", "radians"]).optional();
const PHASE: Column = Column::number(&["phase"]).optional();
const AMPLITUDE: Column = Column::number(&["amplitude", "magnitude", "amp", "mag"]).optional();

pub(super) const ADDRESS: &[Column] = &[ROW, COL];
const WRITTEN: &[Column] = &[PANEL, ROW, COL, STATE, RE, IM];
const ADDRESSED: &[Column] =
    &[PANEL.optional(), ROW, COL, STATE, RE.optional(), IM.optional(), DEGREES, RADIANS, PHASE, AMPLITUDE];
const IN_ORDER: &[Column] = ADDRESSED.split_at(3).1;

/// The panel, row and column of each element, in their order.
pub(crate) fn addresses(surface: &Surface) -> impl Iterator<Item = [usize; 3]> {
    let panel =
        |(panel, &(rows, cols))| (0..rows * cols).map(move |index| [panel, index / cols, index % cols]);
    surface.shapes().iter().enumerate().flat_map(panel)
}

/// Writes `.npy`, `.csv` or `.mat` (with the variable `gamma`), by the extension of `path`.
///
/// # Errors
/// If the extension is another, the configuration is not one of `surface`, or the file cannot be written.
pub fn write_config(path: impl AsRef<Path>, configuration: &Configuration, surface: &Surface) -> Result<()> {
    let path = path.as_ref();
    check_count(configuration.element_count(), &Origin::new(path), surface)?;
    match output::extension(path, CONFIG_EXTENSIONS)? {
        "csv" => output::write_file(path, |out| write(out, configuration, surface)),
        _ => write_arrays(path, &[("gamma", configuration.coefficients().view().into())]),
    }
}

fn check_count(found: usize, origin: &Origin, surface: &Surface) -> Result<()> {
    match surface.element_count() {
        needed if needed == found => Ok(()),
        needed => Err(origin.error(format!("{found} elements for a scene of {needed}: {ANOTHER_SCENE}"))),
    }
}

fn write(out: &mut dyn Write, configuration: &Configuration, surface: &Surface) -> io::Result<()> {
    let mut table = CsvWriter::new(out, WRITTEN.iter().map(Column::name))?;
    for ((address, state), value) in
        addresses(surface).zip(configuration.iter()).zip(configuration.coefficients())
    {
        let state = state.map_or(Cell::Text("off"), |state| Cell::Count(state.into()));
        table.row(address.map(Cell::Count).into_iter().chain([state, value.re.into(), value.im.into()]))?;
    }
    Ok(())
}

/// A table whose header has `row` and `col`.
pub(super) fn by_address(text: &Text, surface: &Surface) -> Result<Numbers> {
    read_addressed(Table::open(text, ADDRESSED)?, &text.origin, surface)
}

/// A table with the columns that are written, in their order. The outer error says that the text is no such table.
pub(super) fn without_header(text: &Text, surface: &Surface) -> Result<Result<Numbers>> {
    Ok(read_addressed(Table::open(text, WRITTEN)?, &text.origin, surface))
}

/// A table that has values under a header, and its rows in the order of the elements.
pub(super) fn in_order(text: &Text, surface: &Surface) -> Result<Option<Numbers>> {
    let Ok(Some(mut table)) = Table::with_header(text, IN_ORDER) else { return Ok(None) };
    let (content, mut values) = (Content::of(&table)?, Vec::new());
    while table.advance()? {
        values.push(content.read(&mut table, surface)?);
    }
    check_count(values.len(), &text.origin, surface)?;
    Ok(Some(content.numbers(values, &text.origin)))
}

fn read_addressed(mut table: Table<'_>, origin: &Origin, surface: &Surface) -> Result<Numbers> {
    let (shapes, content) = (surface.shapes(), Content::of(&table)?);
    let firsts: Vec<_> = shapes
        .iter()
        .scan(0, |next, (rows, cols)| Some(std::mem::replace(next, *next + rows * cols)))
        .collect();
    let mut values = vec![None; surface.element_count()];
    let mut is_given = vec![false; values.len()];
    while table.advance()? {
        let panel = if table.has(0) { table.index(0)? } else { 0 };
        let (row, col) = (table.index(1)?, table.index(2)?);
        let address = || format!("panel {panel}, row {row}, col {col}");
        let Some((_, cols)) = shapes.get(panel).filter(|&&(rows, cols)| row < rows && col < cols) else {
            return Err(
                table.error(format!("the scene has no {} (all count from 0): {ANOTHER_SCENE}", address()))
            );
        };
        let element = firsts[panel] + row * cols + col;
        if std::mem::replace(&mut is_given[element], true) {
            return Err(table.error(format!("{} is given a second time", address())));
        }
        values[element] = content.read(&mut table, surface)?;
    }
    if let Some(([panel, row, col], _)) = addresses(surface).zip(&is_given).find(|(_, is_given)| !**is_given)
    {
        let (found, needed) = (is_given.iter().filter(|&&is_given| is_given).count(), values.len());
        return Err(origin.error(format!(
            "the table has {found} of the scene's {needed} elements, and not panel {panel}, row {row}, col {col}: \
             it is cut short, or {ANOTHER_SCENE}"
        )));
    }
    Ok(content.numbers(values, origin))
}

/// The columns that decide an element's value, by their indices.
#[derive(Clone, Copy)]
enum Content {
    Coefficient { re: usize, im: usize },
    State(usize),
    Phase { column: usize, unit: Option<ConfigAs> },
    Polar { amplitude: usize, phase: usize, is_degrees: bool },
}

impl Content {
    fn of(table: &Table<'_>) -> Result<Self> {
        let find = |column: Column| table.index_of(&column);
        let phase = [(DEGREES, Some(ConfigAs::Degrees)), (RADIANS, Some(ConfigAs::Radians)), (PHASE, None)];
        let phase = phase.into_iter().find_map(|(column, unit)| Some((find(column)?, unit)));
        let refuse = |problem| Err(table.header_origin().error(problem));
        Ok(match (find(RE), find(IM), find(STATE), phase, find(AMPLITUDE)) {
            (Some(re), Some(im), ..) => Self::Coefficient { re, im },
            (None, None, Some(state), ..) => Self::State(state),
            (None, None, _, Some((column, unit)), None) => Self::Phase { column, unit },
            (None, None, _, Some((phase, Some(unit))), Some(amplitude)) => {
                Self::Polar { amplitude, phase, is_degrees: unit == ConfigAs::Degrees }
            }
            (None, None, _, Some(_), Some(_)) => {
                return refuse("beside an amplitude, call the column phase_deg or phase_rad");
            }
            _ => return refuse("the table has no column re,im, nor state or phase"),
        })
    }

    /// `None` for off.
    fn read(self, table: &mut Table<'_>, surface: &Surface) -> Result<Option<Complex64>> {
        let state_column = table.index_of(&STATE);
        let state = state_column.map_or("", |column| table.text(column));
        // MATLAB reads `off` as NaN.
        let (is_off, is_unknown) = (state.eq_ignore_ascii_case("off"), ["", "NaN"].contains(&state));
        let index = |column| table.parsed(column, "`off` or a whole number", whole);
        match self {
            Self::State(_) if is_off || state == "NaN" => Ok(None),
            Self::State(column) => Ok(Some((index(column)? as f64).into())),
            Self::Phase { column, .. } => Ok(Some(table.number(column)?.into())),
            Self::Polar { amplitude, phase, is_degrees } => {
                let (amplitude, phase) = (table.number(amplitude)?, table.number(phase)?);
                Ok(Some(Complex64::from_polar(
                    amplitude,
                    if is_degrees { phase.to_radians() } else { phase },
                )))
            }
            Self::Coefficient { re, im }
                if is_off && table.text(re).is_empty() && table.text(im).is_empty() =>
            {
                Ok(None)
            }
            Self::Coefficient { re, im } => {
                state_column.filter(|_| !is_off && !is_unknown).map(index).transpose()?;
                let value = Complex64::new(table.number(re)?, table.number(im)?);
                // To three decimals, as a spreadsheet may show them.
                let is_residual =
                    surface.off_reflection().is_some_and(|residual| (value - residual).norm() < 1e-3);
                if is_off && value != Complex64::ZERO && !is_residual {
                    return Err(
                        table.error("the state is off, but re and im are not 0; change one or the other")
                    );
                }
                Ok((!is_off).then_some(value))
            }
        }
    }

    fn numbers(self, values: Vec<Option<Complex64>>, origin: &Origin) -> Numbers {
        let (scalar, form) = match self {
            Self::Coefficient { .. } | Self::Polar { .. } => (Scalar::Complex, Form::Coefficients),
            Self::State(_) => (Scalar::Integer, Form::States),
            Self::Phase { unit, .. } => (Scalar::Real, unit.map_or(Form::Phases, Form::Named)),
        };
        let off = (0..values.len()).filter(|&element| values[element].is_none()).collect();
        let values = values.into_iter().map(Option::unwrap_or_default).collect();
        Numbers { off, ..Numbers::new(values, scalar, form, origin.clone()) }
    }
}
