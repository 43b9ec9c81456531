//! Admission that keeps its promises, beside the paper's pipeline.

use anyhow::Result;
use scrooge_eval::{Capacity, Estimate, Traffic, TrafficSummary};
use scrooge_figures::draw::{Axis, Chart, Colour, Plot, Point, Style, number};
use scrooge_figures::report::{Exhibit, count_text, estimate_text, method_style, points};
use scrooge_orchestration::{Energy, Method, Orchestrator, Policy};

use super::{Part, row, two_bits};
use crate::progress::{each, step};
use crate::reproduce::{Options, Run};

const PIPELINES: [(Method, &str); 2] =
    [(Method::Influence, "the paper's pipeline"), (Method::Joint, "joint")];

pub fn capacity(options: &Options, runs: &[Run; 2]) -> Result<Part> {
    let mut queues = Capacity::default();
    (queues.runs, queues.seed) = (options.scaled(10, 2), options.seed);
    let ways = [
        ("influence", Method::Influence, true),
        ("joint", Method::Joint, true),
        ("joint, each decision from nothing", Method::Joint, false),
    ];
    let cases = runs.iter().flat_map(|run| ways.map(|way| (run, way)));
    let results = each("Users served", cases, |(run, (name, method, warm_start))| {
        let mut policy = Policy::default();
        policy.joint.warm_start = warm_start;
        let orchestrator = Orchestrator::new(run.codebook.clone(), policy, method, two_bits())?;
        Ok((run.name, name, queues.run(&orchestrator)?))
    })?;
    let served = |index: usize| number(results[index].2.served.value, Some(1));
    let finding = format!(
        "Of {} arrivals, joint admission serves {} in the room with everyone within their tier's limit, \
         against {} for Algorithm 1; in the paper scene, {} against {}.",
        queues.arrivals,
        served(4),
        served(3),
        served(1),
        served(0),
    );
    let method = format!(
        "Users arrive at random locations in random tiers and never leave. Under either method one is \
         admitted only if the full model then has every user, old and new, within the limit. Both see the \
         same {}.",
        count_text(queues.runs, "queue"),
    );
    let rows = results.iter().map(|(scene, method, result)| {
        let numbers = [
            estimate_text(result.served, 1.0, 1),
            estimate_text(result.rewritten_fraction, 100.0, 0),
            estimate_text(result.admission_seconds, 1e3, 1),
        ];
        row(&[scene, method], numbers)
    });
    let header = [
        "Scene",
        "Method",
        "Users served",
        "Elements rewritten by an admission (%)",
        "Time of an admission (ms)",
    ];
    Ok(Part::new("Users served under a promise", finding, method).table(&header, rows.collect()))
}

pub fn over_time(options: &Options, run: &Run) -> Result<Part> {
    const JOINT_OFF_PERCENT: f64 = 20.0;
    let mut traffic = Traffic::default();
    (traffic.arrivals, traffic.runs, traffic.seed) =
        (options.scaled(40, 10), options.scaled(4, 2), options.seed);
    traffic.offered_loads = vec![2.0, 5.0, 10.0, 20.0];
    let mut results = Vec::new();
    for (method, name) in PIPELINES {
        let mut policy = Policy::default();
        if method == Method::Joint {
            policy.energy = Energy::by_fraction(JOINT_OFF_PERCENT / 100.0);
        }
        let orchestrator = Orchestrator::new(run.codebook.clone(), policy, method, two_bits())?;
        results.push(step(&format!("Over time: {name}"), |progress| {
            Ok(traffic.run_with_progress(&orchestrator, progress)?)
        })?);
    }
    let middle = traffic.offered_loads.len() / 2;
    let percent = |pipeline: usize, of: fn(&TrafficSummary) -> Estimate| {
        number(100.0 * of(&results[pipeline][middle]).value, Some(0))
    };
    let finding = format!(
        "At an offered load of {} erlangs in the room, some user is over its limit {}% of the time under \
         the paper's pipeline, which refuses {}% of arrivals; under joint admission {}% of the time, with \
         {}% refused.",
        traffic.offered_loads[middle],
        percent(0, |load| load.broken_fraction),
        percent(0, |load| load.blocking),
        percent(1, |load| load.broken_fraction),
        percent(1, |load| load.blocking),
    );
    let method = format!(
        "Arrivals are Poisson, holding times exponential, and users stand still. The paper's pipeline is \
         Algorithms 3, 1 and 2. Joint is told to keep {JOINT_OFF_PERCENT}% off. Each point has {} of {} \
         after a warm-up, and runs are the unit of its interval.",
        count_text(traffic.runs, "run"),
        count_text(traffic.arrivals, "arrival"),
    );
    let caption = "The offered load is the mean number of users that there would be if no one were refused. \
                   Blocking by tier is drawn without intervals; a point has only a fifth of the arrivals.";
    Ok(Part::new("A network over time", finding, method).exhibit(Exhibit::new(
        "over-time",
        chart(run.name, &traffic.offered_loads, &results),
        caption,
    )))
}

fn chart(scene: &str, loads: &[f64], results: &[Vec<TrafficSummary>]) -> Chart {
    const TIER_COLOURS: [Colour; 5] =
        [Colour::INK, Colour::VERMILION, Colour::ORANGE, Colour::PURPLE, Colour::SKY];
    let plot = |title: &str, y: Axis| Plot::new(title, Axis::new("Offered load (erlangs)").including(0.0), y);
    let share = |label: &str| Axis::new(label).including(0.0).including(100.0);
    let both = |title: &str, y: Axis, scale: f64, of: fn(&TrafficSummary) -> Estimate| {
        let mut plot = plot(title, y);
        for ((method, name), summaries) in PIPELINES.into_iter().zip(results) {
            let estimates: Vec<_> = summaries.iter().map(|load| Some(of(load))).collect();
            plot.series(name, method_style(method), points(loads, &estimates, scale));
        }
        plot
    };
    let mut plots = vec![
        both("Promises broken", share("Time with a user over its limit (%)"), 100.0, |load| {
            load.broken_fraction
        }),
        both("Users served", Axis::new("Mean number of users").including(0.0), 1.0, |load| load.carried_load),
        both("Switched off", share("Elements off (%)"), 100.0, |load| load.off_fraction),
    ];
    let mut latency = plot("Decision latency", Axis::new("Time (ms)").logarithmic());
    for ((method, name), summaries) in PIPELINES.into_iter().zip(results) {
        let curve = |of: &dyn Fn(&TrafficSummary) -> f64| {
            summaries.iter().map(|load| Point::new(load.offered_load, of(load))).collect::<Vec<_>>()
        };
        let mut blocking = plot(&format!("Blocking: {name}"), share("Arrivals refused (%)"));
        for (tier, colour) in TIER_COLOURS.into_iter().enumerate() {
            let refused =
                curve(&|load| load.blocking_by_tier[tier].map_or(f64::NAN, |share| 100.0 * share.value));
            blocking.series(&format!("tier {}", tier + 1), Style::nth(tier).coloured(colour), refused);
        }
        plots.push(blocking);
        latency.series(
            &format!("{name}, median"),
            method_style(method).unmarked(),
            curve(&|load| 1e3 * load.latency_median_seconds),
        );
        let slowest = curve(&|load| 1e3 * load.latency_p99_seconds);
        latency.series(
            &format!("{name}, 99th percentile"),
            method_style(method).unmarked().dashed(),
            slowest,
        );
    }
    plots.push(latency);
    Chart::new("A network over time", plots)
        .subtitle(format!("{scene} · 2 bits · bars are 95% intervals"))
        .size(920.0, 220.0)
}
