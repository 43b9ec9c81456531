use ndarray::Array1;
use proptest::prelude::*;
use scrooge_codebook::Source;
use scrooge_em_physics::{Bits, Complex64, Configuration, Scene, SceneSpec, States};
use scrooge_formats::{Result, WireFormat, parse_hex_config, read_config, write_config};

use crate::npy::npy;
use crate::{assert_refused, saved, seeded, small};

/// The bench panel with states of ±1.
fn bench() -> Source {
    let mut spec = SceneSpec::lab();
    spec.elements.states = None;
    Scene::new(spec).unwrap().into()
}

fn signs(is_set: impl Fn(usize, usize) -> bool) -> Array1<Complex64> {
    (0..256).map(|index| Complex64::from(if is_set(index / 16, index % 16) { -1.0 } else { 1.0 })).collect()
}

fn read(source: &Source, content: impl AsRef<[u8]>) -> Result<Array1<Complex64>> {
    read_config(saved("config", content).path, source.surface(), None)
}

#[test]
fn a_pattern_is_read_in_every_form_that_people_keep() {
    let left_half = signs(|_, col| col < 8);
    let (hex, row) = ("FF00".repeat(16), ["1"; 8].into_iter().chain(["0"; 8]).collect::<Vec<_>>());
    let rows = |separator: &str| format!("{}\r\n", row.join(separator)).repeat(16);
    let numbers = (0..16).map(|n| n.to_string()).collect::<Vec<_>>().join(",");
    let mut forms = ["", "0x", "0X", "!0x", "#0X"].map(|prefix| format!("{prefix}{hex}\n")).to_vec();
    forms.extend([
        hex.to_lowercase(),
        format!("No;Pattern;Gain\n1;{hex};-3,5\n"),
        format!("1;\"0x{hex}\";0x1F"),
    ]);
    forms.extend(["", " ", ",", ";", "\t"].map(rows));
    forms.extend([
        format!("Left half\n{}", rows(" ").replace('1', "1.000e+00")),
        format!("{numbers}\n{}", rows(",")),
        format!(",{numbers}\n{}", (0..16).map(|n| format!("{n},{}\n", row.join(","))).collect::<String>()),
    ]);
    for form in forms {
        assert_eq!(read(&bench(), &form).unwrap_or_else(|e| panic!("{form}: {e}")), left_half, "{form}");
    }
    let bits: Vec<u8> = (0..256).map(|index| u8::from(index % 16 < 8)).collect();
    assert_eq!(read(&bench(), npy("|b1", false, "(16, 16)", &bits)).unwrap(), left_half);
    assert_eq!(read(&bench(), npy("|i1", false, "(256,)", &[1; 256])).unwrap(), signs(|_, _| false));
    assert_eq!(parse_hex_config(&hex, bench().surface()).unwrap().unwrap(), left_half);
    assert!(parse_hex_config("config.npy", bench().surface()).is_none());
}

#[test]
fn flat_integers_are_coefficients_only_if_they_cannot_be_states() {
    let flat = |kind, values: [u8; 2]| read(&bench(), npy(kind, false, "(256,)", &values.repeat(128)));
    assert_eq!(flat("|i1", [1, 0xFF]).unwrap(), signs(|_, col| col % 2 == 1));
    for (kind, values) in [("|i1", [0, 1]), ("|b1", [0, 1]), ("|u1", [0, 0])] {
        assert_refused(flat(kind, values), &["could be states", "complex"]);
    }
}

#[test]
fn a_state_that_reflects_nothing_is_not_off() {
    let mut spec = SceneSpec::lab();
    spec.elements.states = Some(vec![[0.9, 0.0], [0.0, 0.0]]);
    let source = Source::from(Scene::new(spec).unwrap());
    let states = source.surface().states(None).unwrap();
    let configuration = Configuration::new(states, &[0, 1].repeat(128)).unwrap();
    for name in ["config.npy", "config.csv", "config.mat"] {
        let file = saved(name, "");
        write_config(&file.path, &configuration, source.surface()).unwrap();
        let read = read_config(&file.path, source.surface(), None).unwrap();
        let message = WireFormat::open_source_ris().encode(&source, read.view(), None).unwrap();
        assert_eq!(message.bytes, format!("!0x{}\n", "5".repeat(64)).into_bytes(), "{name}");
    }
}

