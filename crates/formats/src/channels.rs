use std::path::Path;

use ndarray::Array2;
use num_complex::Complex64;
use scrooge_em_physics::{MAX_ELEMENTS, MAX_POINTS};

use crate::arrays::Npy;
use crate::error::Result;
use crate::input::Input;

/// Reads an `.npy` matrix of cascaded channels, with a row for each location and a column for each element.
pub fn read_channels(path: impl AsRef<Path>) -> Result<Array2<Complex64>> {
    let input = Input::open(path.as_ref())?;
    let origin = input.origin.clone();
    let array = Npy::open(input)?;
    let &[locations @ (1..), elements @ (1..)] = array.shape() else {
        return Err(array.wrong_shape("channels need a row for each location and a column for each element"));
    };
    if locations > MAX_POINTS || elements > MAX_ELEMENTS {
        return Err(
            array.wrong_shape(&format!("the limits are {MAX_POINTS} locations and {MAX_ELEMENTS} elements"))
        );
    }
    let values = array.complex()?;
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
