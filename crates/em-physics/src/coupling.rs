//! The coupling fixed point x = e + CΓx, solved to a tolerance.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;
use scrooge_kernels::sweep::{Grid, Output, Relaxation, Weights};
use scrooge_kernels::{Backend, Phasors, algebra, check, parallel};

use crate::reflection::Reflected;
use crate::{CouplingSpec, Error, Interrupt, Panel, PhaseConvention, Result};

/// The residual that single precision can always reach.
const FINEST: f64 = 2e-7;

/// A strength that changes no bit in single precision, at any pitch.
const NEGLIGIBLE: f64 = 1e-15;

/// When the coupling solver stops.
///
/// The tolerance holds for fields, maps and the losses of an allocation. Synthesis, studies and joint allocation's
/// search solve to their own; the limit on sweeps holds for all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solver {
    /// The relative error allowed in each panel's incident field, from 2e-7 to 0.1. Default 1e-6. Where the
    /// coupling barely contracts, the solver settles for a residual of 2e-7, all that single precision holds.
    pub tolerance: f64,
    /// After this many sweeps it gives up with an error. Default 100,000.
    pub max_sweeps: usize,
}

impl Default for Solver {
    fn default() -> Self {
        Self { tolerance: 1e-6, max_sweeps: 100_000 }
    }
}

impl Solver {
    /// The same limit on sweeps, with another tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        check::within("the solver's tolerance", self.tolerance, FINEST..=0.1)?;
        Ok(check::positive("the solver's max_sweeps", self.max_sweeps as f64)?)
    }
}

/// How a solve ended, on the panel where it was hardest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// The sweeps that it took; 0 without coupling.
    pub sweeps: usize,
    /// A bound on ‖x − e − CΓx‖ / ‖x‖.
    pub residual: f64,
}

#[derive(Clone, Debug)]
struct CoupledPanel {
    first: usize,
    rows: usize,
    cols: usize,
    weights: Weights,
    /// The sizes of one element's weights, added up.
    sum: f64,
    /// The part of that sum that is not for the row above, which a sweep always has new.
    stale: f64,
}

/// Where the results of a solve go.
#[derive(Default)]
pub(crate) struct Wanted<'a> {
    /// x, or x · `factor`.
    pub incident: Option<&'a mut Phasors>,
    pub factor: Option<&'a Phasors>,
    /// Γx.
    pub radiated: Option<&'a mut Phasors>,
}

/// The matrix C; empty if there is no coupling.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coupling(Vec<CoupledPanel>);

impl Coupling {
    pub(crate) fn new(
        spec: &CouplingSpec,
        panels: &[Panel],
        wavelength: f64,
        convention: PhaseConvention,
    ) -> Result<Self> {
        check::within("coupling.strength", spec.strength, 0.0..=1e6)?;
        if !matches!(spec.neighbours, 4 | 8) {
            return Err(Error::invalid(
                "coupling.neighbours",
                format!("is {}, but must be 4 or 8", spec.neighbours),
            ));
        }
        let weight = |distance: f64| {
            let phase = TAU * distance / wavelength;
            convention.convert(Complex64::from_polar(spec.strength / phase, phase))
        };
        let couple = |panel: &Panel| {
            let [across, down] = panel.pitch();
            let diagonal = if spec.neighbours == 8 { weight(across.hypot(down)) } else { Complex64::ZERO };
            let (across, down) = (weight(across), weight(down));
            CoupledPanel {
                first: panel.elements().start,
                rows: panel.rows(),
                cols: panel.cols(),
                weights: Weights::new(across, down, diagonal),
                sum: 2.0 * (across.norm() + down.norm()) + 4.0 * diagonal.norm(),
                stale: 2.0 * across.norm() + down.norm() + 2.0 * diagonal.norm(),
            }
        };
        Ok(Self(panels.iter().filter(|_| spec.strength > NEGLIGIBLE).map(couple).collect()))
    }

    /// The panel whose weights add up to most, and that sum.
    pub(crate) fn strongest(&self) -> (usize, f64) {
        let sums = self.0.iter().map(|panel| panel.sum).enumerate();
        sums.fold((0, 0.0), |most, next| if next.1 > most.1 { next } else { most })
    }

