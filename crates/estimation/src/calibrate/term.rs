//! The corrections that calibration can make.

use std::fmt;

use serde::Serialize;

/// One kind of correction, in the order in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Term {
    /// One gain for all rows; where the scene has a direct path, also the panels' loss and phase beside it.
    Gain,
    /// A power that is added to every reading.
    Floor,
    /// One complex number added to all states, which is also the board's own mirror reflection; with 3 to 16
    /// states, a small correction of each as well.
    States,
    /// Each panel's turn about its centre.
    Turn,
    /// The elements' incidence and departure exponents.
    Exponents,
    /// A complex weight between neighbours across and another down, to first order.
    Coupling,
    /// A complex field for each place of receiver and transmitter. It predicts other patterns there, and nothing
    /// about any other place.
    Backgrounds,
}

impl Term {
    pub(super) const ALL: [Self; 7] = [
        Self::Gain,
        Self::Floor,
        Self::States,
        Self::Turn,
        Self::Exponents,
        Self::Coupling,
        Self::Backgrounds,
    ];

    /// Whether a scene has keys for it.
    pub fn is_in_scene(self) -> bool {
        matches!(self, Self::Gain | Self::States | Self::Turn | Self::Exponents)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}
