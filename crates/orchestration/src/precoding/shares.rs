//! Dividing the power among the users.

use super::uplink::{Gram, Uplink};
use crate::decibels::{SPARE_DB, amplitude};
use crate::terms::Terms;
use crate::{Objective, User, tier};

/// The most steps from a cold start. Most settle in ten.
const STEPS: usize = 100;
/// A step that changes the objective by less than this share of it is the last.
const SETTLED: f64 = 1e-7;
/// A share never falls under this while the channels still change, so that its user can come back.
const LEAST_SHARE: f64 = 1e-9;
/// In the end, a user with less than this share is left out of a sum of rates.
const STARVED: f64 = 1e-6;

/// What the users ask of a precoder.
pub(crate) struct Demands {
    is_worst_rate: bool,
    /// Each user's payment, to the power `joint.payment_exponent`.
    pub priorities: Vec<f64>,
    /// The least SINR of each user; 0 for none.
    pub floors: Vec<f64>,
}

impl Demands {
    pub(crate) fn new(users: &[User], objective: Objective, payment_exponent: f64) -> Self {
        let payments: Vec<_> = users.iter().map(|user| user.tier().payment()).collect();
        Self {
            is_worst_rate: objective == Objective::WorstRate,
            priorities: tier::weights(&payments, payment_exponent),
            floors: users
                .iter()
                .map(|user| Terms::of(user).least_snr() * amplitude(4.0 * SPARE_DB))
                .collect(),
        }
    }

    /// The objective in nats: equation (R4). A user whom nothing reaches does not count.
    pub(crate) fn value(&self, gram: &Gram<'_>, uplink: &Uplink) -> f64 {
        let rates = (0..gram.users())
            .filter(|&user| gram.snr(user) > 0.0)
            .map(|user| (uplink.sinrs[user].ln_1p(), self.priorities[user]));
        match self.is_worst_rate {
            true => rates.map(|(rate, priority)| rate / priority).reduce(f64::min).unwrap_or(0.0),
            false => rates.map(|(rate, priority)| rate * priority).sum(),
        }
    }

    /// Weights with which the sum of rates has the objective's gradient.
    pub(crate) fn weights(&self, uplink: &Uplink) -> Vec<f64> {
        if !self.is_worst_rate {
            return self.priorities.clone();
        }
        let multipliers = uplink.multipliers();
        let total: f64 =
            multipliers.iter().zip(&self.priorities).map(|(weight, priority)| weight * priority).sum();
        multipliers.iter().map(|weight| weight / total).collect()
    }

    /// The best division that is found, which meets the floors if any does. It depends on the channels alone.
    pub(crate) fn divide(&self, gram: &Gram<'_>) -> Uplink {
        let free = self.without_floors(gram);
        let meets =
            |uplink: &Uplink| uplink.sinrs.iter().zip(&self.floors).all(|(sinr, floor)| sinr >= floor);
        if meets(&free) {
            return free;
        }
        let safe = self.toward_floors(gram, gram.uplink(vec![1.0; gram.users()]), STEPS);
        if !meets(&safe) {
            return free;
        }
        // As far from the safe division toward the free one as the floors allow.
        let (mut best, mut possible, mut too_far) = (safe.clone(), 0.0, 1.0);
        for _ in 0..16 {
            let part = (possible + too_far) / 2.0;
            let mixed = gram.uplink(
                safe.shares
                    .iter()
                    .zip(&free.shares)
                    .map(|(safe, free)| safe + part * (free - safe))
                    .collect(),
            );
            if meets(&mixed) { (best, possible) = (mixed, part) } else { too_far = part }
        }
        best
    }

    /// A sum of rates has a local optimum for each choice of whom to serve. This starts from all, and from a choice that
    /// grows by the user who adds most.
    fn without_floors(&self, gram: &Gram<'_>) -> Uplink {
        let from_all = self.improve(gram, gram.uplink(self.priorities.clone()), STEPS);
        if self.is_worst_rate {
            return from_all;
        }
        let (mut chosen, mut reached) = (vec![0.0; gram.users()], 0.0);
        for _ in 0..gram.users().min(gram.antennas()) {
            let with = |user: usize| {
                let mut shares = chosen.clone();
                shares[user] = self.priorities[user];
                (self.value(gram, &gram.uplink(shares)), user)
            };
            let candidates = (0..gram.users()).filter(|&user| chosen[user] == 0.0).map(with);
            let Some((value, user)) =
                candidates.filter(|&(value, _)| value > reached).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            (chosen[user], reached) = (self.priorities[user], value);
        }
        let others = (reached > 0.0 && chosen.contains(&0.0)).then(|| {
            self.improve(gram, gram.uplink(chosen.iter().map(|share| share.max(1e-4)).collect()), STEPS)
        });
        let best =
            others.filter(|other| self.value(gram, other) > self.value(gram, &from_all)).unwrap_or(from_all);
        gram.uplink(best.shares.iter().map(|&share| if share < STARVED { 0.0 } else { share }).collect())
    }

