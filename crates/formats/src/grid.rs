//! Text with a number in each cell and no named columns, as `writematrix` and `savetxt` write it.

use num_complex::Complex64;

use crate::arrays::encoding::Scalar;
use crate::error::{Origin, Result, quoted};
use crate::table::number::{parse, parse_complex};
use crate::table::split::{Record, Records, Separator, best_separator, counts_columns};

/// So much of the titles is searched for a unit.
const TITLE_BYTES: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct Grid {
    /// Row by row.
    pub values: Vec<Complex64>,
    /// Each row's line, and how many values it has.
    pub rows: Vec<(usize, usize)>,
    /// The titles and comments above the values.
    pub titles: String,
    is_complex: bool,
    /// The first row is 0, 1, 2 and so on: values, or the header that pandas writes.
    may_have_header: bool,
}

/// The value, and whether it is written as a complex number.
fn value(cell: &str) -> Option<(Complex64, bool)> {
    let flag =
        || ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word)).map(|bit| bit as f64);
    parse(cell).or_else(flag).map(|real| (real.into(), false)).or_else(|| Some((parse_complex(cell)?, true)))
}

fn count_values(record: &Record<'_>) -> usize {
    record.cells.iter().filter(|cell| value(cell).is_some()).count()
}

impl Grid {
    /// Reads rows of at most `widest` values. A text without numbers has no rows.
    pub fn parse(text: &str, origin: &Origin, widest: usize) -> Result<Self> {
        // One more for the index that pandas writes.
        let start = Records::new(text, Separator::ALL[0]).with_most_cells(widest + 1);
        let (mut grid, mut first) = (Self::default(), 0);
        for record in best_separator(&start, count_values) {
            let refuse = |problem: String| Err(origin.at_line(record.line).error(problem));
            if grid.rows.is_empty() {
                let has_index = record.cell(0).is_empty() && counts_columns(&record.cells[1..]);
                first |= usize::from(has_index);
                let cells = record.width().saturating_sub(first);
                let has_most = 2 * count_values(&record).saturating_sub(first) > cells;
                // A faulty first row must not pass for a title.
                let starts_as_row = value(record.cell(first)).is_some() && 2 * count_values(&record) >= cells;
                if has_index || record.comment().is_some() || !(has_most || starts_as_row) {
                    if grid.titles.len() + record.text.len() < TITLE_BYTES {
                        grid.titles.extend([record.text, "\n"]);
                    }
                    continue;
                }
                grid.may_have_header = record.width() > 2 && counts_columns(&record.cells[..record.width()]);
            }
            if record.comment().is_some() {
                continue;
            }
            if record.is_cut {
                return refuse(format!("this row has more than {widest} values"));
            }
            let cells = record.cells.get(first..record.width()).unwrap_or_default();
            grid.values.try_reserve(cells.len()).map_err(|error| origin.unreadable(error.into()))?;
            for cell in cells {
                match value(cell) {
                    Some((value, is_complex)) if value.is_finite() => {
                        grid.values.push(value);
                        grid.is_complex |= is_complex;
                    }
                    _ if cell.is_empty() => return refuse("a value is missing".to_owned()),
                    _ => return refuse(format!("{} is not a finite number", quoted(cell))),
                }
            }
            grid.rows.push((record.line, cells.len()));
        }
        Ok(grid)
    }

    /// Takes a first row of 0, 1, 2 and so on for a header.
    pub fn drop_column_numbers(&mut self) {
        if std::mem::take(&mut self.may_have_header) && self.rows.len() > 1 {
            self.values.drain(..self.rows.remove(0).1);
        }
    }

    /// Text has no types, so whole numbers count as integers however they are written.
    pub fn scalar(&self) -> Scalar {
        match self.is_complex {
            true => Scalar::Complex,
            false if self.values.iter().all(|value| value.re.fract() == 0.0) => Scalar::Integer,
            false => Scalar::Real,
        }
    }
}
