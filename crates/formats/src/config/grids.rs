//! Patterns as rows of numbers in text.

use std::iter;

use super::arrays::{Panels, element_count};
use super::numbers::{Form, Numbers};
use super::options::ConfigAs;
use crate::arrays::encoding::Scalar;
use crate::error::{Origin, Result};
use crate::grid::Grid;

/// The text with a space after each digit, if it is several rows of digits that run together as long as the panel's.
pub(super) fn spaced_digits(text: &str, panels: Panels<'_>) -> Option<String> {
    let is_digits = |line: &str| line.len() > 1 && line.bytes().all(|byte| byte.is_ascii_digit());
    let rows = || text.lines().map(|line| line.trim().trim_matches('"'));
    let lengths = rows().filter(|line| is_digits(line)).map(str::len);
    let spaced = |line: &str| match is_digits(line) {
        true => line.chars().flat_map(|digit| [digit, ' ']).chain(['\n']).collect(),
        false => format!("{line}\n"),
    };
    lengths.eq(row_lengths(panels)).then(|| rows().map(spaced).collect())
}

fn row_lengths(panels: Panels<'_>) -> impl Iterator<Item = usize> + Clone {
    panels.iter().flat_map(|&(rows, cols)| iter::repeat_n(cols, rows))
}

/// Whether a grid is one pattern: in the panels' shape, in one row or in one column.
pub(super) fn is_single(grid: &Grid, panels: Panels<'_>) -> bool {
    let (elements, lengths) = (element_count(panels), grid.rows.iter().map(|&(_, length)| length));
    grid.values.len() == elements
        && ([1, elements].contains(&grid.rows.len()) || lengths.eq(row_lengths(panels)))
}

/// One pattern, or several: a row each, or one under another in the panels' shape.
pub(super) fn patterns(grid: &Grid, origin: &Origin, panels: Panels<'_>) -> Result<Vec<Numbers>> {
    let elements = element_count(panels);
    if !is_single(grid, panels) && grid.rows.iter().any(|&(_, length)| length != elements) {
        let is_flat = grid.rows.len() > 1 && grid.rows[0].1 == elements;
        let needed = row_lengths(panels).cycle().map(|cols| if is_flat { elements } else { cols });
        if let Some((&(line, found), cols)) = grid.rows.iter().zip(needed).find(|(row, cols)| row.1 != *cols)
        {
            let what = if grid.values.iter().all(|value| [0.0, 1.0].contains(&value.re)) {
                "bits"
            } else {
                "values"
            };
            let needed = if is_flat {
                format!("the scene has {cols} elements")
            } else {
                format!("the panel has {cols} columns")
            };
            return Err(origin.at_line(line).error(format!("this row has {found} {what}, but {needed}")));
        }
        if !grid.values.len().is_multiple_of(elements) {
            let (found, needed) = (grid.rows.len(), row_lengths(panels).count());
            return Err(origin
                .error(format!("the table has {found} rows, but the scene has {needed} rows of elements")));
        }
    }
    let scalar = grid.scalar();
    let named = ConfigAs::named_in(&grid.titles).filter(|_| scalar != Scalar::Complex);
    let pattern = |values: &[_]| {
        Numbers::new(values.to_vec(), scalar, named.map_or(Form::Grid, Form::Named), origin.clone())
    };
    Ok(grid.values.chunks(elements.max(1)).map(pattern).collect())
}
