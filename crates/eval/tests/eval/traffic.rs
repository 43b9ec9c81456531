//! The study over time, against queueing theory.

use scrooge_eval::em_physics::{PanelSpec, Wall};
use scrooge_eval::orchestration::{Energy, Method, Orchestrator, Policy, Quiet, Zone};
use scrooge_eval::{Traffic, TrafficSummary};
use scrooge_naive::scenes::small_room;

use crate::common::*;

fn run(orchestrator: &Orchestrator, load: f64, change: impl FnOnce(&mut Traffic)) -> TrafficSummary {
    let traffic = with(|traffic: &mut Traffic| {
        (traffic.offered_loads, traffic.runs, traffic.arrivals) = (vec![load], 16, 200);
        change(traffic);
    });
    traffic.run(orchestrator).unwrap().remove(0)
}

#[test]
fn where_no_one_is_refused_the_load_carried_is_the_load_offered() {
    let open = orchestrator(compile(small_room()), with_limit(300.0), Method::Influence);
    for (load, holding_seconds) in [(0.5, 60.0), (4.0, 0.01)] {
        let summary = run(&open, load, |traffic| traffic.holding_seconds = holding_seconds);
        assert_estimates(summary.carried_load, load, 0.1 * load);
        assert_eq!(
            (summary.blocking.value, summary.broken_fraction.value, summary.dropped_fraction),
            (0.0, 0.0, None)
        );
        // Each arrival leaves, but for the few who are there when counting starts or ends.
        assert!(summary.events.abs_diff(2 * 16 * 200) < 60, "{}", summary.events);
        assert!(
            0.0 < summary.latency_median_seconds
                && summary.latency_median_seconds <= summary.latency_p99_seconds
        );
    }
}

#[test]
fn a_surface_with_room_for_two_beams_blocks_as_erlang_says() {
    // At 2 bits two beams lose 4.8 dB each and three 6.4 dB. Users who share a location add 1% to the room.
    let two_beams = orchestrator(unrelated(400), with_limit(5.5), Method::Joint);
    let summary = run(&two_beams, 2.0, |traffic| traffic.arrivals = 150);
    // With 2 erlangs, the chances of 0, 1 and 2 users are as 1 : 2 : 2.
    assert_estimates(summary.blocking, 0.4, 0.04);
    assert_estimates(summary.carried_load, 1.2, 0.06);
    assert_estimates(summary.off_fraction, 0.2, 0.03);
    summary.blocking_by_tier.iter().for_each(|tier| assert_estimates(tier.unwrap(), 0.4, 0.08));
    assert_eq!(summary.broken_fraction.value, 0.0);
}

#[test]
fn a_promise_that_no_one_can_keep_is_broken_whenever_anyone_is_served() {
    // Algorithm 3 then refuses all but the first, which is Erlang's system with one server.
    let summary = run(&orchestrator(unrelated(5), with_limit(0.0), Method::Influence), 3.0, |_| ());
    assert_estimates(summary.blocking, 0.75, 0.03);
    assert_estimates(summary.broken_fraction, 0.75, 0.03);
}

#[test]
fn walkers_are_measured_where_they_really_are() {
    let walking = |traffic: &mut Traffic| {
        (traffic.runs, traffic.arrivals, traffic.walking_speed, traffic.step_seconds) = (2, 25, 0.01, 30.0);
    };
    let policy = with(|policy: &mut Policy| policy.energy = Energy::by_fraction(0.3));
    let joint = run(&orchestrator(compile(small_room()), policy, Method::Joint), 12.0, walking);
    let vote = run(&orchestrator(compile(small_room()), Policy::default(), Method::Influence), 12.0, walking);
    // A step is six wavelengths, and a focus holds for a fraction of one.
    assert!(joint.outage.unwrap().value > 0.5 && vote.broken_fraction.value > 0.5, "{joint:?}, {vote:?}");
    assert!(joint.blocking.value > 0.0 && joint.dropped_fraction.unwrap().value > 0.0, "{joint:?}");
    assert_eq!(vote.dropped_fraction.unwrap().value, 0.0);
    assert!((joint.off_fraction.value - 0.3).abs() < 1e-3);
}

