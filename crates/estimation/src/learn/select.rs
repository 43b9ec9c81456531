//! Choosing the prior for one receiver, on patterns kept back.

use scrooge_em_physics::States;
use scrooge_kernels::parallel;

use crate::channel::{Alphabet, Data, Fit, Grid, Linear, Search};
use crate::folds::{deal, rms};
use crate::{Result, Value};

/// From strong to weak, so that each fit starts the next.
const RIDGES: [f64; 6] = [3.0, 0.8, 0.15, 0.03, 0.004, 0.0002];
/// Of [`RIDGES`], the one under which plane waves are sought.
const RIDGE_OF_SEARCH: usize = 1;
const FOLDS: usize = 5;
/// Once so many rows have been kept back, more folds would hardly sharpen the error.
const ENOUGH_KEPT_BACK: usize = 400;

/// A pattern and what was read.
pub type Row<'a> = (&'a [u8], Value);

/// What is assumed of a channel.
#[derive(Clone, Copy, Debug)]
struct Prior {
    has_waves: bool,
    /// An index of [`RIDGES`].
    ridge: usize,
}

/// A channel fitted to all rows, and how its prior did on rows kept back.
pub struct Selected {
    pub channel: Linear,
    pub plane_waves: usize,
    pub kept_back: usize,
    pub error_db: f64,
    pub mean_error_db: f64,
}

/// The fits to all but the rows of one fold.
struct Fold {
    /// For each of [`Selector::priors`].
    fits: Vec<Fit>,
    /// Likewise, and then for each row kept back, in dB.
    misses: Vec<Vec<f64>>,
    misses_of_mean: Vec<f64>,
}

pub struct Selector<'a> {
    pub grids: &'a [Grid],
    pub states: &'a States,
    pub alphabet: &'a Alphabet,
}

impl Selector<'_> {
    fn priors() -> impl Iterator<Item = Prior> {
        [false, true]
            .into_iter()
            .flat_map(|has_waves| (0..RIDGES.len()).map(move |ridge| Prior { has_waves, ridge }))
    }

    /// `rows` has at least two distinct patterns.
    pub fn select(&self, rows: &[Row<'_>]) -> Result<Selected> {
        let sets = deal(rows.iter().map(|row| row.0), FOLDS);
        let used =
            (ENOUGH_KEPT_BACK * FOLDS).div_ceil(rows.len()).min(sets.iter().max().map_or(1, |last| last + 1));
        let fold = |set: usize| {
            let part = |kept_back| {
                rows.iter()
                    .zip(&sets)
                    .filter(move |(_, own)| (**own == set) == kept_back)
                    .map(|(row, _)| *row)
            };
            self.fold(&part(false).collect::<Vec<_>>(), &part(true).collect::<Vec<_>>())
        };
        let folds = parallel::map(usize::MAX, 0..used, fold).into_iter().collect::<Result<Vec<_>>>()?;
        let error_db = |prior: usize| rms(folds.iter().flat_map(|fold| fold.misses[prior].iter().copied()));
        let best = Self::priors().enumerate().min_by(|a, b| error_db(a.0).total_cmp(&error_db(b.0)));
        let (index, prior) = best.expect("there are priors");

        // The folds' fits are the starts, so that the last fit lies where those that were judged do.
        let data = Data::new(self.alphabet, rows.iter().copied());
        let search = |ridge: usize| Search { data: &data, grids: self.grids, ridge: RIDGES[ridge] };
        let last = search(prior.ridge);
        let mut starts: Vec<_> = folds.iter().map(|fold| fold.fits[index].clone()).collect();
        if prior.has_waves {
            let earlier = folds.iter().map(|fold| fold.fits[RIDGES.len() + RIDGE_OF_SEARCH].clone());
            starts = vec![search(RIDGE_OF_SEARCH).with_waves(0, earlier)?];
        }
        let fit = last.best(starts.into_iter().map(|start| last.descend(last.descend(start)?)))?;
        Ok(Selected {
            channel: fit.linear(self.grids, self.alphabet),
            plane_waves: fit.waves.len(),
            kept_back: folds.iter().map(|fold| fold.misses_of_mean.len()).sum(),
            error_db: error_db(index),
            mean_error_db: rms(folds.iter().flat_map(|fold| fold.misses_of_mean.iter().copied())),
        })
    }

    fn fold(&self, fitted: &[Row<'_>], kept_back: &[Row<'_>]) -> Result<Fold> {
        let data = Data::new(self.alphabet, fitted.iter().copied());
        let search = |ridge: usize| Search { data: &data, grids: self.grids, ridge: RIDGES[ridge] };
        let first = search(RIDGE_OF_SEARCH);
        let sparse = first.with_waves(4, [])?;
        let plain = first
            .starts(0)
            .into_iter()
            .chain([first.without_waves(sparse.clone())])
            .chain(first.spectral_start());
        let plain = first.best(plain.map(|start| first.descend(start)))?;

        let mut fits: Vec<Fit> = Vec::new();
        for Prior { has_waves, ridge } in Self::priors() {
            let start = fits.last().filter(|_| ridge > RIDGE_OF_SEARCH).unwrap_or(if has_waves {
                &sparse
            } else {
                &plain
            });
            fits.push(search(ridge).descend(start.clone())?);
        }
        let misses = |fit: &Fit| {
            let channel = fit.linear(self.grids, self.alphabet);
            kept_back
                .iter()
                .map(|(pattern, value)| channel.power_dbm(self.states.values(), pattern) - value.power_dbm())
                .collect()
        };
        let mean_dbm = fitted.iter().map(|row| row.1.power_dbm()).sum::<f64>() / fitted.len() as f64;
        Ok(Fold {
            misses: fits.iter().map(misses).collect(),
            misses_of_mean: kept_back.iter().map(|row| mean_dbm - row.1.power_dbm()).collect(),
            fits,
        })
    }
}
