//! The rates of users who are served at once, each time with the best precoder for the fields.

use ndarray::ArrayView2;
use num_complex::Complex64;

use super::floors::soft_minimum;
use super::interface::{Criterion, FAINTEST_LEVEL, Progress, Slope};
use super::measure::{MatchedBeams, Measure};
use crate::User;
use crate::decibels::amplitude;
use crate::precoding::{Demands, Gram, Uplink};
use crate::terms::Terms;

/// Steps on the shares of the power for each new set of fields. They go on from the last, so few are needed.
const WARM_STEPS: usize = 4;

/// The fields are H itself, user by user. There are two levels for each user: first every √SINR, and then every matched
/// beam's field over its optimum, to which a loss limit applies.
#[derive(Clone)]
pub(crate) struct Rates<'a> {
    users: &'a [User],
    demands: &'a Demands,
    beams: &'a MatchedBeams,
    /// For each level, if meeting them is what is sought.
    floors: Option<Vec<f64>>,
    /// Steps on the shares of the power for each new set of fields.
    share_steps: usize,
}

impl<'a> Rates<'a> {
    pub(crate) fn new(users: &'a [User], demands: &'a Demands, beams: &'a MatchedBeams) -> Self {
        Self { users, demands, beams, floors: None, share_steps: WARM_STEPS }
    }

    /// The same, but its [slope](Self::slope) leaves the power divided as it is, unless there are floors.
    pub(crate) fn with_fixed_shares(&self) -> Self {
        Self { share_steps: 0, ..self.clone() }
    }

    /// For the largest worst margin over the tiers' terms.
    pub(crate) fn promised(&self) -> Self {
        let terms = || self.users.iter().map(Terms::of);
        let floors = terms().map(Terms::least_snr).chain(terms().map(Terms::least_share));
        Self {
            floors: Some(floors.map(|power| power.sqrt().max(FAINTEST_LEVEL / 10.0)).collect()),
            ..self.clone()
        }
    }

    fn gram<'f>(&self, fields: &'f [Complex64]) -> Gram<'f> {
        Gram::new(
            ArrayView2::from_shape((self.users.len(), self.beams.0), fields)
                .expect("each user has a field from each antenna"),
        )
    }

    /// Where nothing at all can arrive, nothing is lost.
    fn share_of_optimum(&self, user: usize, fields: &[Complex64]) -> f64 {
        match self.users[user].wish().optimum_db() {
            ..=scrooge_em_physics::FLOOR_DB => 1.0,
            optimum_db => (self.beams.level(user, fields) / amplitude(optimum_db)).max(FAINTEST_LEVEL),
        }
    }

    /// The smooth form of the score. `shares` of the power are where the precoder starts, and are left where it ends.
    pub(crate) fn slope(&self, fields: &[Complex64], shares: &mut Vec<f64>) -> Slope {
        let gram = self.gram(fields);
        let from = gram.uplink(std::mem::take(shares));
        let (uplink, slope) = match &self.floors {
            Some(floors) => self.margin_slope(&gram, from, fields, &floors[self.users.len()..]),
            None => {
                let uplink = self.demands.improve(&gram, from, self.share_steps);
                let value = self.demands.value(&gram, &uplink).max(1e-200);
                let by_user: Vec<_> =
                    self.demands.weights(&uplink).iter().map(|weight| weight / value).collect();
                let by_field = uplink.gradient(&gram, &by_user);
                (uplink, Slope { score: value.ln(), by_user, by_field })
            }
        };
        *shares = uplink.shares;
        slope
    }

    /// Of the soft minimum over each user's margin on its loss, and the one margin that balanced SINRs have.
    fn margin_slope(
        &self,
        gram: &Gram<'_>,
        mut uplink: Uplink,
        fields: &[Complex64],
        least_shares: &[f64],
    ) -> (Uplink, Slope) {
        let users = 0..self.users.len();
        let mut margins: Vec<_> =
            users.clone().map(|user| self.share_of_optimum(user, fields) / least_shares[user]).collect();
        let has_floors = self.demands.margin(&uplink).is_finite();
        if has_floors {
            uplink = self.demands.toward_floors(gram, uplink, 3 * WARM_STEPS);
            margins.push(self.demands.margin(&uplink).sqrt().max(FAINTEST_LEVEL));
        }
        let (score, mut by_user) = soft_minimum(&margins);
        let by_level: Vec<_> =
            users.clone().map(|user| by_user[user] / self.beams.level(user, fields).max(1e-150)).collect();
        let mut by_field = self.beams.field_weights(&by_level, fields);
        if let Some(part) = by_user.pop_if(|_| has_floors) {
            let weights = uplink.multipliers();
            // What the weighted rates gain when all SINRs rise by a factor of e², and so the margin by e.
            let unit: f64 = uplink
                .sinrs
                .iter()
                .zip(&weights)
                .map(|(sinr, weight)| 2.0 * weight * sinr / (1.0 + sinr))
                .sum();
            let gradient = uplink.gradient(gram, &weights);
            by_field.iter_mut().zip(gradient).for_each(|(sum, own)| *sum += own * (part / unit.max(1e-200)));
        }
        (uplink, Slope { score, by_user, by_field })
    }

    /// The shares of the power that the reported precoder has.
    pub(crate) fn shares(&self, fields: &[Complex64]) -> Vec<f64> {
        self.demands.divide(&self.gram(fields)).shares.iter().map(|share| share.max(1e-6)).collect()
    }
}

impl Criterion for Rates<'_> {
    fn score(&self, fields: &[Complex64]) -> f64 {
        let Some(floors) = &self.floors else {
            let gram = self.gram(fields);
            return self.demands.value(&gram, &self.demands.divide(&gram));
        };
        self.levels(fields)
            .iter()
            .zip(floors)
            .map(|(level, floor)| level / floor)
            .fold(f64::INFINITY, f64::min)
    }

    fn levels(&self, fields: &[Complex64]) -> Vec<f64> {
        let sinrs = self
            .demands
            .divide(&self.gram(fields))
            .sinrs
            .into_iter()
            .map(|sinr| sinr.sqrt().max(FAINTEST_LEVEL));
        sinrs.chain((0..self.users.len()).map(|user| self.share_of_optimum(user, fields))).collect()
    }

    fn field_weights(&self, _weights: &[f64], fields: &[Complex64]) -> Vec<Complex64> {
        Self { floors: None, ..self.clone() }.slope(fields, &mut self.shares(fields)).by_field
    }

    fn first_weights(&self) -> Vec<f64> {
        self.demands.priorities.clone()
    }

    fn next_weights(&self, last: Progress<'_>) -> Vec<f64> {
        last.weights.to_vec()
    }

    fn floors(&self) -> Option<&[f64]> {
        self.floors.as_deref()
    }

    fn with_floors(&self, floors: Vec<f64>) -> Box<dyn Criterion + '_> {
        Box::new(Self { floors: Some(floors), ..self.clone() })
    }
}
