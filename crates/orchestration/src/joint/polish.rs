//! Changing one element at a time, on a surface so small that a single element moves the users' fields.

use scrooge_kernels::layout::*;

use super::goal::Goal;
use super::problem::{Problem, Trial};
use crate::Result;

/// The most elements × states × users for which this is worth its time.
const SMALL: usize = 1 << 12;
const PASSES: usize = 4;

/// Passes over the elements with the coupling held still, each kept if the full solve agrees that it helped.
/// `None` if the surface is not small.
pub(super) fn polish(problem: &Problem<'_>, goal: &Goal, start: &Trial) -> Result<Option<Trial>> {
    let table = problem.request.states().values();
    if start.configuration.element_count() * table.len() * start.fields.len() > SMALL {
        return Ok(None);
    }
    let mut best = start.clone();
    let movable = problem.movable(&best.configuration);
    for _ in 0..PASSES {
        let gradients = problem.gradients(&best.solution)?;
        let (mut configuration, mut fields) = (best.configuration.clone(), best.fields.clone());
        for element in (0..movable.len()).filter(|&element| movable[element]) {
            let now = usize::from(configuration.indices()[element]);
            let changed = |state: usize| {
                let change = table[state] - table[now];
                fields.iter().zip(&gradients).map(move |(field, gradient)| field + change * gradient[element])
            };
            let scored =
                |state: usize| (goal.score(changed(state).map(|field| field.norm_sqr().sqrt())), state);
            let better =
                |kept: (f64, usize), other: (f64, usize)| if other.0 > kept.0 { other } else { kept };
            let (_, state) =
                (0..table.len()).filter(|&state| state != now).map(scored).fold(scored(now), better);
            if state != now {
                fields = changed(state).collect();
                configuration.kernel_set(element, Some(state as u8));
            }
        }
        if configuration == best.configuration {
            break;
        }
        let trial = problem.trial(configuration, best.weights.clone())?;
        if goal.score(trial.amplitudes()) <= goal.score(best.amplitudes()) {
            break;
        }
        best = trial;
    }
    Ok(Some(best))
}
