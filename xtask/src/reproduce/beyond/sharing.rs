//! Joint allocation beside the votes: losses, time, energy and position error.

use anyhow::{Context, Result};
use scrooge_eval::{AllocatorScore, MethodSummary, Study, Summary};
use scrooge_figures::draw::{Axis, Cell, Chart, Plot, Point, Style, number};
use scrooge_figures::report::{Exhibit, Published, count_text, estimate_text, method_style, points};
use scrooge_orchestration::{Energy, Joint, Method, Policy};

use super::{EVERY_LOAD, Part, first_draws, row, two_bits};
use crate::progress::each;
use crate::reproduce::claims::Mean;
use crate::reproduce::{Options, Run};

const TIERS: [f64; 5] = [1.0, 2.0, 3.0, 4.0, 5.0];

fn at_two_bits(summary: &Summary, method: Method) -> Result<&MethodSummary> {
    summary.method(method.name(), two_bits()).with_context(|| format!("the study lacks {method} at 2 bits"))
}

fn loss_axis() -> Axis {
    Axis::new("Mean loss (dB)")
}

fn decibels(value: f64) -> String {
    format!("{} dB", number(value, Some(1)))
}

pub fn methods(options: &Options, runs: &[Run; 2], published: &Published) -> Result<Part> {
    const STEEP: &str = "joint, payment exponent 2";
    let realisations = options.scaled(400, EVERY_LOAD);
    let mut steep = Joint::default();
    steep.payment_exponent = 2.0;
    let trials = each("Joint with steeper tiers", runs, |run| {
        Ok(first_draws(options, &run.codebook, realisations)?.measure_allocator(
            &steep,
            two_bits(),
            &Energy::default(),
        )?)
    })?;
    let key = at_two_bits(&runs[0].summary, Method::Influence)?.key();
    let stated: Vec<f64> =
        published.loss_by_tier_db.get(&key).into_iter().flatten().flatten().copied().collect();

    let (mut plots, mut rows, mut gains, mut tiers_under) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (run, trial) in runs.iter().zip(&trials) {
        let mut plot = Plot::new(run.name, Axis::new("Tier").ticks(TIERS), loss_axis());
        rows.push(vec![Cell::Heading(run.name.to_owned())]);
        let mut add = |name: &str, style, by_tier: &[_], mean, tail: f64| {
            plot.series(name, style, points(&TIERS, by_tier, 1.0));
            let overall = [estimate_text(Some(mean), 1.0, 1), number(tail, Some(1))];
            rows.push(row(
                &[name],
                overall.into_iter().chain(by_tier.iter().map(|&loss| estimate_text(loss, 1.0, 1))),
            ));
        };
        for &method in Method::ALL {
            let ours = at_two_bits(&run.summary, method)?;
            add(method.name(), method_style(method), &ours.loss_by_tier_db, ours.loss_db, ours.loss_p99_db);
        }
        add(STEEP, Style::nth(3).dashed(), &trial.loss_by_tier_db, trial.loss_db, f64::NAN);
        let stated_points = TIERS.iter().zip(&stated).map(|(&tier, &loss)| Point::new(tier, loss));
        plot.series("influence, published", method_style(Method::Influence).hollow(), stated_points);
        plots.push(plot);
        gains.push(
            at_two_bits(&run.summary, Method::Influence)?.loss_db.value
                - at_two_bits(&run.summary, Method::Joint)?.loss_db.value,
        );
        tiers_under.push(
            trial
                .loss_by_tier_db
                .iter()
                .zip(&stated)
                .filter(|&(&ours, &stated)| Mean::from(ours).value < stated)
                .count(),
        );
    }
    let finding = format!(
        "At 2 bits our joint allocation loses {} less than Algorithm 1 in the paper scene, and {} less in \
         the room.",
        decibels(gains[0]),
        decibels(gains[1]),
    );
    let method = format!(
        "A vote throws away every losing wish; joint allocation adds the users' waves instead. The payment \
         exponent sets how steep the tiers are. At 2, the mean loss is under the paper's published one in \
         {} of 5 tiers in the paper scene, and in {} in the room. Losses are in dB, over all {}; the \
         steeper tiers have the first {realisations}.",
        tiers_under[0],
        tiers_under[1],
        count_text(options.realisations, "realisation"),
    );
    let chart = Chart::new("Loss by tier for all methods", plots)
        .subtitle("2 bits · bars are 95% intervals")
        .shared_y();
    Ok(Part::new("Joint allocation", finding, method)
        .table(&["Method", "Mean", "99th percentile", "Tier 1", "Tier 2", "Tier 3", "Tier 4", "Tier 5"], rows)
        .exhibit(Exhibit::new(
            "methods",
            chart,
            "The mean loss of each tier, with every element on. Lower is better.",
        )))
}

