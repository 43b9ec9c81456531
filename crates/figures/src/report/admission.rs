//! The figures on Algorithm 3's candidates.

use scrooge_eval::{AdmissionSummary, CandidateRow};

use super::losses::INTERVALS;
use super::published::stated_points;
use super::{Exhibit, Subject, bits_text, count_text, points};
use crate::draw::{Axis, Colour, Plot, Point, Style, extremes};

/// More dots would only blot each other out.
const MOST_DOTS: usize = 4000;
/// Whether a group was admitted, its name, its colour, and how far beside its tier it stands.
const GROUPS: [(bool, &str, Colour, f64); 2] =
    [(true, "accepted", Colour::BLUE, -0.19), (false, "rejected", Colour::VERMILION, 0.19)];

pub(super) fn exhibits(study: &Subject<'_>) -> Vec<Exhibit> {
    vec![acceptance(study), distributions(study), predicted_against_true(study)]
}

fn acceptance(study: &Subject<'_>) -> Exhibit {
    let (tiers, summary) = (study.tiers(), &study.summary);
    let plot = |admission: &AdmissionSummary| {
        let title = admission.bits.map_or_else(|| "All resolutions".to_owned(), bits_text);
        let y = Axis::new("Candidates accepted (%)").including(0.0).including(100.0);
        let mut plot = Plot::new(title, Axis::new("Tier").ticks(tiers.clone()), y);
        plot.series(
            "phase test alone",
            Style::nth(4),
            points(&tiers, &admission.phase_test_passed_by_tier, 100.0),
        );
        plot.series("both gates", Style::nth(1), points(&tiers, &admission.admitted_by_tier, 100.0));
        if admission.bits.is_none() {
            let stated = stated_points(&tiers, &study.published.admitted_by_tier, 100.0);
            plot.series("published", Style::nth(1).hollow(), stated);
        }
        plot
    };
    let pooled = (summary.admission_by_bits.len() > 1).then_some(&summary.admission);
    let plots: Vec<Plot> = summary.admission_by_bits.iter().chain(pooled).map(plot).collect();
    let columns = plots.len().min(5);
    Exhibit::new(
        "acceptance",
        study.chart("Acceptance", INTERVALS, plots).columns(columns).shared_y(),
        "The share of candidates that Algorithm 3 accepts, facing the configuration of Algorithms 1 and 2. \
         The paper prints only the phase test. The second gate, which holds the predicted loss to the \
         tier's limit, is our reading of its results.",
    )
}

fn distributions(study: &Subject<'_>) -> Exhibit {
    let (tiers, published) = (study.tiers(), study.published);
    let plot = |title: &str, loss_db: fn(&CandidateRow) -> f64| {
        let mut plot =
            Plot::new(title, Axis::new("Tier").ticks(tiers.clone()), Axis::new("Loss (dB)").including(0.0));
        let mut losses = vec![[Vec::new(), Vec::new()]; tiers.len()];
        for row in study.outcome.candidates() {
            losses[row.tier - 1][usize::from(row.admitted)].push(loss_db(&row));
        }
        for (admitted, label, colour, offset) in GROUPS {
            for (tier, losses) in tiers.iter().zip(&mut losses) {
                plot.distribution(
                    label,
                    colour,
                    [tier + offset, 0.3],
                    std::mem::take(&mut losses[usize::from(admitted)]),
                );
            }
        }
        for (number, &tier) in (1..).zip(&tiers) {
            let limit =
                study.outcome.design().policy.tiers.get(number).map_or(f64::NAN, |tier| tier.loss_limit_db());
            let ends = [-0.46, 0.46].map(|side| Point::new(tier + side, limit));
            plot.series("the tier's limit", Style::line(Colour::INK).dashed(), ends);
        }
        plot
    };
    let mut predicted = plot("Predicted", |row| row.predicted_loss_db);
    for ((.., offset), stated) in
        GROUPS.iter().zip([&published.accepted_loss_db, &published.rejected_loss_db])
    {
        let beside: Vec<f64> = tiers.iter().map(|tier| tier + offset).collect();
        predicted.series(
            "published mean",
            Style::nth(3).coloured(Colour::INK).hollow(),
            stated_points(&beside, &stated.mean, 1.0),
        );
    }
    let plots = [predicted, plot("True", |row| row.true_loss_db)];
    Exhibit::new(
        "accepted-and-rejected",
        study
            .chart("Losses of accepted and rejected candidates", "all resolutions", plots)
            .size(920.0, 320.0)
            .shared_y(),
        "Left: the loss that the second gate predicts, capped at 60 dB. Right: what the same candidates \
         would really lose under the deployed configuration. A box spans the quartiles and shows the \
         median; whiskers reach at most 1.5 times its height, and each value beyond them is a dot.",
    )
}

fn predicted_against_true(study: &Subject<'_>) -> Exhibit {
    let rows: Vec<CandidateRow> = study.outcome.candidates().take(MOST_DOTS).collect();
    let mut plot = Plot::new("", Axis::new("Predicted loss (dB)"), Axis::new("True loss (dB)"));
    for (admitted, label, colour, _) in GROUPS {
        let group = rows.iter().filter(|row| row.admitted == admitted);
        plot.series(
            label,
            Style::dots(colour),
            group.map(|row| Point::new(row.predicted_loss_db, row.true_loss_db)),
        );
    }
    let ends = extremes(rows.iter().map(|row| row.predicted_loss_db).chain([0.0])).into_iter().flatten();
    plot.series(
        "true = predicted",
        Style::line(Colour::INK).dashed(),
        ends.map(|loss| Point::new(loss, loss)),
    );
    let remark = match study.outcome.candidates().nth(MOST_DOTS) {
        Some(_) => format!("the first {}", count_text(MOST_DOTS, "decision")),
        None => "all resolutions".to_owned(),
    };
    Exhibit::new(
        "predicted-against-true",
        study.chart("Predicted against true loss", &remark, [plot]).size(640.0, 340.0),
        "A dot for each candidate at each number of bits. One above the line would lose more than was predicted.",
    )
}
