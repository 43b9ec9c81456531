//! Which terms help: each is kept only if it predicts patterns that were kept back.

use scrooge_kernels::parallel;

use super::calibration::TermTrial;
use super::descent::Descent;
use super::model::{Model, Predictor, Problem};
use super::term::Term;
use crate::Result;
use crate::folds::rms;

pub const FOLDS: usize = 4;
/// From strong to weak; see [`Model::background_penalty`].
const BACKGROUND_PENALTIES: [f64; 7] = [1000.0, 300.0, 100.0, 30.0, 10.0, 2.0, 0.05];

/// A fit to all but each fold's rows, and what they have shown so far.
pub struct Trials<'a> {
    problem: &'a Problem<'a>,
    /// Each row's fold.
    folds: Vec<usize>,
    descents: Vec<Descent<'a>>,
    models: Vec<Model>,
    pub terms: Vec<TermTrial>,
}

impl<'a> Trials<'a> {
    /// Tries every term. `folds` gives each row's, and every fold has a measured row.
    pub fn run(
        problem: &'a Problem<'a>,
        start: &Model,
        folds: Vec<usize>,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Self> {
        let fitted = |fold| {
            (0..folds.len())
                .filter(|&row| folds[row] != fold && problem.measured_dbm[row].is_some())
                .collect()
        };
        let descents = (0..FOLDS).map(|fold| Descent::new(problem, fitted(fold))).collect();
        let mut trials =
            Self { problem, folds, descents, models: vec![start.clone(); FOLDS], terms: Vec::new() };
        let (first, last) = Term::ALL.split_at(Term::ALL.len() - 2);
        // A term that failed may have been hidden by one that came later. Those of the scene get their second
        // chance before the others can stand in for them, and a last one at the end.
        let order = [first, first, last, &Term::ALL[..]].concat();
        let mut tried_beside = [usize::MAX; Term::ALL.len()];
        for (done, &term) in order.iter().enumerate() {
            let kept = &trials.models[0].terms;
            if !kept.contains(&term)
                && std::mem::replace(&mut tried_beside[term as usize], kept.len()) != kept.len()
            {
                trials.attempt(term)?;
            }
            progress(done + 1, order.len());
        }
        Ok(trials)
    }

    fn attempt(&mut self, term: Term) -> Result<()> {
        let models = match term {
            Term::Backgrounds => self.with_backgrounds()?,
            _ => self.each(&self.models, |descent, model| descent.with_term(model, term))?,
        };
        let (before, error_db) = (self.error_db(&self.models), self.error_db(&models));
        // Less than this is luck, or of no use to anyone.
        let helped = term == Term::Gain || error_db < before - f64::max(0.005 * before, 0.01);
        if helped {
            self.models = models;
        }
        self.terms.retain(|trial| trial.term != term);
        self.terms.push(TermTrial { term, helped, error_db, gain_db: before - error_db });
        Ok(())
    }

    /// Weakens the penalty for as long as that predicts better.
    fn with_backgrounds(&self) -> Result<Vec<Model>> {
        let fit = |models: &[Model], penalty| {
            self.each(models, |descent, model| descent.with_backgrounds(model, penalty))
        };
        let mut best = fit(&self.models, BACKGROUND_PENALTIES[0])?;
        for &penalty in &BACKGROUND_PENALTIES[1..] {
            let next = fit(&best, penalty)?;
            if self.error_db(&next) > self.error_db(&best) {
                break;
            }
            best = next;
        }
        let penalty = best[0].background_penalty;
        self.each(&best, |descent, model| descent.with_backgrounds(descent.run(model, true)?, penalty))
    }

    fn each(
        &self,
        models: &[Model],
        work: impl Fn(&Descent<'_>, Model) -> Result<Model> + Sync,
    ) -> Result<Vec<Model>> {
        let folds = self.descents.iter().zip(models);
        parallel::map(usize::MAX, folds, |(descent, model)| work(descent, model.clone()))
            .into_iter()
            .collect()
    }

    fn error_db(&self, models: &[Model]) -> f64 {
        let pairs = self.predictions(models).into_iter().zip(&self.problem.measured_dbm);
        rms(pairs.filter_map(|(predicted, measured)| Some(predicted - (*measured)?)))
    }

    fn predictions(&self, models: &[Model]) -> Vec<f64> {
        let predictors: Vec<_> = models.iter().map(|model| Predictor::new(self.problem, model)).collect();
        let predict = |(row, &fold): (usize, &usize)| predictors[fold].dbm_of(predictors[fold].field(row));
        self.folds.iter().enumerate().map(predict).collect()
    }

    /// Each row's power by the fit that did not see it.
    pub fn kept_back_dbm(&self) -> Vec<f64> {
        self.predictions(&self.models)
    }

    /// The terms that helped, fitted to all rows.
    pub fn final_model(&self) -> Result<Model> {
        let measured = (0..self.folds.len()).filter(|&row| self.problem.measured_dbm[row].is_some());
        let descent = Descent::new(self.problem, measured.collect());
        let refit = |model: Model| match model.terms.contains(&Term::Backgrounds) {
            true => descent.with_backgrounds(model.clone(), model.background_penalty),
            false => descent.run(model, false),
        };
        let best = descent.best(self.models.iter().cloned().map(refit))?;
        refit(descent.run(descent.run(best, true)?, true)?)
    }
}
