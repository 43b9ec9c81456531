//! The Monte Carlo study.

mod controls;
mod one_allocator;
mod quiet;
mod realisation;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use scrooge_codebook::Codebook;
use scrooge_em_physics::{Backend, Bits, Surface};
use scrooge_kernels::parallel;
use scrooge_orchestration::{Allocator, Objective, Policy, User};

pub use self::one_allocator::AllocatorScore;
pub use self::quiet::QuietZoneScore;
use crate::design::CONTROLS;
use crate::places::reached_entries;
use crate::settings::distinct;
use crate::{Design, Error, Outcome, Result, Shard, StudySettings};

/// Losses come out within about a ten-thousandth of a decibel.
const TOLERANCE: f64 = 1e-5;
/// Up to this many entries × elements, some 50 MB unpacked, each entry is prepared only once.
const SMALL_CODEBOOK: usize = 1 << 21;
/// Realisations between reports of progress, for each thread.
const BATCH: usize = 40;

/// A Monte Carlo comparison of allocators: each gets the same random sets of users, at each number of bits.
///
/// One such set is a realisation: users at random entries of the codebook, in random tiers, and one more who asks to
/// join. What is recorded is each user's loss in dB (equation 26). The [crate's front page](crate) has an example.
///
/// A realisation depends only on the seed and its index, so neither threads nor shards change a byte. Methods run
/// with every element on; of the policy's energy only Algorithm 2's threshold is used, and quiet zones are not.
/// The paper's pipeline always runs too, for the figures on switching off and admission.
///
/// If the policy's [`Objective`] is a rate, users are served at once, and [rates](Outcome::rates) are recorded too.
#[derive(Clone)]
pub struct Study {
    codebook: Codebook,
    surface: Surface,
    design: Design,
    allocators: Vec<Arc<dyn Allocator>>,
    /// The entries that users are drawn from.
    reached: Vec<usize>,
    /// A user at each entry, once it has been drawn; empty if the codebook is large.
    regulars: Arc<[OnceLock<User>]>,
}

impl Study {
    /// A study on a codebook's entries. Those that no field reaches are never drawn.
    ///
    /// # Errors
    /// A setting is out of range or does not fit the codebook; the error names its key.
    pub fn new(codebook: Codebook, policy: Policy, mut settings: StudySettings) -> Result<Self> {
        policy.check()?;
        settings.check()?;
        let surface = codebook.surface().with_tolerance(TOLERANCE)?;
        if settings.bits.is_empty() {
            settings.bits = match surface.measured_states() {
                Some(states) => vec![states.bits()],
                None => (1..=4).map(Bits::new).collect::<Result<_, _>>()?,
            };
        }
        for &bits in &settings.bits {
            surface
                .states(Some(bits))
                .map_err(|error| Error::invalid("study.bits", format!("does not fit the scene: {error}")))?;
        }
        let (entries, reached) = (codebook.entry_count(), reached_entries(&codebook)?);
        check_draws(&settings, &policy, &codebook, reached.len())?;
        let allocators =
            settings.methods.iter().map(|&method| Arc::new(policy.allocator(method)) as _).collect();
        let kept =
            if entries.saturating_mul(surface.element_count()) <= SMALL_CODEBOOK { entries } else { 0 };
        let regulars = (0..kept).map(|_| OnceLock::new()).collect();
        Ok(Self {
            design: Design::new(&codebook, policy, settings)?,
            codebook,
            surface,
            allocators,
            reached,
            regulars,
        })
    }

    /// Enters an allocator of your own beside the settings' methods, on the same draws.
    ///
    /// # Errors
    /// The name is empty, taken, or that of one of our methods.
    pub fn with_allocator(mut self, name: &str, allocator: impl Allocator + 'static) -> Result<Self> {
        if name.trim().is_empty()
            || name.parse::<scrooge_orchestration::Method>().is_ok()
            || (self.design.compares_rates() && CONTROLS.contains(&name))
        {
            return Err(Error::invalid(
                "an allocator's name",
                format!("is {name:?}, which is empty or one of ours"),
            ));
        }
        self.design.methods.push(name.into());
        distinct("the list of methods", &self.design.methods)?;
        self.allocators.push(Arc::new(allocator));
        Ok(self)
    }

