//! All the elements of a scene, with what lights them: everything that allocation needs.

mod identity;
mod solution;

use std::sync::Arc;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Phasors, check};

pub use self::identity::SurfaceId;
pub use self::solution::Solution;
use crate::coupling::{Coupling, Wanted};
use crate::hardware::Hardware;
use crate::power::PowerModel;
use crate::reflection::Reflected;
use crate::{
    Bits, Channel, Configuration, ElementsSpec, Error, MAX_ELEMENTS, PowerSpec, Reflection, Result, Solver,
    States,
};

/// The elements of all panels as one antenna lights them at one frequency: their illumination, coupling and states,
/// without the geometry. It is all that an allocator needs. Clones share their data.
///
/// ```
/// use scrooge_em_physics::{Bits, Channel, Complex64, Configuration, ElementsSpec, Surface};
///
/// // Four elements whose cascaded channels were measured elsewhere.
/// let surface = Surface::without_geometry(4, &ElementsSpec::default(), None)?;
/// let cascade = [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I];
/// let channel = Channel::from_cascade(&cascade)?;
/// let aligned = Configuration::from_sensitivity(surface.states(Some(Bits::new(2)?))?, &cascade)?;
/// assert!((surface.solve(&aligned)?.snr_db(&channel)? - 12.04).abs() < 0.01); // 20 log₁₀ 4
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
#[doc(alias("RIS", "IRS"))]
#[derive(Clone, Debug)]
pub struct Surface {
    parts: Arc<Parts>,
    solver: Solver,
    /// As each antenna of an array lights it; empty for a single antenna, and without geometry.
    antennas: Arc<[Self]>,
}

