//! The figures on sharing and on switching off.

use scrooge_eval::{MethodSummary, Series};
use scrooge_orchestration::Method;

use super::published::stated_points;
use super::{Exhibit, Stated, Subject, bits_text, method_style, points};
use crate::draw::{Axis, Plot, Point, Style, number};

pub(super) const INTERVALS: &str = "bars are 95% intervals";

pub(super) fn load_axis(study: &Subject<'_>) -> Axis {
    Axis::new("Users").ticks(study.loads())
}

/// A plot for each resolution, with a series for each method and the published values beside it.
fn by_bits<'a>(
    study: &'a Subject<'_>,
    (x, xs): (Axis, &[f64]),
    y: Axis,
    values: impl Fn(&'a MethodSummary) -> (&'a Series, Option<&'a Stated>),
) -> Vec<Plot> {
    let resolutions = &study.outcome.design().settings.bits;
    let plot = |&bits| {
        let mut plot = Plot::new(bits_text(bits), x.clone(), y.clone());
        let methods = || study.summary.methods.iter().filter(|method| method.bits == bits);
        for method in methods() {
            plot.series(&method.method, study.style(&method.method), points(xs, values(method).0, 1.0));
        }
        for method in methods() {
            let stated = stated_points(xs, values(method).1.map_or(&[], Vec::as_slice), 1.0);
            plot.series(
                &format!("{}, published", method.method),
                study.style(&method.method).hollow(),
                stated,
            );
        }
        plot
    };
    resolutions.iter().map(plot).collect()
}

pub(super) fn by_tier(study: &Subject<'_>) -> Exhibit {
    let (x, y) = (Axis::new("Tier").ticks(study.tiers()), Axis::new("Mean loss (dB)"));
    let plots = by_bits(study, (x, &study.tiers()), y, |method| {
        (&method.loss_by_tier_db, study.published.loss_by_tier_db.get(&method.key()))
    });
    Exhibit::new(
        "loss-by-tier",
        study.chart("Loss by tier", INTERVALS, plots).shared_y(),
        "The mean loss of each tier over all loads, with every element on. Tier 1 is the highest, and lower \
         is better.",
    )
}

pub(super) fn tier_consistency(study: &Subject<'_>) -> Exhibit {
    let y = Axis::new("Correlation of tier and loss");
    let mut plots = by_bits(study, (load_axis(study), &study.loads()), y, |method| {
        (&method.correlation_by_load, study.published.correlation_by_load.get(&method.key()))
    });
    for (plot, &bits) in plots.iter_mut().zip(&study.outcome.design().settings.bits) {
        for &method in Method::ALL {
            let key = study.summary.method(method.name(), bits).map(MethodSummary::key).unwrap_or_default();
            if let Some(&[mean, _]) = study.published.correlation_mean_and_deviation.get(&key) {
                let level = study.loads().into_iter().map(|load| Point::new(load, mean));
                plot.series(
                    &format!("{method}, published mean"),
                    method_style(method).unmarked().dashed(),
                    level,
                );
            }
        }
    }
    Exhibit::new(
        "tier-consistency",
        study.chart("Tier consistency", INTERVALS, plots).shared_y(),
        "Pearson's correlation of tier and loss over all users at each load. At 1, a user's tier alone \
         would tell its loss. It is undefined, and left out, where all users have one tier or one loss.",
    )
}

pub(super) fn switched_off(study: &Subject<'_>) -> Exhibit {
    let (loads, style) = (study.loads(), method_style(Method::Influence));
    let mut plot = Plot::new("", load_axis(study), Axis::new("Elements off (%)").including(0.0));
    plot.series("Algorithm 2", style, points(&loads, &study.summary.off_fraction_by_load, 100.0));
    plot.series(
        "published",
        style.hollow(),
        stated_points(&loads, &study.published.off_fraction_by_load, 100.0),
    );
    let design = study.outcome.design();
    let caption = if design.scene.as_ref().is_some_and(|scene| !scene.elements.can_switch_off) {
        "This scene's elements have no off, so Algorithm 2 leaves them all on.".to_owned()
    } else {
        format!(
            "The mean share of elements whose influence is under {} for every user. It is the same at every \
             resolution.",
            number(design.policy.energy.threshold, None)
        )
    };
    Exhibit::new(
        "switched-off",
        study.chart("Elements switched off", INTERVALS, [plot]).size(640.0, 240.0),
        caption,
    )
}

pub(super) fn switch_off_cost(study: &Subject<'_>) -> Exhibit {
    let (loads, ours, published) = (study.loads(), &study.summary, study.published);
    let (on, off) = (method_style(Method::Influence), Style::nth(3));
    let mut losses = Plot::new("Loss", load_axis(study), Axis::new("Mean loss (dB)"));
    losses
        .series("all on", on, points(&loads, &ours.loss_by_load_db, 1.0))
        .series("with Algorithm 2", off, points(&loads, &ours.loss_by_load_switched_off_db, 1.0))
        .series("all on, published", on.hollow(), stated_points(&loads, &published.loss_by_load_db, 1.0));
    let stated_off = &published.loss_by_load_switched_off_db;
    losses.series("with Algorithm 2, published", off.hollow(), stated_points(&loads, stated_off, 1.0));

    let stated: Stated =
        stated_off.iter().zip(&published.loss_by_load_db).map(|(off, on)| Some((*off)? - (*on)?)).collect();
    let mut cost = Plot::new("The difference", load_axis(study), Axis::new("Added loss (dB)").including(0.0));
    cost.series("with Algorithm 2", off, points(&loads, &ours.switch_off_cost_by_load_db, 1.0)).series(
        "with Algorithm 2, published",
        off.hollow(),
        stated_points(&loads, &stated, 1.0),
    );
    Exhibit::new(
        "switch-off-cost",
        study.chart("The cost of switching off", INTERVALS, [losses, cost]),
        "The mean loss under Algorithm 1 without and with Algorithm 2, pooled over the resolutions. The \
         difference is taken user by user, so its intervals are narrower.",
    )
}
