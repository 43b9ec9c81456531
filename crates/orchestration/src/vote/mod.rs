//! Algorithm 1 and its baseline.

#[cfg(test)]
mod tests;

use ndarray::{ArrayView1, ArrayView2, AsArray, Ix2};
use scrooge_codebook::Entry;
use scrooge_em_physics::{Configuration, States};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, check, padded_len};
use serde::{Deserialize, Serialize};

use crate::counting::blend::{Blend, Emphasis};
use crate::counting::four_states::FourStates;
use crate::counting::scores::{Scores, Voter};
use crate::counting::{integer_weights, tally};
use crate::prepared::PreparedEntry;
use crate::{Allocator, Error, Request, Result, tier};

/// Weights within this factor of each other allow quicker arithmetic.
const ALIKE: f64 = 32.0;

/// The paper's Algorithm 1: on each element the users vote for their own best states, and the heaviest state wins.
///
/// A user's vote weighs payment^`payment_exponent` · (1 − η + η (`influence_floor` + influence)^`influence_exponent`),
/// where η rises from 0 to 1 as the largest influence of any user on the element goes from `low` to `high`: equations
/// (20) to (22) of the model. So payment decides the elements that matter to no one, and influence those that matter.
/// Of equal states the lowest wins; scores within a few millionths of the votes' total are equal, so that rounding
/// cannot break a tie.
///
/// A vote needs only codebook entries, and costs one pass over them. [`Joint`](crate::Joint) loses several decibels
/// less. The [crate's example](crate) runs both.
#[doc(alias("Algorithm 1", "majority voting"))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Vote {
    /// The influence, from 0 to 1, up to which payment alone decides an element (η = 0). Default 0.3.
    pub low: f64,
    /// The influence from which it counts in full (η = 1); above `low`. Default 0.8.
    pub high: f64,
    /// The power to which payments are raised, the paper's α: 0 treats all tiers alike. Default 1.
    pub payment_exponent: f64,
    /// The power to which influence is raised, the paper's β. Default 1.5; 0 is the baseline.
    pub influence_exponent: f64,
    /// Added to each influence, so that no vote weighs nothing: the paper's ε. Default 0.001.
    pub influence_floor: f64,
}

impl Default for Vote {
    fn default() -> Self {
        Self { low: 0.3, high: 0.8, payment_exponent: 1.0, influence_exponent: 1.5, influence_floor: 1e-3 }
    }
}

impl Vote {
    /// The same vote by payment alone: the paper's baseline.
    #[must_use]
    pub fn baseline(self) -> Self {
        Self { influence_exponent: 0.0, ..self }
    }

    /// Checks the settings.
    ///
    /// # Errors
    /// A setting is out of range; [`Error::key`] is its key in a scene file.
    pub fn check(&self) -> Result<()> {
        check::within("vote.low", self.low, 0.0..=1.0)?;
        check::within("vote.high", self.high, 0.0..=1.0)?;
        if self.low as f32 >= self.high as f32 {
            return Err(Error::invalid(
                "vote.low",
                format!("is {}, but must be under vote.high, {}", self.low, self.high),
            ));
        }
        check::within("vote.payment_exponent", self.payment_exponent, 0.0..=16.0)?;
        check::within("vote.influence_exponent", self.influence_exponent, 0.0..=16.0)?;
        Ok(check::within("vote.influence_floor", self.influence_floor, 0.0..=1.0)?)
    }

