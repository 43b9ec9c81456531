use crate::{Desk, ELEMENTS, SCENE, USERS, assert_same_db, column, doubles, each, npy_parts};

const ALLOCATE: &str = "allocate scene.toml --users users.csv --bits 2";

#[test]
fn what_allocate_reports_is_what_its_configuration_gives() {
    let desk = Desk::new();
    for options in
        ["--method baseline", "--method influence --switch-off", "", "--off-fraction 0.5", "--loss-budget 1"]
    {
        for config in ["config.npy", "config.csv", "config.mat"] {
            let reply = desk.json(&format!("{ALLOCATE} {options} -o {config}"));
            let table = desk.run(&format!("field scene.toml --config {config} --points users.csv"));
            assert_same_db(&each(&reply, "snr_db"), &column(&table, "snr_db"));
            assert_eq!(each(&reply, "tier"), [1.0, 3.0, 5.0]);
        }
    }
    let reply = desk.json(&format!("{ALLOCATE} --off-fraction 0.5 -o config.csv"));
    assert_eq!((reply["off_fraction"].as_f64(), reply["method"].as_str()), (Some(0.5), Some("joint")));
    assert_eq!(desk.text("config.csv").matches(",off,0.0,0.0").count(), ELEMENTS / 2);
    assert_eq!(reply["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(reply["settings"]["energy"]["off_fraction"], 0.5);
}

#[test]
fn a_codebook_serves_like_its_scene_and_carries_its_settings() {
    let desk = Desk::new();
    desk.write("scene.toml", format!("{SCENE}[tiers]\nloss_limit_db = 12\n"));
    desk.run("compile scene.toml -o book");
    let vote = |source| format!("allocate {source} --users users.csv --bits 2 --method influence");
    let reply = desk.json(&vote("book"));
    assert_same_db(&each(&reply, "loss_db"), &each(&desk.json(&vote("scene.toml")), "loss_db"));
    assert_eq!((each(&reply, "entry"), each(&reply, "loss_limit_db")), (vec![0.0, 6.0, 3.0], vec![12.0; 3]));
    desk.write("users.csv", USERS.replace("bob,1.5", "bob,1.4"));
    let (_, warnings) = desk.both(&vote("book"));
    assert!(
        warnings.starts_with("warning: users.csv, line 3: the nearest entry of the codebook is 0.100 m"),
        "{warnings}"
    );
}

#[test]
fn inspect_gives_the_entries_that_users_get() {
    let desk = Desk::new();
    desk.run("compile scene.toml --locations users.csv -o book");
    let summary = desk.json("inspect book -o book.npz");
    assert_eq!((summary["entries"].as_u64(), summary["elements"].as_u64()), (Some(3), Some(ELEMENTS as u64)));
    let archive = desk.read("book.npz");
    let starts = (0..archive.len()).filter(|&at| archive[at..].starts_with(b"\x93NUMPY"));
    let [locations, phases, influence, snr_db] =
        *starts.map(|at| npy_parts(&archive[at..])).collect::<Vec<_>>()
    else {
        panic!("there are four arrays")
    };
    assert_eq!(doubles(&locations.1[..72]), [0.5, 0.5, 0.5, 1.5, 1.5, 0.5, 0.5, 1.5, 1.5]);
    assert!(phases.0.contains("(3, 272)") && influence.0.contains("(3, 272)"));
    // The stored phases of the second entry give its stored SNR.
    let row = phases.1.as_chunks().0[ELEMENTS..2 * ELEMENTS].iter().map(|&phase| f32::from_le_bytes(phase));
    let addresses = desk.run("elements book");
    let config = addresses
        .lines()
        .skip(1)
        .zip(row)
        .map(|(line, phase)| format!("{line},{},{}\n", phase.cos(), phase.sin()));
    desk.write("config.csv", format!("index,panel,row,col,x,y,z,re,im\n{}", config.collect::<String>()));
    let reached = column(&desk.both("field book --config config.csv --points users.csv").0, "snr_db");
    assert_same_db(&reached[1..2], &doubles(&snr_db.1[8..16]));

    let mut damaged = desk.read("book");
    *damaged.last_mut().unwrap() ^= 1;
    desk.write("damaged", &damaged);
    desk.refuses("inspect damaged", &["damaged", "entry 2"]);
    // `allocate` reads only the entries that it needs.
    desk.write("first.csv", "entry,tier\n0,1\n");
    assert_eq!(each(&desk.json("allocate damaged --users first.csv --bits 1"), "entry"), [0.0]);
    desk.write("unlabelled", [b"X", &damaged[1..]].concat());
    desk.refuses("elements unlabelled", &["not a SCROOGE codebook"]);
    desk.write("cut", &damaged[..damaged.len() - 1]);
    desk.refuses("allocate cut --users users.csv --bits 1", &["cut short"]);
    desk.refuses("inspect scene.toml", &["not a SCROOGE codebook"]);
}

#[test]
fn a_codebook_from_channels_needs_no_geometry() {
    let desk = Desk::new();
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 4), }\n";
    let values = [1.0, -1.0, 1.0, 1.0, 2.0, 2.0, -2.0, 4.0].map(f64::to_le_bytes).concat();
    desk.write(
        "H.npy",
        [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &values].concat(),
    );
    desk.write("one.csv", "entry,tier\n1,1\n");
    desk.run("compile --channels H.npy -o book");
    assert_same_db(&each(&desk.json("allocate book --users one.csv --bits 1"), "snr_db"), &[20.0]);
    desk.write("half.toml", "elements.states = [[0.5, 0], [0.5, 180]]");
    desk.run("compile half.toml --channels H.npy -o book");
    assert_same_db(&each(&desk.json("allocate book --users one.csv"), "snr_db"), &[20.0 * 5f64.log10()]);
    assert_eq!(desk.json("admit book --users one.csv --entry 1 --tier 1")["admitted"], true);
    desk.refuses("allocate book --users users.csv", &["users.csv, line 2", "no geometry"]);
    desk.refuses("elements book", &["no geometry"]);
}

