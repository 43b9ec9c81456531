//! The users' fields as functions of the configuration.

use num_complex::Complex64;
use scrooge_em_physics::{Configuration, Solution, Surface};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Phasors, algebra};

use super::amplitude;
use crate::{Request, Result};

/// Enough to rank configurations to a few thousandths of a decibel.
const FIELD_TOLERANCE: f64 = 1e-3;
/// A gradient that is this far off costs a thousandth of a decibel.
const GRADIENT_TOLERANCE: f64 = 2e-2;

pub(super) struct Problem<'a> {
    pub request: &'a Request<'a>,
    rough: Surface,
    rows: Vec<&'a Phasors>,
    /// Takes a user's field from the kernels' units to a fraction of its optimum.
    gains: Vec<f64>,
}

/// A configuration that was tried.
#[derive(Clone)]
pub(super) struct Trial {
    pub configuration: Configuration,
    pub solution: Solution,
    /// Each user's, over the size of its optimum.
    pub fields: Vec<Complex64>,
    /// The users' weights that led to it.
    pub weights: Vec<f64>,
    /// What it was before the quiet zones were attended to.
    pub loud: Option<Configuration>,
}

impl Trial {
    pub(super) fn amplitudes(&self) -> Vec<f64> {
        self.fields.iter().map(|field| field.norm()).collect()
    }
}

impl<'a> Problem<'a> {
    pub(super) fn new(request: &'a Request<'a>) -> Result<Self> {
        let wishes = || request.users().iter().map(|user| user.wish());
        // Nulls are small differences of large sums, and need the field to more digits.
        let tolerance = if request.quiet_zones().is_some() { 1e-5 } else { FIELD_TOLERANCE };
        Ok(Self {
            request,
            rough: request.surface().with_tolerance(tolerance)?,
            rows: wishes().map(|wish| wish.channel().kernel_values()).collect(),
            gains: wishes()
                .map(|wish| wish.channel().kernel_scale().norm() / amplitude(wish.optimum_db()))
                .collect(),
        })
    }

    pub(super) fn trial(&self, configuration: Configuration, weights: Vec<f64>) -> Result<Trial> {
        let solution = self.rough.solve(&configuration)?;
        Ok(Trial { fields: self.fields(&solution), configuration, solution, weights, loud: None })
    }

    /// With the full model.
    pub(super) fn exact_amplitudes(&self, configuration: &Configuration) -> Result<Vec<f64>> {
        Ok(self
            .fields(&self.request.surface().solve(configuration)?)
            .iter()
            .map(|field| field.norm())
            .collect())
    }

    fn fields(&self, solution: &Solution) -> Vec<Complex64> {
        let sums = algebra::dots(Backend::current(), &self.rows, solution.kernel_radiated());
        sums.iter()
            .zip(self.direct())
            .zip(&self.gains)
            .map(|((sum, direct), gain)| (sum + direct) * gain)
            .collect()
    }

    /// What reaches each user past the surface, in the kernels' units.
    pub(super) fn direct(&self) -> impl Iterator<Item = Complex64> {
        self.request.users().iter().map(|user| user.wish().channel().kernel_direct())
    }

    /// The one source that stands for all users, each weighted and turned so that a field like its own in
    /// `fields` counts in full.
    fn source(&self, weights: &[f64], fields: &[Complex64]) -> Phasors {
        let sizes: Vec<_> = weights.iter().zip(&self.gains).map(|(weight, gain)| weight * gain).collect();
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let turned =
            sizes.iter().zip(fields).map(|(size, field)| Complex64::from_polar(size / largest, -field.arg()));
        algebra::combine(Backend::current(), &self.rows, &turned.collect::<Vec<_>>())
    }

    /// What a unit of reflection at each element is worth, leaving out the coupling.
    pub(super) fn first_sensitivity(&self, weights: &[f64], fields: &[Complex64]) -> Phasors {
        algebra::product(Backend::current(), self.rough.kernel_illumination(), &self.source(weights, fields))
    }

    /// What a unit of reflection at each element is worth near a solution.
    pub(super) fn sensitivity(
        &self,
        solution: &Solution,
        weights: &[f64],
        fields: &[Complex64],
    ) -> Result<Phasors> {
        Ok(solution.kernel_gradient(&self.source(weights, fields), GRADIENT_TOLERANCE)?)
    }

    /// How each user's field, as in a [`Trial`], changes with each element.
    pub(super) fn gradients(&self, solution: &Solution) -> Result<Vec<Vec<Complex64>>> {
        let gradient = |(row, gain): (&&Phasors, &f64)| {
            Ok(solution.kernel_gradient(row, GRADIENT_TOLERANCE)?.iter().map(|value| value * gain).collect())
        };
        self.rows.iter().zip(&self.gains).map(gradient).collect()
    }

    /// Whether each element is on and does what it is told.
    pub(super) fn movable(&self, configuration: &Configuration) -> Vec<bool> {
        let mut movable = configuration.on().to_vec();
        self.rough.faults().iter().for_each(|&(element, _)| movable[element] = false);
        movable
    }

    pub(super) fn is_quiet_enough(&self, trial: &Trial) -> Result<bool> {
        let (Some(zones), Some(loud)) = (self.request.quiet_zones(), &trial.loud) else { return Ok(true) };
        Ok(zones
            .depths_db(loud, &trial.configuration)?
            .iter()
            .all(|&depth| depth >= zones.settings.min_depth_db))
    }
}
