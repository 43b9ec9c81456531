//! Least squares in decibels, by Levenberg and Marquardt. Each background touches only its own site's rows, so
//! they are eliminated first (a Schur complement), and a step's cost is linear in the sites.

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use scrooge_em_physics::Interrupt;

use super::cholesky::Cholesky;
use super::geometry::{EXPONENTS, Parts};
use super::model::{Free, Model, Predictor, Problem, nepers};
use super::term::Term;
use crate::Result;
use crate::folds::rms;

/// Of the shape's differences: far above the kernels' single precision, and far under any feature.
const SHAPE_STEP: f64 = 3e-4;
const LARGEST_EXPONENT: f64 = 10.0;

/// A fit to some of a problem's measured rows.
pub struct Descent<'a> {
    pub problem: &'a Problem<'a>,
    pub rows: Vec<usize>,
    /// For each site, its rows among those, and the geometric mean of their amplitudes.
    pub sites: Vec<(Vec<usize>, f64)>,
}

/// The normal equations. A background's two unknowns, in units of its site's amplitude, are the parts of a complex
/// number.
struct Normal {
    matrix: Array2<f64>,
    gradient: Array1<f64>,
    sites: Vec<SiteBlock>,
}

#[derive(Clone)]
struct SiteBlock {
    /// Σ |slope|² and Σ slope², which hold the symmetric 2 × 2 block.
    size: f64,
    skew: Complex64,
    gradient: Complex64,
    /// With each free unknown.
    mixed: Vec<Complex64>,
}

impl SiteBlock {
    /// The block takes z to (size · z + skew · conj z)/2.
    fn solve(&self, right: Complex64, damping: f64) -> Complex64 {
        let size = self.size * (1.0 + damping);
        2.0 * (size * right - self.skew * right.conj()) / (size * size - self.skew.norm_sqr())
    }
}

impl<'a> Descent<'a> {
    pub fn new(problem: &'a Problem<'a>, rows: Vec<usize>) -> Self {
        let mut sites = vec![(Vec::new(), 1.0); problem.geometry.site_count()];
        rows.iter().for_each(|&row| sites[problem.geometry.site_of[row]].0.push(row));
        for (rows, amplitude) in &mut sites {
            let sum: f64 = rows.iter().filter_map(|&row| problem.measured_dbm[row]).sum();
            *amplitude = nepers(sum / rows.len().max(1) as f64).exp();
        }
        Self { problem, rows, sites }
    }

    /// The weighted misses of its own rows, in dB.
    pub fn misses(&self, model: &Model) -> Vec<f64> {
        let predictor = Predictor::new(self.problem, model);
        self.rows.iter().map(|&row| self.problem.emphasis[row] * predictor.miss(row)).collect()
    }

    /// Descends to the nearest minimum. The turns and exponents, which cost most, are held unless `reshapes`.
    pub fn run(&self, mut model: Model, reshapes: bool) -> Result<Model> {
        let mut free = self.problem.free(&model.terms);
        free.retain(|free| reshapes || free.index < self.problem.shape_at());
        let reshapes = free.iter().any(|free| free.index >= self.problem.shape_at());
        let mut damping = 1e-2;
        for _ in 0..if reshapes { 12 } else { 40 } {
            Interrupt::check()?;
            // The priors weigh as much as one reading at the present error, so they fade on exact readings.
            let noise = rms(self.misses(&model)).max(1e-3);
            let (cost, normal) = (self.cost(&model, &free, noise), self.linearise(&model, &free, noise)?);
            let gain = loop {
                let next = self.step(&model, &free, &normal, damping, reshapes)?;
                let gain = next.as_ref().map_or(0.0, |next| cost - self.cost(next, &free, noise));
                damping *= if gain > 0.0 { 0.2 } else { 8.0 };
                if let Some(next) = next.filter(|_| gain > 0.0) {
                    model = next;
                    break gain;
                } else if damping > 1e3 {
                    return Ok(model);
                }
            };
            if gain < cost * if reshapes { 1e-3 } else { 1e-4 } {
                break;
            }
        }
        Ok(model)
    }

    fn cost(&self, model: &Model, free: &[Free], noise: f64) -> f64 {
        let priors = free.iter().map(|free| noise * (model.unknowns[free.index] - free.start) / free.spread);
        let backgrounds =
            model.backgrounds.iter().zip(&self.sites).map(|(field, site)| (field / site.1).norm_sqr());
        self.misses(model).into_iter().chain(priors).map(|miss| miss * miss).sum::<f64>()
            + model.background_penalty * backgrounds.sum::<f64>()
    }

    /// The parts with one unknown of the shape a little larger; `None` if no such scene can be, as when a panel
    /// would leave its room.
    fn nudged(&self, model: &Model, index: usize) -> Result<Option<std::sync::Arc<Vec<Parts>>>> {
        let mut nudged = model.clone();
        nudged.unknowns[index] += SHAPE_STEP;
        Ok(self.reshaped(nudged)?.map(|model| model.parts))
    }