pub fn cost(options: &Options, run: &Run) -> Result<Part> {
    let realisations = options.scaled(96, EVERY_LOAD);
    let study = first_draws(options, &run.codebook, realisations)?;
    let with_rounds = |rounds: usize| {
        let mut policy = Policy::default();
        policy.joint.rounds = rounds;
        (format!("joint, {}", count_text(rounds, "round")), policy.allocator(Method::Joint))
    };
    let votes = [Method::Baseline, Method::Influence]
        .map(|method| (method.to_string(), Policy::default().allocator(method)));
    let allocators = votes.into_iter().chain([0, 2, Joint::default().rounds].map(with_rounds));
    let trials: Vec<(String, AllocatorScore)> =
        each("The cost of joint", allocators, |(name, allocator)| {
            Ok((name, study.measure_allocator(&allocator, two_bits(), &Energy::default())?))
        })?;
    let milliseconds = |trial: &AllocatorScore| number(1e3 * trial.seconds, Some(2));
    let finding = format!(
        "Joint allocation needs more than a vote: the scene's channels and coupling, and {} ms for a \
         decision against {} ms.",
        milliseconds(&trials[trials.len() - 1].1),
        milliseconds(&trials[1].1),
    );
    let method = format!(
        "A vote needs only the codebook. Joint allocation solves the coupling twice a round, and its rounds \
         can be bounded; the last row is the default. These are {} of the paper scene, with 4 to 18 users. \
         A vote's time includes quantising entries that it sees for the first time.",
        count_text(realisations, "realisation"),
    );
    let rows = trials
        .iter()
        .map(|(name, trial)| row(&[name], [milliseconds(trial), estimate_text(trial.loss_db, 1.0, 1)]));
    Ok(Part::new("What joint costs", finding, method)
        .table(&["Method", "Median time (ms)", "Mean loss (dB)"], rows.collect()))
}

