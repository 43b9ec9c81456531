//! Promises to users who walk, and to those who pay most.

use anyhow::Result;
use scrooge_em_physics::Scene;
use scrooge_eval::{Estimate, Traffic};
use scrooge_figures::draw::number;
use scrooge_figures::report::{count_text, estimate_text};
use scrooge_orchestration::{Energy, Method, Orchestrator, Policy};

use super::{Part, row, two_bits};
use crate::progress::each;
use crate::reproduce::{Options, Run};

pub fn walking(options: &Options) -> Result<Part> {
    const FLOOR_DB: f64 = 15.0;
    // The radius in metres, and the reports of position in a second.
    const CASES: [(f64, f64); 8] =
        [(0.0, 1.0), (0.0, 2.0), (0.0, 5.0), (0.0, 25.0), (0.25, 2.0), (0.25, 10.0), (0.5, 2.0), (0.5, 10.0)];
    let mut policy = Policy::default();
    (policy.tiers.loss_limit_db, policy.tiers.min_snr_db) = (vec![f64::INFINITY], vec![FLOOR_DB]);
    let hall = Orchestrator::new(Scene::hall(), policy, Method::Joint, two_bits())?;
    let mut traffic = Traffic::default();
    (traffic.offered_loads, traffic.holding_seconds, traffic.walking_speed) = (vec![2.0], 1.5, 1.0);
    (traffic.arrivals, traffic.runs, traffic.seed) = (options.scaled(12, 3), 2, options.seed);
    let results =
        each("Walking", CASES.into_iter().take(options.scaled(CASES.len(), 2)), |(radius, reports)| {
            let mut traffic = traffic.clone();
            (traffic.radius, traffic.step_seconds) = (radius, 1.0 / reports);
            Ok((radius, reports, traffic.run(&hall)?.swap_remove(0)))
        })?;
    let held = |outage: Option<Estimate>| 100.0 * (1.0 - outage.map_or(f64::NAN, |share| share.value));
    let enough = results.iter().filter(|(.., load)| held(load.outage) >= 95.0);
    let ways: Vec<_> = enough
        .map(|(radius, reports, _)| format!("{} cm with {reports} reports a second", radius * 100.0))
        .collect();
    let finding = match ways.is_empty() {
        true => "At 1 m/s in the hall, none of these keeps its promise 95% of the time.".to_owned(),
        false => format!(
            "At 1 m/s in the hall, a walker's promise holds at least 95% of the time for a radius of {}.",
            ways.join(", or ")
        ),
    };
    let method = format!(
        "Each walker is promised an SNR of {FLOOR_DB} dB, and is measured where it really is, between its reports too. The load is \
         2 erlangs, in 2 runs of {}.",
        count_text(traffic.arrivals, "arrival")
    );
    let rows = results.iter().map(|(radius, reports, load)| {
        let percent =
            |share: Option<Estimate>| number(100.0 * share.map_or(f64::NAN, |share| share.value), Some(0));
        let numbers = [
            number(held(load.outage), Some(1)),
            number(load.carried_load.value, Some(1)),
            percent(Some(load.blocking)),
            percent(load.dropping),
        ];
        row(&[&format!("{} cm", radius * 100.0), &reports.to_string()], numbers)
    });
    let header = [
        "Radius",
        "Reports a second",
        "Promise held (% of the time)",
        "Users served",
        "Refused (%)",
        "Dropped (%)",
    ];
    Ok(Part::new("Users who walk", finding, method).table(&header, rows.collect()))
}

pub fn priority(options: &Options, run: &Run) -> Result<Part> {
    let mut policy = Policy::default();
    policy.energy = Energy::by_fraction(0.2);
    let room = Orchestrator::new(run.codebook.clone(), policy, Method::Joint, two_bits())?;
    let mut traffic = Traffic::default();
    (traffic.offered_loads, traffic.seed) = (vec![10.0], options.seed);
    (traffic.arrivals, traffic.runs) = (options.scaled(100, 10), options.scaled(4, 2));
    let results = each("Priority", [false, true], |preempt| {
        let mut traffic = traffic.clone();
        traffic.preempt = preempt;
        Ok(traffic.run(&room)?.swap_remove(0))
    })?;
    let first_tier = |way: usize| {
        number(100.0 * results[way].blocking_by_tier[0].map_or(f64::NAN, |share| share.value), Some(0))
    };
    let finding = format!(
        "At 10 erlangs in the room, tier 1 is refused {}% of the time if users are served in order of arrival, and {}% if it may \
         pre-empt lower tiers.",
        first_tier(0),
        first_tier(1)
    );
    let method = format!(
        "Joint admission with 20% off, in {} of {}. Shares are in percent: of arrivals for refusals, and of those admitted for drops.",
        count_text(traffic.runs, "run"),
        count_text(traffic.arrivals, "arrival")
    );
    let rows = results.iter().zip(["in order", "pre-emption"]).flat_map(|(load, way)| {
        [("refused", &load.blocking_by_tier), ("dropped", &load.dropping_by_tier)].map(|(fate, shares)| {
            row(&[way, fate], shares.iter().map(|&share| estimate_text(share, 100.0, 0)))
        })
    });
    let header = ["Admission", "Users", "Tier 1", "Tier 2", "Tier 3", "Tier 4", "Tier 5"];
    Ok(Part::new("Priority", finding, method).table(&header, rows.collect()))
}
