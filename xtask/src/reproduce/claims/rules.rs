//! Each statement, and the test that decides it.

use scrooge_figures::draw::{extremes, number};
use xtask::statistics::{correlation, mean};

use super::evidence::{Evidence, Mean};

pub struct Rule {
    pub number: &'static str,
    pub statement: &'static str,
    pub test: &'static str,
    pub by_construction: bool,
    pub read: fn(&Evidence) -> Reading,
}

/// Whether a statement holds in one scene, and the numbers that say so.
#[derive(Clone, Debug)]
pub struct Reading {
    pub holds: bool,
    pub seen: String,
}

/// The loads at which the paper finds a gain from switching off.
const GAINING_LOADS: [usize; 2] = [6, 8];

const fn rule(
    number: &'static str,
    statement: &'static str,
    test: &'static str,
    read: fn(&Evidence) -> Reading,
) -> Rule {
    Rule { number, statement, test, by_construction: false, read }
}

pub const RULES: [Rule; 14] = [
    rule(
        "1a",
        "Influence lowers the mean loss of every tier",
        "In each tier at each number of bits, the gain's interval is above 0.",
        |evidence| {
            let gains = evidence.gain_db.concat();
            let clear = gains.iter().filter(|gain| gain.low > 0.0).count();
            let range = span(gains.iter().map(|gain| gain.value), 1);
            Reading {
                holds: clear == gains.len(),
                seen: format!("clear in {clear} of {}; gains of {range} dB", gains.len()),
            }
        },
    ),
    rule(
        "1b",
        "It gains most at high tiers",
        "Over all resolutions, tier 1 gains, and more than tier 5.",
        |evidence| {
            let tier = |index: usize| mean(evidence.gain_db.iter().map(|tiers| tiers[index].value));
            more([(tier(0), "dB in tier 1"), (tier(4), "in tier 5")], 1)
        },
    ),
    rule(
        "1c",
        "It gains most at fine quantisation",
        "Over all tiers, 4 bits gain, and more than 1 bit.",
        |evidence| {
            let resolution = |index: usize| mean(evidence.gain_db[index].iter().map(|gain| gain.value));
            more([(resolution(3), "dB at 4 bits"), (resolution(0), "at 1 bit")], 1)
        },
    ),
    rule(
        "2a",
        "Influence raises the correlation of tier and loss at every number of bits",
        "At each number of bits, the mean rise over the loads is above 0.",
        |evidence| {
            let rises = correlation_rises(evidence);
            Reading {
                holds: rises.iter().all(|&rise| rise > 0.0),
                seen: format!("{} at 1 to 4 bits", list(&rises, 3)),
            }
        },
    ),
    rule(
        "2b",
        "It raises it most at 1 bit",
        "That rise is above 0 at 1 bit, and greater than at any other number of bits.",
        |evidence| {
            let rises = correlation_rises(evidence);
            let best_other = rises[1..].iter().copied().max_by(f64::total_cmp).unwrap_or(f64::NAN);
            more([(rises[0], "at 1 bit"), (best_other, "at the best other")], 3)
        },
    ),
    rule(
        "2c",
        "It raises it most at high load",
        "Over all resolutions, the rise is above 0 for 12 to 18 users, and greater than for 4 to 10.",
        |evidence| {
            let half = evidence.loads.len() / 2;
            let rise = |loads: std::ops::Range<usize>| {
                mean(evidence.correlation_gain.iter().flat_map(|rises| rises[loads.clone()].to_vec()))
            };
            more([(rise(half..evidence.loads.len()), "at high load"), (rise(0..half), "at low")], 3)
        },
    ),
    rule(
        "3",
        "Influence makes loss more nearly linear in tier",
        "A straight line through the five mean losses has a higher R², on average over the resolutions.",
        |evidence| {
            let [baseline, influence] = evidence
                .loss_db
                .each_ref()
                .map(|resolutions| mean(resolutions.iter().map(|losses| straightness(losses))));
            more([(influence, "with influence"), (baseline, "without")], 3)
        },
    ),
    rule(
        "4",
        "The fraction switched off falls with load",
        "Its interval for 18 users is under that for 4, and no step rises beyond the intervals.",
        |evidence| {
            let holds = rises(&evidence.off_fraction.iter().rev().copied().collect::<Vec<_>>());
            Reading { holds, seen: ends(&evidence.off_fraction) }
        },
    ),
    Rule {
        by_construction: true,
        ..rule(
            "5",
            "The fraction switched off hardly depends on the number of bits",
            "It cannot depend on it: Algorithm 2 never sees the bits.",
            |evidence| {
                let spread = extremes(evidence.off_fraction_by_bits.iter().copied())
                    .map_or(f64::NAN, |[low, high]| high - low);
                Reading {
                    holds: spread == 0.0,
                    seen: format!("resolutions differ by {} points", number(100.0 * spread, Some(1))),
                }
            },
        )
    },
    rule(
        "6a",
        "Switching off costs 0.1 to 0.2 dB",
        "At each load but 6 and 8, the cost rounds to 0.1 or 0.2 dB.",
        |evidence| {
            let costs = switch_off_costs(evidence, false);
            Reading {
                holds: costs.iter().all(|cost| (0.05..0.25).contains(cost)),
                seen: format!("costs {} dB", span(costs, 2)),
            }
        },
    ),
    rule("6b", "It gains slightly at loads 6 and 8", "At both, the cost is under 0.", |evidence| {
        let costs = switch_off_costs(evidence, true);
        Reading { holds: costs.iter().all(|&cost| cost < 0.0), seen: format!("costs {} dB", list(&costs, 2)) }
    }),
    rule(
        "7",
        "Acceptance rises from tier 1 to tier 5",
        "With both gates, tier 5's interval is above tier 1's, and no step falls beyond the intervals. The \
         second gate is our reading.",
        |evidence| Reading { holds: rises(&evidence.admitted), seen: ends(&evidence.admitted) },
    ),
    Rule {
        by_construction: true,
        ..rule(
            "8a",
            "The limit separates the predicted losses",
            "The second gate is that very comparison.",
            |evidence| sides(evidence.predicted_sides),
        )
    },
    rule(
        "8b",
        "The limit separates the true losses",
        "At least 95% of the accepted are really within their limit, and 95% of the rejected over it.",
        |evidence| sides(evidence.true_sides),
    ),
];

