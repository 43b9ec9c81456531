//! Algorithm 1 and its baseline.

mod blend;
mod four_states;
mod scores;
mod tally;
#[cfg(test)]
mod tests;
mod whole;

use ndarray::{ArrayView1, ArrayView2, AsArray, Ix2};
use scrooge_codebook::Entry;
use scrooge_em_physics::{Configuration, States};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, check, padded_len};
use serde::{Deserialize, Serialize};

use self::blend::Blend;
pub(crate) use self::blend::Emphasis;
use self::four_states::FourStates;
pub(crate) use self::four_states::Marked;
use self::scores::{Scores, Voter};
use crate::ballot::Ballot;
use crate::{Allocator, Error, Request, Result, tier};

/// Weights within this factor of each other allow quicker arithmetic.
const ALIKE: f64 = 32.0;

/// Algorithm 1: each element goes to the state with the heaviest vote, and of equals to the lowest.
///
/// A user votes for its own quantised state with the weight
/// payment^`payment_exponent` · (1 − η + η (`influence_floor` + influence)^`influence_exponent`), where η rises
/// from 0 to 1 as the element's largest influence goes from `low` to `high`. Scores within a few millionths
/// of the votes' total are equal, so that rounding cannot break a tie.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Vote {
    /// Default 0.3.
    pub low: f64,
    /// Default 0.8.
    pub high: f64,
    /// The paper's α. Default 1.
    pub payment_exponent: f64,
    /// The paper's β. Default 1.5; 0 is the baseline.
    pub influence_exponent: f64,
    /// The paper's ε. Default 0.001.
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

    /// Refuses settings out of range, by their keys in a scene file.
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

    /// The vote on plain arrays, a row for each user: phases in radians, influence from 0 to 1, and payments.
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
        let ballots = rows.map(|(phases, influence)| Entry::new(phases, influence, 0.0).map(Ballot::new));
        let ballots = ballots.collect::<Result<Vec<_>, _>>()?;
        self.count(Backend::current(), &ballots.iter().collect::<Vec<_>>(), &payments.to_vec(), states)
    }

    fn count(
        &self,
        backend: Backend,
        ballots: &[&Ballot],
        payments: &[f64],
        table: &States,
    ) -> Result<Configuration> {
        self.check()?;
        let elements = ballots.first().ok_or(Error::NoUsers)?.entry.element_count();
        // Users who share an entry cast one ballot with all their weight.
        let mut cast: Vec<(&Ballot, f64)> = Vec::new();
        for (&ballot, weight) in ballots.iter().zip(tier::weights(payments, self.payment_exponent)) {
            match cast.iter_mut().find(|(earlier, _)| std::ptr::eq(*earlier, ballot)) {
                Some((_, total)) => *total += weight,
                None => cast.push((ballot, weight)),
            }
        }
        let (ballots, weights): (Vec<_>, Vec<_>) = cast.into_iter().unzip();
        let winners = self.winners(backend, &ballots, &weights, table);
        Ok(Configuration::from_kernel(table.clone(), winners, elements))
    }

    /// By the quickest way of counting that suits. The result is padded to whole blocks.
    fn winners(&self, backend: Backend, ballots: &[&Ballot], weights: &[f64], table: &States) -> Vec<u8> {
        let (blend, state_count) = (self.blend(weights), table.values().len());
        let (len, single) = (
            padded_len(ballots[0].entry.element_count()),
            weights.iter().map(|&w| w as f32).collect::<Vec<_>>(),
        );
        if let Some(blend) = blend.filter(|&blend| FourStates::suits(state_count, blend)) {
            let marked: Vec<_> = ballots.iter().map(|ballot| ballot.marked(table, blend.emphasis)).collect();
            return tally::winners(
                backend,
                &FourStates::new(marked.iter().map(|own| &**own), &single, blend),
                len,
            );
        }
        let wishes: Vec<_> = ballots.iter().map(|ballot| ballot.states(table)).collect();
        if blend.is_none()
            && let Some(whole) = whole::whole_weights(weights)
        {
            let wishes: Vec<_> = wishes.iter().map(|wish| wish.as_slice()).collect();
            return whole::winners(backend, &wishes, &whole, state_count);
        }
        let emphases: Vec<_> =
            ballots.iter().map(|ballot| blend.map(|blend| ballot.emphasis(blend.emphasis))).collect();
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
        let mut configuration =
            self.count(Backend::current(), &request.ballots(), &request.payments(), request.states())?;
        if energy.switch_off == Some(true) {
            configuration.keep_on(&energy.stays_on_for(request.users())?)?;
        }
        Ok(configuration)
    }
}
