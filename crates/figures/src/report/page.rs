//! The text and tables of a study's report.

use scrooge_eval::{Design, MethodSummary};
use scrooge_orchestration::Method;

use super::{Subject, Topic, count_text, estimate_text};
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
    page.section("Losses").paragraph(
        "A user's loss is the SNR that it would reach alone with ideal, continuous phases, less its SNR \
         under the shared configuration. Losses are in dB, with every element on. ± gives a 95% interval, \
         for which realisations are the independent unit.",
    );
    let tiers = (1..=design.policy.tiers.count()).map(|tier| format!("Tier {tier}"));
    let header: Vec<String> =
        ["Method", "Bits", "Mean", "99th percentile"].map(String::from).into_iter().chain(tiers).collect();
    page.table(&header, &study.summary.methods.iter().map(loss_row).collect::<Vec<_>>());
    for topic in topics {
        page.section(topic.title);
        for exhibit in &topic.exhibits {
            exhibit.show(&mut page, "");
        }
    }
    page.section("What made this").paragraph(&format!(
        "SCROOGE {}, with the vector back end {} and the seed {}.",
        outcome.software_versions().join(", "),
        outcome.backends().join(", "),
        design.settings.seed
    ));
    page.links(&["summary.json", "results.json", "losses.csv", "candidates.csv"].map(|file| (file, file)));
    if let Some(scene) = &design.scene {
        page.listing("The scene", &json(scene));
    }
    page.listing("The codebook's synthesis", &json(&design.synthesis))
        .listing("The algorithms' settings", &json(&design.policy))
        .listing("The study's settings", &json(&design.settings));
    page
}

fn introduction(design: &Design) -> String {
    let settings = &design.settings;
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
