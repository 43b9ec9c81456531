//! What a surface radiates in one configuration.

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_kernels::Phasors;
use scrooge_kernels::layout::*;

use super::Surface;
use crate::coupling::Wanted;
use crate::reflection::Reflected;
use crate::{Channel, Convergence, Result, decibels};

/// A surface in one configuration with its coupling solved, from [`Surface::solve`].
///
/// ```
/// use scrooge_em_physics::{Configuration, Scene};
///
/// let scene = Scene::lab();
/// let (surface, channel) = (scene.surface(), scene.channel([2.0, -0.2, 1.0])?);
/// let before = surface.solve(&Configuration::uniform(surface.states(None)?, 256))?;
///
/// // One step of ascent: every element takes the state that adds most to the field as it is.
/// let field = before.fields([&channel])?[0];
/// let sensitivity = before.gradient(&channel)? * field.conj();
/// let after = surface.solve(&Configuration::from_sensitivity(surface.states(None)?, &sensitivity)?)?;
/// assert!(after.snr_db(&channel)? > before.snr_db(&channel)? + 10.0);
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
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

    /// The field on each element, its neighbours' share included: x of equation 5, in 1/m.
    pub fn incident(&self) -> Array1<Complex64> {
        self.incident.iter().map(|value| value * self.surface.parts.scale).collect()
    }

    /// The field E at the end of each channel (equation 8 or 10), in the scene's sign. |E|² is the SNR.
    ///
    /// # Errors
    ///
    /// As [`Surface::check_channel`].
    pub fn fields<'a>(&self, channels: impl IntoIterator<Item = &'a Channel>) -> Result<Vec<Complex64>> {
        let channels: Vec<_> = channels.into_iter().collect();
        channels.iter().try_for_each(|channel| self.surface.check_channel(channel))?;
        Ok(Channel::kernel_fields(&[&self.radiated], &channels)?.swap_remove(0))
    }

    /// The SNR in dB at the end of one channel: equation 9.
    ///
    /// # Errors
    ///
    /// As [`Surface::check_channel`].
    pub fn snr_db(&self, channel: &Channel) -> Result<f64> {
        Ok(decibels(self.fields([channel])?[0]))
    }

    /// ∂E/∂Γₙ for each element, where E is the field at the end of a channel. It is the adjoint gradient of equation
    /// 16: exact with coupling, at the cost of one more solve.
    ///
    /// # Errors
    ///
    /// As [`Surface::check_channel`], or if that solve does not converge.
    pub fn gradient(&self, channel: &Channel) -> Result<Array1<Complex64>> {
        self.surface.check_channel(channel)?;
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
