//! The width of the signal.

use serde::{Deserialize, Serialize};

/// The band that users' signals fill, centred on the scene's `frequency_hz`.
///
/// Joint allocation then serves all of it with one configuration, and results have rates. The hardware is the same
/// at every frequency, and a link's `noise_dbm` is the noise in the whole band.
#[doc(alias("bandwidth", "wideband"))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BandSpec {
    /// From its lower edge to its upper, in hertz: at least 1 kHz, and at most the carrier frequency.
    pub width_hz: f64,
}

impl BandSpec {
    /// A band of so many hertz.
    pub fn new(width_hz: f64) -> Self {
        Self { width_hz }
    }
}