#[test]
fn a_mat_file_that_is_cut_or_damaged_is_refused() {
    let (source, file) = (small(), saved("config.mat", ""));
    let flat = Configuration::uniform(States::ideal(Bits::new(1).unwrap()), 26);
    write_config(&file.path, &flat, source.surface()).unwrap();
    let bytes = std::fs::read(&file.path).unwrap();
    assert_refused(read(&bench(), &bytes), &["(26, 1)", "another scene"]);
    // Type 15 is a compressed variable.
    let compressed = [&bytes[..128], &[15], &bytes[129..]].concat();
    for other in (16..bytes.len()).step_by(7).map(|length| &bytes[..length]).chain([&compressed[..]]) {
        assert_refused(read(&source, other), &["config: "]);
    }
}

#[test]
fn patterns_of_decimal_digits_are_not_numbers() {
    assert_eq!(
        read(&bench(), format!("8{}", "0".repeat(63))).unwrap(),
        signs(|row, col| (row, col) == (0, 0))
    );
    assert_eq!(
        read(&bench(), format!("{}1", "0".repeat(63))).unwrap(),
        signs(|row, col| (row, col) == (15, 15))
    );
    let file = saved("two.csv", format!("angle;pattern\n0;{}\n1;{}\n", "0".repeat(64), "1".repeat(64)));
    let pick = |pattern| read_config(&file.path, bench().surface(), pattern);
    assert_eq!(pick(Some(1)).unwrap(), signs(|_, col| col % 4 == 3));
    assert_refused(pick(None), &["2 patterns", "`pattern`"]);
    assert_refused(pick(Some(2)), &["no pattern 2"]);
}

#[test]
fn a_wrong_pattern_is_refused() {
    let row = format!("{}\n", "0 ".repeat(16));
    let cases = [
        (format!("\n0x{}", "F".repeat(63)), "line 2: the pattern has 63 hex digits"),
        (format!("{}G", "F".repeat(63)), "`G`"),
        ("1;1,11111E+63\n".into(), "spreadsheet"),
        (row.repeat(15), "15 rows"),
        (format!("{row}0 1\n"), "line 2: this row has 2 bits"),
        (format!("{row}{}x\n", "0 ".repeat(15)), "line 2: `x` is not a finite number"),
    ];
    for (text, cause) in cases {
        assert_refused(read(&bench(), text), &[cause]);
    }
}

#[test]
fn a_configuration_for_another_scene_is_refused() {
    let header = "panel,row,col,state,re,im\n";
    let cases = [
        (npy("<c16", false, "(25,)", &[0; 400]), "26 elements"),
        (npy("<f4", false, "(26,)", &[3f32.to_le_bytes(); 26].concat()), "not phases"),
        (npy("<f4", false, "(26,)", &[f32::NAN.to_le_bytes(); 26].concat()), "not finite"),
        (format!("{header}0,0,3,0,1,0\n").into(), "line 2: the scene has no panel 0, row 0, col 3"),
        (format!("{header}0,0,0,0,1,0\n").into(), "1 of the scene's 26 elements"),
        (
            format!("{header}0,0,0,0,1,0\n0,0,0,0,1,0\n").into(),
            "line 3: panel 0, row 0, col 0 is given a second",
        ),
        (format!("{header}0,0,0,off,1,0\n").into(), "line 2: the state is off"),
        ("panel,row,col,re\n0,0,0,2\n".into(), "no column re,im"),
    ];
    for (bytes, cause) in cases {
        assert_refused(read(&small(), bytes), &[cause]);
    }
}

