//! The transmitter's beams for users who are served at once, and the SINR that each gets.
//!
//! Every precoder worth having belongs to a share of the power for each user in the dual uplink (Björnson, Bengtsson
//! and Ottersten, 2014). So the search is over a few shares, and not over antennas × users complex numbers.

mod shares;
mod uplink;

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;

pub(crate) use self::shares::Demands;
pub(crate) use self::uplink::{Gram, Uplink};
use crate::{Error, Result};

/// A precoder may exceed the power by this much, which is what single precision leaves.
const ROUNDING: f64 = 1e-6;

/// Each user's SINR under a precoder: equation (R2) of the manual's page on rates.
pub(crate) fn sinrs(channels: ArrayView2<'_, Complex64>, precoder: ArrayView2<'_, Complex64>) -> Vec<f64> {
    let sinr = |user: usize| {
        let heard = channels.row(user).dot(&precoder).mapv(|field| field.norm_sqr());
        let others = heard.iter().enumerate().filter(|&(other, _)| other != user).map(|(_, power)| power);
        heard[user] / (1.0 + others.sum::<f64>())
    };
    (0..channels.nrows()).map(sinr).collect()
}

/// For users who take turns: each has the whole power in the beam that is matched to it.
pub(crate) fn matched_beams(channels: ArrayView2<'_, Complex64>) -> Array2<Complex64> {
    let mut beams = channels.t().mapv(|field| field.conj());
    for mut beam in beams.columns_mut() {
        let size = beam.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        beam.mapv_inplace(|weight| if size > 0.0 { weight / size } else { weight });
    }
    beams
}

/// Checks a precoder from elsewhere against the channels' shape, (users, antennas).
pub(crate) fn check(precoder: ArrayView2<'_, Complex64>, (users, antennas): (usize, usize)) -> Result<()> {
    let power: f64 = precoder.iter().map(Complex64::norm_sqr).sum();
    let problem = if precoder.dim() != (antennas, users) {
        format!(
            "has the shape {:?}, but must be (antennas, users), here ({antennas}, {users})",
            precoder.dim()
        )
    } else if power.is_nan() || power > 1.0 + ROUNDING {
        format!("has the power Σ|W|² = {power:.6}, but may have at most 1")
    } else {
        return Ok(());
    };
    Err(Error::invalid("the precoder", problem))
}
