//! Nulling the quiet zones with the changes that cost the users least.
//!
//! Power in the zones gets a price. Each round visits every element, gives it the state that is worth most to the
//! users less the price of what it then leaves in the zones, and solves the coupling anew. The price starts low,
//! so that elements which hardly matter to the users change first, and doubles each round.

use num_complex::Complex64;
use scrooge_em_physics::Configuration;
use scrooge_kernels::Phasors;
use scrooge_kernels::layout::*;

use super::problem::{Problem, Trial};
use crate::modes::Modes;
use crate::{QuietZones, Result};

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

pub(super) fn hush(problem: &Problem<'_>, zones: &QuietZones, loud: Trial) -> Result<Trial> {
    let modes = &*zones.modes;
    let worth = problem.sensitivity(&loud.solution, &loud.weights, &loud.fields)?;
    let round = Round { problem, modes, movable: problem.movable(&loud.configuration), worth };
    let mut fields = modes.fields(loud.solution.kernel_radiated());
    let (mut least, mut price) = (power(&fields), round.first_price(&loud, &fields));
    let enough = least * 10f64.powf(-zones.settings.depth_db / 10.0);
    let (mut best, mut latest, mut fruitless) = (loud.clone(), loud.clone(), 0);
    for _ in 0..zones.settings.rounds {
        if least <= enough || fruitless == PATIENCE || !price.is_finite() {
            break;
        }
        let configuration = round.visit(&latest, fields, price);
        let has_begun = configuration != loud.configuration;
        latest = problem.trial(configuration, loud.weights.clone())?;
        fields = modes.fields(latest.solution.kernel_radiated());
        fruitless = if power(&fields) < PROGRESS * least { 0 } else { fruitless + usize::from(has_begun) };
        if power(&fields) < least {
            (best, least) = (latest.clone(), power(&fields));
        }
        price *= 2.0;
    }
    Ok(Trial { loud: Some(loud.configuration), ..best })
}

struct Round<'a> {
    problem: &'a Problem<'a>,
    modes: &'a Modes,
    movable: Vec<bool>,
    /// Of a unit of reflection at each element, to the users.
    worth: Phasors,
}

impl Round<'_> {
    fn first_price(&self, trial: &Trial, fields: &Phasors) -> f64 {
        let reaches = trial.solution.kernel_incident().iter().zip(self.modes.leverage.iter());
        let reach = reaches
            .map(|(incident, &leverage)| (incident.norm_sqr() * f64::from(leverage)).sqrt())
            .sum::<f64>();
        let pull = 2.0 * reach * (power(fields) / self.modes.count as f64).sqrt();
        FIRST_PULL * self.worth.iter().map(|worth| worth.norm_sqr().sqrt()).sum::<f64>() / pull
    }

    /// Within a round the incident field is held still, and the zones' `fields` follow each change.
    fn visit(&self, from: &Trial, mut fields: Phasors, price: f64) -> Configuration {
        let (table, mut configuration) = (self.problem.request.states().values(), from.configuration.clone());
        let (states, mut conjugate) = (from.configuration.indices(), conjugates(&fields));
        let order = (0..INTERLEAVE).flat_map(|first| (first..states.len()).step_by(INTERLEAVE));
        for element in order.filter(|&element| self.movable[element]) {
            let (now, incident) =
                (table[usize::from(states[element])], from.solution.kernel_incident().get(element));
            let slope =
                self.worth.get(element) - 2.0 * price * incident * self.modes.pull(&conjugate, element);
            let stir = price * incident.norm_sqr() * f64::from(self.modes.leverage[element]);
            let gain = |step: Complex64| (step * slope).re - stir * step.norm_sqr();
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
