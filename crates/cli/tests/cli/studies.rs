use serde_json::Value;

use crate::Desk;

const STUDY: &str = "--realisations 12 --seed 5 --loads 2,3 --bits 2 --methods influence,joint";

#[test]
fn shards_of_a_codebook_merge_into_the_study_of_its_scene() {
    let desk = Desk::new();
    assert!(desk.run(&format!("study scene.toml {STUDY} --threads 1 -o whole")).contains("report.html"));
    let summary: Value = serde_json::from_slice(&desk.read("whole/summary.json")).unwrap();
    let series: Vec<_> = summary["loss_by_tier_db"].as_object().unwrap().keys().collect();
    assert_eq!(series, ["influence, 2 bit", "joint, 2 bit"]);

    desk.run("compile scene.toml -o book");
    let shard = |index| desk.run(&format!("study book {STUDY} --shard {index}/3 --threads 2 -o shards"));
    // Counted from 1, the first part is the last shard.
    let [first, last] = [3, 2].map(shard);
    desk.refuses("merge shards -o merged", &["4 to 7 are missing"]);
    shard(1);
    desk.refuses(&format!("merge shards {last} -o merged"), &["twice"]);
    desk.run("study book --realisations 12 --shard 1/3 -o other");
    desk.refuses(
        &format!("merge {first} other {last} -o merged"),
        &["shard-1-of-3.json is from another study"],
    );
    desk.run("merge shards -o merged");
    for name in ["summary.json", "report.html"] {
        assert!(
            desk.read(&format!("merged/{name}")) == desk.read(&format!("whole/{name}")),
            "{name} differs"
        );
    }
}

#[test]
fn a_study_leaves_the_table_of_users_alone() {
    let desk = Desk::new();
    desk.run(&format!("study scene.toml {STUDY} -o ."));
    assert_eq!(desk.text("users.csv"), crate::USERS);
    assert!(desk.text("losses.csv").starts_with("realisation,"));
}

#[test]
fn a_study_that_cannot_run_says_why() {
    let desk = Desk::new();
    desk.refuses("study scene.toml --shard 4/3 -o out", &["0/3"]);
    desk.refuses("study scene.toml --methods best -o out", &["baseline, influence, joint"]);
    desk.refuses("study scene.toml -o users.csv", &["cannot make the folder"]);
    desk.refuses("merge users.csv -o out", &["users.csv", "not a study"]);
    desk.write("scene.toml", crate::SCENE.replace("locations =", "# "));
    desk.refuses("study scene.toml -o out", &["scene.toml", "no locations"]);
}