#[test]
fn admission_gives_its_reason_and_a_refusal_writes_nothing() {
    let desk = Desk::new();
    let admit = "admit scene.toml --users users.csv --candidate 1.2,0.8,1.4 --tier T2 --bits 2";
    desk.write("scene.toml", format!("{SCENE}tiers.loss_limit_db = 30\n"));
    let reply = desk.json(&format!("{admit} -o config.npy"));
    assert_eq!((&reply["admitted"], &reply["users"][3]["name"]), (&true.into(), &"candidate".into()));
    let before = desk.read("config.npy");

    desk.write("scene.toml", format!("{SCENE}tiers.loss_limit_db = 1\n"));
    let reply = desk.json(admit);
    assert_eq!((&reply["admitted"], &reply["refusal"]), (&false.into(), &"loss_limit".into()));
    assert!(reply["over_limit"][0]["over_db"].as_f64().unwrap() > 0.0);
    let (text, _) = desk.both(&format!("{admit} -o config.npy"));
    assert!(text.starts_with("Refused: ") && text.contains("dB over its limit"), "{text}");
    assert_eq!(desk.read("config.npy"), before);

    let reply = desk.json(&format!("{admit} --method influence"));
    assert_eq!(
        (&reply["refusal"], &reply["examination"]["examined"]),
        (&"predicted_loss".into(), &ELEMENTS.div_ceil(10).into())
    );
    desk.write("users.csv", "name,x,y,z,tier\n");
    assert_eq!(desk.json(&format!("{admit} --method influence"))["admitted"], true);
}

const ADMIT: &str = "admit scene.toml --users users.csv --candidate 1.2,0.8,1.4 --tier 2 --bits 2";

#[test]
fn an_option_has_an_effect_or_is_refused() {
    let desk = Desk::new();
    let losses = |rounds| each(&desk.json(&format!("{ADMIT} --rounds {rounds}")), "loss_db");
    assert_ne!(losses(0), losses(10));
    desk.refuses(&format!("{ADMIT} --payment-exponent 2"), &["--payment-exponent has no effect"]);
    desk.refuses("run scene.toml --bits 2 --payment-exponent 2", &["--payment-exponent has no effect"]);
    desk.run(&format!("{ADMIT} --method influence --payment-exponent 2"));
    for command in [ALLOCATE, ADMIT] {
        desk.refuses(
            &format!("{command} --method influence --rounds 2"),
            &["--rounds needs the joint method"],
        );
    }
}