pub fn energy(options: &Options, runs: &[Run; 2]) -> Result<Part> {
    const QUOTED_FRACTION: f64 = 0.7;
    const FRACTIONS: [f64; 7] = [0.0, 0.2, 0.4, 0.55, QUOTED_FRACTION, 0.8, 0.9];
    const THRESHOLDS: [f64; 8] = [0.0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.97];
    let realisations = options.scaled(64, EVERY_LOAD);
    let by_threshold = THRESHOLDS.map(|threshold| {
        let mut energy = Energy::by_influence();
        energy.threshold = threshold;
        (Method::Influence, energy)
    });
    let ways = [&by_threshold[..], &FRACTIONS.map(|fraction| (Method::Joint, Energy::by_fraction(fraction)))]
        .concat();
    let (mut plots, mut quoted) = (Vec::new(), Vec::new());
    for run in runs {
        let study = first_draws(options, &run.codebook, realisations)?;
        let trials = each(&format!("{}: fraction off", run.name), &ways, |(method, energy)| {
            Ok(study.measure_allocator(&Policy::default().allocator(*method), two_bits(), energy)?)
        })?;
        let (vote, joint) = trials.split_at(THRESHOLDS.len());
        let mut plot = Plot::new(run.name, Axis::new("Elements off (%)"), loss_axis());
        for (label, method, trials) in
            [("Algorithms 1 and 2", Method::Influence, vote), ("joint, by worth", Method::Joint, joint)]
        {
            let (off, losses): (Vec<_>, Vec<_>) =
                trials.iter().map(|trial| (100.0 * trial.off_fraction.value, Some(trial.loss_db))).unzip();
            plot.series(label, method_style(method), points(&off, &losses, 1.0));
        }
        plots.push(plot);
        let sparing = FRACTIONS.iter().zip(joint).find(|(fraction, _)| **fraction == QUOTED_FRACTION);
        quoted.push(
            [sparing.map_or(f64::NAN, |(_, trial)| trial.loss_db.value), vote[0].loss_db.value].map(decibels),
        );
    }
    let [joint, vote] = &quoted[0];
    let finding = format!(
        "With {}% of the paper scene's elements off, joint allocation loses {joint}; Algorithm 1 with all \
         on loses {vote}.",
        number(100.0 * QUOTED_FRACTION, None)
    );
    let method = format!(
        "Joint allocation switches off the elements that are worth least to the present users. For \
         Algorithm 2 the threshold is swept from 0 to {}; its third point is the paper's 0.25. Each point \
         has {}. The fraction of elements off is not the fraction of power saved, since a control board \
         draws power regardless.",
        THRESHOLDS[THRESHOLDS.len() - 1],
        count_text(realisations, "realisation"),
    );
    let chart = Chart::new("Loss against the fraction off", plots)
        .subtitle("2 bits · bars are 95% intervals")
        .shared_y();
    Ok(Part::new("Energy", finding, method).exhibit(Exhibit::new(
        "fraction-off",
        chart,
        "The mean loss over all tiers and loads.",
    )))
}

pub fn position_error(options: &Options, runs: &[Run; 2]) -> Result<Part> {
    const MILLIMETRES: [f64; 7] = [0.0, 2.5, 5.0, 7.5, 10.0, 15.0, 25.0];
    const QUOTED: usize = 4;
    let realisations = options.scaled(32, EVERY_LOAD);
    let (mut plots, mut quoted) = (Vec::new(), Vec::new());
    for run in runs {
        let summaries = each(&format!("{}: position error", run.name), MILLIMETRES, |millimetres| {
            let mut settings = options.settings(realisations);
            (settings.bits, settings.position_error) = (vec![two_bits()], millimetres / 1e3);
            Ok(Study::new(run.codebook.clone(), Policy::default(), settings)?.run()?.summary())
        })?;
        let mut plot = Plot::new(run.name, Axis::new("Position error along each axis (mm)"), loss_axis());
        for &method in Method::ALL {
            let losses: Vec<_> = summaries
                .iter()
                .map(|summary| Ok(Some(at_two_bits(summary, method)?.loss_db)))
                .collect::<Result<_>>()?;
            plot.series(method.name(), method_style(method), points(&MILLIMETRES, &losses, 1.0));
        }
        plots.push(plot);
        let joint = |index: usize| {
            Ok::<_, anyhow::Error>(at_two_bits(&summaries[index], Method::Joint)?.loss_db.value)
        };
        quoted.push(decibels(joint(QUOTED)? - joint(0)?));
    }
    let finding = format!(
        "Every method needs positions to a fraction of a wavelength: an error of {} mm adds {} to joint's \
         loss in the paper scene, and {} in the room.",
        MILLIMETRES[QUOTED], quoted[0], quoted[1]
    );
    let method = format!(
        "Users stand off their entry by a Gaussian error of the given deviation, which the allocators do \
         not know. The wavelength is {} mm. Each point has {}.",
        number(1e3 * runs[0].scene.wavelength(), Some(0)),
        count_text(realisations, "realisation"),
    );
    let chart = Chart::new("Loss against position error", plots)
        .subtitle("2 bits · bars are 95% intervals")
        .shared_y();
    let caption = "The mean loss over all tiers and loads, taken where the users really stand.";
    Ok(Part::new("Position error", finding, method).exhibit(Exhibit::new("position-error", chart, caption)))
}
