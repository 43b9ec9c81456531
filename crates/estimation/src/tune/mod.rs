//! Finding the best pattern with a meter in the loop.

mod baselines;
mod learned;

use std::fmt;
use std::str::FromStr;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use scrooge_em_physics::{Bits, Configuration, States, Surface};
use scrooge_kernels::check;
use serde::Serialize;

use self::learned::Learner;
use crate::{Error, Reading, Result};

/// The most states that the patterns of one run may hold together, a byte each.
const MOST_STATES: usize = 1 << 30;

/// How a [`Tuner`] chooses its patterns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Strategy {
    /// Learns the channel from random patterns, then from batches of changes to the best pattern so far.
    #[default]
    Learned,
    /// Tries the other states of one element at a time, and keeps what reads higher.
    OneAtATime,
    /// Reads random patterns, and gives each element the state under which the mean power was highest.
    SampleMean,
}

impl Strategy {
    /// Ours, then the two that labs use now.
    pub const ALL: &[Self] = &[Self::Learned, Self::OneAtATime, Self::SampleMean];

    /// Its name on the command line and in Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Learned => "learned",
            Self::OneAtATime => "one-at-a-time",
            Self::SampleMean => "sample-mean",
        }
    }
}

impl FromStr for Strategy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let problem = || format!("is {name:?}, but must be learned, one-at-a-time or sample-mean");
        let found = Self::ALL.iter().copied().find(|strategy| strategy.name() == name);
        Ok(found.ok_or_else(|| scrooge_em_physics::Error::invalid("strategy", problem()))?)
    }
}

/// What a [`Tuner`] is to do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// How many readings there may be in all, those of an earlier run included.
    pub readings: usize,
    /// The bits of each element. They may be left out if the surface has measured states.
    pub bits: Option<Bits>,
    /// How patterns are chosen.
    pub strategy: Strategy,
    /// Of the random patterns. Default 0.
    pub seed: u64,
}

impl Tuning {
    /// So many readings, by the default strategy.
    pub fn new(readings: usize) -> Self {
        Self { readings, bits: None, strategy: Strategy::default(), seed: 0 }
    }
}

/// The result of tuning.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tuned {
    /// The best pattern found.
    #[serde(skip)]
    pub configuration: Configuration,
    /// How it was found.
    pub strategy: Strategy,
    /// How many readings were used.
    pub readings: usize,
    /// What the meter read for that pattern, if it was read: the mean, in dBm.
    pub power_dbm: Option<f64>,
    /// The median reading of the patterns that were drawn at random, or else the first reading, in dBm.
    pub start_dbm: f64,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
}

impl fmt::Display for Tuned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { readings, start_dbm, .. } = self;
        match self.power_dbm {
            Some(dbm) => writeln!(
                f,
                "After {readings} readings the best pattern reads {dbm:.1} dBm, {:.1} dB over the start.",
                dbm - start_dbm
            ),
            None => writeln!(f, "The best pattern after {readings} readings has not been read itself."),
        }
    }
}

/// Chooses patterns for a meter to read, and in the end the best one. It needs no geometry but the panels' rows
/// and columns, and touches no hardware: the caller sets each pattern and reads the meter.
///
/// The next pattern depends only on the [`Tuning`] and on the readings so far. So a stopped run goes on exactly
/// where it was, once its readings have been [recorded](Self::record) again.
///
/// ```
/// use scrooge_estimation::em_physics::Scene;
/// use scrooge_estimation::{SimulatedPanel, Tuner, Tuning};
///
/// let scene = Scene::lab();
/// let mut panel = SimulatedPanel::multipath((16, 16), scene.surface().states(None)?, 1.5, 1);
/// let mut tuner = Tuner::new(scene.surface(), Tuning::new(256))?;
/// while let Some(pattern) = tuner.next_pattern()? {
///     tuner.record(&pattern, panel.read(&pattern))?;
/// }
/// assert!(panel.loss_db(&tuner.best()?.configuration.indices().to_vec()) < 1.0);
/// # Ok::<(), scrooge_estimation::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tuner {
    tuning: Tuning,
    states: States,
    elements: usize,
    patterns: Vec<Vec<u8>>,
    powers_dbm: Vec<f64>,
    learner: Learner,
}

impl Tuner {
    /// A tuner that has read nothing yet.
    ///
    /// # Errors
    /// If the surface has no such bits, or the readings are none or would take over a gigabyte.
    pub fn new(surface: &Surface, tuning: Tuning) -> Result<Self> {
        let (states, elements) = (surface.states(tuning.bits)?, surface.element_count());
        check::positive("the number of elements", elements as f64)?;
        check::positive("readings", tuning.readings as f64)?;
        check::at_most("readings", tuning.readings as u128, MOST_STATES / elements.max(64))?;
        let learner = Learner::new(surface.shapes(), states.clone(), tuning.readings);
        Ok(Self { tuning, states, elements, patterns: Vec::new(), powers_dbm: Vec::new(), learner })
    }

