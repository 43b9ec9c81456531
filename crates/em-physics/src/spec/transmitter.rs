//! The section `[transmitter]`.

use serde::{Deserialize, Serialize};

use crate::{Pitch, Point};

/// The transmitting antenna. Its pattern is the same all around its axis: |cos θ|^`exponent` in amplitude, as in
/// equation 3 of the model, or a measured `pattern`. With `rows` or `cols` it is an array of such antennas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TransmitterSpec {
    /// Where it stands, in metres.
    pub position: Point,
    /// Its axis (boresight), of any length. Needed unless it is isotropic.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction: Option<Point>,
    /// How narrow the beam is. The default, 0, is isotropic; 7 has a half-power width of 36°.
    #[serde(default)]
    pub exponent: f64,
    /// Whether it sends anything behind it. Default true, as in the paper, whose back lobe is as strong as the main
    /// lobe. A horn needs false.
    #[serde(default = "yes", skip_serializing_if = "Clone::clone")]
    pub back_lobe: bool,
    /// A measured pattern in place of the exponent: pairs of degrees off the axis, rising within 0 to 180, and the
    /// gain there in dB, which adds to `link.transmit_gain_dbi`. It is interpolated linearly in dB, and keeps its
    /// first and last value beyond its ends.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pattern: Option<Vec<[f64; 2]>>,
    /// The rows of an array that is centred on `position` and faces `direction`. Its antennas are numbered in reading
    /// order, like a panel's elements. Default 1.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub rows: usize,
    /// The array's columns. Default 1.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub cols: usize,
    /// The antennas' spacing in metres. By default half a wavelength.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pitch: Option<Pitch>,
}

fn one() -> usize {
    1
}

fn is_one(count: &usize) -> bool {
    *count == 1
}

fn yes() -> bool {
    true
}

impl TransmitterSpec {
    pub(super) fn at(position: Point) -> Self {
        Self {
            position,
            direction: None,
            exponent: 0.0,
            back_lobe: true,
            pattern: None,
            rows: 1,
            cols: 1,
            pitch: None,
        }
    }
}
