//! Tuning by learning the channel, batch by batch.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use scrooge_em_physics::States;

use crate::channel::{Alphabet, Data, Fit, Grid, Search};
use crate::folds::rms;
use crate::{Result, Value};

/// This share of the readings is of random patterns, and the rest come in so many batches.
const RANDOM_SHARE: f64 = 0.3;
const BATCHES: usize = 8;
/// The elements that a probe keeps from the best pattern give this many times the spread of random patterns'
/// amplitudes, but are no more than `MOST_KEPT` of all.
const KEPT_FIELD: f64 = 4.0;
const MOST_KEPT: f64 = 0.6;
/// Fresh starts from a plane wave, for each batch.
const STARTS: usize = 3;
/// The priors that compete to predict each new batch: these ridges with plane waves, then these without.
const WAVE_RIDGES: [f64; 2] = [0.8, 0.15];
const PLAIN_RIDGES: [f64; 3] = [0.5, 0.1, 0.02];
const PRIORS: usize = WAVE_RIDGES.len() + PLAIN_RIDGES.len();

#[derive(Clone, Debug)]
pub struct Learner {
    grids: Vec<Grid>,
    states: States,
    alphabet: Alphabet,
    /// The numbers of readings at which a batch starts.
    batch_starts: Vec<usize>,
    /// What was known when the latest batch started.
    knowledge: Option<Knowledge>,
}

#[derive(Clone, Debug)]
struct Knowledge {
    readings: usize,
    best_pattern: Vec<u8>,
    /// For each prior, its fit, and how badly it has predicted the batches so far.
    fits: Vec<Fit>,
    errors: [f64; PRIORS],
}

impl Learner {
    pub fn new(shapes: &[(usize, usize)], states: States, readings: usize) -> Self {
        let random = ((readings as f64 * RANDOM_SHARE) as usize).max(1);
        let batch = (readings - random).div_ceil(BATCHES).max(4);
        let batch_starts = (random..readings.saturating_sub(batch / 2)).step_by(batch).collect();
        Self {
            grids: Grid::all(shapes),
            alphabet: Alphabet::new(&states),
            states,
            batch_starts,
            knowledge: None,
        }
    }

    /// How many patterns are drawn at random before anything is learned.
    pub fn random_readings(&self) -> usize {
        self.batch_starts.first().copied().unwrap_or(1)
    }

    /// A batch is the best pattern so far, and then that pattern with many elements drawn anew. `None` while
    /// patterns are to be wholly random.
    ///
    /// The elements that stay give a strong field of known phase, beside which the others' sum is read almost
    /// linearly. More would only raise the meter's jitter, which grows with the reading.
    pub fn probe(
        &mut self,
        patterns: &[Vec<u8>],
        powers_dbm: &[f64],
        random: &mut ChaCha8Rng,
    ) -> Result<Option<Vec<u8>>> {
        self.catch_up(patterns, powers_dbm)?;
        let Some(known) = &self.knowledge else { return Ok(None) };
        let Some(&best_dbm) = powers_dbm.get(known.readings) else {
            return Ok(Some(known.best_pattern.clone()));
        };
        let drawn: Vec<_> = powers_dbm[..self.random_readings()].iter().map(|&dbm| amplitude(dbm)).collect();
        let mean = drawn.iter().sum::<f64>() / drawn.len() as f64;
        let spread = rms(drawn.iter().map(|amplitude| amplitude - mean));
        let stays = (KEPT_FIELD * spread / amplitude(best_dbm)).clamp(0.02, MOST_KEPT);
        let count = self.states.values().len();
        let redraw =
            |&state: &u8| if random.random_bool(stays) { state } else { random.random_range(0..count) as u8 };
        Ok(Some(known.best_pattern.iter().map(redraw).collect()))
    }

    /// From at least one reading.
    pub fn best_pattern(&mut self, patterns: &[Vec<u8>], powers_dbm: &[f64]) -> Result<Vec<u8>> {
        self.catch_up(patterns, powers_dbm)?;
        Ok(self.learn(patterns, powers_dbm)?.best_pattern)
    }

    /// Learns at the start of every batch that has begun, so that the result does not depend on when it is asked.
    fn catch_up(&mut self, patterns: &[Vec<u8>], powers_dbm: &[f64]) -> Result<()> {
        let known = self.knowledge.as_ref().map_or(0, |known| known.readings);
        for start in
            self.batch_starts.clone().into_iter().filter(|start| (known + 1..=patterns.len()).contains(start))
        {
            self.knowledge = Some(self.learn(&patterns[..start], &powers_dbm[..start])?);
        }
        Ok(())
    }

    fn learn(&self, patterns: &[Vec<u8>], powers_dbm: &[f64]) -> Result<Knowledge> {
        let rows = patterns.iter().map(Vec::as_slice).zip(powers_dbm.iter().map(|&dbm| Value::PowerDbm(dbm)));
        let data = Data::new(&self.alphabet, rows);
        let search = |ridge| Search { data: &data, grids: &self.grids, ridge };
        let earlier = |prior: usize| self.knowledge.as_ref().map(|known| known.fits[prior].clone());

        let mut plain = Vec::new();
        let mut start = search(0.0).starts(0).remove(0);
        for (prior, ridge) in (WAVE_RIDGES.len()..).zip(PLAIN_RIDGES) {
            start = search(ridge)
                .best([start].into_iter().chain(earlier(prior)).map(|fit| search(ridge).descend(fit)))?;
            plain.push(start.clone());
        }
        let sparse =
            search(WAVE_RIDGES[0]).with_waves(STARTS, earlier(0).into_iter().chain([plain[0].clone()]))?;
        let mut fits = vec![sparse.clone(), search(WAVE_RIDGES[1]).descend(sparse)?];
        fits.extend(plain);

        let errors = self.errors(patterns, powers_dbm);
        let chosen = (0..PRIORS).min_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
        let best_pattern =
            fits[chosen].linear(&self.grids, &self.alphabet).best_pattern(self.states.values());
        Ok(Knowledge { readings: patterns.len(), best_pattern, fits, errors })
    }

    /// The readings since the last fit are rows kept back from it. Older batches count less and less.
    fn errors(&self, patterns: &[Vec<u8>], powers_dbm: &[f64]) -> [f64; PRIORS] {
        let Some(known) = &self.knowledge else { return [0.0; PRIORS] };
        std::array::from_fn(|prior| {
            let channel = known.fits[prior].linear(&self.grids, &self.alphabet);
            // The batch's first pattern is left out: it is the one that some prior overrates most.
            let new = patterns.iter().zip(powers_dbm).skip(known.readings + 1);
            let misses: Vec<_> = new
                .map(|(pattern, &dbm)| {
                    amplitude(channel.power_dbm(self.states.values(), pattern)) - amplitude(dbm)
                })
                .collect();
            let mean = misses.iter().sum::<f64>() / misses.len().max(1) as f64;
            let error = rms(misses.iter().map(|miss| miss - mean));
            0.5 * known.errors[prior] + if error > 0.0 { error.ln() } else { 0.0 }
        })
    }
}

fn amplitude(dbm: f64) -> f64 {
    Value::PowerDbm(dbm).amplitude()
}