    /// At most so many steps toward the objective, with no regard for the floors.
    pub(crate) fn improve(&self, gram: &Gram<'_>, from: Uplink, steps: usize) -> Uplink {
        let value = |uplink: &Uplink| self.value(gram, uplink);
        match self.is_worst_rate {
            true => iterate(gram, from, steps, value, |uplink| self.toward_even_rates(uplink)),
            false => iterate(gram, from, steps, value, |uplink| self.toward_sum_rate(uplink)),
        }
    }

    /// At most so many steps toward the largest [`Self::margin`], by SINR balancing. There must be a floor.
    pub(crate) fn toward_floors(&self, gram: &Gram<'_>, from: Uplink, steps: usize) -> Uplink {
        let step =
            |uplink: &Uplink| (0..gram.users()).map(|user| self.floors[user] * price(uplink, user)).collect();
        iterate(gram, from, steps, |uplink| self.margin(uplink), step)
    }

    /// The least SINR over its floor; infinite without floors.
    pub(crate) fn margin(&self, uplink: &Uplink) -> f64 {
        let margins = uplink.sinrs.iter().zip(&self.floors).filter(|(_, floor)| **floor > 0.0);
        margins.map(|(sinr, floor)| sinr / floor).fold(f64::INFINITY, f64::min)
    }

    /// Each share grows by what it brings its user, over what it takes from the others and from the power.
    fn toward_sum_rate(&self, uplink: &Uplink) -> Vec<f64> {
        let users = 0..self.priorities.len();
        let benefit = |user: usize| self.priorities[user] * uplink.benefit(user);
        let harm = |user: usize| {
            users.clone().map(|victim| self.priorities[victim] * uplink.harm(user, victim)).sum::<f64>()
        };
        let harms: Vec<_> = users.clone().map(harm).collect();
        let cost = users.clone().map(|user| benefit(user) - harms[user]).sum::<f64>().max(0.0);
        users
            .clone()
            .map(|user| {
                uplink.shares[user] * benefit(user)
                    / (harms[user] + cost * uplink.shares[user]).max(f64::MIN_POSITIVE)
            })
            .collect()
    }

    /// The shares that would give all the same rate for their priority, if the interference stayed as it is.
    fn toward_even_rates(&self, uplink: &Uplink) -> Vec<f64> {
        let prices: Vec<_> = (0..self.priorities.len()).map(|user| price(uplink, user)).collect();
        let users = || prices.iter().zip(&self.priorities).map(|(&price, &priority)| (price, priority));
        let share = |level: f64, (price, priority): (f64, f64)| {
            if price > 0.0 { price * (level * priority).exp_m1() } else { 0.0 }
        };
        // Newton's method, from a level at which one user takes all the power. The sum is convex, so it falls to the root.
        let mut level = users()
            .filter(|user| user.0 > 0.0)
            .map(|(price, priority)| price.recip().ln_1p() / priority)
            .fold(f64::MAX, f64::min);
        for _ in 0..20 {
            let excess = users().map(|user| share(level, user)).sum::<f64>() - 1.0;
            if excess < 1e-10 {
                break;
            }
            level -= excess / users().map(|user| user.1 * (share(level, user) + user.0)).sum::<f64>();
        }
        users().map(|user| share(level, user)).collect()
    }
}

/// The share that a unit of SINR costs a user; 0 for one whom nothing reaches.
fn price(uplink: &Uplink, user: usize) -> f64 {
    if uplink.sinrs[user] > 0.0 { uplink.shares[user] / uplink.sinrs[user] } else { 0.0 }
}

/// Repeats `step`, which gives the next shares, and keeps the best.
fn iterate(
    gram: &Gram<'_>,
    from: Uplink,
    steps: usize,
    value: impl Fn(&Uplink) -> f64,
    step: impl Fn(&Uplink) -> Vec<f64>,
) -> Uplink {
    let (mut latest, mut best): ((f64, Uplink), Option<(f64, Uplink)>) = ((value(&from), from), None);
    for _ in 0..steps {
        let shares = step(&latest.1);
        let total: f64 = shares.iter().sum();
        if !total.is_normal() {
            break;
        }
        let next = gram.uplink(shares.into_iter().map(|share| (share / total).max(LEAST_SHARE)).collect());
        let next = (value(&next), next);
        let has_settled = (next.0 - latest.0).abs() <= SETTLED * next.0;
        let before = std::mem::replace(&mut latest, next);
        best = Some(best.unwrap_or(before)).filter(|best| best.0 > latest.0);
        if has_settled {
            break;
        }
    }
    best.unwrap_or(latest).1
}
