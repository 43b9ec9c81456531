//! Null steering by a penalty method, with the changes that cost the users least.
//!
//! The objective gains a term: less a price times the power in the quiet zones, equation (J5) of the manual. Each
//! round visits every element, gives it the state that is best for the two together, and solves the coupling anew.
//! The price starts low, so that elements which hardly matter to the users change first, and doubles each round.

use num_complex::Complex64;
use scrooge_em_physics::Configuration;
use scrooge_kernels::Phasors;
use scrooge_kernels::layout::*;

use super::plan::Plan;
use super::problem::Iterate;
use crate::Result;
use crate::modes::Modes;

/// At the first price, the zones pull at an average element this much as hard as the users do.
const FIRST_PULL: f64 = 0.02;
/// A round makes progress if it leaves less than this of the least power so far.
const PROGRESS: f64 = 0.93;
/// After this many rounds in a row without progress, single changes have nothing left to gain.
const PATIENCE: usize = 6;
/// Elements are visited in this many interleaved passes, so that no part of a panel does all the work.
const INTERLEAVE: usize = 7;

fn power(fields: &Phasors) -> f64 {
    fields.iter().map(|field| field.norm_sqr()).sum()
}

fn conjugates(fields: &Phasors) -> Phasors {
    Phasors::from_values(fields.iter().map(|field| field.conj()))
}

/// `start` with nulls in the request's quiet zones, if it has any. They are those of the request's own surface.
pub(super) fn steer(plan: &Plan<'_>, start: Iterate) -> Result<Iterate> {
    let problem = plan.problem;
    let Some(zones) = problem.request.quiet_zones() else { return Ok(start) };
    let Some(modes) = zones.modes.as_deref() else {
        return Ok(Iterate { before_nulling: Some(start.configuration.clone()), ..start });
    };
    let penalised = Penalised {
        states: problem.request.states().values(),
        modes,
        movable: problem.movable(&start.configuration),
        worth: plan.sensitivity(&start)?,
    };
    let mut fields = modes.fields(start.solutions[0].kernel_radiated());
    let (mut least, mut price) = (power(&fields), penalised.first_price(&start, &fields));
    let enough = least * 10f64.powf(-zones.settings().depth_db / 10.0);
    let (mut best, mut latest, mut fruitless) = (start.clone(), start.clone(), 0);
    for _ in 0..zones.settings().rounds {
        if least <= enough || fruitless == PATIENCE || !price.is_finite() {
            break;
        }
        let configuration = penalised.visit(&latest, fields, price);
        let has_begun = configuration != start.configuration;
        latest = problem.evaluate(configuration, start.weights.clone())?;
        fields = modes.fields(latest.solutions[0].kernel_radiated());
        fruitless = if power(&fields) < PROGRESS * least { 0 } else { fruitless + usize::from(has_begun) };
        if power(&fields) < least {
            (best, least) = (latest.clone(), power(&fields));
        }
        price *= 2.0;
    }
    Ok(Iterate { before_nulling: Some(start.configuration), ..best })
}

/// The objective, linearised, with the zones' power beside it.
struct Penalised<'a> {
    states: &'a [Complex64],
    modes: &'a Modes,
    movable: Vec<bool>,
    /// Of a unit of reflection at each element, to the users.
    worth: Phasors,
}

impl Penalised<'_> {
    fn first_price(&self, start: &Iterate, fields: &Phasors) -> f64 {
        let reaches = start.solutions[0].kernel_incident().iter().zip(self.modes.leverage.iter());
        let reach = reaches
            .map(|(incident, &leverage)| (incident.norm_sqr() * f64::from(leverage)).sqrt())
            .sum::<f64>();
        let pull = 2.0 * reach * (power(fields) / self.modes.count as f64).sqrt();
        FIRST_PULL * self.worth.iter().map(|worth| worth.norm_sqr().sqrt()).sum::<f64>() / pull
    }

    /// Within a round the incident field is held still, and the zones' `fields` follow each change.
    fn visit(&self, from: &Iterate, mut fields: Phasors, price: f64) -> Configuration {
        let (table, mut configuration) = (self.states, from.configuration.clone());
        let (states, mut conjugate) = (from.configuration.indices(), conjugates(&fields));
        let incident = from.solutions[0].kernel_incident();
        let order = (0..INTERLEAVE).flat_map(|first| (first..states.len()).step_by(INTERLEAVE));
        for element in order.filter(|&element| self.movable[element]) {
            let (now, incident) = (table[usize::from(states[element])], incident.get(element));
            let slope =
                self.worth.get(element) - 2.0 * price * incident * self.modes.pull(&conjugate, element);
            let curvature = price * incident.norm_sqr() * f64::from(self.modes.leverage[element]);
            let gain = |step: Complex64| (step * slope).re - curvature * step.norm_sqr();
            let gains = table.iter().map(|value| gain(value - now)).enumerate();
            if let Some((state, _)) = gains.filter(|&(_, gain)| gain > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
            {
                configuration.kernel_set(element, Some(state as u8));
                self.modes.add(&mut fields, element, (table[state] - now) * incident);
                conjugate = conjugates(&fields);
            }
        }
        configuration
    }
}
