//! Which axis of an array of channels is which. An error follows "the array has the shape (2, 3), but".

use scrooge_em_physics::{MAX_ELEMENTS, MAX_POINTS};

use crate::arrays::variable::tuple;

/// Locations, antennas and elements.
pub(super) type Counts = (usize, usize, usize);

/// A panel of 4 × 4 elements, about the smallest that is built or simulated.
const SMALL_PANEL: usize = 16;

pub(super) fn of_cascade(shape: &[usize], may_be_vector: bool) -> Result<Counts, String> {
    let counts = match *shape {
        [elements] if may_be_vector => (1, 1, elements),
        [locations, elements] => (locations, 1, elements),
        [locations, antennas, elements] => (locations, antennas, elements),
        _ => return Err("channels are (locations, elements) or (locations, antennas, elements)".into()),
    };
    match counts {
        (1..=MAX_POINTS, 1.., 1..=MAX_ELEMENTS) => Ok(counts),
        _ if shape.contains(&0) => Err("channels need a location and an element".into()),
        _ => Err(format!("the limits are {MAX_POINTS} locations and {MAX_ELEMENTS} elements")),
    }
}

/// Locations and antennas. Axes of length 1 do not count, since MATLAB has no vectors.
pub(super) fn of_direct(shape: &[usize], cascade: Counts) -> Result<(usize, usize), String> {
    let (locations, antennas, elements) = cascade;
    let is = |other: [usize; 2]| {
        shape
            .iter()
            .copied()
            .filter(|&length| length != 1)
            .eq(other.into_iter().filter(|&length| length != 1))
    };
    if is([locations, antennas]) {
        return Ok((locations, antennas));
    }
    let needed = if antennas == 1 { tuple(&[locations]) } else { tuple(&[locations, antennas]) };
    let advice = match () {
        () if is([antennas, locations]) => "; transpose it",
        () if is([elements, antennas]) || is([antennas, elements]) => "; are the channels transposed?",
        () => "",
    };
    Err(format!("the direct paths need {needed}: the channels' shape without its last axis{advice}"))
}

/// Whether the rows are more likely to be a panel's elements than the columns are. More locations than elements are
/// common enough, so the counts themselves must speak for it.
pub(super) fn looks_transposed(rows: usize, columns: usize) -> bool {
    let suits_a_panel = |count: usize| count.is_power_of_two() || count.isqrt().pow(2) == count;
    let only_rows_suit = suits_a_panel(rows) && (columns == SMALL_PANEL || !suits_a_panel(columns));
    rows > columns && (columns < SMALL_PANEL || only_rows_suit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_users_of_a_panel_look_transposed_and_many_locations_do_not() {
        for (elements, users) in [(4, 1), (64, 3), (256, 16), (100, 20), (57_600, 18), (120, 4)] {
            assert!(looks_transposed(elements, users) && !looks_transposed(users, elements));
        }
        for (locations, elements) in [(1000, 64), (4096, 256), (500, 16), (500, 120), (8, 8)] {
            assert!(!looks_transposed(locations, elements), "{locations} × {elements}");
        }
    }
}
