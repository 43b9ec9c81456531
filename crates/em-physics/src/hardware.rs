//! Real elements: their states, their off and their faults.

use num_complex::Complex64;
use scrooge_kernels::check;

use crate::{AmplitudeSpec, Bits, ElementsSpec, Error, Result, States};

/// A coefficient of exactly 0 means off, so a state that absorbs everything reflects this much: −240 dB.
const FAINTEST_STATE: f64 = 1e-12;

/// The checked part of [`ElementsSpec`] that needs no geometry.
#[derive(Clone, Debug)]
pub(crate) struct Hardware {
    measured: Option<States>,
    amplitude: Option<AmplitudeSpec>,
    /// What off reflects, if there is an off.
    pub off: Option<Complex64>,
    /// Dead and stuck elements, with what they reflect.
    pub faults: Vec<(usize, Complex64)>,
}

fn polar(key: &str, [amplitude, degrees]: [f64; 2]) -> Result<Complex64> {
    if !(0.0..=10.0).contains(&amplitude) || !degrees.is_finite() {
        let problem = format!(
            "is [{amplitude}, {degrees}], but must be a linear amplitude from 0 to 10 (not dB) and degrees"
        );
        return Err(Error::invalid(key, problem));
    }
    Ok(Complex64::from_polar(amplitude, degrees.to_radians()))
}

impl Hardware {
    pub(crate) fn new(spec: &ElementsSpec, elements: usize) -> Result<Self> {
        let measured = spec.states.as_deref().map(measured_states).transpose()?;
        if let Some(amplitude) = spec.amplitude {
            if measured.is_some() {
                return Err(Error::invalid(
                    "elements.amplitude",
                    "excludes elements.states, which have their own amplitudes",
                ));
            }
            check::within("elements.amplitude.minimum", amplitude.minimum, 0.0..=1.0)?;
            check::within("elements.amplitude.offset_degrees", amplitude.offset_degrees, -360.0..=360.0)?;
            check::within("elements.amplitude.steepness", amplitude.steepness, 0.0..=100.0)?;
        }
        let off = match (spec.can_switch_off, spec.off) {
            (true, residual) => Some(polar("elements.off", residual.unwrap_or([0.0; 2]))?),
            (false, None) => None,
            (false, Some(_)) => {
                return Err(Error::invalid("elements.off", "contradicts can_switch_off = false"));
            }
        };
        let mut hardware = Self { measured, amplitude: spec.amplitude, off, faults: Vec::new() };
        let dead = spec.dead.iter().map(|&element| ("elements.dead", element, None));
        let stuck = spec.stuck.iter().map(|&(element, degrees)| ("elements.stuck", element, Some(degrees)));
        let mut seen = std::collections::HashSet::new();
        for (key, element, degrees) in dead.chain(stuck) {
            if element >= elements {
                return Err(Error::invalid(
                    key,
                    format!("names element {element}, but they run from 0 to {}", elements as i64 - 1),
                ));
            }
            if !seen.insert(element) {
                return Err(Error::invalid(
                    key,
                    format!("names element {element}, which has a fault already"),
                ));
            }
            let phase = degrees.map(|degrees| polar(key, [1.0, degrees])).transpose()?;
            hardware.faults.push((element, phase.map_or(Complex64::ZERO, |phase| hardware.at_phase(phase))));
        }
        Ok(hardware)
    }

    /// What an element really reflects when it has the phase of `unit`.
    fn at_phase(&self, unit: Complex64) -> Complex64 {
        if let Some(measured) = &self.measured {
            let gap = |value: &Complex64| (value * unit.conj()).arg().abs();
            return measured
                .values()
                .iter()
                .copied()
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .unwrap_or(unit);
        }
        let Some(model) = self.amplitude else { return unit };
        let height = ((unit.arg() - model.offset_degrees.to_radians()).sin() + 1.0) / 2.0;
        unit * (model.minimum + (1.0 - model.minimum) * height.powf(model.steepness)).max(FAINTEST_STATE)
    }

    pub(crate) fn states(&self, bits: Option<Bits>) -> Result<States> {
        match (&self.measured, bits) {
            (Some(measured), Some(bits)) if bits != measured.bits() => {
                let (count, needed) = (measured.values().len(), measured.bits());
                let problem = format!(
                    "is {bits}, but the {count} states in elements.states take {needed}; leave it out"
                );
                Err(Error::invalid("bits", problem))
            }
            (Some(measured), _) => Ok(measured.clone()),
            (None, None) => {
                Err(Error::invalid("bits", "is needed, since the scene gives no elements.states"))
            }
            (None, Some(bits)) if self.amplitude.is_none() => Ok(States::ideal(bits)),
            (None, Some(bits)) => {
                Ok(States::table(States::ideal(bits).values().iter().map(|&unit| self.at_phase(unit))))
            }
        }
    }

    pub(crate) fn measured(&self) -> Option<&States> {
        self.measured.as_ref()
    }

    /// The largest amplitude that an element can have; at least the ideal element's, against which loss is taken.
    pub(crate) fn largest_amplitude(&self) -> f64 {
        let values = self.measured.iter().flat_map(|states| states.values()).chain(&self.off);
        values.map(|value| value.norm()).fold(1.0, f64::max)
    }
}

fn measured_states(table: &[[f64; 2]]) -> Result<States> {
    const KEY: &str = "elements.states";
    if !(2..=256).contains(&table.len()) {
        return Err(Error::invalid(KEY, format!("has {} states, but needs from 2 to 256", table.len())));
    }
    let values = table.iter().enumerate().map(|(state, &[amplitude, degrees])| {
        let amplitude = if amplitude == 0.0 { FAINTEST_STATE } else { amplitude };
        polar(&format!("{KEY}[{state}]"), [amplitude, degrees])
    });
    let values = values.collect::<Result<Vec<_>>>()?;
    if values.iter().all(|value| (value - values[0]).norm() < 1e-9) {
        return Err(Error::invalid(KEY, "are all the same, so there is nothing to choose"));
    }
    Ok(States::table(values))
}
