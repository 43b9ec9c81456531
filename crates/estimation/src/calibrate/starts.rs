//! Where each term starts. Decibels have a minimum beside every null, so descent alone would stay in the first.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::descent::Descent;
use super::geometry::EXPONENTS;
use super::model::{Model, Predictor, at, nepers};
use super::term::Term;
use crate::Result;
use crate::folds::{quantile, rms};

/// A panel's turn is sought this far either way.
const WIDEST_TURN_DEGREES: f64 = 10.0;
const MOST_TURNS_EACH_WAY: f64 = 12.0;

impl Descent<'_> {
    /// The model with one more term, other than the backgrounds.
    pub fn with_term(&self, mut model: Model, term: Term) -> Result<Model> {
        model.terms.push(term);
        let start = match term {
            Term::Gain => {
                let phases = if self.problem.has_direct_path() { 4 } else { 1 };
                let turned = (0..phases)
                    .map(|quarter| with(&model, at::PANEL_FACTOR + 1, TAU / 4.0 * f64::from(quarter)));
                self.best(turned.map(|start| self.run(self.levelled(start), false)))?
            }
            Term::Floor => {
                let weak_dbm =
                    quantile(self.rows.iter().filter_map(|&row| self.problem.measured_dbm[row]), 0.1);
                with(&model, at::FLOOR, nepers(weak_dbm))
            }
            Term::States => {
                let offsets = [(0, 0.0), (0, 0.3), (0, -0.3), (1, 0.3), (1, -0.3)];
                self.best(
                    offsets.map(|(part, by)| self.run(with(&model, at::STATE_OFFSET + part, by), false)),
                )?
            }
            Term::Turn => self.scan_turns(model)?,
            Term::Coupling => {
                self.problem.reshape(&mut model)?;
                self.run(model, false)?
            }
            Term::Exponents | Term::Backgrounds => model,
        };
        self.run(start, true)
    }

    /// The model with backgrounds under this penalty, in the shape that it has.
    pub fn with_backgrounds(&self, mut model: Model, penalty: f64) -> Result<Model> {
        if !model.terms.contains(&Term::Backgrounds) {
            model.terms.push(Term::Backgrounds);
        }
        model.background_penalty = penalty;
        // The floor falls as the backgrounds take its part, which changes what is best at each site.
        for _ in 0..3 {
            let predictor = Predictor::new(self.problem, &model);
            let sites = self.sites.iter().zip(&model.backgrounds);
            model.backgrounds =
                sites.map(|(site, &now)| self.best_background(&predictor, site, now, penalty)).collect();
            model = self.run(model, false)?;
        }
        Ok(model)
    }

    fn best_background(
        &self,
        predictor: &Predictor<'_>,
        site: &(Vec<usize>, f64),
        now: Complex64,
        penalty: f64,
    ) -> Complex64 {
        let (rows, amplitude) = site;
        let measured = |&row: &usize| {
            Some((predictor.foreground(row), self.problem.measured_dbm[row]?, self.problem.emphasis[row]))
        };
        let rows: Vec<_> = rows.iter().filter_map(measured).collect();
        let cost = |background: Complex64| {
            let misses = rows.iter().map(|(field, dbm, emphasis)| {
                (emphasis * (predictor.dbm_of(field + background) - dbm)).powi(2)
            });
            misses.sum::<f64>() + penalty * (background / amplitude).norm_sqr()
        };
        let ring = |size: f64| {
            (0..12).map(move |step| Complex64::from_polar(size * amplitude, TAU / 12.0 * f64::from(step)))
        };
        let trials = [0.15, 0.35, 0.6, 1.0].into_iter().flat_map(ring).chain([Complex64::ZERO, now]);
        trials.map(|trial| (cost(trial), trial)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(now, |best| best.1)
    }

    /// Tries each panel's turn about its `up`, then about its right, in steps of a third of its beam or less.
    fn scan_turns(&self, mut model: Model) -> Result<Model> {
        let widest = WIDEST_TURN_DEGREES.to_radians();
        for (panel, beams) in self.problem.geometry.beam_widths().into_iter().enumerate() {
            for (axis, beam) in beams.into_iter().enumerate() {
                let index = self.problem.shape_at() + EXPONENTS + 3 * panel + axis;
                let steps = (6.0 * widest / beam).ceil().min(MOST_TURNS_EACH_WAY) as i32;
                let turned = |step: i32| {
                    self.reshaped(with(&model, index, widest * f64::from(step) / f64::from(steps)))
                };
                let mut trials =
                    (-steps..=steps).filter(|&step| step != 0).filter_map(|step| turned(step).transpose());
                let first = self.levelled(model.clone());
                let best: Result<Model> = trials.try_fold(first, |best, trial| {
                    let trial = self.levelled(trial?);
                    // A turn that the log hardly sees, such as a tilt in a level sweep, is left alone.
                    Ok(if self.error(&trial) < 0.99 * self.error(&best) { trial } else { best })
                });
                model = best?;
            }
        }
        Ok(model)
    }

    /// With the gain that takes out the median miss.
    fn levelled(&self, model: Model) -> Model {
        let predictor = Predictor::new(self.problem, &model);
        // Rows that the scene leaves dark say nothing of the gain.
        let lit = self.rows.iter().filter(|&&row| predictor.field(row).norm_sqr() > 0.0);
        let miss = |&row: &usize| {
            Some(10.0 * predictor.field(row).norm_sqr().log10() - self.problem.measured_dbm[row]?)
        };
        let misses: Vec<_> = lit.filter_map(miss).collect();
        let is_first_term = model.terms.len() == 1 && !misses.is_empty();
        let miss = quantile(
            if is_first_term { misses } else { self.rows.iter().map(|&row| predictor.miss(row)).collect() },
            0.5,
        );
        with(&model, at::GAIN, model.unknowns[at::GAIN] - nepers(miss))
    }

    fn error(&self, model: &Model) -> f64 {
        rms(self.misses(model))
    }

    /// Of at least one model, the nearest to the rows.
    pub fn best(&self, models: impl IntoIterator<Item = Result<Model>>) -> Result<Model> {
        let models = models.into_iter().collect::<Result<Vec<_>>>()?.into_iter();
        Ok(models.min_by(|a, b| self.error(a).total_cmp(&self.error(b))).expect("there is a model"))
    }
}

fn with(model: &Model, index: usize, value: f64) -> Model {
    let mut model = model.clone();
    model.unknowns[index] = value;
    model
}
