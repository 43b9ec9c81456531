use proptest::prelude::*;
use scrooge_em_physics::SceneSpec;
use scrooge_formats::{
    HardwareFile, SceneFile, Settings, SourceFile, TEMPLATES, parse_toml, scene_to_toml, template,
};
use scrooge_orchestration::Policy;

use crate::{SMALL, assert_refused, saved, seeded};

fn parse(text: &str) -> scrooge_formats::Result<SceneFile> {
    SceneFile::parse(text, "small.toml")
}

#[test]
fn the_templates_are_the_standard_scenes() {
    // The template has the real panel's watts. `SceneSpec::lab` cannot, since saved networks hold its fingerprint.
    let mut lab = SceneSpec::lab();
    let power = lab.power.as_mut().unwrap();
    (power.board_watts, power.unit_watts) = (Some(2.0), Some(0.0));
    for (name, preset) in TEMPLATES.iter().zip([
        SceneSpec::paper(),
        SceneSpec::room(),
        lab,
        SceneSpec::office(),
        SceneSpec::hall(),
    ]) {
        let file = parse(template(name).unwrap()).unwrap();
        assert_eq!((file.scene().spec(), file.settings()), (&preset, &Settings::default()), "{name}");
        assert_eq!(file.scene().warnings(), [], "{name}");
    }
}

#[test]
fn the_settings_in_comments_are_the_defaults_and_none_is_left_out() {
    let (_, comments) = template("lab").unwrap().split_once("uncomment it and its [section].").unwrap();
    let lines = comments.lines().filter_map(|line| line.strip_prefix("# "));
    let uncommented: String = lines.flat_map(|line| [line, "\n"]).collect();
    assert_eq!(parse(&format!("{SMALL}{uncommented}")).unwrap().settings(), &Settings::default());
    for line in Settings::default().to_toml().unwrap().lines() {
        assert!(uncommented.contains(line.split(" =").next().unwrap()), "{line} is not in the template");
    }
}