    /// The vote on plain arrays: `phases` in radians and `influence` from 0 to 1, both of shape (users, elements),
    /// and a payment above 0 for each user.
    ///
    /// # Errors
    /// There are no users, the shapes differ, or a value or a setting is out of range.
    ///
    /// # Examples
    ///
    /// ```
    /// use scrooge_orchestration::Vote;
    /// use scrooge_orchestration::em_physics::{Bits, States, ndarray::array};
    ///
    /// let phases = array![[0.0, 0.0], [3.1, 3.1]];
    /// let influence = array![[0.2, 0.1], [0.2, 0.9]];
    /// let shared = Vote::default().tally(&phases, &influence, &[5.0, 1.0], &States::ideal(Bits::new(1)?))?;
    /// // The poorer user wins the element that matters to it alone.
    /// assert_eq!(shared.indices(), array![0, 1]);
    /// # Ok::<(), scrooge_orchestration::Error>(())
    /// ```
    pub fn tally<'a>(
        &self,
        phases: impl AsArray<'a, f64, Ix2>,
        influence: impl AsArray<'a, f64, Ix2>,
        payments: impl AsArray<'a, f64>,
        states: &States,
    ) -> Result<Configuration> {
        let (phases, influence): (ArrayView2<'a, f64>, ArrayView2<'a, f64>) =
            (phases.into(), influence.into());
        let payments: ArrayView1<'a, f64> = payments.into();
        check::length("the rows of influence", phases.nrows(), influence.nrows())?;
        check::length("payments", phases.nrows(), payments.len())?;
        payments.iter().try_for_each(|&payment| check::within("a payment", payment, 1e-9..=1e9))?;
        let rows = phases.rows().into_iter().zip(influence.rows());
        let entries =
            rows.map(|(phases, influence)| Entry::new(phases, influence, 0.0).map(PreparedEntry::new));
        let entries = entries.collect::<Result<Vec<_>, _>>()?;
        self.count(Backend::current(), &entries.iter().collect::<Vec<_>>(), &payments.to_vec(), states)
    }

    fn count(
        &self,
        backend: Backend,
        entries: &[&PreparedEntry],
        payments: &[f64],
        table: &States,
    ) -> Result<Configuration> {
        self.check()?;
        let elements = entries.first().ok_or(Error::NoUsers)?.entry.element_count();
        // Users who share an entry cast one vote with all their weight.
        let mut cast: Vec<(&PreparedEntry, f64)> = Vec::new();
        for (&own, weight) in entries.iter().zip(tier::weights(payments, self.payment_exponent)) {
            match cast.iter_mut().find(|(earlier, _)| std::ptr::eq(*earlier, own)) {
                Some((_, total)) => *total += weight,
                None => cast.push((own, weight)),
            }
        }
        let (entries, weights): (Vec<_>, Vec<_>) = cast.into_iter().unzip();
        let winners = self.winners(backend, &entries, &weights, table);
        Ok(Configuration::from_kernel(table.clone(), winners, elements))
    }

    /// By the quickest way of counting that suits. The result is padded to whole blocks.
    fn winners(
        &self,
        backend: Backend,
        entries: &[&PreparedEntry],
        weights: &[f64],
        table: &States,
    ) -> Vec<u8> {
        let (blend, state_count) = (self.blend(weights), table.values().len());
        let (len, single) = (
            padded_len(entries[0].entry.element_count()),
            weights.iter().map(|&w| w as f32).collect::<Vec<_>>(),
        );
        if let Some(blend) = blend.filter(|&blend| FourStates::suits(state_count, blend)) {
            let packed: Vec<_> = entries.iter().map(|own| own.packed(table, blend.emphasis)).collect();
            return tally::winners(
                backend,
                &FourStates::new(packed.iter().map(|own| &**own), &single, blend),
                len,
            );
        }
        let wishes: Vec<_> = entries.iter().map(|own| own.states(table)).collect();
        if blend.is_none()
            && let Some(integers) = integer_weights::as_integers(weights)
        {
            let wishes: Vec<_> = wishes.iter().map(|wish| wish.as_slice()).collect();
            return integer_weights::winners(backend, &wishes, &integers, state_count);
        }
        let emphases: Vec<_> =
            entries.iter().map(|own| blend.map(|blend| own.emphasis(blend.emphasis))).collect();
        let voters = wishes.iter().zip(&emphases).zip(single).map(|((states, emphasis), weight)| Voter {
            states: states.as_chunks().0,
            emphasis: emphasis.as_ref().map_or(&[], |emphasis| emphasis.padded().as_chunks().0),
            weight,
        });
        tally::winners(backend, &Scores { voters: voters.collect(), state_count, blend }, len)
    }

    fn blend(&self, weights: &[f64]) -> Option<Blend> {
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        let has_alike_weights = weights.iter().all(|&weight| weight * ALIKE >= heaviest);
        let emphasis =
            Emphasis { floor: self.influence_floor as f32, exponent: self.influence_exponent as f32 };
        (emphasis.exponent > 1e-9).then_some(Blend {
            emphasis,
            low: self.low as f32,
            high: self.high as f32,
            has_alike_weights,
        })
    }
}

impl Allocator for Vote {
    fn allocate(&self, request: &Request<'_>) -> Result<Configuration> {
        let energy = request.energy();
        energy.check_for_vote()?;
        if request.quiet_zones().is_some() {
            return Err(Error::NeedsJoint { what: "a quiet zone" });
        }
        let mut configuration = self.count(
            Backend::current(),
            &request.prepared_entries(),
            &request.payments(),
            request.states(),
        )?;
        if energy.switch_off == Some(true) {
            configuration.keep_on(&energy.stays_on_for(request.users())?)?;
        }
        Ok(configuration)
    }
}
