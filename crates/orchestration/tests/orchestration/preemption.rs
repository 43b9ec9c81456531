//! Dropping lower tiers to make room, against asking for admission without them.

use rand::RngExt;
use scrooge_orchestration::{Error, Member, Method, Network, Policy};

use crate::common::*;

#[test]
fn a_join_drops_the_fewest_and_lowest_and_only_if_it_is_admitted() {
    let orchestrator = orchestrator(small_scene(24), Policy::default(), Method::Joint);
    let (mut network, mut random) =
        (Network::new(orchestrator.clone()).unwrap().with_preemption().unwrap(), generator(4));
    let (mut preempted, mut refused) = (0, 0);
    for number in 0..90 {
        let (place, tier) = (position(&mut random), random.random_range(1..=5));
        let (before, saved) = (network.members().to_vec(), network.to_json());
        let reply = network.join(&number.to_string(), place, tier).unwrap();
        assert!(network.allocation().users.iter().all(|user| user.is_within_limit()));
        if !reply.is_admitted() {
            assert!(reply.dropped.is_empty() && network.to_json() == saved);
            refused += 1;
            continue;
        }
        let is_dropped = |member: &&Member| reply.dropped.iter().any(|name| name == member.name());
        let tier_of = |member: &Member| member.user().tier().number();
        let tiers: Vec<_> = before.iter().filter(is_dropped).map(tier_of).collect();
        assert_eq!(network.members().len() + tiers.len(), before.len() + 1);
        assert!(tiers.len() == reply.dropped.len() && tiers.iter().all(|&dropped| dropped > tier));
        preempted += usize::from(!tiers.is_empty());

        let Some(&highest) = tiers.iter().min() else { continue };
        let has_no_room_with = |stays: &dyn Fn(&Member) -> bool| {
            let rest: Vec<_> =
                before.iter().filter(|other| stays(other)).map(|other| other.user().clone()).collect();
            let decision = orchestrator.admit(&rest, &orchestrator.user(place, tier).unwrap()).unwrap();
            // A search from nothing may be luckier by a tenth of a decibel.
            decision.proposal.users.iter().any(|user| user.loss_db > user.loss_limit_db - 0.15)
        };
        // The tiers below the highest that was touched would not have done, and no one was dropped in vain.
        assert!(has_no_room_with(&|other| tier_of(other) <= highest), "{number}");
        for spared in &reply.dropped {
            assert!(has_no_room_with(&|other| !is_dropped(&other) || other.name() == spared), "{number}");
        }
    }
    assert!(preempted >= 2 && refused >= 4, "{preempted}, {refused}");
}

#[test]
fn a_vote_cannot_preempt() {
    let network = Network::new(orchestrator(small_scene(4), Policy::default(), Method::Influence)).unwrap();
    assert_refused!(network.with_preemption(), Error::NeedsJoint { .. }, "pre-emption");
}
