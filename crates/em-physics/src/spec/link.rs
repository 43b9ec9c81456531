//! The section `[link]`.

use scrooge_kernels::check;
use serde::{Deserialize, Serialize};

use crate::Result;

/// A link budget. With one, fields are scaled so that |E|² is the received power over the noise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LinkSpec {
    /// Pt, the transmitted power. Default 0 dBm.
    pub transmit_dbm: f64,
    /// Gt, the transmitting antenna's gain on its axis, which does not follow from its pattern. Default 0 dBi.
    pub transmit_gain_dbi: f64,
    /// Gr, the receiving antenna's gain, the same in all directions. Default 0 dBi.
    pub receive_gain_dbi: f64,
    /// N, the receiver's noise power. Default −90 dBm.
    pub noise_dbm: f64,
    /// Adds the straight path from transmitter to receiver, through whatever it crosses. Default false.
    pub line_of_sight: bool,
    /// Adds the paths from the transmitter over one reflective wall to the receiver; in a building, all reflected ones.
    /// Default false.
    pub wall_bounce: bool,
}

impl Default for LinkSpec {
    fn default() -> Self {
        Self {
            transmit_dbm: 0.0,
            transmit_gain_dbi: 0.0,
            receive_gain_dbi: 0.0,
            noise_dbm: -90.0,
            line_of_sight: false,
            wall_bounce: false,
        }
    }
}

impl LinkSpec {
    /// The default with `line_of_sight` and `wall_bounce`, which is what a building has unless its file says otherwise.
    pub fn with_direct_paths() -> Self {
        Self { line_of_sight: true, wall_bounce: true, ..Self::default() }
    }

    /// Pt·Gt·Gr/N in dB: the SNR over a path that loses nothing.
    pub fn budget_db(&self) -> f64 {
        self.transmit_dbm + self.transmit_gain_dbi + self.receive_gain_dbi - self.noise_dbm
    }

    /// Checks its ranges.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) names the key that is out of range.
    pub fn check(&self) -> Result<()> {
        check::within("link.transmit_dbm", self.transmit_dbm, -300.0..=300.0)?;
        check::within("link.transmit_gain_dbi", self.transmit_gain_dbi, -100.0..=100.0)?;
        check::within("link.receive_gain_dbi", self.receive_gain_dbi, -100.0..=100.0)?;
        Ok(check::within("link.noise_dbm", self.noise_dbm, -300.0..=300.0)?)
    }
}
