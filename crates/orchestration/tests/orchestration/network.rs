//! What single events do.

use ndarray::Array2;
use scrooge_orchestration::codebook::Entry;
use scrooge_orchestration::em_physics::{Configuration, Scene};
use scrooge_orchestration::{
    Energy, Error, Examination, Method, Network, Orchestrator, Policy, Refusal, Tier, User, Vote,
};

use crate::common::*;

fn network(method: Method) -> Network {
    Network::new(orchestrator(small_scene(24), Policy::default(), method)).unwrap()
}

/// Algorithms 1 and 2 on plain arrays.
fn published_pipeline(users: &[&User]) -> Configuration {
    let table = |of: fn(&Entry, usize) -> f32| {
        Array2::from_shape_fn((users.len(), 1200), |(k, n)| f64::from(of(users[k].wish().entry(), n)))
    };
    let (phases, influence) = (table(|entry, n| entry.phases()[n]), table(|entry, n| entry.influence()[n]));
    let payments: Vec<_> = users.iter().map(|user| user.tier().payment()).collect();
    let mut shared = Vote::default().tally(&phases, &influence, &payments, &ideal(2)).unwrap();
    shared.keep_on(&Energy::by_influence().stays_on(&influence).unwrap()).unwrap();
    shared
}

#[test]
fn with_influence_it_is_algorithms_3_1_and_2() {
    let (mut network, mut random) = (network(Method::Influence), generator(1));
    let (mut verdicts, mut most_off) = ([0; 2], 0.0);
    for _ in 0..150 {
        let (event, before) = (Event::random(&mut random, &network), network.clone());
        let Ok(reply) = event.send(&mut network) else { continue };
        let served: Vec<_> = before.members().iter().map(|member| member.user().clone()).collect();
        if let (Event::Join(_, position, tier), false) = (&event, served.is_empty()) {
            let candidate = network.orchestrator().user(*position, *tier).unwrap();
            let deployed = published_pipeline(&served.iter().collect::<Vec<_>>());
            let expected =
                Examination::new(&deployed, candidate.wish().entry(), Tier::new(*tier).unwrap()).unwrap();
            assert_eq!((reply.examination, reply.refusal), (Some(expected), expected.refusal()));
            assert_eq!(
                network.orchestrator().admit(&served, &candidate).unwrap().examination,
                Some(expected)
            );
            assert_eq!(network.members().len(), served.len() + usize::from(reply.is_admitted()));
            verdicts[usize::from(reply.is_admitted())] += 1;
        } else {
            assert!(reply.is_admitted(), "{event:?}");
        }
        let users: Vec<_> = network.members().iter().map(|member| member.user()).collect();
        if !users.is_empty() {
            assert_eq!(network.allocation().configuration, published_pipeline(&users));
            most_off = network.allocation().configuration.off_fraction().max(most_off);
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 3) && most_off > 0.0, "{verdicts:?}, {most_off}");
}

#[test]
fn an_empty_network_has_everything_off_if_it_can() {
    let mut network = network(Method::Joint);
    assert_eq!(network.allocation().configuration.off_fraction(), 1.0);
    assert_eq!(network.join("a", [0.5; 3], 1).unwrap().changed.len(), 1200);
    assert_eq!(network.leave("a").unwrap().changed.len(), 1200);
    assert_eq!(network.allocation().configuration.off_fraction(), 1.0);

    for &method in Method::ALL {
        let mut lab =
            Network::new(Orchestrator::new(Scene::lab(), Policy::default(), method, None).unwrap()).unwrap();
        assert!(lab.join("a", [2.0, 0.5, 1.0], 5).unwrap().is_admitted());
        assert!(lab.leave("a").unwrap().changed.is_empty());
    }
}

#[test]
fn mistakes_are_errors_that_name_the_user() {
    let mut network = network(Method::Joint);
    network.join("a", [0.5; 3], 1).unwrap();
    let before = network.to_json();
    assert_refused!(network.join("a", [0.2; 3], 2), Error::AlreadyJoined { .. }, "\"a\"");
    assert_refused!(network.leave("b"), Error::UnknownUser { .. }, "\"b\"");
    assert_refused!(network.move_to("b", [0.2; 3]), Error::UnknownUser { .. }, "\"b\"");
    assert_refused!(network.join("b", [0.2; 3], 6), Error::NoSuchTier { .. }, "6");
    assert_refused!(network.move_to("a", [2.0; 3]), Error::Physics(_), "outside");
    assert_refused!(network.move_to("a", [f64::NAN; 3]), Error::Physics(_), "finite");
    assert_eq!(network.to_json(), before);
}

/// Two users a millimetre apart, whose limit of 2 dB leaves no room for a second beam.
fn twins() -> Network {
    let strict = policy(|policy| policy.tiers.loss_limit_db = vec![2.0]);
    let mut network = Network::new(orchestrator(small_scene(24), strict, Method::Joint)).unwrap();
    for (name, x) in [("a", 0.2), ("b", 0.201)] {
        assert!(network.join(name, [x, 0.8, 0.5], 1).unwrap().is_admitted());
    }
    network
}

