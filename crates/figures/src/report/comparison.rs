//! The figures of a study that compares allocators: rates, and how rates and SNRs are distributed.

use scrooge_em_physics::Bits;

use super::losses::{INTERVALS, load_axis};
use super::{Exhibit, Subject, bits_text, points};
use crate::draw::{Axis, Plot, Point};

/// A distribution is drawn through at most about so many of its values.
const STEPS: usize = 200;

pub(super) fn sum_rate(study: &Subject<'_>) -> Exhibit {
    let (resolutions, rates) = (&study.outcome.design().settings.bits, &study.summary.rates);
    let y = || Axis::new("Sum rate (bit/s/Hz)").including(0.0);
    let against_load = |&bits: &Bits| {
        let mut plot = Plot::new(bits_text(bits), load_axis(study), y());
        for one in rates.iter().filter(|one| one.bits == bits) {
            plot.series(
                &one.method,
                study.style(&one.method),
                points(&study.loads(), &one.sum_rate_by_load, 1.0),
            );
        }
        plot
    };
    let against_bits = || {
        let xs: Vec<f64> = resolutions.iter().map(|bits| bits.get().into()).collect();
        let mut plot = Plot::new("", Axis::new("Bits").ticks(xs.clone()), y());
        for first in rates.iter().filter(|one| one.bits == resolutions[0]) {
            let sums: Vec<_> =
                rates.iter().filter(|one| one.method == first.method).map(|one| Some(one.sum_rate)).collect();
            plot.series(&first.method, study.style(&first.method), points(&xs, &sums, 1.0));
        }
        plot
    };
    let plots = if study.loads().len() > 1 {
        resolutions.iter().map(against_load).collect()
    } else {
        vec![against_bits()]
    };
    Exhibit::new(
        "sum-rate",
        study.chart("Sum rate", INTERVALS, plots).shared_y(),
        "The mean sum of the users' rates. Dashed lines are the controls.",
    )
}

pub(super) fn rate_distribution(study: &Subject<'_>) -> Exhibit {
    let rates = study.outcome.rates().map(|row| (row.bits, row.method, row.rate));
    Exhibit::new(
        "rate-distribution",
        study
            .chart("The users' rates", "all loads", distributions(study, "Rate (bit/s/Hz)", rates))
            .shared_y(),
        "The share of users whose rate is at most that on the axis. Further right is better. The largest sum may \
         leave some users nothing.",
    )
}

/// `None` for results that were stored without SNRs.
pub(super) fn snr_distribution(study: &Subject<'_>) -> Option<Exhibit> {
    study.outcome.users().next()?.snr_db?;
    let snrs = study.outcome.users().filter_map(|row| Some((row.bits, row.method, row.snr_db?)));
    Some(Exhibit::new(
        "snr-distribution",
        study.chart("The users' SNRs", "all loads", distributions(study, "SNR (dB)", snrs)).shared_y(),
        "The share of users whose SNR is at most that on the axis. Further right is better.",
    ))
}

/// A plot for each resolution, with each method's cumulative distribution.
fn distributions<'a>(
    study: &Subject<'_>,
    quantity: &str,
    values: impl Iterator<Item = (Bits, &'a str, f64)>,
) -> Vec<Plot> {
    let mut groups: Vec<((Bits, &str), Vec<f64>)> = Vec::new();
    for (bits, method, value) in values {
        match groups.iter_mut().find(|(key, _)| *key == (bits, method)) {
            Some((_, group)) => group.push(value),
            None => groups.push(((bits, method), vec![value])),
        }
    }
    groups.iter_mut().for_each(|(_, group)| group.sort_by(f64::total_cmp));
    let plot = |&bits: &Bits| {
        let mut plot =
            Plot::new(bits_text(bits), Axis::new(quantity), Axis::new("Users (%)").range(0.0, 100.0));
        for ((_, method), group) in groups.iter().filter(|(key, _)| key.0 == bits) {
            let ranks = (0..group.len() - 1).step_by(group.len().div_ceil(STEPS)).chain([group.len() - 1]);
            let point = |rank: usize| Point::new(group[rank], 100.0 * (rank + 1) as f64 / group.len() as f64);
            plot.series(method, study.style(method).unmarked(), ranks.map(point));
        }
        plot
    };
    study.outcome.design().settings.bits.iter().map(plot).collect()
}
