use std::path::Path;

use ndarray::Array2;
use num_complex::Complex64;
use scrooge_em_physics::{MAX_ELEMENTS, MAX_POINTS};

use crate::arrays::read_array;
use crate::error::Result;

/// Reads a matrix of cascaded channels, with a row for each location and a column for each element.
pub fn read_channels(path: impl AsRef<Path>) -> Result<Array2<Complex64>> {
    let array = read_array(path, |shape| matches!(shape, [1..=MAX_POINTS, 1..=MAX_ELEMENTS]))?;
    let (origin, locations, elements) = (array.origin().clone(), array.shape()[0], array.shape()[1]);
    let values = array.into_complex().into_raw_vec_and_offset().0;
    for (row, channel) in values.chunks(elements).enumerate() {
        if let Some(col) = channel.iter().position(|value| !value.is_finite()) {
            return Err(origin
                .at_row(row)
                .error(format!("column {col} is {}, which is not finite", channel[col])));
        }
        if channel.iter().all(|&value| value == Complex64::ZERO) {
            return Err(origin
                .at_row(row)
                .error("the channel is all zeros, so no element reaches it; leave it out"));
        }
    }
    Array2::from_shape_vec((locations, elements), values).map_err(|error| origin.error(error))
}
