//! One user's beam, spread over its ball and band.
//!
//! A search that starts from a focus tears it into spots with nulls between them, and cannot close those again. It
//! starts instead from a defocused beam, whose quadratic phase sends each part of a panel to its own part of the
//! ball, and from a chirp, which gives each delay its own part of the band.

use std::f64::consts::TAU;

use num_complex::Complex64;
use scrooge_em_physics::{Channel, Interrupt, Panel, Scene};
use scrooge_kernels::layout::*;
use scrooge_kernels::samples::{Beam, Sampled};
use scrooge_kernels::vector::{cross, dot, minus, norm};
use scrooge_kernels::{Backend, Floats, Phasors, algebra, lbfgs};

use super::extent::Extent;
use crate::Result;

/// How far beams are spread, where 1 just fills the ball or band by geometrical optics. Either sign will.
const SPREADS: [f64; 9] = [0.0, 0.6, -0.6, 0.9, -0.9, 1.2, -1.2, 1.6, -1.6];
/// Fields to this tolerance rank beams to a hundredth of a decibel.
const TOLERANCE: f64 = 1e-3;

/// The best of the defocused and chirped beams, without coupling.
pub(super) fn spread(extent: &Extent, sampled: &Sampled<Scene, Channel>) -> Result<Beam> {
    let (backend, scene) = (Backend::current(), extent.scene());
    let channel = scene.channel(extent.center)?;
    let cascade = algebra::product(backend, scene.surface().kernel_illumination(), channel.kernel_values());
    let focus = algebra::aligning_phases(backend, &cascade, channel.kernel_direct().arg());
    let (defocus, chirp) = (defocus(extent), chirp(extent, &cascade)?);
    let phases = |[ball, band]: [f64; 2]| {
        let terms = focus.iter().zip(&defocus).zip(&chirp);
        Floats::from_values(
            terms.map(|((focus, defocus), chirp)| focus + ball as f32 * defocus + band as f32 * chirp),
        )
    };
    let level = |spreads: [f64; 2]| {
        Interrupt::check()?;
        let gamma = algebra::unit_phasors(backend, &phases(spreads), 1.0);
        let fields = sampled.bases.iter().flat_map(|(scene, basis)| {
            let radiated = algebra::product(backend, scene.surface().kernel_illumination(), &gamma);
            algebra::dots(backend, &rows(basis), &radiated)
        });
        Ok::<_, crate::Error>(sampled.samples.smooth_level(&fields.collect::<Vec<_>>()).0)
    };
    // First the defocus and then the chirp, which is a ninth of the work of trying all pairs.
    let mut best = ([0.0; 2], level([0.0; 2])?);
    for axis in [extent.radius > 0.0, extent.carriers.len() > 1]
        .into_iter()
        .zip(0..)
        .filter_map(|(is, axis)| is.then_some(axis))
    {
        for spread in &SPREADS[1..] {
            let mut spreads = best.0;
            spreads[axis] = *spread;
            let level = level(spreads)?;
            if level > best.1 {
                best = (spreads, level);
            }
        }
    }
    Ok(Beam::new(&cascade, &phases(best.0), best.1))
}

