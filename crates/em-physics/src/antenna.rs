//! The transmitter's radiation pattern.

use scrooge_kernels::check;
use scrooge_kernels::vector::{dot, norm};

use crate::panel::direction;
use crate::{Error, Point, Result, TransmitterSpec};

/// However narrow a beam is, what it lights stays lit in single precision: influence counts the lit elements.
pub(crate) const FAINTEST_PATTERN: f64 = 1e-25;

/// The checked pattern of an antenna that is not isotropic.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    axis: Point,
    shape: Shape,
    has_back_lobe: bool,
}

#[derive(Clone, Debug)]
enum Shape {
    /// |cos θ| to this power.
    Cosine(f64),
    /// Degrees off the axis, rising, and dB.
    Measured(Vec<[f64; 2]>),
}

impl Pattern {
    /// `None` for an isotropic antenna.
    pub(crate) fn new(spec: &TransmitterSpec) -> Result<Option<Self>> {
        check::within("transmitter.exponent", spec.exponent, 0.0..=1e6)?;
        let axis = spec.direction.map(|axis| direction("transmitter.direction", axis)).transpose()?;
        let (key, reason, shape) = match (&spec.pattern, spec.exponent > 0.0) {
            (Some(_), true) => {
                return Err(Error::invalid(
                    "transmitter.pattern",
                    "excludes an exponent: give one or the other",
                ));
            }
            (Some(table), false) => ("pattern", "is given", Shape::Measured(checked(table)?)),
            (None, true) => ("exponent", "is above 0", Shape::Cosine(spec.exponent)),
            (None, false) if !spec.back_lobe => ("back_lobe", "is false", Shape::Cosine(0.0)),
            (None, false) => return Ok(None),
        };
        let axis = axis.ok_or_else(|| {
            Error::invalid(
                format!("transmitter.{key}"),
                format!("{reason}, so it needs a transmitter.direction"),
            )
        })?;
        Ok(Some(Self { axis, shape, has_back_lobe: spec.back_lobe }))
    }

    /// The amplitude of the wave that leaves along `ray`, which may have any length.
    pub(crate) fn toward(&self, ray: Point) -> f64 {
        let cosine = dot(ray, self.axis) / norm(ray);
        match &self.shape {
            _ if cosine <= 0.0 && !self.has_back_lobe => 0.0,
            Shape::Cosine(_) if cosine == 0.0 => 0.0,
            Shape::Cosine(exponent) => cosine.abs().powf(*exponent).max(FAINTEST_PATTERN),
            Shape::Measured(table) => {
                10f64.powf(interpolate(table, cosine.clamp(-1.0, 1.0).acos().to_degrees()) / 20.0)
            }
        }
    }

    /// Whether it is the paper's |cos θ|ᵐ, whose back lobe is a copy of its main lobe.
    pub(crate) fn is_the_papers(&self) -> bool {
        self.has_back_lobe && matches!(self.shape, Shape::Cosine(_))
    }

    /// Whether `ray` leaves in that copy.
    pub(crate) fn is_in_back_lobe(&self, ray: Point) -> bool {
        self.is_the_papers() && dot(ray, self.axis) < 0.0
    }
}

fn checked(table: &[[f64; 2]]) -> Result<Vec<[f64; 2]>> {
    if table.len() < 2 {
        return Err(Error::invalid(
            "transmitter.pattern",
            "needs at least two pairs of [degrees off the axis, dB]",
        ));
    }
    for (index, &[degrees, decibels]) in table.iter().enumerate() {
        let problem = if !(0.0..=180.0).contains(&degrees) {
            "angles run from 0 on the axis to 180 behind it; of a cut through both sides, give one side or their mean"
        } else if index > 0 && degrees <= table[index - 1][0] {
            "the angles must rise"
        } else if !(-300.0..=100.0).contains(&decibels) {
            "a gain must be from -300 to 100 dB"
        } else {
            continue;
        };
        let key = format!("transmitter.pattern[{index}]");
        return Err(Error::invalid(key, format!("is [{degrees}, {decibels}], but {problem}")));
    }
    Ok(table.to_vec())
}

fn interpolate(table: &[[f64; 2]], degrees: f64) -> f64 {
    let after = table.partition_point(|pair| pair[0] < degrees).clamp(1, table.len() - 1);
    let ([from, low], [to, high]) = (table[after - 1], table[after]);
    low + (high - low) * ((degrees - from) / (to - from)).clamp(0.0, 1.0)
}
