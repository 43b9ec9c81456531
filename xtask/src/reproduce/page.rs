//! The report of the reproduction, and its tables as CSV.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use scrooge_figures::draw::{Cell, Page, Tone, number};
use scrooge_figures::report::{count_text, estimate_text, save_exhibits};
use scrooge_formats::CsvWriter;
use scrooge_storage::write_atomically;
use xtask::statistics::mean;

use super::beyond::Part;
use super::claims::{Finding, Mean, Verdict};
use super::numbers::{self, Table};
use super::{PAPER_REALISATIONS, Paper, Run};

pub fn write(
    folder: &Path,
    paper: &Paper,
    runs: &[Run; 2],
    findings: &[Finding],
    parts: &[Part],
) -> Result<()> {
    let tables = numbers::compare(&paper.numbers, runs);
    let save = |name: &str, write: &dyn Fn(&mut dyn Write) -> std::io::Result<()>| {
        let path = folder.join(name);
        write_atomically(&path, write).with_context(|| format!("cannot write {}", path.display()))
    };
    save("verdicts.csv", &|out| write_verdicts(out, findings))?;
    save("published.csv", &|out| write_numbers(out, &tables))?;
    save_exhibits(&folder.join("beyond"), parts.iter().flat_map(|part| &part.exhibits))?;

    let mut page = Page::new("SCROOGE, reproduced");
    overview(&mut page, runs, findings, &tables[0], parts);
    verdicts(&mut page, paper, runs, findings);
    fitting(&mut page, runs);
    page.section("The paper's figures").paragraph(
        "Each is drawn for the fitted scene and then for the room. Filled markers are ours, and hollow ones \
         are the values that the paper's text states. The method joint is our own; it has the next \
         section.",
    );
    for (fitted, room) in runs[0].topics.iter().zip(&runs[1].topics) {
        page.subsection(fitted.title);
        for (first, second) in fitted.exhibits.iter().zip(&room.exhibits) {
            for (run, exhibit) in runs.iter().zip([first, second]) {
                let repeated = !std::ptr::eq(exhibit, first) && exhibit.caption == first.caption;
                let caption =
                    format!("{}. {}", run.name, if repeated { "As above." } else { &exhibit.caption });
                page.figure(&exhibit.figure, &format!("{}/{}", run.folder, exhibit.stem), &caption);
            }
        }
    }
    page.section("Beyond the paper").paragraph(
        "All of this is our own work. Unless it says otherwise it is at 2 bits, on the first of the study's \
         own draws. Times are those of the machine that made this page, on one thread.",
    );
    for part in parts {
        part.show(&mut page, "beyond/");
    }
    comparison(&mut page, runs, &tables);
    Ok(page.save(&folder.join("report.html"))?)
}

