use crate::{Desk, assert_same_db, column, each};

fn bench() -> Desk {
    let desk = Desk::new();
    desk.write("lab.toml", desk.run("init lab"));
    desk.write("users.csv", "x,y,z,tier\n2,1,1,1\n");
    desk
}

#[test]
fn a_lab_gets_dbm_watts_and_a_command_that_reads_back() {
    let desk = bench();
    let reply = desk.json("allocate lab.toml --users users.csv -o config.npy");
    assert_same_db(&each(&reply, "power_dbm"), &[each(&reply, "snr_db")[0] - 90.0]);
    assert_eq!(reply["watts"], 2.0);
    let table = desk.run("allocate lab.toml --users users.csv");
    assert!(table.contains("power_dbm") && table.contains("2.000 W"), "{table}");

    let command = desk.run("export lab.toml --config config.npy --format opensourceris");
    assert!(command.starts_with("!0x") && command.ends_with('\n') && command.len() == 68);
    desk.write("command.txt", &command);
    for config in ["command.txt", command.trim()] {
        let table = desk.run(&format!("field lab.toml --config {config} --points users.csv"));
        assert_same_db(&column(&table, "power_dbm"), &each(&reply, "power_dbm"));
    }
}

#[test]
fn another_pitch_only_warns_and_another_panel_is_refused() {
    let desk = bench();
    let export = format!("export lab.toml --config 0x8{} --format openris", "0".repeat(63));
    let (message, warnings) = desk.both(&export);
    assert!(message.starts_with(&format!("01{}1 1;0 0 ", "0 ".repeat(30))) && message.len() == 1025);
    assert!(warnings.contains("pitch") && warnings.contains("frequency"), "{warnings}");
    desk.both(&format!("{export} --tile 3 -o message.txt"));
    assert_eq!(desk.text("message.txt"), message.replacen("01", "03", 1));

    desk.refuses(
        &format!("{export} --tile 2").replace("openris", "opensourceris"),
        &["--tile is for openris"],
    );
    desk.write("two.txt", format!("0x{}\n", "0".repeat(64)).repeat(2));
    desk.refuses("export lab.toml --config two.txt --format openris", &["pick one with --pattern"]);

    desk.run("allocate scene.toml --users users.csv --bits 1 -o other.npy");
    desk.refuses("export scene.toml --config other.npy --format openris", &["16 × 16"]);
    desk.refuses("export lab.toml --config other.npy --format openris", &["other.npy", "another scene"]);
    desk.refuses("allocate lab.toml --users users.csv --off-fraction 0.5", &["cannot switch elements off"]);
}
