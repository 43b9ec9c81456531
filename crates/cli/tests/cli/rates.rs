//! Users who are served at once.

use crate::{Desk, SCENE, column, doubles, each, npy_parts};

#[test]
fn the_precoder_is_written_and_assess_agrees() {
    let desk = Desk::new();
    desk.write("array.toml", format!("transmitter.cols = 4\ntransmitter.direction = [-1, 0.3, 0]\n{SCENE}"));
    let shared = desk.json("allocate array.toml --users users.csv --bits 2 --objective worst-rate -o config.npy --precoder W.npy");
    let (bytes, rates) = (desk.read("W.npy"), each(&shared, "rate"));
    let (header, values) = npy_parts(&bytes);
    assert!(
        header.contains("(4, 3)")
            && (doubles(values).iter().map(|part| part * part).sum::<f64>() - 1.0).abs() < 1e-9
    );
    // The tiers pay 5, 3 and 1, and the balancing stops at a ten-millionth.
    assert!(
        (rates[0] / rates[2] - 5.0).abs() < 1e-2
            && (shared["sum_rate"].as_f64().unwrap() - rates.iter().sum::<f64>()).abs() < 1e-9
    );
    assert_eq!(
        each(
            &desk.json("assess array.toml --users users.csv --config config.npy --objective worst-rate"),
            "rate"
        ),
        rates
    );
    desk.refuses("allocate array.toml --users users.csv --bits 2 -o W.npy --precoder ./W.npy", &["W.npy"]);
    desk.refuses(
        "allocate scene.toml --users users.csv --bits 2 --objective sum-rate --radius 0.1",
        &["radius", "sum-rate"],
    );

    desk.run("study array.toml --objective sum-rate --realisations 3 --loads 2 --bits 1 -o study");
    let report = desk.text("study/report.html");
    assert_eq!(column(&desk.text("study/rates.csv"), "rate").len(), 3 * 2 * 6);
    assert!(
        report.find("no surface") < report.find("Loss by tier") && !report.contains("Candidates accepted")
    );
}
