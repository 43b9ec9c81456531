//! The sections `[elements]`, `[coupling]` and `[power]`.

use serde::{Deserialize, Serialize};

/// How elements receive and reflect. The default is the paper's ideal element.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ElementsSpec {
    /// The power of the cosine with which an element receives. Default 1.
    pub incidence_exponent: f64,
    /// The power of the cosine with which it radiates. Default 0.
    pub departure_exponent: f64,
    /// Whether the incidence exponent applies to the transmitter's images too. Default true.
    pub image_cosine: bool,
    /// Measured reflection coefficients, each as a linear amplitude and degrees in the scene's
    /// [sign](crate::PhaseConvention).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<Vec<[f64; 2]>>,
    /// An amplitude that depends on the phase, for evenly spaced states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amplitude: Option<AmplitudeSpec>,
    /// What an element still reflects when it is off, as amplitude and degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub off: Option<[f64; 2]>,
    /// Whether elements have an off at all. Default true.
    pub can_switch_off: bool,
    /// Elements that reflect nothing, whatever they are told.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dead: Vec<usize>,
    /// Elements that keep one phase, each as its index and degrees. With measured states, the nearest of those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stuck: Vec<(usize, f64)>,
}

impl Default for ElementsSpec {
    fn default() -> Self {
        Self {
            incidence_exponent: 1.0,
            departure_exponent: 0.0,
            image_cosine: true,
            states: None,
            amplitude: None,
            off: None,
            can_switch_off: true,
            dead: Vec::new(),
            stuck: Vec::new(),
        }
    }
}

impl ElementsSpec {
    /// The first of its keys whose value changes with the [sign](crate::PhaseConvention) of a phase, if any does.
    pub fn signed_key(&self) -> Option<&'static str> {
        let is_signed = |degrees: f64| degrees.to_radians().sin().abs() > 1e-9;
        let is_complex = |&[amplitude, degrees]: &[f64; 2]| amplitude > 0.0 && is_signed(degrees);
        let keys = [
            ("elements.states", self.states.iter().flatten().any(is_complex)),
            ("elements.amplitude", self.amplitude.is_some_and(|curve| curve.minimum < 1.0)),
            ("elements.off", self.off.iter().any(is_complex)),
            ("elements.stuck", self.stuck.iter().any(|&(_, degrees)| is_signed(degrees))),
        ];
        keys.into_iter().find_map(|(key, matters)| matters.then_some(key))
    }
}

/// ρ(φ) = minimum + (1 − minimum) · ((sin(φ − offset) + 1)/2)^steepness, after Abeywickrama et al.
/// (arXiv 1907.06002), whose values are the defaults.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AmplitudeSpec {
    /// The least amplitude, from 0 to 1. Default 0.2.
    pub minimum: f64,
    /// The phase at which the amplitude is least, plus 90°. Default 77.4, which is 0.43π.
    pub offset_degrees: f64,
    /// How narrow the peak of the amplitude is; 0 makes it 1 everywhere. Default 1.6.
    pub steepness: f64,
}

impl Default for AmplitudeSpec {
    fn default() -> Self {
        Self { minimum: 0.2, offset_degrees: 77.4, steepness: 1.6 }
    }
}

/// Mutual coupling within each panel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CouplingSpec {
    /// A neighbour at distance r adds strength · e^(jkr)/(kr) of what it radiates. Default 0.
    pub strength: f64,
    /// How many of the nearest elements couple to each: 4, the default, or 8 with the diagonal ones.
    pub neighbours: u8,
}

impl Default for CouplingSpec {
    fn default() -> Self {
        Self { strength: 0.0, neighbours: 4 }
    }
}

/// What switches a panel's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Technology {
    /// One diode for each bit of the state, which draws 12.56 mW while its bit is 1.
    PinDiode,
    /// 495 µW for each element that is on.
    RfSwitch,
    /// 430 mW for each control signal that drives an element that is on.
    Varactor,
}

/// What the panels draw. The defaults were measured by Wang, Tang et al. (arXiv 2211.00323).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PowerSpec {
    /// What switches the elements.
    pub technology: Technology,
    /// For each panel's control board. Default 4.8.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub board_watts: Option<f64>,
    /// For each diode, switch or control signal. The default is the technology's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit_watts: Option<f64>,
    /// How many consecutive elements share a varactor panel's control signal. Default 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elements_per_signal: Option<usize>,
    /// Whether a switch or a varactor's driver draws the same while its elements are off, as in that paper's model.
    /// The default, false, assumes that they are powered down, which is ours.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub powered_when_off: bool,
}

impl PowerSpec {
    /// A technology with its measured figures.
    pub fn new(technology: Technology) -> Self {
        Self {
            technology,
            board_watts: None,
            unit_watts: None,
            elements_per_signal: None,
            powered_when_off: false,
        }
    }
}
