//! Tells the forms apart that a configuration has in text.

use scrooge_em_physics::Surface;

use super::numbers::Numbers;
use super::{digits, grids, json, table};
use crate::error::Result;
use crate::grid::Grid;
use crate::input::Text;
use crate::loaded::Loaded;
use crate::table::Table;

/// At least one pattern.
pub(super) fn patterns(text: &Text, surface: &Surface) -> Result<Loaded<Vec<Numbers>>> {
    let (content, origin, mut warnings) = (text.content.trim_start(), &text.origin, Vec::new());
    if content.starts_with(['{', '[']) {
        match json::patterns(&text.content, origin, surface.shapes()) {
            Ok(found) => return Ok(Loaded { value: found?, warnings }),
            Err(error) if content.starts_with('{') => {
                warnings.push(format!(
                    "{origin}: this is not valid JSON ({error}), so its words are searched for patterns"
                ));
            }
            Err(_) => {}
        }
    }
    // A line that is too long for a table may still be a pattern.
    let value = match Table::with_header(text, table::ADDRESS) {
        Ok(Some(_)) => vec![table::by_address(text, surface)?],
        _ => match table::in_order(text, surface) {
            Ok(Some(pattern)) => vec![pattern],
            Ok(None) => without_header(text, surface)?,
            // A heading such as "state" may be the title of a grid.
            Err(error) => without_header(text, surface).map_err(|_| error)?,
        },
    };
    Ok(Loaded { value, warnings })
}

fn without_header(text: &Text, surface: &Surface) -> Result<Vec<Numbers>> {
    let (origin, panels, elements) = (&text.origin, surface.shapes(), surface.element_count());
    let spaced = grids::spaced_digits(&text.content, panels);
    let mut grid = Grid::parse(spaced.as_deref().unwrap_or(&text.content), origin, elements);
    if let Ok(grid) = &mut grid {
        if !grids::is_single(grid, panels) {
            grid.drop_column_numbers();
        }
        if grids::is_single(grid, panels) {
            return grids::patterns(grid, origin, panels);
        }
    }
    let is_grid = grid.as_ref().is_ok_and(|grid| grid.rows.iter().any(|&(_, length)| length > 2));
    let bare_table = table::without_header(text, surface);
    match (digits::patterns(&text.content, origin, elements, is_grid), bare_table) {
        (_, Ok(Ok(pattern))) => Ok(vec![pattern]),
        (Ok(found), _) if !found.is_empty() => Ok(found),
        (Err(error), _) => Err(error),
        (_, bare_table) => match (grid.and_then(|grid| grids::patterns(&grid, origin, panels)), bare_table) {
            (Ok(found), _) if !found.is_empty() => Ok(found),
            (_, Ok(Err(error))) | (Err(error), _) | (_, Err(error)) => Err(error),
            (_, Ok(Ok(pattern))) => Ok(vec![pattern]),
        },
    }
}
