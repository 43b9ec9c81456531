//! What one search is given, and the steps that all searches share.

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_em_physics::Configuration;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors};

use super::problem::{Iterate, Problem};
use crate::Result;
use crate::decibels::{SPARE_DB, amplitude};
use crate::objective::Criterion;
use crate::select::largest;

/// A way to raise an objective.
pub(crate) trait Search {
    /// The best configuration found, from an earlier one or from nothing. It has the plan's elements off.
    fn run(&self, plan: &Plan<'_>, earlier: Option<&Iterate>) -> Result<Iterate>;
}

/// Which elements are off.
pub(crate) enum Off {
    /// So many of those that are worth least.
    Count(usize),
    /// Those for which this is false.
    Mask(Array1<bool>),
}

/// All that a [`Search`] is given.
pub(crate) struct Plan<'a> {
    pub problem: &'a Problem<'a>,
    pub objective: &'a dyn Criterion,
    pub off: Off,
    /// After the first guess.
    pub rounds: usize,
}

impl Plan<'_> {
    pub(crate) fn score(&self, iterate: &Iterate) -> f64 {
        self.objective.score(&iterate.fields)
    }

    /// Whether the objective has floors, and the fields meet them by more than rounding could explain.
    pub(crate) fn meets_floors(&self, fields: &[Complex64]) -> bool {
        self.objective.floors().is_some_and(|floors| {
            let levels = self.objective.levels(fields);
            levels.iter().zip(floors).all(|(level, floor)| level / floor >= amplitude(SPARE_DB))
        })
    }

    /// What a unit of reflection at each element is worth to the objective.
    pub(crate) fn sensitivity(&self, at: &Iterate) -> Result<Phasors> {
        self.problem.sensitivity(&at.solutions, &self.objective.field_weights(&at.weights, &at.fields))
    }

    /// Gives each element the state that maximises Re(Γₙ · sensitivityₙ), or switches it off.
    pub(crate) fn quantise(&self, sensitivity: &Phasors) -> Result<Configuration> {
        let (table, surface) = (self.problem.request.states(), self.problem.request.surface());
        let mut states = table.best_for(Backend::current(), sensitivity);
        surface.faults().iter().for_each(|&(element, stuck)| states[element] = table.closest(stuck).0);
        self.switch_off(Configuration::from_kernel(table.clone(), states, sensitivity.len()), sensitivity)
    }

    /// Switches off the plan's elements. Element n is worth Re((Γₙ − Γ_off) · sensitivityₙ).
    pub(crate) fn switch_off(
        &self,
        mut configuration: Configuration,
        sensitivity: &Phasors,
    ) -> Result<Configuration> {
        let (table, surface) = (self.problem.request.states(), self.problem.request.surface());
        match &self.off {
            Off::Mask(stays_on) => configuration.keep_on(stays_on)?,
            Off::Count(0) => (),
            Off::Count(count) => {
                let off = surface.off_reflection().unwrap_or_default();
                let saved = |(state, s): (Option<u8>, Complex64)| {
                    state.map_or(f32::MAX, |state| ((off - table.values()[usize::from(state)]) * s).re as f32)
                };
                let mut saving = Floats::from_values(configuration.iter().zip(sensitivity.iter()).map(saved));
                surface.faults().iter().for_each(|&(element, _)| saving[element] = f32::MAX);
                for element in largest(&saving, *count) {
                    configuration.kernel_set(element as usize, None);
                }
            }
        }
        Ok(configuration)
    }
}
