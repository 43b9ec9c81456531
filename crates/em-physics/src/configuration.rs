//! What each element is told to do.

use std::fmt;

use ndarray::{Array1, ArrayView1, AsArray};
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors, check, padded_len};

use crate::{Error, Result, States};

/// What the panels are told: for every element, one of a table of [`States`], or off.
///
/// ```
/// use scrooge_em_physics::{Bits, Configuration, States};
///
/// let mut configuration = Configuration::from_phases(States::ideal(Bits::new(2)?), &[0.1, 1.5, 3.0, -1.4])?;
/// configuration.set(0, None)?;
/// assert_eq!(configuration.iter().collect::<Vec<_>>(), [None, Some(1), Some(2), Some(3)]);
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
#[doc(alias("phase profile", "pattern"))]
#[derive(Clone, PartialEq)]
pub struct Configuration {
    states: States,
    /// Padded to whole vectors with 0, which is also what an element that is off has.
    indices: Vec<u8>,
    on: Vec<bool>,
}

impl Configuration {
    /// Every element on, in the one of `states` that its index names, counted from 0.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the first element whose state does not exist.
    pub fn new<'a>(states: States, indices: impl AsArray<'a, u8>) -> Result<Self> {
        let indices: ArrayView1<'a, u8> = indices.into();
        indices.iter().enumerate().try_for_each(|(element, &state)| check_state(&states, element, state))?;
        Ok(Self::from_kernel(states, indices.to_vec(), indices.len()))
    }

    /// Every element on, in state 0.
    pub fn uniform(states: States, elements: usize) -> Self {
        Self::from_kernel(states, Vec::new(), elements)
    }

    /// Quantises phases in radians by equation 14: each element takes the state that reflects most at its phase,
    /// which of ideal states is the nearest.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`] names the first phase that is not finite.
    pub fn from_phases<'a>(states: States, phases: impl AsArray<'a, f64>) -> Result<Self> {
        let phases: ArrayView1<'a, f64> = phases.into();
        check::finite("phases", phases.iter().map(|phase| phase.is_finite()))?;
        let wrapped = Floats::from_values(phases.iter().map(|&phase| scrooge_kernels::wrap(phase) as f32));
        let indices = states.quantise(Backend::current(), &wrapped);
        Ok(Self::from_kernel(states, indices, phases.len()))
    }

    /// Each element in the state that maximises Re(Γₙ · sensitivityₙ); of equals, the lowest.
    ///
    /// With a [gradient](crate::Solution::gradient) times the conjugate of its field as the sensitivity, this is one
    /// step of ascent on all elements at once, among the states that they really have.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`] names the first value that is not finite.
    pub fn from_sensitivity<'a>(states: States, sensitivity: impl AsArray<'a, Complex64>) -> Result<Self> {
        let sensitivity: ArrayView1<'a, Complex64> = sensitivity.into();
        check::finite("the sensitivity", sensitivity.iter().map(|value| value.is_finite()))?;
        // Only each value's direction counts, and at unit size single precision holds it.
        let directions = sensitivity.iter().map(|value| value / value.l1_norm().max(f64::MIN_POSITIVE));
        let indices = states.best_for(Backend::current(), &Phasors::from_values(directions));
        Ok(Self::from_kernel(states, indices, sensitivity.len()))
    }

    /// The configuration that has these [`coefficients`](Self::coefficients); 0 is off.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the first element that is neither 0 nor within 1e-3 of a state.
    pub fn from_coefficients<'a>(states: States, coefficients: impl AsArray<'a, Complex64>) -> Result<Self> {
        let coefficients: ArrayView1<'a, Complex64> = coefficients.into();
        check::finite("reflection coefficients", coefficients.iter().map(|value| value.is_finite()))?;
        let mut configuration = Self::uniform(states, coefficients.len());
        for (element, &value) in coefficients.iter().enumerate() {
            match configuration.states.closest(value) {
                (_, gap) if value == Complex64::ZERO && gap > 0.0 => configuration.kernel_set(element, None),
                (state, gap) if gap <= 1e-3 => configuration.kernel_set(element, Some(state)),
                _ => {
                    let (size, degrees, count) =
                        (value.norm(), value.arg().to_degrees(), configuration.states.values().len());
                    let problem =
                        format!("reflects {size:.3} at {degrees:.1}°, which is none of the {count} states");
                    return Err(Error::invalid(format!("element {element}"), problem));
                }
            }
        }
        Ok(configuration)
    }

    /// Switches off every element for which `stays_on` is false.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] unless there is one value for each element.
    pub fn keep_on<'a>(&mut self, stays_on: impl AsArray<'a, bool>) -> Result<()> {
        let stays_on: ArrayView1<'a, bool> = stays_on.into();
        check::length("the elements that stay on", self.on.len(), stays_on.len())?;
        let stays_on = stays_on.as_standard_layout();
        for ((on, state), &stays) in
            self.on.iter_mut().zip(&mut self.indices).zip(stays_on.as_slice().unwrap_or(&[]))
        {
            *on &= stays;
            *state *= u8::from(stays);
        }
        Ok(())
    }

    /// Gives one element, counted from 0, a state, or with `None` switches it off.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if there is no such element or state.
    pub fn set(&mut self, element: usize, state: Option<u8>) -> Result<()> {
        if element >= self.on.len() {
            let problem = format!("does not exist: there are {}, counted from 0", self.on.len());
            return Err(Error::invalid(format!("element {element}"), problem));
        }
        check_state(&self.states, element, state.unwrap_or(0))?;
        self.kernel_set(element, state);
        Ok(())
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.on.len()
    }

    /// The states that its elements choose from.
    pub fn states(&self) -> &States {
        &self.states
    }

    /// The index of each element's state; 0 where it is off.
    pub fn indices(&self) -> ArrayView1<'_, u8> {
        ArrayView1::from(&self.indices[..self.on.len()])
    }

    /// Whether each element is on.
    pub fn on(&self) -> ArrayView1<'_, bool> {
        ArrayView1::from(&self.on)
    }

    /// Each element's state, or `None` where it is off.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<u8>> + '_ {
        self.on.iter().zip(&self.indices).map(|(&on, &state)| on.then_some(state))
    }

    /// The fraction of elements that are off.
    pub fn off_fraction(&self) -> f64 {
        self.on.iter().filter(|&&on| !on).count() as f64 / self.on.len().max(1) as f64
    }

    /// The reflection coefficient that each element is told to have; 0 for off.
    pub fn coefficients(&self) -> Array1<Complex64> {
        self.iter()
            .map(|state| state.map_or(Complex64::ZERO, |state| self.states.values()[usize::from(state)]))
            .collect()
    }

    /// The indices of the elements that must be rewritten to get here from `before`.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] if the two differ in their number of elements.
    pub fn changes_from(&self, before: &Self) -> Result<Vec<usize>> {
        check::length("the earlier configuration", self.element_count(), before.element_count())?;
        // Without a branch, which would be mispredicted for every changed element.
        let (mut changed, mut count) = (vec![0; self.element_count()], 0);
        let pairs = self.indices.iter().zip(&self.on[..]).zip(before.indices.iter().zip(&before.on[..]));
        for (element, ((state, &is_on), (earlier, &was_on))) in pairs.enumerate() {
            changed[count] = element;
            count += usize::from((is_on != was_on) | (is_on & (state != earlier)));
        }
        changed.truncate(count);
        changed.shrink_to_fit();
        Ok(changed)
    }

    pub(crate) fn has_off(&self) -> bool {
        // Without an early exit the search runs on vectors.
        !self.on.iter().fold(true, |all, &on| all & on)
    }

    /// The indices, with padding, and what is on.
    pub(crate) fn slices(&self) -> (&[u8], &[bool]) {
        (&self.indices, &self.on)
    }
}

impl ConfigurationLayout for Configuration {
    type States = States;

    fn from_kernel(states: States, mut indices: Vec<u8>, elements: usize) -> Self {
        indices.truncate(elements);
        indices.resize(padded_len(elements), 0);
        Self { states, indices, on: vec![true; elements] }
    }

    fn kernel_set(&mut self, element: usize, state: Option<u8>) {
        (self.on[element], self.indices[element]) = (state.is_some(), state.unwrap_or(0));
    }
}

fn check_state(states: &States, element: usize, state: u8) -> Result<()> {
    let count = states.values().len();
    if usize::from(state) < count {
        return Ok(());
    }
    let problem = format!("is {state}, but states run from 0 to {}", count - 1);
    Err(Error::invalid(format!("the state of element {element}"), problem))
}

impl fmt::Debug for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Configuration")
            .field("elements", &self.element_count())
            .field("states", &self.states.values().len())
            .field("off_fraction", &self.off_fraction())
            .finish()
    }
}