    /// The states that a pattern's indices name.
    pub fn states(&self) -> &States {
        &self.states
    }

    /// The length of a pattern.
    pub fn element_count(&self) -> usize {
        self.elements
    }

    /// How many readings it has, and how many it may have.
    pub fn progress(&self) -> (usize, usize) {
        (self.patterns.len(), self.tuning.readings)
    }

    /// The index of each element's state for the next reading, or `None` when all readings are used.
    ///
    /// # Errors
    /// Only if it is interrupted.
    pub fn next_pattern(&mut self) -> Result<Option<Vec<u8>>> {
        let (done, count) = (self.patterns.len(), self.states.values().len());
        if done >= self.tuning.readings {
            return Ok(None);
        }
        if done > 0 && done + 1 == self.tuning.readings && self.tuning.strategy != Strategy::OneAtATime {
            // The last reading checks the answer.
            return self.estimate().map(Some);
        }
        let mut random = ChaCha8Rng::seed_from_u64(self.tuning.seed);
        random.set_stream(done as u64);
        let chosen = match self.tuning.strategy {
            Strategy::Learned => self.learner.probe(&self.patterns, &self.powers_dbm, &mut random)?,
            Strategy::OneAtATime => {
                Some(baselines::next_change(&self.patterns, &self.powers_dbm, self.elements, count))
            }
            Strategy::SampleMean => None,
        };
        Ok(chosen.or_else(|| Some((0..self.elements).map(|_| random.random_range(0..count) as u8).collect())))
    }

    /// Takes a reading in dBm, of any pattern.
    ///
    /// # Errors
    /// If the pattern does not suit the surface, or the power is not finite. The tuner is then as it was.
    pub fn record(&mut self, pattern: &[u8], power_dbm: f64) -> Result<()> {
        let reading = Reading::power(pattern, power_dbm);
        reading.check(self.patterns.len(), self.elements, &self.states)?;
        self.patterns.push(reading.pattern);
        self.powers_dbm.push(power_dbm);
        Ok(())
    }

    /// What the strategy takes for the best pattern, from the readings before the one that checks it.
    fn estimate(&mut self) -> Result<Vec<u8>> {
        let done = self.patterns.len();
        let used = if done == self.tuning.readings && done > 1 { done - 1 } else { done };
        let (patterns, powers_dbm) = (&self.patterns[..used], &self.powers_dbm[..used]);
        Ok(match self.tuning.strategy {
            Strategy::Learned => self.learner.best_pattern(patterns, powers_dbm)?,
            Strategy::OneAtATime => self.patterns[baselines::highest(&self.powers_dbm)].clone(),
            Strategy::SampleMean => baselines::sample_mean(patterns, powers_dbm, self.states.values().len()),
        })
    }

    fn mean_reading(&self, pattern: &[u8]) -> Option<f64> {
        let own = self.patterns.iter().zip(&self.powers_dbm).filter(|(own, _)| *own == pattern);
        let (sum, count) = own.fold((0.0, 0.0), |(sum, count), (_, dbm)| (sum + dbm, count + 1.0));
        (count > 0.0).then(|| sum / count)
    }

    /// The best pattern that the readings so far show.
    ///
    /// # Errors
    /// If there is no reading yet, or it is interrupted.
    pub fn best(&mut self) -> Result<Tuned> {
        if self.patterns.is_empty() {
            return Err(Error::log("there is no reading to choose a pattern by"));
        }
        let mut pattern = self.estimate()?;
        let highest = baselines::highest(&self.powers_dbm);
        // The highest of many readings is flattered by noise, so it must win by a margin.
        let is_beaten = self.mean_reading(&pattern).is_some_and(|dbm| self.powers_dbm[highest] > dbm + 2.5);
        if is_beaten && self.tuning.strategy == Strategy::Learned {
            pattern.clone_from(&self.patterns[highest]);
        }
        let drawn = match self.tuning.strategy {
            Strategy::OneAtATime => 1,
            _ => self.learner.random_readings().min(self.patterns.len()),
        };
        let start_dbm = crate::folds::quantile(self.powers_dbm[..drawn].iter().copied(), 0.5);
        let mut warnings = Vec::new();
        if self.powers_dbm[highest] - start_dbm < 3.0 {
            warnings.push(
                "no pattern read 3 dB over the start: check that the panel is being set, and that the meter \
                 waits for it and is above its noise; or take more readings"
                    .into(),
            );
        }
        Ok(Tuned {
            power_dbm: self.mean_reading(&pattern),
            configuration: Configuration::new(self.states.clone(), &pattern)?,
            strategy: self.tuning.strategy,
            readings: self.patterns.len(),
            start_dbm,
            warnings,
        })
    }
}
