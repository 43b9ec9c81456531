//! Whom to drop so that a candidate of a higher tier fits.

use std::cmp::Reverse;

use super::member::Member;
use crate::Result;
use crate::orchestrator::Proposal;

/// A way to admit the candidate.
pub(super) struct Room {
    /// Those who stay, and the candidate last.
    pub members: Vec<Member>,
    pub proposal: Proposal,
    /// Those who go, by their place among everyone.
    pub victims: Vec<usize>,
}

/// A join that was refused.
pub(super) struct Preemption<'a> {
    /// The members, and the candidate last.
    pub everyone: &'a [Member],
    /// Those of the search that failed, which say how much of the surface each takes.
    pub weights: &'a [f64],
    pub propose: &'a dyn Fn(&[Member]) -> Result<Proposal>,
}

impl Preemption<'_> {
    /// Reaches no higher among the tiers than it must; of the members that far down it drops the fewest, and of so
    /// many the lowest. `None` if even all below the candidate's tier would not make room.
    pub(super) fn make_room(&self) -> Result<Option<Room>> {
        let Some(room) = self.lowest_tiers()? else { return Ok(None) };
        let mut pool = room.victims.clone();
        pool.sort_by(|&a, &b| self.weights[b].total_cmp(&self.weights[a]));
        let heaviest = (1..pool.len()).map(|count| pool[..count].to_vec());
        let mut room = self.first_that_fits(heaviest)?.unwrap_or(room);

        // Each victim, from the highest, is spared or traded for a lower one if there is still room then.
        pool.sort_by_key(|&member| Reverse(self.tier(member)));
        let mut victims = room.victims.clone();
        victims.sort_by_key(|&member| self.tier(member));
        for victim in victims {
            let others: Vec<_> = room.victims.iter().copied().filter(|&other| other != victim).collect();
            let is_stand_in =
                |member: &&usize| self.tier(**member) > self.tier(victim) && !others.contains(member);
            let traded = pool.iter().filter(is_stand_in).map(|&member| [&others[..], &[member]].concat());
            // With all of the lower tiers gone there was no room, so one of the pool's highest tier must go.
            let highest = self.tier(pool[pool.len() - 1]);
            let choices = [others.clone()].into_iter().chain(traded);
            let may_fit = choices.filter(|choice| choice.iter().any(|&member| self.tier(member) == highest));
            room = self.first_that_fits(may_fit)?.unwrap_or(room);
        }
        Ok(Some(room))
    }

    fn tier(&self, member: usize) -> usize {
        self.everyone[member].user.tier().number()
    }

    /// Without the fewest whole tiers, from the lowest up, whose going makes room.
    fn lowest_tiers(&self) -> Result<Option<Room>> {
        let candidate = self.everyone.len() - 1;
        let from =
            |tier: usize| (0..candidate).filter(|&member| self.tier(member) >= tier).collect::<Vec<_>>();
        let mut tiers: Vec<_> =
            from(self.tier(candidate) + 1).into_iter().map(|member| self.tier(member)).collect();
        tiers.sort_unstable();
        tiers.dedup();
        // All of them first, so that a refusal costs one search.
        let Some(all_gone) = self.first_that_fits(tiers.first().map(|&tier| from(tier)))? else {
            return Ok(None);
        };
        Ok(self.first_that_fits(tiers[1..].iter().rev().map(|&tier| from(tier)))?.or(Some(all_gone)))
    }

    fn first_that_fits(&self, choices: impl IntoIterator<Item = Vec<usize>>) -> Result<Option<Room>> {
        for mut victims in choices {
            let staying = self.everyone.iter().enumerate().filter(|(member, _)| !victims.contains(member));
            let members: Vec<_> = staying.map(|(_, member)| member.clone()).collect();
            let proposal = (self.propose)(&members)?;
            if proposal.verdict.refusal.is_none() {
                victims.sort_unstable();
                return Ok(Some(Room { members, proposal, victims }));
            }
        }
        Ok(None)
    }
}