/// Holds if the first value is above both the second and 0.
fn more([(first, first_name), (second, second_name)]: [(f64, &str); 2], decimals: usize) -> Reading {
    let [first_text, second_text] = [first, second].map(|value| number(value, Some(decimals)));
    Reading {
        holds: first > second && first > 0.0,
        seen: format!("{first_text} {first_name}, {second_text} {second_name}"),
    }
}

fn correlation_rises(evidence: &Evidence) -> Vec<f64> {
    evidence.correlation_gain.iter().map(|rises| mean(rises.iter().copied())).collect()
}

/// R² of a straight line through evenly spaced values.
pub fn straightness(values: &[f64]) -> f64 {
    correlation(&(0..).map(f64::from).zip(values.iter().copied()).collect::<Vec<_>>()).powi(2)
}

fn rises(means: &[Mean]) -> bool {
    means[means.len() - 1].low > means[0].high
        && means.array_windows().all(|[before, after]| after.high >= before.low)
}

fn switch_off_costs(evidence: &Evidence, at_gaining_loads: bool) -> Vec<f64> {
    let costs = evidence.loads.iter().zip(&evidence.switch_off_cost_db);
    costs
        .filter(|(load, _)| GAINING_LOADS.contains(load) == at_gaining_loads)
        .map(|(_, cost)| cost.value)
        .collect()
}

fn sides(shares: [f64; 2]) -> Reading {
    let [accepted, rejected] = shares.map(percent);
    Reading {
        holds: shares.iter().all(|&share| share >= 0.95),
        seen: format!("{accepted} of accepted within, {rejected} of rejected over"),
    }
}

fn ends(shares: &[Mean]) -> String {
    format!("from {} to {}", percent(shares[0].value), percent(shares[shares.len() - 1].value))
}

fn percent(share: f64) -> String {
    format!("{}%", number(100.0 * share, Some(0)))
}

fn span(values: impl IntoIterator<Item = f64>, decimals: usize) -> String {
    extremes(values).unwrap_or([f64::NAN; 2]).map(|end| number(end, Some(decimals))).join(" to ")
}

fn list(values: &[f64], decimals: usize) -> String {
    values.iter().map(|&value| number(value, Some(decimals))).collect::<Vec<_>>().join(", ")
}