#[test]
fn a_refusal_says_who_would_have_been_how_far_over() {
    let reply = twins().join("c", [0.7, 0.3, 0.2], 1).unwrap();
    assert_eq!(reply.refusal, Some(Refusal::LossLimit));
    assert!(!reply.over_limit.is_empty() && reply.changed.is_empty());
    assert_eq!(reply.reason(), Refusal::LossLimit.to_string());
    for excess in reply.over_limit {
        assert_eq!(excess.name.as_deref(), Some(["a", "b", "c"][excess.user]));
        // Phases alone leave each of two beams 2/π, 3.9 dB less. Two bits take 0.9 dB, and the search stops early.
        assert!((2.0..5.5).contains(&excess.loss_db) && excess.over_db == excess.loss_db - 2.0, "{excess:?}");
    }
}

#[test]
fn a_decision_and_a_reply_name_the_same_users_and_the_same_reason() {
    let (scene, place) = (small_scene(12), [0.2, 0.8, 0.5]);
    for &method in Method::ALL {
        let with_limit = |limit_db| {
            orchestrator(scene.clone(), policy(|policy| policy.tiers.loss_limit_db = vec![limit_db]), method)
        };
        let alone = |one: &Orchestrator| one.admit(&[], &one.user(place, 1).unwrap()).unwrap();
        // Far over, over by too little to see, within by too little to promise, and well within.
        let loss_db = alone(&with_limit(30.0)).proposal.users[0].loss_db;
        for limit_db in [0.1, loss_db - 0.001, loss_db + 0.001, 30.0] {
            let one = with_limit(limit_db);
            let (decision, reply) = (alone(&one), Network::new(one).unwrap().join("a", place, 1).unwrap());
            assert_eq!(
                (decision.reason(), decision.over_limit.len()),
                (reply.reason(), reply.over_limit.len())
            );
            let is_over = if method == Method::Joint { !reply.is_admitted() } else { limit_db < loss_db };
            assert_eq!(reply.over_limit.len(), usize::from(is_over), "{method} at {limit_db}");
        }
    }
}

#[test]
fn a_vote_switches_off_unless_it_is_told_not_to() {
    for (switch_off, expected) in [(None, true), (Some(true), true), (Some(false), false)] {
        let policy = policy(|policy| (policy.energy.switch_off, policy.energy.threshold) = (switch_off, 0.6));
        let mut network = Network::new(orchestrator(small_scene(12), policy, Method::Influence)).unwrap();
        network.join("a", [0.2, 0.8, 0.5], 1).unwrap();
        assert_eq!(network.allocation().configuration.off_fraction() > 0.0, expected, "{switch_off:?}");
    }
}

#[test]
fn a_move_that_cannot_be_served_harms_no_one_else() {
    let mut network = twins();
    let before = network.allocation().clone();
    let reply = network.move_to("a", [0.7, 0.3, 0.2]).unwrap();
    assert_eq!((reply.refusal, names(&network)), (Some(Refusal::LossLimit), vec!["b"]));
    assert!(!reply.over_limit.is_empty());
    assert_eq!(network.allocation().configuration, before.configuration);
    assert_eq!(network.allocation().users, before.users[1..]);
}

#[test]
fn a_full_network_still_serves_whoever_its_configuration_serves_already() {
    for seed in 0..8 {
        let (mut network, mut random) = (network(Method::Joint), generator(seed));
        for name in 0..12 {
            network.join(&name.to_string(), position(&mut random), 1 + name % 2).unwrap();
        }
        for member in network.members().to_vec() {
            assert!(network.move_to(member.name(), member.place()).unwrap().is_admitted(), "seed {seed}");
            let twin = format!("beside {}", member.name());
            let reply = network.join(&twin, member.place(), member.user().tier().number()).unwrap();
            assert!(reply.is_admitted(), "seed {seed}: {reply:?}");
        }
    }
}

#[test]
fn starting_from_the_last_decision_rewrites_fewer_elements() {
    let [cold, warm] = [false, true].map(|warm_start| {
        let policy = policy(|policy| policy.joint.warm_start = warm_start);
        let mut network = Network::new(orchestrator(small_scene(48), policy, Method::Joint)).unwrap();
        let mut random = generator(4);
        let join =
            |name: usize| network.join(&name.to_string(), position(&mut random), 1 + name % 5).unwrap();
        (0..10).map(join).skip(1).map(|reply| reply.changed.len()).sum::<usize>()
    });
    assert!(warm < cold, "{warm} against {cold}");
}

#[test]
fn a_departure_keeps_the_configuration_when_the_search_finds_none_for_the_rest() {
    // With no rounds the search is one guess, in which a crowd at one place drowns the user at another.
    let hasty = policy(|policy| (policy.joint.admission_rounds, policy.joint.warm_start) = (0, false));
    let mut network = Network::new(orchestrator(small_scene(24), hasty, Method::Joint)).unwrap();
    assert!(network.join("alone", [0.7, 0.3, 0.2], 1).unwrap().is_admitted());
    for name in 0..8 {
        assert!(network.join(&name.to_string(), [0.2, 0.8, 0.5], 1).unwrap().is_admitted());
    }
    let before = network.allocation().clone();
    assert!(network.leave("7").unwrap().changed.is_empty());
    assert_eq!(network.allocation().users, before.users[..8]);
}
