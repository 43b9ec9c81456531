//! A configuration as a table with a row for each element.

use std::io::{self, Write};

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_em_physics::{Configuration, Surface};

use super::ANOTHER_SCENE;
use crate::csv::{Cell, CsvWriter};
use crate::error::{Origin, Result};
use crate::table::{Column, Kind, Table, whole};

pub(super) const COLUMNS: [Column; 6] = [
    Column { names: &["panel"], kind: Kind::Number },
    Column { names: &["row"], kind: Kind::Number },
    Column { names: &["col", "column"], kind: Kind::Number },
    Column { names: &["state"], kind: Kind::Label },
    Column { names: &["re", "real"], kind: Kind::Number },
    Column { names: &["im", "imag"], kind: Kind::Number },
];
const STATE: usize = 3;
const RE: usize = 4;
const IM: usize = 5;

/// The panel, row and column of each element, in their order.
pub(crate) fn addresses(surface: &Surface) -> impl Iterator<Item = [usize; 3]> {
    let panel =
        |(panel, &(rows, cols))| (0..rows * cols).map(move |index| [panel, index / cols, index % cols]);
    surface.shapes().iter().enumerate().flat_map(panel)
}

pub(super) fn write(out: &mut dyn Write, configuration: &Configuration, surface: &Surface) -> io::Result<()> {
    let mut table = CsvWriter::new(out, COLUMNS.map(|column| column.names[0]))?;
    for ((address, state), value) in
        addresses(surface).zip(configuration.iter()).zip(configuration.coefficients())
    {
        let state = state.map_or(Cell::Text("off"), |state| Cell::Count(state.into()));
        table.row(address.map(Cell::Count).into_iter().chain([state, value.re.into(), value.im.into()]))?;
    }
    Ok(())
}

pub(super) fn read(mut table: Table<'_>, origin: &Origin, surface: &Surface) -> Result<Array1<Complex64>> {
    let shapes = surface.shapes();
    let firsts: Vec<_> = shapes
        .iter()
        .scan(0, |next, (rows, cols)| Some(std::mem::replace(next, *next + rows * cols)))
        .collect();
    let mut values = Array1::zeros(surface.element_count());
    let mut is_given = vec![false; values.len()];
    while table.advance()? {
        let (panel, row, col) = (table.index(0)?, table.index(1)?, table.index(2)?);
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
        values[element] = coefficient(&mut table, surface)?;
    }
    if let Some(([panel, row, col], _)) = addresses(surface).zip(&is_given).find(|(_, is_given)| !**is_given)
    {
        let (found, needed) = (is_given.iter().filter(|&&is_given| is_given).count(), values.len());
        return Err(origin.error(format!(
            "the table has {found} of the scene's {needed} elements, and not panel {panel}, row {row}, col {col}: \
             it is cut short, or {ANOTHER_SCENE}"
        )));
    }
    Ok(values)
}

fn coefficient(table: &mut Table<'_>, surface: &Surface) -> Result<Complex64> {
    let is_off = table.cell(STATE).eq_ignore_ascii_case("off");
    if is_off && table.cell(RE).is_empty() && table.cell(IM).is_empty() {
        return Ok(Complex64::ZERO);
    }
    // MATLAB reads `off` as NaN.
    if !is_off && !["", "NaN"].contains(&table.cell(STATE)) {
        table.parsed(STATE, "`off` or a whole number", whole)?;
    }
    let value = Complex64::new(table.number(RE)?, table.number(IM)?);
    // To three decimals, as a spreadsheet may show them.
    let is_residual = surface.off_reflection().is_some_and(|residual| (value - residual).norm() < 1e-3);
    if is_off && value != Complex64::ZERO && !is_residual {
        return Err(table.error("the state is off, but re and im are not 0; change one or the other"));
    }
    Ok(if is_off { Complex64::ZERO } else { value })
}