    /// The model with its parts up to date, unless its scene is refused.
    pub fn reshaped(&self, mut model: Model) -> Result<Option<Model>> {
        match self.problem.reshape(&mut model) {
            Err(error) if error.is_interrupted() => Err(error),
            outcome => Ok(outcome.is_ok().then_some(model)),
        }
    }

    fn linearise(&self, model: &Model, free: &[Free], noise: f64) -> Result<Normal> {
        let (predictor, shape_at) = (Predictor::new(self.problem, model), self.problem.shape_at());
        let mut nudged = Vec::new();
        for free in free.iter().filter(|free| free.index >= shape_at) {
            nudged.extend(self.nudged(model, free.index)?.map(|parts| (free.index, parts)));
        }
        let (mut matrix, mut gradient) = (Array2::zeros((free.len(), free.len())), Array1::zeros(free.len()));
        let (mut slopes, mut sites) = (vec![0.0; model.unknowns.len()], Vec::new());
        for ((rows, amplitude), background) in self.sites.iter().zip(&model.backgrounds) {
            let penalty = model.background_penalty;
            let mut block = SiteBlock {
                size: 2.0 * penalty,
                skew: Complex64::ZERO,
                gradient: penalty * background / amplitude,
                mixed: vec![Complex64::ZERO; free.len()],
            };
            for &row in rows {
                let (miss, by_field) = (predictor.miss(row), predictor.slopes(row, &mut slopes));
                for (index, parts) in &nudged {
                    let change =
                        predictor.reflected(row, &parts[row]) - predictor.reflected(row, &model.parts[row]);
                    slopes[*index] = (by_field.conj() * change).re / SHAPE_STEP;
                }
                let emphasis = self.problem.emphasis[row];
                slopes.iter_mut().for_each(|slope| *slope *= emphasis);
                let (miss, local) = (emphasis * miss, emphasis * by_field * amplitude);
                for (i, slope) in free.iter().map(|free| slopes[free.index]).enumerate() {
                    (0..=i).for_each(|j| matrix[(i, j)] += slope * slopes[free[j].index]);
                    gradient[i] += slope * miss;
                    block.mixed[i] += slope * local;
                }
                block.size += local.norm_sqr();
                block.skew += local * local;
                block.gradient += miss * local;
            }
            sites.extend(model.terms.contains(&Term::Backgrounds).then_some(block));
        }
        for (i, free) in free.iter().enumerate() {
            let (weight, value) = ((noise / free.spread).powi(2), model.unknowns[free.index]);
            matrix[(i, i)] += weight;
            gradient[i] += weight * (value - free.start);
            let is_exponent = (shape_at..shape_at + EXPONENTS).contains(&free.index);
            if is_exponent && value == 0.0 && gradient[i] > 0.0 {
                // It would go under 0: held there, it lets the others take their full step.
                matrix[(i, i)] *= 1e9;
            }
        }
        Ok(Normal { matrix, gradient, sites })
    }

    fn step(
        &self,
        model: &Model,
        free: &[Free],
        normal: &Normal,
        damping: f64,
        reshapes: bool,
    ) -> Result<Option<Model>> {
        let (mut matrix, mut gradient) = (normal.matrix.clone(), normal.gradient.clone());
        matrix.diag_mut().iter_mut().for_each(|entry| *entry *= 1.0 + damping);
        for site in &normal.sites {
            for (i, &mixed) in site.mixed.iter().enumerate() {
                let through = site.solve(mixed, damping).conj();
                (0..=i).for_each(|j| matrix[(i, j)] -= (through * site.mixed[j]).re);
                gradient[i] -= (through * site.gradient).re;
            }
        }
        let Some(factor) = Cholesky::new(matrix) else { return Ok(None) };
        let (uphill, mut next) = (factor.solve(gradient.view()), model.clone());
        free.iter().zip(&uphill).for_each(|(free, change)| next.unknowns[free.index] -= change);
        for ((background, block), site) in next.backgrounds.iter_mut().zip(&normal.sites).zip(&self.sites) {
            let moved: Complex64 =
                block.mixed.iter().zip(&uphill).map(|(mixed, change)| mixed * change).sum();
            *background -= site.1 * block.solve(block.gradient - moved, damping);
        }
        if !reshapes {
            return Ok(Some(next));
        }
        if model.terms.contains(&Term::Exponents) {
            let exponents = next.unknowns[self.problem.shape_at()..][..EXPONENTS].iter_mut();
            exponents.for_each(|exponent| *exponent = exponent.clamp(0.0, LARGEST_EXPONENT));
        }
        self.reshaped(next)
    }
}
