use std::collections::BTreeMap;
use std::fs;

use ndarray::Array2;
use scrooge_codebook::{Codebook, Compiler};
use scrooge_em_physics::{Bits, Complex64, ElementsSpec, Scene, SceneSpec};
use scrooge_eval::{Outcome, Study, StudySettings};
use scrooge_figures::write_study;
use scrooge_orchestration::{Method, Policy, Vote};

const FIGURES: [&str; 9] = [
    "set-up",
    "snr-map",
    "loss-by-tier",
    "tier-consistency",
    "switched-off",
    "switch-off-cost",
    "acceptance",
    "accepted-and-rejected",
    "predicted-against-true",
];

fn small_room() -> Codebook {
    let mut spec = SceneSpec::paper();
    spec.panels.iter_mut().for_each(|panel| (panel.rows, panel.cols) = (6, 7));
    Codebook::compile(&Scene::new(spec).unwrap()).unwrap()
}

fn settings(realisations: usize) -> StudySettings {
    let mut settings = StudySettings::default();
    settings.realisations = realisations;
    settings
}

/// Each file by its name. Every SVG must be sound.
fn written(outcome: &Outcome) -> BTreeMap<String, String> {
    let folder = tempfile::tempdir().unwrap();
    write_study(folder.path().join("new/folder"), outcome).unwrap();
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        let text = String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into_owned();
        (entry.file_name().into_string().unwrap(), text)
    };
    let files: BTreeMap<_, _> = fs::read_dir(folder.path().join("new/folder")).unwrap().map(read).collect();
    for (_, svg) in files.iter().filter(|(name, _)| name.ends_with(".svg")) {
        assert!(!crate::svg_texts(svg).is_empty());
    }
    files
}

#[test]
fn a_study_has_every_figure_and_its_shards_give_the_same_bytes() {
    let study = Study::new(small_room(), Policy::default(), settings(24)).unwrap();
    let files = written(&study.run().unwrap());
    let page = &files["report.html"];
    for file in FIGURES.iter().flat_map(|stem| ["svg", "png", "csv"].map(|kind| format!("{stem}.{kind}"))) {
        assert!(files.contains_key(&file) && page.contains(&format!("href=\"{file}\"")), "{file}");
    }
    assert!(!page.contains("src=") && !page.contains("href=\"http"), "the page needs nothing from elsewhere");
    let shards = [7..24, 0..7].map(|range| study.run_range(range).unwrap());
    assert!(files == written(&Outcome::merge(shards).unwrap()));
}

/// A figure's columns are named after its axes, so this is what stops a new label from renaming one.
#[test]
fn the_columns_of_every_figure_keep_their_names() {
    let files = written(&Study::new(small_room(), Policy::default(), settings(24)).unwrap().run().unwrap());
    let headers = FIGURES.map(|stem| files[&format!("{stem}.csv")].lines().next().unwrap());
    let expected = [
        "series,x_m,y_m,z_m",
        "plot,series,x_m,y_m,snr_db",
        "plot,series,tier,mean_loss_db,mean_loss_db_low,mean_loss_db_high",
        "plot,series,users,correlation_of_tier_and_loss,correlation_of_tier_and_loss_low,correlation_of_tier_and_loss_high",
        "plot,series,users,elements_off_percent,elements_off_percent_low,elements_off_percent_high",
        "plot,series,users,mean_loss_db,mean_loss_db_low,mean_loss_db_high,added_loss_db,added_loss_db_low,added_loss_db_high",
        "plot,series,tier,candidates_accepted_percent,candidates_accepted_percent_low,candidates_accepted_percent_high",
        "plot,series,tier,loss_db",
        "plot,series,predicted_loss_db,true_loss_db",
    ];
    assert_eq!(headers, expected);
}

#[test]
fn a_figure_agrees_with_the_rows_that_it_was_made_of() {
    let files = written(&Study::new(small_room(), Policy::default(), settings(16)).unwrap().run().unwrap());
    let rows =
        |file: &str| files[file].lines().map(|line| line.split(',').collect::<Vec<_>>()).collect::<Vec<_>>();
    let users = rows("losses.csv");
    let chosen = users.iter().filter(|row| (row[3], row[6], row[2]) == ("3", "4", "joint"));
    let losses: Vec<f64> = chosen.map(|row| row[7].parse().unwrap()).collect();
    let figure = rows("loss-by-tier.csv");
    let drawn: f64 =
        figure.iter().find(|row| row[..3] == ["3 bits", "joint", "4.0"]).unwrap()[3].parse().unwrap();
    // The rows have four decimals.
    assert!((drawn - losses.iter().sum::<f64>() / losses.len() as f64).abs() < 1e-4);

    let accepted = rows("candidates.csv").iter().filter(|row| row[7] == "1").count();
    let boxed =
        rows("accepted-and-rejected.csv").iter().filter(|row| row[..2] == ["True", "accepted"]).count();
    assert!(accepted > 0 && accepted == boxed);
}

#[test]
fn one_realisation_of_one_user_in_one_tier_is_enough() {
    let mut policy = Policy::default();
    for list in
        [&mut policy.tiers.payment, &mut policy.tiers.phase_tolerance, &mut policy.tiers.loss_limit_db]
    {
        list.truncate(1);
    }
    let mut settings = settings(1);
    (settings.loads, settings.methods) = (vec![1, 3], vec![Method::Joint]);
    let files = written(
        &Study::new(Codebook::compile(&Scene::lab()).unwrap(), policy, settings).unwrap().run().unwrap(),
    );
    assert!(files["tier-consistency.svg"].contains("No values"));
    assert!(files["report.html"].contains("have no off") && !files["loss-by-tier.csv"].contains("NaN"));
}

#[test]
fn a_codebook_without_geometry_has_no_map_and_a_name_stays_text() {
    let channels =
        Array2::from_shape_fn((5, 12), |(place, element)| Complex64::cis((place * element * element) as f64));
    let codebook = Compiler::from_channels(&channels, &ElementsSpec::default(), None).compile().unwrap();
    let mut settings = settings(6);
    (settings.loads, settings.bits) = (vec![7, 2, 3], (1..=8).map(|bits| Bits::new(bits).unwrap()).collect());
    let study = Study::new(codebook, Policy::default(), settings).unwrap();
    let files = written(&study.with_allocator("=<script>", Vote::default()).unwrap().run().unwrap());
    assert!(!files.contains_key("snr-map.svg") && files.contains_key("acceptance.png"));
    assert!(files["report.html"].contains("=&lt;script&gt;") && !files["report.html"].contains("<script>"));
    assert!(files["losses.csv"].contains(",'=<script>,"));
}

#[test]
fn a_study_takes_the_place_of_the_last_and_leaves_other_files() {
    let folder = tempfile::tempdir().unwrap();
    let report = r#"<title>SCROOGE study</title><a href="old-map.png">PNG</a> <a href="../mine.png">"#;
    let inner = folder.path().join("study");
    fs::create_dir(&inner).unwrap();
    for name in ["study/report.html", "study/old-map.png", "study/mine.png", "mine.png"] {
        fs::write(folder.path().join(name), report).unwrap();
    }
    let outcome = Study::new(small_room(), Policy::default(), settings(1)).unwrap().run().unwrap();
    write_study(&inner, &outcome).unwrap();
    let exists =
        ["old-map.png", "mine.png", "../mine.png", "snr-map.png"].map(|name| inner.join(name).exists());
    assert_eq!(exists, [false, true, true, true]);
}
