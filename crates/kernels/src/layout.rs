//! The arrays inside the public types, in the kernels' own layout and scale.
//!
//! The SCROOGE crates read them through these traits, which spares a copy into `ndarray` in every round of a search.
//! The traits live here so that they are no part of any promised API; each has a public counterpart. Import them
//! all with `use scrooge_kernels::layout::*`.

use num_complex::Complex64;

use crate::{Backend, Floats, Phasors};

/// The field is `scale · (Σ values · Γx + direct)`, with values and x near 1 whatever the range.
pub trait ChannelLayout {
    type Error;

    /// `direct` is in the field's true units.
    fn from_kernel(values: Phasors, scale: Complex64, direct: Complex64) -> Self;
    fn kernel_values(&self) -> &Phasors;
    fn kernel_direct(&self) -> Complex64;
    fn kernel_scale(&self) -> Complex64;
    /// For each of at least one array Γx, the true field at the end of each channel.
    fn kernel_fields(radiated: &[&Phasors], channels: &[&Self]) -> Result<Vec<Vec<Complex64>>, Self::Error>;
}

pub trait SurfaceLayout {
    type Configuration;
    type Solution;
    type Error;

    /// e, scaled to about 1.
    fn kernel_illumination(&self) -> &Phasors;
    /// Γx alone, which spares a solution's other arrays.
    fn kernel_radiated(&self, configuration: &Self::Configuration) -> Result<Phasors, Self::Error>;
    /// Solves for coefficients that are known to have size at most 1.
    fn solve_kernel(&self, gamma: Phasors) -> Result<Self::Solution, Self::Error>;
}

pub trait SolutionLayout {
    type Error;

    /// x, on the scale of [`SurfaceLayout::kernel_illumination`].
    fn kernel_incident(&self) -> &Phasors;
    /// Γx, on the same scale.
    fn kernel_radiated(&self) -> &Phasors;
    /// The adjoint gradient x · y, where y = source + CΓy is solved to `tolerance`.
    fn kernel_gradient(&self, source: &Phasors, tolerance: f64) -> Result<Phasors, Self::Error>;
}

/// Both results are padded to whole vectors.
pub trait StatesLayout {
    /// For each phase, the state that reflects most at that phase: of ideal states, the nearest.
    fn quantise(&self, backend: Backend, phases: &Floats) -> Vec<u8>;
    /// For each element, the state that maximises Re(Γ · sensitivity); of equals, the lowest.
    fn best_for(&self, backend: Backend, sensitivity: &Phasors) -> Vec<u8>;
}

/// For states that are known to be in the table.
pub trait ConfigurationLayout {
    type States;

    fn from_kernel(states: Self::States, indices: Vec<u8>, elements: usize) -> Self;
    /// `None` is off.
    fn kernel_set(&mut self, element: usize, state: Option<u8>);
}

pub trait EntryLayout {
    fn kernel_phases(&self) -> &Floats;
    fn kernel_influence(&self) -> &Floats;
}
