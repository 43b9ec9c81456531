//! Every number that the paper states, beside ours.

use std::collections::BTreeMap;

use scrooge_eval::{Estimate, MethodSummary, Series};
use scrooge_figures::draw::extremes;
use scrooge_figures::report::{Published, Stated};
use xtask::statistics::{deviation, mean};

use super::Run;
use super::claims::Mean;

pub struct Table {
    pub title: &'static str,
    pub decimals: usize,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub what: String,
    pub published: f64,
    /// In each scene.
    pub ours: [Option<Estimate>; 2],
}

impl Row {
    fn new(what: String, published: f64, runs: &[Run; 2], ours: impl Fn(&Run) -> Option<Estimate>) -> Self {
        Self { what, published, ours: runs.each_ref().map(ours) }
    }

    /// Ours less the published one, in each scene.
    pub fn differences(&self) -> [f64; 2] {
        self.ours.map(|ours| Mean::from(ours).value - self.published)
    }
}

/// A statistic for which we give no interval.
fn plain(value: f64) -> Option<Estimate> {
    Estimate::mean(Some(value).filter(|value| value.is_finite()))
}

fn method<'a>(run: &'a Run, key: &str) -> Option<&'a MethodSummary> {
    run.summary.methods.iter().find(|method| method.key() == key)
}

/// The first table is of the losses by tier.
pub fn compare(published: &Published, runs: &[Run; 2]) -> Vec<Table> {
    let loads = &runs[0].outcome.design().settings.loads;
    let tier = |index: usize| format!("tier {}", index + 1);
    let load = |index: usize| format!("{} users", loads[index]);
    // A row for each value that is stated.
    let rows = |name: &str,
                place: &dyn Fn(usize) -> String,
                stated: &Stated,
                ours: &dyn Fn(&Run, usize) -> Option<Estimate>| {
        let row = |(index, value): (usize, &Option<f64>)| {
            Some(Row::new(format!("{name}, {}", place(index)), (*value)?, runs, |run| ours(run, index)))
        };
        stated.iter().enumerate().filter_map(row).collect::<Vec<_>>()
    };
    let by_method = |stated: &BTreeMap<String, Stated>,
                     place: &dyn Fn(usize) -> String,
                     series: fn(&MethodSummary) -> &Series| {
        let of_method = |(key, stated): (&String, _)| {
            rows(key, place, stated, &|run, index| series(method(run, key)?)[index])
        };
        stated.iter().flat_map(of_method).collect::<Vec<_>>()
    };

    let mut correlations =
        by_method(&published.correlation_by_load, &load, |method| &method.correlation_by_load);
    for (key, &[stated_mean, stated_deviation]) in &published.correlation_mean_and_deviation {
        let values = |run: &Run| {
            Some(
                method(run, key)?
                    .correlation_by_load
                    .iter()
                    .map(|&one| Mean::from(one).value)
                    .collect::<Vec<_>>(),
            )
        };
        correlations.push(Row::new(format!("{key}, mean over loads"), stated_mean, runs, |run| {
            plain(mean(values(run)?))
        }));
        correlations.push(Row::new(format!("{key}, deviation over loads"), stated_deviation, runs, |run| {
            plain(deviation(&values(run)?))
        }));
    }

    let mut switching = rows("fraction off", &load, &published.off_fraction_by_load, &|run, index| {
        run.summary.off_fraction_by_load[index]
    });
    for (users, range) in &published.off_fraction_range_over_depths {
        // Ours is the same at every number of bits.
        let ours =
            |run: &Run| run.summary.off_fraction_by_load[loads.iter().position(|load| load == users)?];
        switching.extend(["least", "most"].iter().zip(range).map(|(end, &value)| {
            Row::new(format!("fraction off, {users} users, {end} over resolutions"), value, runs, ours)
        }));
    }
    switching.extend(rows("loss with all on (dB)", &load, &published.loss_by_load_db, &|run, index| {
        run.summary.loss_by_load_db[index]
    }));
    switching.extend(rows(
        "loss with Algorithm 2 (dB)",
        &load,
        &published.loss_by_load_switched_off_db,
        &|run, index| run.summary.loss_by_load_switched_off_db[index],
    ));

    let mut predicted = Vec::new();
    for (group, admitted, end, stated) in [
        ("accepted", true, "greatest", &published.accepted_loss_db),
        ("rejected", false, "least", &published.rejected_loss_db),
    ] {
        let losses = |run: &Run, index: usize| predicted_losses(run, index + 1, admitted);
        predicted.extend(rows(&format!("{group}, mean"), &tier, &stated.mean, &|run, index| {
            Estimate::mean_of_groups(losses(run, index))
        }));
        predicted.extend(rows(&format!("{group}, {end}"), &tier, &stated.nearest, &|run, index| {
            plain(extremes(losses(run, index).concat())?[usize::from(admitted)])
        }));
        for (side, end) in ["least", "greatest"].into_iter().enumerate() {
            let ours = |run: &Run| {
                plain(
                    extremes((0..stated.mean.len()).map(|index| deviation(&losses(run, index).concat())))?
                        [side],
                )
            };
            predicted.push(Row::new(
                format!("{group}, {end} deviation of a tier"),
                stated.deviation_range[side],
                runs,
                ours,
            ));
        }
    }

    let table = |title, decimals, rows| Table { title, decimals, rows };
    vec![
        table(
            "Mean loss by tier (dB)",
            2,
            by_method(&published.loss_by_tier_db, &tier, |method| &method.loss_by_tier_db),
        ),
        table("Correlation of tier and loss", 3, correlations),
        table("Switching off", 2, switching),
        table(
            "Share accepted by both gates",
            3,
            rows("accepted", &tier, &published.admitted_by_tier, &|run, index| {
                run.summary.admission.admitted_by_tier[index]
            }),
        ),
        table(
            "Candidates drawn",
            0,
            rows("candidates", &tier, &published.candidates_by_tier, &|run, index| {
                plain(run.summary.admission.candidates_by_tier[index] as f64)
            }),
        ),
        table("Predicted loss of candidates (dB)", 2, predicted),
    ]
}

/// Grouped by realisation, since one candidate is examined at every number of bits.
fn predicted_losses(run: &Run, tier: usize, admitted: bool) -> Vec<Vec<f64>> {
    let rows: Vec<_> =
        run.outcome.candidates().filter(|row| (row.tier, row.admitted) == (tier, admitted)).collect();
    let groups = rows.chunk_by(|a, b| a.realisation == b.realisation);
    groups.map(|group| group.iter().map(|row| row.predicted_loss_db).collect()).collect()
}
