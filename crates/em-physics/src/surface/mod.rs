//! All the elements of a scene, with what lights them: everything that allocation needs.

mod solution;

use std::sync::Arc;

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Phasors, check};

pub use self::solution::Solution;
use crate::coupling::{Coupling, Wanted};
use crate::hardware::Hardware;
use crate::power::PowerModel;
use crate::reflection::Reflected;
use crate::{
    Bits, Channel, Configuration, ElementsSpec, Error, MAX_ELEMENTS, PowerSpec, Reflection, Result, Solver,
    States,
};

/// The elements of all panels, their illumination and their coupling. Clones share their data.
#[derive(Clone, Debug)]
pub struct Surface {
    parts: Arc<Parts>,
    solver: Solver,
}

#[derive(Debug)]
struct Parts {
    shapes: Vec<(usize, usize)>,
    /// The true illumination is `scale` times this.
    illumination: Phasors,
    scale: f64,
    coupling: Coupling,
    hardware: Hardware,
    power: Option<PowerModel>,
}

impl Surface {
    pub(crate) fn new(
        shapes: Vec<(usize, usize)>,
        (illumination, scale): (Phasors, f64),
        coupling: Coupling,
        hardware: Hardware,
        power: Option<&PowerSpec>,
    ) -> Result<Self> {
        Backend::check_choice()?;
        let power = power.map(PowerModel::new).transpose()?;
        let parts = Parts { shapes, illumination, scale, coupling, hardware, power };
        Ok(Self { parts: Arc::new(parts), solver: Solver::default() })
    }

    /// Uncoupled elements in one row, for channels that were measured or traced elsewhere.
    pub fn without_geometry(
        count: usize,
        elements: &ElementsSpec,
        power: Option<&PowerSpec>,
    ) -> Result<Self> {
        check::positive("the number of elements", count as f64)?;
        check::at_most("elements", count as u128, MAX_ELEMENTS)?;
        let hardware = Hardware::new(elements, count)?;
        let illumination = Phasors::from_values(std::iter::repeat_n(Complex64::ONE, count));
        Self::new(vec![(1, count)], (illumination, 1.0), Coupling::default(), hardware, power)
    }

    /// The same surface, solved with other limits.
    pub fn with_solver(&self, solver: Solver) -> Result<Self> {
        solver.check()?;
        Ok(Self { parts: self.parts.clone(), solver })
    }

    /// For a search or a study that has a tolerance of its own.
    pub fn with_tolerance(&self, tolerance: f64) -> Result<Self> {
        self.with_solver(self.solver.with_tolerance(tolerance))
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.parts.illumination.len()
    }

    /// The rows and columns of each panel.
    pub fn shapes(&self) -> &[(usize, usize)] {
        &self.parts.shapes
    }

    /// The states that its elements have at a depth. With measured states the depth may be left out.
    pub fn states(&self, bits: Option<Bits>) -> Result<States> {
        self.parts.hardware.states(bits)
    }

    /// Its table of measured states, if it has one.
    pub fn measured_states(&self) -> Option<&States> {
        self.parts.hardware.measured()
    }

    /// What an element reflects when it is off, or `None` if elements have no off.
    pub fn off_reflection(&self) -> Option<Complex64> {
        self.parts.hardware.off
    }

    /// The field that the transmitter and its images put on each element, before coupling.
    pub fn illumination(&self) -> Array1<Complex64> {
        self.parts.illumination.iter().map(|value| value * self.parts.scale).collect()
    }

    /// Illumination times channel: without coupling the field is Σ cascadeₙ · Γₙ plus [`Channel::direct`].
    pub fn cascade(&self, channel: &Channel) -> Result<Array1<Complex64>> {
        check::length("the channel", self.element_count(), channel.element_count())?;
        let pairs = self.parts.illumination.iter().zip(channel.kernel_values().iter());
        Ok(pairs.map(|(lit, seen)| lit * seen * channel.kernel_scale()).collect())
    }

    /// What the panels draw in a configuration, or `None` without a power model.
    pub fn watts(&self, configuration: &Configuration) -> Result<Option<f64>> {
        check::length("the configuration", self.element_count(), configuration.element_count())?;
        Ok(self.parts.power.map(|model| model.watts(configuration, self.shapes())))
    }

    /// Solves the coupling. Dead and stuck elements ignore what they are told, and off reflects its residual.
    pub fn solve<'a>(&self, reflection: impl Into<Reflection<'a>>) -> Result<Solution> {
        Solution::new(self, self.reflect(reflection.into())?)
    }

    fn reflect(&self, reflection: Reflection<'_>) -> Result<Reflected> {
        let gamma = Reflected::new(reflection, &self.parts.hardware, self.element_count())?;
        let amplitude = gamma.amplitude;
        let limit = (1.0 / self.parts.coupling.strongest().1).min(1e6);
        if amplitude >= limit {
            let problem =
                format!("is {amplitude:.4}, but must be under {limit:.4} for the coupling to contract");
            return Err(Error::invalid("the largest reflection coefficient", problem));
        }
        Ok(gamma)
    }

    /// Dead and stuck elements, with what they reflect.
    pub fn faults(&self) -> &[(usize, Complex64)] {
        &self.parts.hardware.faults
    }

    pub(crate) fn illumination_scale(&self) -> f64 {
        self.parts.scale
    }
}

impl SurfaceLayout for Surface {
    type Configuration = Configuration;
    type Solution = Solution;
    type Error = Error;

    fn kernel_illumination(&self) -> &Phasors {
        &self.parts.illumination
    }

    fn kernel_radiated(&self, configuration: &Configuration) -> Result<Phasors> {
        let (gamma, mut radiated) =
            (self.reflect(configuration.into())?, Phasors::dirty(self.element_count()));
        let wanted = Wanted { radiated: Some(&mut radiated), ..Wanted::default() };
        self.parts.coupling.solve(&self.parts.illumination, &gamma, self.solver, wanted)?;
        Ok(radiated)
    }

    fn solve_kernel(&self, gamma: Phasors) -> Result<Solution> {
        Solution::new(self, Reflected::from_kernel(gamma, &self.parts.hardware))
    }
}