#[test]
fn an_option_for_energy_replaces_the_files_choice_and_the_report_tells_what_was_used() {
    let desk = Desk::new();
    let used = |setting: &str, command: &str| {
        desk.write("scene.toml", format!("{SCENE}[energy]\nthreshold = 0.9\n{setting}\n"));
        let reply = desk.json(command);
        (
            reply["off_fraction"].as_f64().unwrap(),
            reply["settings"]["energy"]["switch_off"].as_bool().unwrap(),
        )
    };
    let by_influence = used("switch_off = true", ALLOCATE);
    assert!(by_influence.0 > 0.0 && by_influence.1);
    assert_eq!(used("off_fraction = 0.25", &format!("{ALLOCATE} --switch-off")), by_influence);
    assert_eq!(used("switch_off = true", &format!("{ALLOCATE} --off-fraction 0.25")), (0.25, false));
    let vote = format!("{ADMIT} --method influence");
    assert_eq!(used("switch_off = false", &vote), (0.0, false));
    assert!(matches!(used("", &vote), (0.01.., true)));

    desk.refuses(&format!("{ALLOCATE} --switch-off --loss-budget 1"), &["cannot be used with"]);
    desk.write("scene.toml", format!("{SCENE}[energy]\nswitch_off = true\noff_fraction = 0.5\n"));
    desk.refuses(ALLOCATE, &["scene.toml, line 8", "excludes"]);
}

#[test]
fn a_quiet_zone_is_quieter_by_about_the_depth_reported() {
    let desk = Desk::new();
    desk.write("zone.csv", "1,1.2,1\n1.01,1.2,1\n1,1.19,1\n1,1.2,1.01\n0.99,1.21,0.99\n");
    let power = |options: &str| {
        let reply = desk.json(&format!("{ALLOCATE} {options} -o config.npy"));
        let levels = column(&desk.run("field scene.toml --config config.npy --points zone.csv"), "snr_db");
        (10.0 * levels.iter().map(|db| 10f64.powf(db / 10.0)).sum::<f64>().log10(), reply)
    };
    let ((loud, _), (quiet, reply)) = (power(""), power("--quiet 1,1.2,1,0.02"));
    let depth = reply["quiet_zones"][0]["depth_db"].as_f64().unwrap();
    // Five points near the middle are a rough sample of the ball, and its quietest part.
    assert!(depth > 10.0 && loud - quiet > depth - 3.0, "{depth} dB reported, {} dB found", loud - quiet);
}

#[test]
fn a_refusal_names_the_file_the_line_and_the_cause() {
    let desk = Desk::new();
    for (users, parts) in [
        (USERS.replace("bob,1.5", "bob,2.5"), ["users.csv, line 3", "outside the room"]),
        (USERS.replace("1.5,5", "1.5,6"), ["users.csv, line 4", "no tier 6"]),
        ("x,y,z,tier\n".into(), ["users.csv", "no users"]),
    ] {
        desk.write("users.csv", users);
        desk.refuses(ALLOCATE, &parts);
    }
    desk.write("users.csv", USERS);
    desk.refuses("allocate scene.toml --users users.csv", &["--bits is needed"]);
    desk.refuses("allocate scene.toml --users nobody.csv --bits 1", &["cannot read nobody.csv"]);
    desk.refuses(&format!("{ALLOCATE} --off-fraction 70"), &["--off-fraction is 70"]);
    desk.refuses(&format!("{ALLOCATE} --method influence --loss-budget 1"), &["joint"]);
    desk.refuses(&format!("{ALLOCATE} --quiet 0.5,0.5,0.5,0.05"), &["users.csv, line 2", "quiet zone"]);
    desk.refuses(&format!("{ALLOCATE} --quiet 1,1,1"), &["4 numbers"]);
    desk.write("scene.toml", SCENE.replace("6e9", "6"));
    desk.refuses(ALLOCATE, &["scene.toml, line 1", "6e9"]);
}