fn overview(page: &mut Page, runs: &[Run; 2], findings: &[Finding], losses: &Table, parts: &[Part]) {
    let design = runs[0].outcome.design();
    page.paragraph(&format!(
        "An independent implementation of “SCROOGE: A Physics-Aware Framework for Efficient Orchestration \
         of RIS-Assisted Networks”, by A. I. Papadopoulos, S. Kopsinos, D. Tyrovolas, A. Lalas, K. Votis, \
         G. K. Karagiannidis and C. Liaskos. It ran their study on {}, with {} at 1 to 4 bits and the \
         coupling solved for every configuration. The paper leaves parameters open, so there are two \
         scenes: one fitted to its results, and one room that is not.",
        count_text(design.elements, "element"),
        count_text(design.settings.realisations, "realisation"),
    ));
    if design.settings.realisations < PAPER_REALISATIONS {
        page.paragraph(&format!(
            "This is a short run: the paper has {}. A statement may fail here merely for want of data.",
            count_text(PAPER_REALISATIONS, "realisation")
        ));
    }
    let kinds = [
        Verdict::Holds,
        Verdict::OnlyFitted,
        Verdict::OnlyUnfitted,
        Verdict::DoesNotHold,
        Verdict::ByConstruction,
    ];
    let counts = kinds.iter().filter_map(|&kind| {
        let count = findings.iter().filter(|finding| finding.verdict == kind).count();
        (count > 0).then(|| format!("“{kind}” for {count}"))
    });
    let [fitted, room] = [0, 1]
        .map(|scene| number(mean(losses.rows.iter().map(|row| row.differences()[scene].abs())), Some(1)));
    let reproduced = [
        format!(
            "The paper's claims make {} statements. The verdict is {}.",
            findings.len(),
            counts.collect::<Vec<_>>().join(", ")
        ),
        format!(
            "Our losses by tier differ from the {} published ones by {fitted} dB on average in the fitted \
             scene, and by {room} dB in the room.",
            losses.rows.len()
        ),
    ];
    page.section("In short")
        .list(reproduced.into_iter().chain(parts.iter().map(|part| part.finding.clone())));
    page.paragraph(&format!(
        "A user's loss is the SNR that it would reach alone with ideal, continuous phases, less its SNR \
         under the shared configuration. Bars and ± are 95% intervals, with realisations as the independent \
         unit. Made by SCROOGE {} with the vector back end {} and the seed {}.",
        runs[0].outcome.software_versions().join(", "),
        runs[0].outcome.backends().join(", "),
        design.settings.seed
    ));
}

fn verdicts(page: &mut Page, paper: &Paper, runs: &[Run; 2], findings: &[Finding]) {
    page.section("Verdicts").paragraph(
        "Each verdict is computed from this run. “Holds” means in both scenes. The claims are in our words, \
         and so are the tests; a claim that says several things gets a verdict on each.",
    );
    let mut rows = Vec::new();
    for (claim, text) in (1..).zip(&paper.claims) {
        rows.push(vec![Cell::Heading(format!("{claim}. {text}"))]);
        for finding in findings.iter().filter(|finding| finding.number.starts_with(&claim.to_string())) {
            let tone = match finding.verdict {
                Verdict::Holds => Tone::Good,
                Verdict::OnlyFitted | Verdict::OnlyUnfitted => Tone::Mixed,
                Verdict::DoesNotHold => Tone::Bad,
                Verdict::ByConstruction => Tone::Neutral,
            };
            let part = match finding.number.ends_with(char::is_alphabetic) {
                true => format!("{}. {}", finding.number, finding.statement),
                false => "The whole claim".to_owned(),
            };
            let statement = Cell::Explained(part, finding.test.to_owned());
            let [fitted, room] = finding.readings.each_ref().map(|reading| {
                Cell::Explained(if reading.holds { "Yes" } else { "No" }.to_owned(), reading.seen.clone())
            });
            rows.push(vec![statement, Cell::Badge(tone, finding.verdict.to_string()), fitted, room]);
        }
    }
    page.table(&["Statement and test", "Verdict", runs[0].name, runs[1].name], &rows).paragraph(
        "By the test of statement 3, the paper's own losses at 1 and 2 bits are no straighter with \
         influence either; it may mean the correlation of statement 2a.",
    );
    page.links(&[("verdicts.csv", "verdicts.csv")]);
}