#[derive(Debug)]
struct Parts {
    id: SurfaceId,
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
        id: SurfaceId,
        shapes: Vec<(usize, usize)>,
        (illumination, scale): (Phasors, f64),
        coupling: Coupling,
        hardware: Hardware,
        power: Option<&PowerSpec>,
    ) -> Result<Self> {
        Backend::check_choice()?;
        let power = power.map(PowerModel::new).transpose()?;
        let parts = Parts { id, shapes, illumination, scale, coupling, hardware, power };
        Ok(Self { parts: Arc::new(parts), solver: Solver::default(), antennas: Arc::new([]) })
    }

    /// `count` uncoupled elements in one row, for channels that were measured or traced elsewhere. Of `elements` it
    /// uses the states, the off and the faults.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the key that is out of range; [`Error::TooMany`] beyond [`MAX_ELEMENTS`].
    pub fn without_geometry(
        count: usize,
        elements: &ElementsSpec,
        power: Option<&PowerSpec>,
    ) -> Result<Self> {
        check::positive("the number of elements", count as f64)?;
        check::at_most("elements", count as u128, MAX_ELEMENTS)?;
        let hardware = Hardware::new(elements, count)?;
        let illumination = Phasors::from_values(std::iter::repeat_n(Complex64::ONE, count));
        let id = SurfaceId::without_geometry(count);
        Self::new(id, vec![(1, count)], (illumination, 1.0), Coupling::default(), hardware, power)
    }

    /// The same surface, with other limits on the coupling solver.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a limit is out of range.
    pub fn with_solver(&self, solver: Solver) -> Result<Self> {
        solver.check()?;
        let antennas = match self.antennas.is_empty() {
            true => self.antennas.clone(),
            false => {
                self.antennas.iter().map(|antenna| antenna.with_solver(solver)).collect::<Result<_>>()?
            }
        };
        Ok(Self { parts: self.parts.clone(), solver, antennas })
    }

    pub(crate) fn with_antennas(self, antennas: Arc<[Self]>) -> Self {
        Self { antennas, ..self }
    }

    /// The surface over which the channels of one transmit antenna run, counted from 0. Only in a scene with an
    /// [array](crate::Scene::antennas) is that another than this one.
    pub fn for_antenna(&self, antenna: usize) -> &Self {
        self.antennas.get(antenna).unwrap_or(self)
    }

    /// The field H that each antenna gives each receiver, (receivers, antennas), with the coupling solved for each
    /// antenna: equation (R1) of the manual's page on rates. A receiver is given as its channel from each antenna.
    ///
    /// # Errors
    ///
    /// As [`Self::solve`] and [`Self::check_channel`], or the receivers differ in their number of channels.
    pub fn channel_matrix<'a>(
        &self,
        reflection: impl Into<Reflection<'a>>,
        receivers: &[&[Channel]],
    ) -> Result<Array2<Complex64>> {
        let (reflection, antennas) = (reflection.into(), receivers.first().map_or(0, |first| first.len()));
        receivers.iter().try_for_each(|own| check::length("a receiver's antennas", antennas, own.len()))?;
        let shared = self.antennas.is_empty().then(|| self.solve(reflection)).transpose()?;
        let mut matrix = Array2::zeros((receivers.len(), antennas));
        for (antenna, mut column) in matrix.columns_mut().into_iter().enumerate() {
            let channels = receivers.iter().map(|own| &own[antenna]);
            column.assign(&Array1::from(match &shared {
                Some(solution) => solution.fields(channels)?,
                None => self.for_antenna(antenna).solve(reflection)?.fields(channels)?,
            }));
        }
        Ok(matrix)
    }

    /// The same surface, solved to another [tolerance](Solver::tolerance). A search can rank configurations at 1e-3,
    /// in half the sweeps.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless it is from 2e-7 to 0.1.
    pub fn with_tolerance(&self, tolerance: f64) -> Result<Self> {
        self.with_solver(self.solver.with_tolerance(tolerance))
    }

    /// When its coupling solver stops.
    pub fn solver(&self) -> Solver {
        self.solver
    }

    /// What tells it from another surface with as many elements.
    pub fn id(&self) -> SurfaceId {
        self.parts.id
    }

    /// Checks that a channel starts from these elements.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] for another number of elements, and [`Error::OtherSurface`] if it was made for a scene with
    /// another geometry, frequency or link.
    pub fn check_channel(&self, channel: &Channel) -> Result<()> {
        check::length("the channel", self.element_count(), channel.element_count())?;
        match channel.geometry() {
            Some(geometry) if geometry != self.id().geometry => Err(Error::other_surface("the channel")),
            _ => Ok(()),
        }
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.parts.illumination.len()
    }

    /// The rows and columns of each panel.
    pub fn shapes(&self) -> &[(usize, usize)] {
        &self.parts.shapes
    }

    /// The reflection coefficients that its elements can take with so many bits: equations 12 and 13, or the measured
    /// ones.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if `bits` is `None` and no states were measured, or is not the number that the measured
    /// states take.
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

    /// The field that the transmitter puts on each element before coupling: eₙ of equation 3, in 1/m and in the
    /// scene's sign.
    pub fn illumination(&self) -> Array1<Complex64> {
        self.parts.illumination.iter().map(|value| value * self.parts.scale).collect()
    }

    /// The cascaded channel over each element, eₙ · gₙ with any link budget, in the scene's sign. Without coupling
    /// the field is Σ cascadeₙ · Γₙ plus [`Channel::direct`].
    ///
    /// # Errors
    ///
    /// As [`Self::check_channel`].
    pub fn cascade(&self, channel: &Channel) -> Result<Array1<Complex64>> {
        self.check_channel(channel)?;
        let pairs = self.parts.illumination.iter().zip(channel.kernel_values().iter());
        Ok(pairs.map(|(lit, seen)| lit * seen * channel.kernel_scale()).collect())
    }

    /// The watts that the panels draw in a configuration (equation 15), or `None` without a power model.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] if it has another number of elements.
    pub fn watts(&self, configuration: &Configuration) -> Result<Option<f64>> {
        check::length("the configuration", self.element_count(), configuration.element_count())?;
        Ok(self.parts.power.map(|model| model.watts(configuration, self.shapes())))
    }

    /// Solves the mutual coupling, x = e + CΓx (equation 5), by Gauss–Seidel sweeps. Dead and stuck elements ignore
    /// what they are told, and off reflects its residual.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] or [`Error::NotFinite`] for a bad array, [`Error::NoOff`] if an element is off and cannot
    /// be, [`Error::Invalid`] if a coefficient is too large for the coupling to contract, and [`Error::NotConverged`]
    /// after too many sweeps.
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

    /// The index of each dead or stuck element, with the coefficient that it reflects whatever it is told.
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