#[test]
fn every_way_to_save_a_scene_gives_the_same_scene() {
    let variants: [Vec<u8>; 6] = [
        format!("\u{FEFF}{}", SMALL.replace('\n', "\r\n")).into(),
        SMALL.replace('\n', "\r").into(),
        format!("\u{FEFF}{SMALL}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"# B\xFCro\n", SMALL.as_bytes()].concat(),
        format!("```toml\n{}```", SMALL.replace(" = ", "\u{A0}= ")).into(),
        SMALL.replace("6e9", "6_000_000_000").replace("[2.0, 2.0, 2.0]", "[2, 2, 2]").into(),
    ];
    for bytes in variants {
        let file = SceneFile::read(saved("small.toml", &bytes).path).unwrap();
        assert_eq!(file.scene().spec(), parse(SMALL).unwrap().scene().spec());
    }
}

#[test]
fn each_fault_has_its_file_line_and_cause() {
    let cases = [
        ("frequency_hz = 6e9", "frequency_hz = 6", "line 1:", "6e9"),
        ("frequency_hz = 6e9", "frequency = 6e9", "line 1:", "did you mean `frequency_hz`"),
        ("frequency_hz = 6e9", "frequency_hz = 6 GHz", "line 1:", "no unit"),
        ("frequency_hz = 6e9", "frequency_hz = \"6e9\"", "line 1:", "expected a number"),
        ("frequency_hz = 6e9", "frequency_hz = nan", "line 1:", "NaN"),
        ("frequency_hz = 6e9", "", "small.toml:", "`frequency_hz` is missing"),
        ("[room]", "[codebok]", "line 2:", "did you mean `codebook`"),
        ("[2.0, 2.0, 2.0]", "[2.0, 2.0]", "line 3:", "room.size"),
        ("[2.0, 2.0, 2.0]", "[2.0, 2.0, 2.0, 2.0]", "line 3:", "room.size"),
        ("[2.0, 2.0, 2.0]", "[2, 2, 2]\nreflectivity = { flor = 0.3 }", "line 4:", "did you mean `floor`"),
        ("[1.0, 0.5, 1.0]", "[0.0, 0.0, 1.0]", "line 5:", "behind every panel"),
        ("[1.0, 0.5, 1.0]", "[1,0, 0,5, 1,0]", "line 5:", "`transmitter.position` has 6 values, but takes 3"),
        ("cols = 5", "cols = 5\nup = [0, 0, 1, 0]", "line 14:", "`panel[1].up` has 4 values"),
        ("cols = 5", "cols = 5\n[vote]\nlow = 0.9", "line 15:", "vote.low"),
        ("cols = 5", "cols = 5\n[tier]\npayment = 1", "line 14:", "did you mean `tiers`"),
        ("cols = 5", "cols = 5\n[quiet]\nzones = [[1, 1, 1, 0,05]]", "line 15:", "zones"),
        ("cols = 5", "cols = 5\n[study]\nseed = 1\nbits = [9]", "line 16:", "from 1 to 8"),
        ("cols = 5", "cols = 5\n[study]\nrealizations = 9", "line 15:", "did you mean `realisations`"),
        ("[1.0, 0.5, 1.0]", "[1,05, 0,5, 1,0]", "line 5:", "decimal point"),
        ("\"y0\"", "\"Y0\"", "line 11:", "did you mean `y0`"),
        ("rows = 4", "rows = 400", "line 10:", "larger than its wall"),
        ("rows = 4", "rows = -4", "line 12:", "a whole number"),
        ("rows = 4", "rows = 4\nrows = 5", "line 13:", "duplicate"),
        ("rows = 4", "", "line 10:", "`panel[1].rows` is missing"),
        ("cols = 5", "colums = 5", "line 13:", "`panel[1].colums`; did you mean `cols`"),
        ("cols = 5", "cols = 5\n[coupling]\nstrength = 0.9", "line 15:", "contract"),
        ("cols = 5", "cols = 5\n[codebook]\nwindow = 2", "line 15:", "odd"),
        ("cols = 5", "cols = 5\n[codebook]\nwindw = 3", "line 15:", "did you mean `window`"),
    ];
    for (right, wrong, line, cause) in cases {
        assert_refused(parse(&SMALL.replace(right, wrong)), &["small.toml", line, cause]);
    }
}

#[test]
fn a_scene_and_its_settings_read_back_from_text_and_from_a_codebook() {
    let text = format!(
        "{}\n[codebook]\nrounds = 2\n[tiers]\nquorum = 0.5\n[study]\nloads = [2]\n",
        template("lab").unwrap()
    );
    let file = parse(&text).unwrap();
    let Settings { codebook, policy, study, .. } = file.settings();
    assert_eq!((codebook.rounds, &policy.tiers.quorum, &study.loads), (2, &vec![0.5], &vec![2]));
    let again = parse(&scene_to_toml(file.scene().spec(), file.settings()).unwrap()).unwrap();
    assert_eq!((again.scene().spec(), again.settings()), (file.scene().spec(), file.settings()));

    let book = saved("named-like-a-scene.toml", "");
    SourceFile::try_from(again).unwrap().compiler().unwrap().write(&book.path).unwrap();
    let opened = SourceFile::open(&book.path).unwrap();
    assert_eq!(opened.source().codebook().unwrap().entry_count(), 21);
    assert_eq!((opened.scene().unwrap().spec(), opened.settings()), (file.scene().spec(), file.settings()));
}

#[test]
fn a_codebook_stores_no_default_and_asks_for_an_upgrade_at_a_key_that_it_does_not_know() {
    let text = format!("{SMALL}[locations]\npoints = [[1, 1, 1]]\n[joint]\nrounds = 3\nwarm_start = true\n");
    let file = SourceFile::try_from(parse(&text).unwrap()).unwrap();
    assert_eq!(file.compiler().unwrap().compile().unwrap().settings(), "[joint]\nrounds = 3\n");
    for later in ["joint.patience = 3", "[weather]\nrain = true"] {
        let codebook = file.compiler().unwrap().settings(later).compile().unwrap();
        assert_refused(Settings::of_codebook(&codebook), &["unknown key", "upgrade SCROOGE"]);
    }
}

#[test]
fn hardware_comes_from_a_whole_scene_or_from_its_own_sections() {
    let read = |text: &str| HardwareFile::read(saved("own.toml", text).path, 8);
    assert_eq!(read(template("lab").unwrap()).unwrap().elements, SceneSpec::lab().elements);
    assert_eq!(read("[elements]\ndead = [7]").unwrap().elements.dead, [7]);
    assert_refused(read("[elements]\ndead = [8]"), &["own.toml, line 2", "element 8"]);
    assert_refused(read("[element]\ndead = [7]"), &["line 1", "did you mean `elements`"]);
}

#[test]
fn settings_alone_are_read_as_strictly_as_a_scene() {
    let read = |text| parse_toml::<Policy>(text, "the options");
    assert_eq!(read("joint.rounds = 3").unwrap().joint.rounds, 3);
    assert_refused(read("joint.round = 3"), &["the options, line 1", "did you mean `rounds`"]);
    assert_eq!(HardwareFile::parse("", "the options", 1).unwrap(), HardwareFile::default());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_mistyped_scene_is_read_or_refused_by_name(at in 0..SMALL.len(), typed in "[-0-9a-z\"=.,\\[\\]{}\né]{0,2}") {
        if let Err(error) = parse(&format!("{}{typed}{}", &SMALL[..at], &SMALL[at + 1..])) {
            prop_assert!(error.to_string().starts_with("small.toml"));
        }
    }
}
