//! The arrays of NumPy and MATLAB as text for the reader of tables.

use std::fmt::Write;

use super::column::Column;
use super::heading::Heading;
use crate::arrays::NumberArray;
use crate::arrays::archive::{Archive, named};
use crate::arrays::encoding::Scalar;
use crate::arrays::variable::{Content, Numbers, Variable, tuple};
use crate::error::{Origin, Result, quoted};
use crate::input::Text;

/// An array of this name with three columns stands for the columns x, y and z.
const POSITIONS: [&str; 5] = ["pos", "position", "positions", "xyz", "locations"];

/// Whether a matrix can be a table of these columns without a header.
pub(super) fn fits(shape: &[usize], scalar: Scalar, columns: &[Column]) -> Result<(), String> {
    match *shape {
        _ if scalar == Scalar::Complex => Err("it is complex, where real numbers are needed".to_owned()),
        [rows, _] if rows > scrooge_em_physics::MAX_POINTS => {
            Err(format!("the limit is {} rows", scrooge_em_physics::MAX_POINTS))
        }
        [width] | [_, width] if (1..=columns.len()).contains(&width) => Ok(()),
        _ => {
            let names: Vec<_> = columns.iter().map(Column::name).collect();
            Err(format!("a table needs a row for each item, with columns among {}", names.join(",")))
        }
    }
}

/// A matrix as a table without a header.
pub(super) fn matrix(array: NumberArray) -> Result<Text> {
    let (origin, mut content) = (array.origin().of_rows(), String::from("\n"));
    for row in array.into_real()?.rows() {
        let cells: Vec<_> = row.iter().map(|value| format!("{value:?}")).collect();
        content.extend([&*cells.join(";"), "\n"]);
    }
    Ok(Text { content, origin, is_code_page: false })
}

fn field(variable: &Variable) -> &str {
    variable.name.rsplit('.').next().unwrap_or_default()
}

fn is_positions(variable: &Variable) -> bool {
    POSITIONS.contains(&&*field(variable).to_lowercase()) && matches!(variable.shape[..], [_, 3])
}

/// The arrays that are called like the columns, side by side; `None` unless there are several.
pub(super) fn side_by_side(
    archive: &mut Archive,
    file: &Origin,
    name: Option<&str>,
    columns: &[Column],
) -> Result<Option<Text>> {
    let is_column = |variable: &Variable| {
        let heading = [Heading::parse(field(variable))];
        is_positions(variable) || columns.iter().any(|column| !column.places(&heading).is_empty())
    };
    let mut chosen = named(archive.variables(file, &|_| false)?, name, file)?;
    chosen.retain(is_column);
    if chosen.len() < 2 {
        return Ok(None);
    }
    let is_chosen = |name: &str| chosen.iter().any(|variable| variable.name == name);
    let (mut header, mut cells) = (Vec::new(), Vec::<Vec<String>>::new());
    for variable in archive.variables(file, &is_chosen)?.iter().filter(|variable| is_chosen(&variable.name)) {
        header.push(if is_positions(variable) { "x;y;z" } else { field(variable) }.to_owned());
        cells.push(cells_of(variable).map_err(|problem| file.part(&variable.name).error(problem))?);
    }
    // A single value holds for every row.
    let rows = cells.iter().map(Vec::len).find(|&count| count != 1).unwrap_or(1);
    if let Some(odd) = cells.iter().position(|column| ![1, rows].contains(&column.len())) {
        let (name, found) = (quoted(&header[odd]), cells[odd].len());
        return Err(file.error(format!("the column {name} has {found} rows, and another {rows}")));
    }
    let mut content = header.join(";");
    for row in 0..rows {
        let row: Vec<_> = cells.iter().map(|column| &*column[row % column.len()]).collect();
        let _ = write!(content, "\n{}", row.join(";"));
    }
    let origin = name.map_or_else(|| file.clone(), |name| file.part(name)).of_rows();
    Ok(Some(Text { content, origin, is_code_page: false }))
}

/// A cell for each row. The row of a matrix is one cell, with spaces between its numbers.
fn cells_of(variable: &Variable) -> Result<Vec<String>, String> {
    let values = match &variable.content {
        Some(Content::Numbers(Numbers::Real(values))) => values,
        Some(Content::Text(strings)) => {
            let cell =
                |text: &String| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
            return Ok(strings.iter().map(cell).collect());
        }
        _ => return Err("a column must hold real numbers, or text as characters".to_owned()),
    };
    let joined = |between: &str| {
        let cell = |row: ndarray::ArrayView1<'_, f64>| {
            row.iter().map(f64::to_string).collect::<Vec<_>>().join(between)
        };
        values.rows().into_iter().map(cell).collect()
    };
    match values.shape() {
        _ if is_positions(variable) => Ok(joined(";")),
        [] | [_] | [0 | 1, _] | [_, 0 | 1] => Ok(values.iter().map(f64::to_string).collect()),
        [_, _] => Ok(joined(" ")),
        shape => Err(format!("a column cannot have the shape {}", tuple(shape))),
    }
}