    /// The coupling contracts at the amplitude of `gamma`.
    pub(crate) fn solve(
        &self,
        source: &Phasors,
        gamma: &Reflected,
        solver: Solver,
        wanted: Wanted<'_>,
    ) -> Result<Convergence> {
        Interrupt::check()?;
        let Wanted { incident, factor, radiated } = wanted;
        if self.0.is_empty() {
            let backend = Backend::current();
            if let Some(incident) = incident {
                *incident =
                    factor.map_or_else(|| source.clone(), |factor| algebra::product(backend, factor, source));
            }
            if let Some(radiated) = radiated {
                *radiated = algebra::product(backend, &gamma.values(), source);
            }
            return Ok(Convergence::default());
        }
        let amplitude = gamma.amplitude;
        let mut results = [incident, radiated]
            .map(|result| result.map_or_else(Default::default, |own| [&mut *own.re, &mut *own.im]));
        let mut jobs = Vec::with_capacity(self.0.len());
        for panel in &self.0 {
            let contraction = panel.sum * amplitude;
            for (own, solved) in bands(panel.rows, contraction, solver.tolerance) {
                let start = panel.first + solved.start * panel.cols;
                let (source, gamma) = (source.planes(start), gamma.starting_at(start));
                let grid =
                    Grid { rows: solved.len(), cols: panel.cols, weights: panel.weights, source, gamma };
                let count = own.len() * panel.cols;
                let [incident, radiated] = results.each_mut().map(|planes| {
                    planes.each_mut().map(|rest| rest.split_off_mut(..count).unwrap_or_default())
                });
                let (first_row, factor) =
                    (own.start - solved.start, factor.map(|factor| factor.planes(start)));
                jobs.push((grid, Output { first_row, incident, factor, radiated }, panel));
            }
        }
        let ends = parallel::map(8 * source.len(), jobs, |(grid, output, panel)| {
            iterate(grid, output, [panel.sum, panel.stale].map(|sum| sum * amplitude), solver)
        });
        let mut worst = Convergence::default();
        for end in ends {
            let end = end?;
            worst = Convergence {
                sweeps: worst.sweeps.max(end.sweeps),
                residual: worst.residual.max(end.residual),
            };
        }
        Ok(worst)
    }
}

/// Cuts a tall panel into bands that threads solve alone: each band's own rows, and the rows solved for it.
/// An element's effect shrinks by `contraction` with each row, so a margin makes the cut invisible.
fn bands(
    rows: usize,
    contraction: f64,
    tolerance: f64,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let margin =
        ((0.1 * tolerance * (1.0 - contraction)).ln() / contraction.ln()).ceil().clamp(1.0, 1e9) as usize;
    let count = (rows / margin.saturating_mul(16).max(256)).max(1);
    (0..count).map(move |band| {
        let own = band * rows / count..(band + 1) * rows / count;
        let solved = own.start.saturating_sub(margin)..rows.min(own.end + margin);
        (own, solved)
    })
}

fn iterate(
    grid: Grid<'_>,
    mut output: Output<'_>,
    [contraction, stale]: [f64; 2],
    solver: Solver,
) -> Result<Convergence> {
    // The error is at most the residual over 1 − contraction.
    let target = (solver.tolerance * (1.0 - contraction)).max(FINEST);
    let sweeps_to_gain = |factor: f64, rate: f64| (factor.ln() / rate.ln()).ceil().clamp(1.0, 40.0) as usize;
    let mut relaxation = Relaxation::new(Backend::current(), grid);
    // Measuring and resuming cost two sweeps, so guess when it is due: mixed phases start and converge about so.
    let (first, usual_rate) = (0.65 * contraction * stale, contraction * (0.8 * contraction).max(0.37));
    let mut next = sweeps_to_gain(target * usual_rate / first, usual_rate);
    let mut sweeps = 0;
    loop {
        next = next.min(solver.max_sweeps - sweeps);
        let norms = relaxation.run(next, &mut output);
        sweeps += next;
        let residual = if norms.change == 0.0 { 0.0 } else { stale * (norms.change / norms.size).sqrt() };
        if residual <= target {
            return Ok(Convergence { sweeps, residual });
        }
        if sweeps == solver.max_sweeps || !residual.is_finite() {
            return Err(Error::NotConverged { sweeps, residual });
        }
        Interrupt::check()?;
        let rate = (residual / stale).powf(1.0 / sweeps as f64).min(contraction);
        next = sweeps_to_gain(target / residual, rate);
    }
}