#[test]
fn a_ball_and_frequent_reports_keep_the_promise_to_walkers() {
    let outage = |radius: f64, step_seconds: f64| {
        let network = orchestrator(compile(small_room()), with_limit(9.0), Method::Joint);
        let summary = run(&network, 1.0, |traffic| {
            (traffic.runs, traffic.arrivals, traffic.holding_seconds) = (2, 8, 10.0);
            (traffic.walking_speed, traffic.step_seconds, traffic.radius) = (0.01, step_seconds, radius);
        });
        assert!(summary.carried_load.value > 0.3, "{summary:?}");
        summary.outage.unwrap().value
    };
    let (covered, rare) = (outage(0.015, 0.2), outage(0.015, 20.0));
    // The ball promises 95%, and sixteen walkers see little of it.
    assert!(covered < 0.1 && rare > 0.4, "{covered}, {rare}");
}

#[test]
fn with_preemption_the_first_tier_is_blocked_as_if_it_were_alone() {
    let two_beams = orchestrator(unrelated(400), with_limit(5.5), Method::Joint);
    let summary = run(&two_beams, 5.0, |traffic| (traffic.arrivals, traffic.preempt) = (100, true));
    // Its own erlang on two beams: the chances of 0, 1 and 2 users are as 2 : 2 : 1.
    assert_estimates(summary.blocking_by_tier[0].unwrap(), 0.2, 0.08);
    assert_eq!(summary.dropping_by_tier[0].unwrap().value, 0.0);
    assert!(summary.dropping_by_tier[4].unwrap().value > 0.5, "{summary:?}");
}

#[test]
fn no_one_arrives_or_stops_in_a_quiet_zone() {
    let mut spec = small_room();
    spec.panels = vec![PanelSpec::on_wall(Wall::X1, 30, 30)];
    let policy = with(|policy: &mut Policy| policy.quiet = Quiet::new([Zone::new([0.1, 0.12, 0.15], 0.05)]));
    let summary = run(&orchestrator(compile(spec), policy, Method::Joint), 1.0, |traffic| {
        (traffic.runs, traffic.arrivals, traffic.walking_speed, traffic.step_seconds) = (2, 20, 0.01, 30.0);
    });
    assert!(summary.carried_load.value > 0.3, "{summary:?}");
}

#[test]
fn all_methods_and_any_number_of_threads_see_the_same_arrivals() {
    let carried = |threads, method| {
        let open = orchestrator(compile(small_room()), with_limit(300.0), method);
        on_threads(threads, || {
            run(&open, 2.0, |traffic| (traffic.runs, traffic.arrivals) = (3, 10)).carried_load
        })
    };
    assert_eq!(carried(1, Method::Influence), carried(3, Method::Joint));
}

#[test]
fn bad_traffic_is_named() {
    let orchestrator = orchestrator(unrelated(2), Policy::default(), Method::Influence);
    let refuses = |key: &str, change: fn(&mut Traffic)| assert_blames(with(change).run(&orchestrator), key);
    refuses("offered_loads", |traffic| traffic.offered_loads.clear());
    refuses("offered_loads", |traffic| traffic.offered_loads.push(0.0));
    refuses("offered_loads", |traffic| traffic.offered_loads.push(f64::NAN));
    refuses("arrivals", |traffic| traffic.arrivals = 0);
    refuses("radius", |traffic| traffic.radius = -1.0);
    refuses("runs", |traffic| traffic.runs = 0);
    refuses("holding_seconds", |traffic| traffic.holding_seconds = -1.0);
    refuses("step_seconds", |traffic| traffic.step_seconds = 0.0);
    refuses("walking_speed", |traffic| traffic.walking_speed = f64::NAN);
    refuses("walking_speed", |traffic| traffic.walking_speed = 1.0);
}

#[test]
fn counting_starts_when_the_network_has_filled() {
    // Ten arrivals at 8 erlangs take 1.25 holding times, over which an empty network would average 3.4 users.
    let open = orchestrator(compile(small_room()), with_limit(300.0), Method::Influence);
    let summary = run(&open, 8.0, |traffic| (traffic.runs, traffic.arrivals) = (60, 10));
    assert_estimates(summary.carried_load, 8.0, 0.8);
}
