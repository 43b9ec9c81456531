//! How many of a queue can be served.

use scrooge_eval::Capacity;
use scrooge_eval::em_physics::Scene;
use scrooge_eval::orchestration::{Method, Orchestrator, Policy};
use scrooge_naive::scenes::small_room;

use crate::common::*;

fn short_queues() -> Capacity {
    with(|capacity: &mut Capacity| (capacity.arrivals, capacity.runs) = (6, 3))
}

#[test]
fn all_or_none_are_served_when_the_limit_is_endless_or_nil() {
    for &method in Method::ALL {
        let run =
            |limit| short_queues().run(&orchestrator(unrelated(20), with_limit(limit), method)).unwrap();
        let (all, none) = (run(300.0), run(0.0));
        assert_eq!((all.served.value, all.refusal_seconds), (6.0, None));
        assert!((0.05..0.9).contains(&all.rewritten_fraction.unwrap().value), "{all:?}");
        assert_eq!((none.served.value, none.rewritten_fraction, none.admission_seconds), (0.0, None, None));
    }
}

#[test]
fn unrelated_users_share_the_power() {
    // At 2 bits K beams lose about 10 log₁₀ K + 1.5 dB each: 4.8, 6.4, 7.6 and 8.7 dB for 2 to 5.
    for (limit_db, beams) in [(2.0, 1.0), (5.5, 2.0), (7.0, 3.0)] {
        let orchestrator = orchestrator(unrelated(400), with_limit(limit_db), Method::Joint);
        assert_eq!(short_queues().run(&orchestrator).unwrap().served.value, beams);
    }
}

#[test]
fn a_scene_needs_locations_and_a_queue_needs_arrivals() {
    let of = |spec| {
        Orchestrator::new(Scene::new(spec).unwrap(), Policy::default(), Method::Joint, bits(2)).unwrap()
    };
    let mut spec = small_room();
    assert!(short_queues().run(&of(spec.clone())).unwrap().served.value > 3.0);
    assert_blames(with(|capacity: &mut Capacity| capacity.arrivals = 0).run(&of(spec.clone())), "arrivals");
    assert_blames(with(|capacity: &mut Capacity| capacity.runs = 0).run(&of(spec.clone())), "runs");
    spec.locations = None;
    assert!(short_queues().run(&of(spec)).unwrap_err().to_string().contains("no locations"));
}
