//! One row of a log.

use num_complex::Complex64;
use scrooge_em_physics::{Point, States};

use crate::{Error, Result};

/// No instrument reads beyond this many dBm either way; SCPI meters answer 9.9e37 when they have no value.
const MOST_DBM: f64 = 300.0;

/// What an instrument showed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A power, in dBm.
    PowerDbm(f64),
    /// A complex amplitude in the scene's sign, whose squared size is the power in milliwatts.
    Complex(Complex64),
}

impl Value {
    /// The power, in dBm.
    pub fn power_dbm(self) -> f64 {
        match self {
            Self::PowerDbm(dbm) => dbm,
            Self::Complex(value) => 20.0 * value.norm().log10(),
        }
    }

    /// The root of the power in milliwatts.
    pub(crate) fn amplitude(self) -> f64 {
        10f64.powf(self.power_dbm() / 20.0)
    }
}

/// A pattern that the panels were set to, and what one receiver then read.
///
/// ```
/// use scrooge_estimation::Reading;
///
/// let reading = Reading::power([0, 1, 1, 0], -62.5).at([2.0, 0.5, 1.0]);
/// assert_eq!(reading.power_dbm(), Some(-62.5));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The index of each element's state, in the scene's order of elements.
    pub pattern: Vec<u8>,
    /// What was read. A row without a value is predicted, and not fitted.
    pub value: Option<Value>,
    /// The receiver's name, if there are several.
    pub receiver: Option<String>,
    /// Where the receiver stood, in metres.
    pub position: Option<Point>,
    /// Where the transmitter stood, if not where the scene has it. It points at the first panel's centre.
    pub transmitter: Option<Point>,
}

impl Reading {
    /// A pattern whose power is to be predicted.
    pub fn unmeasured(pattern: impl Into<Vec<u8>>) -> Self {
        Self { pattern: pattern.into(), value: None, receiver: None, position: None, transmitter: None }
    }

    /// A pattern and its power in dBm.
    pub fn power(pattern: impl Into<Vec<u8>>, power_dbm: f64) -> Self {
        Self { value: Some(Value::PowerDbm(power_dbm)), ..Self::unmeasured(pattern) }
    }

    /// A pattern and its complex amplitude, in roots of a milliwatt.
    pub fn complex(pattern: impl Into<Vec<u8>>, value: Complex64) -> Self {
        Self { value: Some(Value::Complex(value)), ..Self::unmeasured(pattern) }
    }

    /// The same, read by the receiver of this name.
    #[must_use]
    pub fn by(self, receiver: impl Into<String>) -> Self {
        Self { receiver: Some(receiver.into()), ..self }
    }

    /// The same, read at this position.
    #[must_use]
    pub fn at(self, position: Point) -> Self {
        Self { position: Some(position), ..self }
    }

    /// The same, with the transmitter at this position.
    #[must_use]
    pub fn lit_from(self, transmitter: Point) -> Self {
        Self { transmitter: Some(transmitter), ..self }
    }

    /// The power that was read, in dBm.
    pub fn power_dbm(&self) -> Option<f64> {
        self.value.map(Value::power_dbm)
    }

    /// Refuses a reading that does not suit `elements` elements with these states. `index` is for the error.
    pub(crate) fn check(&self, index: usize, elements: usize, states: &States) -> Result<()> {
        let (found, count) = (self.pattern.len(), states.values().len());
        let problem = if found != elements {
            format!("the pattern has {found} elements, and the scene {elements}")
        } else if let Some(element) = self.pattern.iter().position(|&state| usize::from(state) >= count) {
            let state = self.pattern[element];
            format!("element {element} has state {state}, but states run from 0 to {}", count - 1)
        } else if let Some(dbm) = self.power_dbm().filter(|dbm| dbm.is_nan() || dbm.abs() > MOST_DBM) {
            format!("the power is {dbm:e} dBm, but must be within ±{MOST_DBM}")
        } else if self.position.iter().chain(&self.transmitter).flatten().any(|x| !x.is_finite()) {
            "a position is not finite".into()
        } else {
            return Ok(());
        };
        Err(Error::reading(index, problem))
    }
}

/// Positions that agree to a tenth of a millimetre are one place.
pub(crate) fn place_key(position: Option<Point>) -> Option<[i64; 3]> {
    position.map(|point| point.map(|x| (x * 1e4).round() as i64))
}
