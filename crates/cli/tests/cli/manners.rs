use crate::{Desk, SCENE, USERS};

#[test]
fn names_stay_text_in_every_output() {
    let desk = Desk::new();
    desk.write("users.csv", USERS.replace("ada", "<b>").replace("bob", "=1+1").replace("cy", "\u{1B}[2J"));
    let allocate = "allocate scene.toml --users users.csv --bits 1 -o config.npy";
    let reply = desk.json(allocate);
    assert_eq!(
        [0, 1, 2].map(|user| reply["users"][user]["name"].as_str().unwrap()),
        ["<b>", "=1+1", "\u{1B}[2J"]
    );
    let table = desk.run(allocate);
    assert!(table.contains("\n<b> ") && table.contains("\n'=1+1 ") && !table.contains('\u{1B}'), "{table}");
    desk.run("map scene.toml --config config.npy --plane z=0.5 --resolution 4 --users users.csv -o map.svg");
    let svg = desk.text("map.svg");
    assert!(svg.contains("&lt;b&gt;") && !svg.contains("<b>") && !svg.contains('\u{1B}'));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new();
    for arguments in
        ["init", "elements scene.toml", "completions bash", "allocate scene.toml --users users.csv --bits 1"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[test]
fn no_file_is_lost_to_a_slip_or_a_failure() {
    let desk = Desk::new();
    desk.refuses("compile scene.toml -o ./scene.toml", &["would be lost"]);
    desk.refuses("allocate scene.toml --users users.csv --bits 1 -o users.csv", &["would be lost"]);
    desk.refuses("allocate scene.toml --users users.csv --bits 1 -o config.xlsx", &[".npy, .csv, .mat"]);
    desk.refuses("compile scene.toml -o nowhere/book", &["no folder nowhere"]);
    assert_eq!((desk.text("scene.toml"), desk.text("users.csv")), (SCENE.into(), USERS.into()));

    desk.write("book", "old");
    desk.write("lab.toml", desk.run("init lab"));
    desk.write("behind.csv", "2,0,1\n-2,0,1\n");
    desk.refuses(
        "compile lab.toml --locations behind.csv -o book",
        &["behind.csv, line 2", "no lit element"],
    );
    assert_eq!(desk.text("book"), "old");
}

#[test]
fn what_is_beyond_the_limits_is_refused_at_once() {
    let desk = Desk::new();
    let panel = "panel = [{ center = [0, 0, 0], facing = [1, 0, 0], rows = 1000000, cols = 1000000 }]";
    desk.write("huge.toml", format!("frequency_hz = 1e9\ntransmitter.position = [2, 0, 0]\n{panel}"));
    desk.refuses("elements huge.toml", &["huge.toml", "16777216"]);
    desk.refuses("map scene.toml --config none --plane z=1 --resolution 100000 -o map.npy", &["10000000"]);
}

#[test]
fn threads_change_no_byte() {
    let desk = Desk::new();
    desk.run("--threads 1 compile scene.toml -o one");
    desk.run("compile scene.toml -o three --threads 3");
    assert_eq!(desk.read("one"), desk.read("three"));
}

#[test]
fn what_is_read_only_is_refused_before_the_work() {
    let desk = Desk::new();
    desk.run("study scene.toml --realisations 1 --bits 1 --methods influence -o study");
    desk.write("map.npy", "old");
    for name in ["map.npy", "study/report.html"] {
        let path = desk.0.path().join(name);
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(path, permissions).unwrap();
    }
    // Each would fail later for another reason, or run for hours.
    desk.refuses("map scene.toml --config absent.npy --plane z=1 -o map.npy", &["map.npy", "read-only"]);
    desk.refuses("study scene.toml --realisations 10000000 -o study", &["report.html", "read-only"]);
    assert_eq!(desk.text("map.npy"), "old");
}

#[cfg(target_os = "linux")]
#[test]
fn users_beyond_the_memory_are_refused_with_what_they_need() {
    let desk = Desk::new();
    desk.write("room.toml", desk.run("init room"));
    desk.write("crowd.csv", format!("x,y,z\n{}", "0.5,1,0.7\n".repeat(9320)));
    let script = r#"ulimit -v 4000000; exec "$0" allocate room.toml --users crowd.csv --bits 2"#;
    let mut command = std::process::Command::new("sh");
    let output =
        command.args(["-c", script, env!("CARGO_BIN_EXE_scrooge")]).current_dir(&desk.0).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && message.contains("9320 users") && message.contains(" GB"),
        "{message}"
    );
}
