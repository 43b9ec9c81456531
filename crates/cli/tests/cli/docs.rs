//! The commands in the docs and in `--help` run as they are written.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::Desk;

/// Runs `script` in a shell that stops at the first failure.
fn shell(desk: &Desk, script: &str) {
    let folder = Path::new(env!("CARGO_BIN_EXE_scrooge")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-exc", script])
        .env("PATH", path)
        .current_dir(desk.0.path())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// A server never ends by itself, so it is stopped once it has printed its address.
fn serves(desk: &Desk, example: &str) {
    let arguments = example.trim().strip_prefix("scrooge ").unwrap();
    let mut server = desk.command(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let first = BufReader::new(server.stdout.take().unwrap()).lines().next();
    server.kill().unwrap();
    server.wait().unwrap();
    assert!(first.is_some_and(|line| line.unwrap().starts_with("http://127.0.0.1:")), "{example}");
}

fn commands_of(page: &str) -> String {
    let blocks: String = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(blocks.contains("scrooge "));
    blocks
}

/// A page of the manual, which a packaged crate does not have.
fn page(name: &str) -> Option<String> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    docs.is_dir().then(|| fs::read_to_string(docs.join(name)).unwrap())
}

#[test]
fn the_tutorial_runs_and_the_examples_in_help_run_on_its_files() {
    let (desk, Some(tutorial)) = (Desk::new(), page("tutorial.md")) else { return };
    shell(&desk, &commands_of(&tutorial));
    shell(&desk, &commands_of(&page("command-line.md").unwrap()));
    commands_of(&page("page.md").unwrap()).lines().for_each(|example| serves(&desk, example));
    shell(&desk, &commands_of(&page("lab.md").unwrap()));
    assert!(desk.read("map.png").starts_with(b"\x89PNG"));

    let header = "{'descr': '|i1', 'fortran_order': False, 'shape': (1, 2), }\n";
    desk.write(
        "H.npy",
        [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &[1, 2]].concat(),
    );
    let help = desk.run("--help");
    let listed = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    for command in
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&command| command != "help")
    {
        let help = desk.run(&format!("{command} --help"));
        // Those that need a real panel stand further in.
        let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  scrooge ")).collect();
        assert!(help.contains("  scrooge "), "{command} has no example");
        match command {
            "serve" => examples.iter().for_each(|example| serves(&desk, example)),
            _ => shell(&desk, &examples.join("\n")),
        }
        assert!(
            page("command-line.md").unwrap().contains(&format!("`{command} ")),
            "{command} is not in the reference"
        );
    }
}

#[test]
fn the_readme_runs() {
    let desk = Desk::new();
    shell(&desk, &commands_of(include_str!("../../README.md")));
    assert!(desk.read("map.png").starts_with(b"\x89PNG"));
}

#[test]
fn the_pages_on_coverage_and_rates_run() {
    for page in ["coverage.md", "rates.md"].into_iter().filter_map(page) {
        shell(&Desk::new(), &commands_of(&page));
    }
}

#[test]
fn the_job_array_runs() {
    let (desk, Some(cluster)) = (Desk::new(), page("cluster.md")) else { return };
    shell(&desk, &commands_of(&cluster));
    assert!(desk.text("study/summary.json").contains("loss_by_tier_db"));
}
