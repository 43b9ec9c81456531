//! What is switched off, and Algorithm 2.

use ndarray::{Array1, ArrayView2, AsArray, Ix2};
use scrooge_codebook::Entry;
use scrooge_em_physics::Surface;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, check, on_backend};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, User};

/// Which elements are switched off to save power. By default none, outside the paper's pipeline.
///
/// Choose one of [`Self::by_influence`], [`Self::by_fraction`] and [`Self::by_budget`], and give it to
/// [`Request::with_energy`](crate::Request::with_energy) or a [`Policy`](crate::Policy). Only [`Joint`](crate::Joint)
/// can honour the last two.
///
/// ```
/// use scrooge_orchestration::Energy;
/// use scrooge_orchestration::em_physics::ndarray::array;
///
/// let influence = array![[0.9, 0.1, 0.2], [0.0, 0.3, 0.2]];
/// assert_eq!(Energy::by_influence().stays_on(&influence)?, array![true, true, false]);
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("Algorithm 2", "switch-off", "power saving"))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Energy {
    /// Whether Algorithm 2 runs. `None` follows the paper: it runs where a vote decides an admission or drives a
    /// [`Network`](crate::Network), provided that the elements have an off. It does not run in a plain allocation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub switch_off: Option<bool>,
    /// Algorithm 2 switches off an element whose influence is under this for every user: equation (23). Default 0.25.
    pub threshold: f64,
    /// Switches off this fraction of the elements, those worth least to the present users.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub off_fraction: Option<f64>,
    /// Switches off as many as can be while no user loses more than this, in dB, against having all on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_budget_db: Option<f64>,
}

impl Default for Energy {
    fn default() -> Self {
        Self { switch_off: None, threshold: 0.25, off_fraction: None, loss_budget_db: None }
    }
}

impl Energy {
    /// The paper's Algorithm 2: off where no user's influence reaches the threshold.
    pub fn by_influence() -> Self {
        Self { switch_off: Some(true), ..Self::default() }
    }

    /// A fraction off, from 0 to under 1.
    pub fn by_fraction(off_fraction: f64) -> Self {
        Self { off_fraction: Some(off_fraction), ..Self::default() }
    }

    /// As many off as cost no user more than `loss_budget_db`.
    pub fn by_budget(loss_budget_db: f64) -> Self {
        Self { loss_budget_db: Some(loss_budget_db), ..Self::default() }
    }

    /// Checks the settings.
    ///
    /// # Errors
    /// A setting is out of range; [`Error::key`] is its key in a scene file.
    pub fn check(&self) -> Result<()> {
        check::within("energy.threshold", self.threshold, 0.0..=1.0)?;
        check::within("energy.loss_budget_db", self.loss_budget_db.unwrap_or(0.0), 0.0..=100.0)?;
        if self.switch_off == Some(true) && self.off_fraction.or(self.loss_budget_db).is_some() {
            let problem = "excludes a fraction off and a loss budget: give one of the three";
            return Err(Error::invalid("energy.switch_off", problem));
        }
        match self.off_fraction {
            Some(fraction) if !(0.0..1.0).contains(&fraction) => Err(Error::invalid(
                "energy.off_fraction",
                format!("is {fraction}, but must be from 0 to under 1"),
            )),
            Some(_) if self.loss_budget_db.is_some() => {
                Err(Error::invalid("energy.off_fraction", "excludes a loss budget: give one or the other"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn check_for(&self, surface: &Surface) -> Result<()> {
        self.check()?;
        let asked = self.switch_off == Some(true)
            || self.off_fraction.is_some_and(|f| f > 0.0)
            || self.loss_budget_db.is_some();
        if asked && surface.off_reflection().is_none() {
            return Err(scrooge_em_physics::Error::NoOff.into());
        }
        Ok(())
    }

    pub(crate) fn check_for_vote(&self) -> Result<()> {
        match (self.off_fraction, self.loss_budget_db) {
            (Some(_), _) => Err(Error::NeedsJoint { what: "a fraction off" }),
            (_, Some(_)) => Err(Error::NeedsJoint { what: "a loss budget" }),
            _ => Ok(()),
        }
    }

    /// Algorithm 2 at this threshold: for each element, whether it stays on for these users.
    ///
    /// # Errors
    /// There are no users, their entries differ in length, or [`Self::check`] fails.
    pub fn stays_on_for(&self, users: &[User]) -> Result<Array1<bool>> {
        self.reaches_threshold(&users.iter().map(|user| user.wish().entry()).collect::<Vec<_>>())
    }

    /// Algorithm 2 on a plain array of influence from 0 to 1, of shape (users, elements).
    ///
    /// # Errors
    /// There are no rows, a value is out of range, or [`Self::check`] fails.
    pub fn stays_on<'a>(&self, influence: impl AsArray<'a, f64, Ix2>) -> Result<Array1<bool>> {
        let influence: ArrayView2<'a, f64> = influence.into();
        let phases = Array1::zeros(influence.ncols());
        let entries = influence.rows().into_iter().map(|row| Entry::new(&phases, row, 0.0));
        self.reaches_threshold(&entries.collect::<Result<Vec<_>, _>>()?.iter().collect::<Vec<_>>())
    }

    fn reaches_threshold(&self, entries: &[&Entry]) -> Result<Array1<bool>> {
        self.check()?;
        let (elements, threshold) =
            (entries.first().ok_or(Error::NoUsers)?.element_count(), self.threshold as f32);
        let mut stays_on = vec![false; elements];
        for entry in entries {
            check::length("a user's entry", elements, entry.element_count())?;
            let pairs = stays_on.iter_mut().zip(entry.kernel_influence().iter());
            on_backend!(Backend::current(), _simd => for (stays, &influence) in pairs {
                *stays |= influence >= threshold;
            });
        }
        Ok(stays_on.into())
    }
}