    /// All that decides its results.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// Runs every realisation, on all threads.
    ///
    /// # Errors
    /// [`Error::Method`] names an allocator that failed, and the realisation.
    pub fn run(&self) -> Result<Outcome> {
        self.run_with_progress(|_, _| ())
    }

    /// [`Self::run`], telling `progress` how many of how many realisations are done.
    ///
    /// # Errors
    /// As [`Self::run`].
    pub fn run_with_progress(&self, progress: impl FnMut(usize, usize)) -> Result<Outcome> {
        Outcome::merge([self.run_range_with_progress(0..self.design.settings.realisations, progress)?])
    }

    /// The realisations of one of `count` shards of nearly equal size, counted from 0.
    ///
    /// # Errors
    /// `index` is not under `count`.
    pub fn shard_range(&self, index: usize, count: usize) -> Result<Range<usize>> {
        if index >= count {
            return Err(Error::invalid(
                "the shard",
                format!("is {index}, but {count} shards are counted from 0 to under {count}"),
            ));
        }
        let edge = |shard: usize| {
            (shard as u128 * self.design.settings.realisations as u128 / count as u128) as usize
        };
        Ok(edge(index)..edge(index + 1))
    }

    /// Runs some of the realisations, for [`Outcome::merge`] to put together.
    ///
    /// # Errors
    /// As [`Self::run`], or the range goes beyond the study.
    pub fn run_range(&self, range: Range<usize>) -> Result<Shard> {
        self.run_range_with_progress(range, |_, _| ())
    }

    /// [`Self::run_range`], telling `progress` how many of how many of its realisations are done.
    ///
    /// # Errors
    /// As [`Self::run_range`].
    pub fn run_range_with_progress(
        &self,
        range: Range<usize>,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Shard> {
        let all = self.design.settings.realisations;
        if range.start > range.end || range.end > all {
            return Err(Error::invalid(
                "the range of realisations",
                format!("is {range:?}, but the study has {all}"),
            ));
        }
        if self.allocators.is_empty() {
            return Err(Error::invalid("study.methods", "is empty, but there must be at least one"));
        }
        let mut records = Vec::with_capacity(range.len());
        parallel::in_batches(
            range.clone(),
            BATCH,
            |index| self.record(index),
            |batch| {
                records.extend(batch);
                progress(records.len(), range.len());
                Ok(())
            },
        )
        .map_err(|error| match error {
            // It is no fault of the method that happened to be running.
            Error::Method { cause, .. } if cause.is_interrupted() => cause.into(),
            error => error,
        })?;
        Ok(Shard::new(self.design.clone(), Backend::current(), range.start, records))
    }

    /// Something of each realisation, on all threads.
    fn each<T: Send>(&self, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
        let mut results = Vec::new();
        parallel::in_batches(0..self.design.settings.realisations, BATCH, work, |batch| {
            results.extend(batch);
            Ok(())
        })?;
        Ok(results)
    }
}

/// Checks that users can be drawn as the settings ask, from a codebook of which `reached` entries get any field.
fn check_draws(settings: &StudySettings, policy: &Policy, codebook: &Codebook, reached: usize) -> Result<()> {
    let most = settings.loads.iter().max().map_or(0, |load| load + 1);
    let (key, problem) = if settings.in_order && reached < codebook.entry_count() {
        ("study.in_order", "needs a field at every entry, but some have a channel of zeros".to_owned())
    } else if settings.in_order && settings.realisations > reached / (most - 1) {
        (
            "study.realisations",
            format!(
                "is {}, but {reached} entries in order make {}",
                settings.realisations,
                reached / (most - 1)
            ),
        )
    } else if !settings.replacement && most > reached {
        (
            "study.replacement",
            format!("is false, but the largest load and its candidate need {most} locations of {reached}"),
        )
    } else if settings.position_error > 0.0 && codebook.scene().is_none() {
        ("study.position_error", "needs geometry, which this codebook lacks".to_owned())
    } else if settings.position_error > 0.0 && policy.joint.objective != Objective::Fair {
        ("study.position_error", "is not supported with joint.objective sum-rate or worst-rate".to_owned())
    } else {
        return Ok(());
    };
    Err(Error::invalid(key, problem))
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study")
            .field("methods", &self.design.methods)
            .field("settings", &self.design.settings)
            .finish()
    }
}
