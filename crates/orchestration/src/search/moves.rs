//! Coordinate ascent: one element at a time, on a surface so small that a single element moves the users' fields.

use num_complex::Complex64;
use scrooge_kernels::layout::*;

use super::plan::Plan;
use super::problem::Iterate;
use crate::Result;

/// The most elements × states × channels for which this is worth its time.
const SMALL: usize = 1 << 12;
const PASSES: usize = 4;

/// Passes over the elements with the coupling held still, each kept if the full solve agrees that it helped.
/// `None` if the surface is not small.
pub(super) fn polish(plan: &Plan<'_>, start: &Iterate) -> Result<Option<Iterate>> {
    let (problem, table) = (plan.problem, plan.problem.request.states().values());
    if start.configuration.element_count() * table.len() * start.fields.len() > SMALL {
        return Ok(None);
    }
    let (mut best, mut moved) = (start.clone(), start.fields.clone());
    let movable = problem.movable(&best.configuration);
    for _ in 0..PASSES {
        let jacobian = problem.jacobian(&best.solutions)?;
        let (mut configuration, mut fields) = (best.configuration.clone(), best.fields.clone());
        let mut score = plan.score(&best);
        for element in (0..movable.len()).filter(|&element| movable[element]) {
            let now = usize::from(configuration.indices()[element]);
            let move_to = |state: usize, moved: &mut [Complex64]| {
                for ((moved, field), row) in moved.iter_mut().zip(&fields).zip(&jacobian) {
                    *moved = field + (table[state] - table[now]) * row[element];
                }
            };
            let mut chosen = now;
            for state in (0..table.len()).filter(|&state| state != now) {
                move_to(state, &mut moved);
                let other = plan.objective.score(&moved);
                if other > score {
                    (score, chosen) = (other, state);
                }
            }
            if chosen != now {
                move_to(chosen, &mut moved);
                std::mem::swap(&mut fields, &mut moved);
                configuration.kernel_set(element, Some(chosen as u8));
            }
        }
        if configuration == best.configuration {
            break;
        }
        let next = problem.evaluate(configuration, best.weights.clone())?;
        if plan.score(&next) <= plan.score(&best) {
            break;
        }
        best = next;
    }
    Ok(Some(best))
}

/// Whether [`polish`] is worth its time for an objective that is some hundred times as costly as a sum of levels.
pub(super) fn is_small(plan: &Plan<'_>) -> bool {
    let request = plan.problem.request;
    request.surface().element_count() * (request.states().values().len() - 1) <= 48
}
