//! Turns a pattern's numbers into reflection coefficients.

use std::f64::consts::TAU;

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_em_physics::{Bits, States, Surface};

use super::numbers::{Form, Numbers};
use super::options::{ConfigAs, ConfigOptions};
use crate::arrays::encoding::Scalar;
use crate::error::Result;

/// A phase so near to a state's, in radians, is that state's to the digits that people type.
const SAME_PHASE: f64 = 0.01;

const CHOICES: &str =
    "say what they are with `config_as`: coefficients, states, states-from-1, radians or degrees";

pub(super) struct Interpreter<'a> {
    surface: &'a Surface,
    options: &'a ConfigOptions,
    /// Every pattern of the file, since they all mean the same.
    all: &'a [Numbers],
    /// What they were found to mean, and their highest number, once either was needed.
    evident: Option<ConfigAs>,
    highest: Option<f64>,
    /// The first doubt of each kind, so that a thousand patterns give one warning.
    maybe_bits: Option<String>,
    rounded: Option<String>,
}

impl<'a> Interpreter<'a> {
    pub fn new(surface: &'a Surface, options: &'a ConfigOptions, all: &'a [Numbers]) -> Self {
        Self { surface, options, all, evident: None, highest: None, maybe_bits: None, rounded: None }
    }

    pub fn warnings(self) -> impl Iterator<Item = String> {
        self.maybe_bits.into_iter().chain(self.rounded)
    }

    pub fn coefficients(&mut self, numbers: &Numbers) -> Result<Array1<Complex64>> {
        let refuse = |problem: String| numbers.origin.error(problem);
        if let Some(element) = numbers.values.iter().position(|value| !value.is_finite()) {
            return Err(refuse(format!(
                "element {element} is {}, which is not finite",
                numbers.values[element]
            )));
        }
        let meaning = match (self.options.config_as, numbers.form) {
            (Some(given), Form::Packed(_)) if given != ConfigAs::States => {
                return Err(refuse(format!(
                    "hex and binary digits are states from 0, not {given}; leave out `config_as`"
                )));
            }
            (_, Form::Coefficients) => ConfigAs::Coefficients,
            (Some(meaning), _) | (None, Form::Named(meaning)) => meaning,
            (None, Form::Packed(_) | Form::States) => ConfigAs::States,
            (None, Form::Phases) => {
                return Err(refuse(
                    "these phases have no unit; set `config_as` to radians or degrees".into(),
                ));
            }
            (None, Form::Flat | Form::Grid) => match self.evident {
                Some(meaning) => meaning,
                None => {
                    let meaning = self.find_meaning(numbers).map_err(refuse)?;
                    *self.evident.insert(meaning)
                }
            },
        };
        if meaning != ConfigAs::Coefficients && numbers.values.iter().any(|value| value.im != 0.0) {
            return Err(refuse(format!("the numbers are complex, so they are not {meaning}")));
        }
        let mut values = match meaning {
            ConfigAs::Coefficients => numbers.values.iter().copied().collect(),
            ConfigAs::States => self.of_states(numbers, 0).map_err(refuse)?,
            ConfigAs::StatesFrom1 => self.of_states(numbers, 1).map_err(refuse)?,
            ConfigAs::Radians => self.of_phases(numbers, 1.0).map_err(refuse)?,
            ConfigAs::Degrees => self.of_phases(numbers, TAU / 360.0).map_err(refuse)?,
        };
        numbers.off.iter().for_each(|&element| values[element] = Complex64::ZERO);
        Ok(values)
    }

    /// The states that the scene has measured, or that the user gave the bits of.
    fn known_states(&self) -> Result<Option<States>, String> {
        let is_known = self.options.bits.is_some() || self.surface.measured_states().is_some();
        is_known
            .then(|| self.surface.states(self.options.bits))
            .transpose()
            .map_err(|error| error.to_string())
    }