/// Raises the user's smooth level from a beam, with coupling, in at most so many evaluations. Returns phases.
pub(super) fn shape(sampled: &Sampled<Scene, Channel>, beam: &Beam, evaluations: usize) -> Result<Floats> {
    let backend = Backend::current();
    let rough = sampled.bases.iter().map(|(scene, _)| scene.surface().with_tolerance(TOLERANCE));
    let rough = rough.collect::<Result<Vec<_>, _>>()?;
    lbfgs::maximise(algebra::aligning_phases(backend, &beam.sensitivity, 0.0), evaluations, 2e-3, |phases| {
        Interrupt::check()?;
        let gamma = algebra::unit_phasors(backend, phases, 1.0);
        let solutions =
            rough.iter().map(|surface| surface.solve_kernel(gamma.clone())).collect::<Result<Vec<_>, _>>()?;
        let slices = || sampled.bases.iter().map(|(_, basis)| rows(basis)).zip(&solutions);
        let fields =
            slices().flat_map(|(rows, solution)| algebra::dots(backend, &rows, solution.kernel_radiated()));
        let (level, weights) = sampled.samples.smooth_level(&fields.collect::<Vec<_>>());
        let (mut weights, mut parts) = (weights.iter().map(|weight| weight / level), Vec::new());
        for (rows, solution) in slices() {
            let source =
                algebra::combine(backend, &rows, &weights.by_ref().take(rows.len()).collect::<Vec<_>>());
            parts.push(solution.kernel_gradient(&source, 10.0 * TOLERANCE)?);
        }
        let sensitivity =
            algebra::combine(backend, &parts.iter().collect::<Vec<_>>(), &vec![Complex64::ONE; parts.len()]);
        Ok((level.ln(), lbfgs::phase_gradient(&sensitivity, &gamma, 1.0)))
    })
}

fn rows(basis: &[Channel]) -> Vec<&Phasors> {
    basis.iter().map(Channel::kernel_values).collect()
}

/// For each element, the quadratic phase in radians that turns a panel's edges toward the ball's.
fn defocus(extent: &Extent) -> Vec<f32> {
    let of_panel = |panel: &Panel| {
        let (ray, [width, height], [across, down]) =
            (minus(extent.center, panel.center()), panel.size(), panel.pitch());
        let range = norm(ray).max(extent.radius).max(f64::MIN_POSITIVE);
        let [u, v] = [cross(panel.up(), panel.facing()), panel.up()].map(|side| dot(ray, side) / range);
        // Seen from the side, a ball spans fewer direction cosines along the tilt: by the root of I − (u, v)(u, v)ᵀ.
        let squeeze = 1.0 / (1.0 + (1.0 - u * u - v * v).max(0.0).sqrt());
        let strength = TAU * extent.radius / (range * extent.scene().wavelength());
        let (rows, cols) = (panel.rows(), panel.cols());
        (0..rows * cols).map(move |index| {
            let x = ((index % cols) as f64 - (cols - 1) as f64 / 2.0) * across / width.sqrt();
            let y = ((rows - 1) as f64 / 2.0 - (index / cols) as f64) * down / height.sqrt();
            (strength * (x * x + y * y - squeeze * (u * x + v * y).powi(2))) as f32
        })
    };
    extent.scene().panels().iter().flat_map(of_panel).collect()
}

/// For each element, the phase in radians that is quadratic in its delay and sweeps the band over all delays.
fn chirp(extent: &Extent, cascade: &Phasors) -> Result<Vec<f32>> {
    let intervals = extent.carriers.len() - 1;
    let Some(above) = extent.carriers.get(intervals / 2 + 1) else { return Ok(vec![0.0; cascade.len()]) };
    let channel = above.scene.channel(extent.center)?;
    let next = algebra::product(
        Backend::current(),
        above.scene.surface().kernel_illumination(),
        channel.kernel_values(),
    );
    // An element's delay is how far it turns from one frequency to the next, against the mean.
    let steps: Vec<_> = next.iter().zip(cascade.iter()).map(|(next, own)| next * own.conj()).collect();
    let mean = steps.iter().sum::<Complex64>().conj();
    let turns: Vec<_> = steps.iter().map(|step| (step * mean).arg()).collect();
    let sizes = || cascade.iter().map(|value| value.norm_sqr().sqrt());
    let variance =
        turns.iter().zip(sizes()).map(|(turn, size)| turn * turn * size).sum::<f64>() / sizes().sum::<f64>();
    let span = (12.0 * variance).sqrt().max(1e-9);
    Ok(turns.iter().map(|turn| (intervals as f64 * turn * turn / (2.0 * span)) as f32).collect())
}
