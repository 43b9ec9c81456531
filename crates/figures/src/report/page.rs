//! The text and tables of a study's report.

use scrooge_eval::{Design, MethodSummary, RateSummary};
use scrooge_orchestration::Method;

use super::{ADMISSION, SWITCHING_OFF, Subject, Topic, count_text, estimate_text};
use crate::Figure;
use crate::draw::{Cell, Page, number};

pub(super) fn compose(study: &Subject<'_>, topics: &[Topic]) -> Page {
    let (outcome, design) = (study.outcome, study.outcome.design());
    let mut page = Page::new(match study.scene_name {
        "" => "SCROOGE study".to_owned(),
        name => format!("SCROOGE study: {name}"),
    });
    page.paragraph(&introduction(design))
        .list(design.settings.methods.iter().map(|&method| description(method)));
    if let Some(warning) = outcome.warning() {
        page.paragraph(&format!("Warning: {warning}."));
    }
    let (rates, others) = topics.split_at(usize::from(design.compares_rates()));
    for topic in rates {
        rate_table(page.section(topic.title), study);
        topic.exhibits.iter().for_each(|exhibit| exhibit.show(&mut page, ""));
    }
    loss_table(page.section("Losses"), study);
    let (aside, shown): (Vec<&Topic>, Vec<_>) = others
        .iter()
        .partition(|topic| study.is_comparison() && [SWITCHING_OFF, ADMISSION].contains(&topic.title));
    for topic in shown {
        page.section(topic.title);
        topic.exhibits.iter().for_each(|exhibit| exhibit.show(&mut page, ""));
    }
    if !aside.is_empty() {
        page.section("The paper's Algorithms 2 and 3")
            .paragraph("They ran on the same draws, and are no part of the comparison.");
    }
    for exhibit in aside.iter().flat_map(|topic| &topic.exhibits) {
        let files = Figure::EXTENSIONS.map(|kind| format!("{}.{kind}", exhibit.stem));
        page.links(&files.each_ref().map(|file| (file.as_str(), file.as_str())));
    }
    page.section("What made this").paragraph(&format!(
        "SCROOGE {}, with the vector back end {} and the seed {}.",
        outcome.software_versions().join(", "),
        outcome.backends().join(", "),
        design.settings.seed
    ));
    let files = ["summary.json", "results.json", "losses.csv", "candidates.csv"]
        .into_iter()
        .chain(design.compares_rates().then_some("rates.csv"));
    page.links(&files.map(|file| (file, file)).collect::<Vec<_>>());
    if let Some(scene) = &design.scene {
        page.listing("The scene", &json(scene));
    }
    page.listing("The codebook's synthesis", &json(&design.synthesis))
        .listing("The algorithms' settings", &json(&design.policy))
        .listing("The study's settings", &json(&design.settings));
    page
}

fn loss_table(page: &mut Page, study: &Subject<'_>) {
    page.paragraph(
        "A user's loss is the SNR that it would reach alone with ideal, continuous phases, less its SNR \
         under the shared configuration. Losses are in dB, with every element on. ± gives a 95% interval, \
         for which realisations are the independent unit.",
    );
    let tiers = study.tiers().into_iter().map(|tier| format!("Tier {tier}"));
    let header: Vec<String> =
        ["Method", "Bits", "Mean", "99th percentile"].map(String::from).into_iter().chain(tiers).collect();
    page.table(&header, &study.summary.methods.iter().map(loss_row).collect::<Vec<_>>());
}

fn rate_table(page: &mut Page, study: &Subject<'_>) {
    page.paragraph(&format!(
        "All users are served at once, and interfere. Rates are in bit/s/Hz, with 95% intervals. A configuration that \
         comes without a precoder gets the best that is found for the objective {}. Three controls stand beside the \
         methods: no surface; random phases; and time slots, in which the surface and the whole power serve each user \
         alone for an equal share of the time. Where time slots win, a panel that can switch that fast should not \
         be shared.",
        study.outcome.design().policy.joint.objective
    ));
    let row = |one: &RateSummary| {
        let rates =
            [one.sum_rate, one.weighted_sum_rate, one.least_rate].map(|rate| estimate_text(rate, 1.0, 2));
        [Cell::from(&one.method)]
            .into_iter()
            .chain([one.bits.to_string()].into_iter().chain(rates).map(Cell::Number))
            .collect()
    };
    page.table(
        &["Method", "Bits", "Sum", "Sum, weighted by payment", "Least"],
        &study.summary.rates.iter().map(row).collect::<Vec<_>>(),
    );
}

fn introduction(design: &Design) -> String {
    let settings = &design.settings;
    if settings.in_order {
        return format!(
            "A surface of {} is shared in {} of {} each, whose channels were given. All methods and resolutions see the same.",
            count_text(design.elements, "element"),
            count_text(settings.realisations, "realisation"),
            count_text(settings.loads[0], "user")
        );
    }
    let loads: Vec<String> = settings.loads.iter().map(usize::to_string).collect();
    let scatter = match settings.position_error {
        0.0 => String::new(),
        error => format!(
            " Users stand off their location by a Gaussian error of {} m along each axis.",
            number(error, None)
        ),
    };
    format!(
        "A surface of {} is shared in {}, whose number of users is in turn {}. Each user is drawn from {}, \
         {} replacement, and from {}.{scatter} All methods and resolutions see the same draws.",
        count_text(design.elements, "element"),
        count_text(settings.realisations, "realisation"),
        loads.join(", "),
        count_text(design.entries, "location"),
        if settings.replacement { "with" } else { "without" },
        count_text(design.policy.tiers.count(), "tier"),
    )
}

fn description(method: Method) -> String {
    let what = match method {
        Method::Baseline => "each element takes the state with the most payment behind it",
        Method::Influence => {
            "the paper's Algorithm 1, the same vote weighted by each element's influence on each user"
        }
        Method::Joint => "our own, which adds the users' waves instead of counting their votes",
        _ => return method.to_string(),
    };
    format!("{method}: {what}.")
}

fn loss_row(method: &MethodSummary) -> Vec<Cell> {
    let overall =
        [method.bits.to_string(), estimate_text(method.loss_db, 1.0, 1), number(method.loss_p99_db, Some(1))];
    let tiers = method.loss_by_tier_db.iter().map(|&loss| estimate_text(loss, 1.0, 1));
    [Cell::from(&method.method)]
        .into_iter()
        .chain(overall.into_iter().chain(tiers).map(Cell::Number))
        .collect()
}

fn json(settings: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(settings).expect("settings are plain data")
}