    /// What numbers are of which nothing is said, if they can be one thing only.
    fn find_meaning(&mut self, numbers: &Numbers) -> Result<ConfigAs, String> {
        let all = self.all;
        let values = || all.iter().flat_map(|one| &one.values).map(|value| value.re);
        let has = |number| values().any(|value| value == number);
        let is_zeros_and_ones = values().all(|value| value == 0.0 || value == 1.0);
        match numbers.scalar {
            Scalar::Complex => return Ok(ConfigAs::Coefficients),
            Scalar::Integer if is_zeros_and_ones && numbers.form == Form::Grid => {
                let has_more = self.known_states()?.is_some_and(|states| states.values().len() > 2);
                if has_more && self.options.bits.is_none() {
                    return Err(format!(
                        "0 and 1 are taken for one bit an element, but the scene's elements have more states; {CHOICES}"
                    ));
                }
                return Ok(ConfigAs::States);
            }
            Scalar::Integer if is_zeros_and_ones && has(0.0) => {
                return Err(format!(
                    "a flat array of 0 and 1 could be states, or coefficients with 0 for off, and only complex numbers are \
                     never phases or states; {CHOICES}"
                ));
            }
            Scalar::Real if is_zeros_and_ones && has(0.0) && has(1.0) => {
                self.maybe_bits.get_or_insert_with(|| {
                    format!(
                        "{}: floats of 0 and 1 are taken as coefficients, with 0 for off; if they are bits, set \
                         `config_as` to states",
                        numbers.origin
                    )
                });
            }
            Scalar::Integer | Scalar::Real => {}
        }
        let Some(large) = values().find(|value| value.abs() > 1.0) else {
            return Ok(ConfigAs::Coefficients);
        };
        let states = self.known_states()?;
        let fitting = ConfigAs::ALL.iter().filter(|&&meaning| {
            states.as_ref().is_some_and(|states| values().all(|value| lands_on(states, value, meaning)))
        });
        match fitting.collect::<Vec<_>>()[..] {
            [&only] => Ok(only),
            _ => Err(format!(
                "a configuration holds reflection coefficients, not phases or states, and real numbers such as {large} look \
                 like those; {CHOICES}"
            )),
        }
    }

    fn is_one_bit(&mut self, first: usize) -> bool {
        let highest =
            || self.all.iter().flat_map(|one| &one.values).map(|value| value.re).fold(0.0, f64::max);
        *self.highest.get_or_insert_with(highest) <= (first + 1) as f64
    }

    fn of_states(&mut self, numbers: &Numbers, first: usize) -> Result<Array1<Complex64>, String> {
        let is_off = |element: usize| numbers.off.binary_search(&element).is_ok();
        let indices = || {
            numbers
                .values
                .iter()
                .enumerate()
                .map(|(element, value)| if is_off(element) { 0.0 } else { value.re - first as f64 })
        };
        let states = match (numbers.form, self.known_states()?) {
            (Form::Packed(bits), Some(states)) if states.bits() != bits => {
                let count = states.values().len();
                return Err(format!(
                    "the pattern has {bits} bit for each element, but the elements have {count} states"
                ));
            }
            (_, Some(states)) => states,
            (Form::Packed(bits), None) => {
                self.surface.states(Some(bits)).map_err(|error| error.to_string())?
            }
            (_, None) if self.is_one_bit(first) => Bits::new(1)
                .and_then(|one| self.surface.states(Some(one)))
                .map_err(|error| error.to_string())?,
            (_, None) => {
                return Err("these states need `bits`, since the scene gives no elements.states".to_owned());
            }
        };
        let state = |(element, index): (usize, f64)| {
            let value = states.values().get(index as usize).filter(|_| index >= 0.0 && index.fract() == 0.0);
            value.copied().ok_or_else(|| {
                let (found, last) = (numbers.values[element].re, states.values().len() - 1 + first);
                format!("element {element} is {found}, but the states run from {first} to {last}; see `config_as` and `bits`")
            })
        };
        indices().enumerate().map(state).collect()
    }

    fn of_phases(&mut self, numbers: &Numbers, radians_per_unit: f64) -> Result<Array1<Complex64>, String> {
        let phases = numbers.values.iter().map(|value| value.re * radians_per_unit);
        let Some(states) = self.known_states()? else {
            return Ok(phases.map(Complex64::cis).collect());
        };
        let (values, gaps): (Vec<_>, Vec<_>) = phases.map(|phase| nearest(&states, phase)).unzip();
        let widest = gaps.into_iter().fold(0.0, f64::max);
        if widest > SAME_PHASE && self.options.bits.is_none() {
            self.rounded.get_or_insert_with(|| {
                let (origin, degrees) = (&numbers.origin, widest.to_degrees());
                format!("{origin}: each phase is taken as the nearest of the scene's states, which is up to {degrees:.0}° away")
            });
        }
        Ok(values.into())
    }
}

/// The state whose phase is nearest, and how far that is in radians.
fn nearest(states: &States, phase: f64) -> (Complex64, f64) {
    let back = Complex64::cis(-phase);
    let gaps = states.values().iter().map(|&state| (state, (state * back).arg().abs()));
    gaps.fold((Complex64::ZERO, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

/// Whether a number, taken so, is one of the states.
fn lands_on(states: &States, value: f64, meaning: ConfigAs) -> bool {
    let is_index = |value: f64| value.fract() == 0.0 && (0.0..states.values().len() as f64).contains(&value);
    match meaning {
        ConfigAs::Coefficients => states.closest(value.into()).1 < 1e-3,
        ConfigAs::States => is_index(value),
        ConfigAs::StatesFrom1 => is_index(value - 1.0),
        ConfigAs::Radians => value.abs() <= TAU + SAME_PHASE && nearest(states, value).1 < SAME_PHASE,
        ConfigAs::Degrees => value.abs() <= 360.0 && nearest(states, value.to_radians()).1 < SAME_PHASE,
    }
}