#[test]
fn opensourceris_gets_the_documented_commands() {
    let encode =
        |signs: Array1<_>| WireFormat::open_source_ris().encode(&bench(), signs.view(), None).unwrap();
    let command = |digits: String| format!("!0x{digits}\n").into_bytes();
    assert_eq!(encode(signs(|row, col| row + col == 0)).bytes, command(format!("8{}", "0".repeat(63))));
    assert_eq!(encode(signs(|row, col| row + col == 30)).bytes, command(format!("{}1", "0".repeat(63))));
    let left_half = encode(signs(|_, col| col < 8));
    assert_eq!((left_half.bytes, left_half.warnings), (command("FF00".repeat(16)), vec![]));
}

#[test]
fn openris_gets_columns_from_the_last_row_up() {
    let one = signs(|row, col| (row, col) == (14, 1));
    let message = WireFormat::open_ris(2).encode(&bench(), one.view(), None).unwrap();
    let mut groups = vec![["0"; 32]; 16];
    groups[1][2..4].fill("1");
    let groups: Vec<_> = groups.iter().map(|bits| bits.join(" ")).collect();
    assert_eq!(String::from_utf8_lossy(&message.bytes), format!("02{}", groups.join(";")));
    assert_eq!((message.bytes.len(), message.warnings.len()), (1025, 2));
}

#[test]
fn what_a_panel_cannot_take_is_refused() {
    let with = |value| signs(|_, _| false).into_iter().skip(1).chain([value]).collect::<Array1<_>>();
    let encode = |format: WireFormat, source, values: Array1<_>| format.encode(&source, values.view(), None);
    assert_refused(encode(WireFormat::open_source_ris(), bench(), with(Complex64::ZERO)), &["no off"]);
    assert_refused(
        encode(WireFormat::open_source_ris(), bench(), with(Complex64::I)),
        &["one bit", "element 255"],
    );
    assert_refused(encode(WireFormat::open_source_ris(), small(), Array1::ones(26)), &["16 × 16", "2 × 3"]);
    assert_refused(encode(WireFormat::open_ris(4), bench(), with(Complex64::ONE)), &["1 to 3"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_written_reads_back_exactly(
        states in prop::collection::vec(0..8u8, 26),
        on in prop::collection::vec(any::<bool>(), 26),
        name in prop::sample::select(&["config.npy", "config.CSV", "config.mat"][..]),
    ) {
        let (source, file) = (small(), saved(name, ""));
        let mut configuration = Configuration::new(States::ideal(Bits::new(3).unwrap()), &states).unwrap();
        configuration.keep_on(&on).unwrap();
        write_config(&file.path, &configuration, source.surface()).unwrap();
        prop_assert_eq!(read_config(&file.path, source.surface(), None).unwrap(), configuration.coefficients());
        if name.ends_with("CSV") {
            let text = std::fs::read_to_string(&file.path).unwrap();
            let reversed_without_header: Vec<_> = text.lines().rev().take(26).collect();
            prop_assert_eq!(read(&source, reversed_without_header.join("\n")).unwrap(), configuration.coefficients());
        }
    }

    #[test]
    fn a_command_for_a_panel_reads_back_as_its_states(bits in prop::collection::vec(0..2u8, 256)) {
        let source = Source::from(Scene::lab());
        let measured = Configuration::new(source.surface().states(None).unwrap(), &bits).unwrap().coefficients();
        let message = WireFormat::open_source_ris().encode(&source, measured.view(), None).unwrap();
        prop_assert_eq!(read(&source, message.bytes).unwrap(), measured);
    }

    #[test]
    fn any_text_gives_a_whole_configuration_or_an_error(text in "([01F,; \"#\né]|0x|off|panel,row,col,state,re,im\n){0,40}") {
        prop_assert!(read(&small(), text).map_or(true, |values| values.len() == 26));
    }
}