fn fitting(page: &mut Page, runs: &[Run; 2]) {
    page.section("What was fitted").paragraph(
        "The paper gives no value for the parameters below. Those of the paper scene are the best of some \
         3,600 trials against the published results, so a match there is no independent confirmation. No \
         trial gave all the published numbers at once. The room has plain values, but it shares the walls' \
         reflectivity and the influence percentile with the fitted scene.",
    );
    let names = [
        "Transmitter's exponent m",
        "Transmitter's direction u",
        "Elements' incidence exponent p",
        "Reflectivity β",
        "Locations",
        "Percentile at which influence reaches 1",
    ];
    let [fitted, room] = runs.each_ref().map(|run| {
        let (spec, design) = (run.scene.spec(), run.outcome.design());
        let walls = spec
            .room
            .iter()
            .flat_map(|room| &room.reflectivity)
            .map(|(wall, share)| format!("{wall} {share}"));
        let corners = [design.locations.first(), design.locations.last()]
            .map(|corner| corner.copied().map(point).unwrap_or_default());
        [
            spec.transmitter.exponent.to_string(),
            spec.transmitter.direction.map_or("none".to_owned(), point),
            spec.elements.incidence_exponent.to_string(),
            walls.collect::<Vec<_>>().join(", "),
            format!("{} on a grid from {} m", design.entries, corners.join(" to ")),
            design.synthesis.percentile.to_string(),
        ]
    });
    let rows: Vec<_> = (0..names.len())
        .map(|row| vec![names[row].into(), (&fitted[row]).into(), (&room[row]).into()])
        .collect();
    page.table(&["Parameter", runs[0].name, runs[1].name], &rows);
    page.paragraph("Where the paper is silent or cannot be run as printed, we decided:").list([
        "Coupling falls as 1/(kr). With the printed 1/r, in metres, the iteration diverges.",
        "A wall has 120 × 120 elements, which gives the paper's total of 57,600.",
        "An entry's phases come from gradient rounds that allow for coupling, and its influence is the \
         size of that gradient.",
        "Quantisation is part of the loss, and users are drawn with replacement.",
        "Admission has a second gate, on a predicted loss. The printed phase test passes nearly everyone, \
         yet the paper's figures show a cut at each tier's limit.",
    ]);
}

fn point(point: [f64; 3]) -> String {
    format!("({})", point.map(|coordinate| number(coordinate, None)).join(", "))
}

fn comparison(page: &mut Page, runs: &[Run; 2], tables: &[Table]) {
    page.section("Every published number").paragraph(
        "These are the numbers in the paper's text. A difference is ours less the published one. That the \
         4-bit pair 13.31 and 9.89 belongs to tier 2 is our inference.",
    );
    let mut rows = Vec::new();
    for table in tables {
        rows.push(vec![Cell::Heading(table.title.to_owned())]);
        rows.extend(table.rows.iter().map(|row| {
            let ours = row.ours.iter().zip(row.differences()).flat_map(|(&ours, difference)| {
                [estimate_text(ours, 1.0, table.decimals), number(difference, Some(table.decimals))]
            });
            let numbers = [number(row.published, None)].into_iter().chain(ours);
            [Cell::from(&row.what)].into_iter().chain(numbers.map(Cell::Number)).collect()
        }));
    }
    page.table(&["Quantity", "Published", runs[0].name, "Difference", runs[1].name, "Difference"], &rows)
        .links(&[
            ("published.csv", "published.csv"),
            ("The paper scene's own report", "paper/report.html"),
            ("The room's own report", "room/report.html"),
        ]);
}

fn write_verdicts(out: &mut dyn Write, findings: &[Finding]) -> std::io::Result<()> {
    let mut table = CsvWriter::new(out, ["number", "statement", "verdict", "test", "paper_scene", "room"])?;
    findings.iter().try_for_each(|Finding { number, statement, test, readings: [fitted, room], verdict }| {
        table.row([*number, statement, &verdict.to_string(), test, &fitted.seen, &room.seen].map(Into::into))
    })
}

fn write_numbers(out: &mut dyn Write, tables: &[Table]) -> std::io::Result<()> {
    use scrooge_formats::Cell;
    let header = [
        "table",
        "quantity",
        "published",
        "paper_scene",
        "paper_scene_low",
        "paper_scene_high",
        "room",
        "room_low",
        "room_high",
    ];
    let mut csv = CsvWriter::new(out, header)?;
    for table in tables {
        for row in &table.rows {
            let ours =
                row.ours.map(Mean::from).into_iter().flat_map(|mean| [mean.value, mean.low, mean.high]);
            let numbers = [row.published]
                .into_iter()
                .chain(ours)
                .map(|value| if value.is_nan() { Cell::Text("") } else { value.into() });
            csv.row([table.title.into(), row.what.as_str().into()].into_iter().chain(numbers))?;
        }
    }
    Ok(())
}
