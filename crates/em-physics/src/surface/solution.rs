//! What a surface radiates in one configuration.

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Phasors, check};

use super::Surface;
use crate::coupling::Wanted;
use crate::reflection::Reflected;
use crate::{Channel, Convergence, Result, decibels};

/// A surface in one configuration, with its coupling solved.
#[derive(Clone, Debug)]
pub struct Solution {
    surface: Surface,
    gamma: Reflected,
    incident: Phasors,
    radiated: Phasors,
    convergence: Convergence,
}

impl Solution {
    pub(super) fn new(surface: &Surface, gamma: Reflected) -> Result<Self> {
        let [mut incident, mut radiated] = [(); 2].map(|()| Phasors::dirty(surface.element_count()));
        let wanted = Wanted { incident: Some(&mut incident), factor: None, radiated: Some(&mut radiated) };
        let convergence =
            surface.parts.coupling.solve(&surface.parts.illumination, &gamma, surface.solver, wanted)?;
        Ok(Self { gamma, incident, radiated, convergence, surface: surface.clone() })
    }

    /// How the solver ended.
    pub fn convergence(&self) -> Convergence {
        self.convergence
    }

    /// The field on each element, its neighbours' share included.
    pub fn incident(&self) -> Array1<Complex64> {
        self.incident.iter().map(|value| value * self.surface.parts.scale).collect()
    }

    /// The field at the end of each channel.
    pub fn fields<'a>(&self, channels: impl IntoIterator<Item = &'a Channel>) -> Result<Vec<Complex64>> {
        Ok(Channel::kernel_fields(&[&self.radiated], &channels.into_iter().collect::<Vec<_>>())?
            .swap_remove(0))
    }

    /// The SNR at the end of one channel.
    pub fn snr_db(&self, channel: &Channel) -> Result<f64> {
        Ok(decibels(self.fields([channel])?[0]))
    }

    /// ∂E/∂Γₙ for the field at the end of a channel, by reciprocity in one more solve.
    pub fn gradient(&self, channel: &Channel) -> Result<Array1<Complex64>> {
        check::length("the channel", self.radiated.len(), channel.element_count())?;
        let gradient = self.kernel_gradient(channel.kernel_values(), self.surface.solver.tolerance)?;
        Ok(gradient.iter().map(|value| value * channel.kernel_scale()).collect())
    }
}

impl SolutionLayout for Solution {
    type Error = crate::Error;

    fn kernel_incident(&self) -> &Phasors {
        &self.incident
    }

    fn kernel_radiated(&self) -> &Phasors {
        &self.radiated
    }

    fn kernel_gradient(&self, source: &Phasors, tolerance: f64) -> Result<Phasors> {
        let solver = self.surface.solver.with_tolerance(tolerance);
        let mut gradient = Phasors::dirty(source.len());
        let wanted = Wanted { incident: Some(&mut gradient), factor: Some(&self.incident), radiated: None };
        self.surface.parts.coupling.solve(source, &self.gamma, solver, wanted)?;
        Ok(gradient)
    }
}
