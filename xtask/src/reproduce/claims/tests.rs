use super::rules::straightness;
use super::*;

fn sure(value: f64) -> Mean {
    Mean { value, low: value - 0.01, high: value + 0.01 }
}

/// Results of which all that the paper claims is true.
fn as_claimed() -> Evidence {
    let gain = |resolution: f64| [2.0, 1.6, 1.2, 0.8, 0.4].map(|gain| sure(gain + resolution)).to_vec();
    let rise = |resolution: f64| (1..=8).map(|load| resolution * f64::from(load)).collect();
    Evidence {
        loads: (4..=18).step_by(2).collect(),
        gain_db: [0.0, 0.1, 0.2, 0.3].map(gain).into(),
        loss_db: [[10.0, 11.0, 13.0, 16.0, 21.0], [8.0, 10.0, 12.0, 14.0, 16.5]]
            .map(|losses| vec![losses.to_vec(); 4]),
        correlation_gain: [0.03, 0.01, 0.01, 0.02].map(rise).into(),
        off_fraction: [0.58, 0.49, 0.43, 0.37, 0.33, 0.30, 0.27, 0.24].map(sure).into(),
        off_fraction_by_bits: vec![0.38; 4],
        switch_off_cost_db: [0.11, -0.02, -0.03, 0.1, 0.15, 0.2, 0.2, 0.18].map(sure).into(),
        admitted: [0.43, 0.5, 0.61, 0.83, 0.96].map(sure).into(),
        predicted_sides: [1.0, 1.0],
        true_sides: [0.97, 0.99],
    }
}

type Spoil = fn(&mut Evidence);

/// For each statement, changes that make it false and leave all others true.
const SPOILS: [(&str, Spoil); 18] = [
    ("1a", |evidence| evidence.gain_db[1][2].low = -0.1),
    ("1b", |evidence| evidence.gain_db.iter_mut().for_each(|tiers| tiers.reverse())),
    ("1c", |evidence| evidence.gain_db.reverse()),
    ("2a", |evidence| evidence.correlation_gain[2] = vec![-0.01; 8]),
    ("2b", |evidence| evidence.correlation_gain.swap(0, 2)),
    ("2c", |evidence| evidence.correlation_gain.iter_mut().for_each(|loads| loads.reverse())),
    ("3", |evidence| evidence.loss_db.reverse()),
    ("4", |evidence| evidence.off_fraction[3] = sure(0.5)),
    ("4", |evidence| evidence.off_fraction = vec![sure(0.3); 8]),
    ("5", |evidence| evidence.off_fraction_by_bits[1] = 0.5),
    ("6a", |evidence| evidence.switch_off_cost_db[7] = sure(0.26)),
    ("6b", |evidence| evidence.switch_off_cost_db[2] = sure(0.1)),
    ("7", |evidence| evidence.admitted.swap(2, 3)),
    ("7", |evidence| evidence.admitted[4] = None.into()),
    ("8a", |evidence| evidence.predicted_sides[1] = 0.5),
    ("8b", |evidence| evidence.true_sides[0] = 0.94),
    ("8b", |evidence| evidence.true_sides[1] = 0.94),
    ("8b", |evidence| evidence.true_sides[0] = f64::NAN),
];

fn failing(evidence: [&Evidence; 2]) -> Vec<(&'static str, Verdict)> {
    let verdicts =
        judge(&evidence.map(Evidence::clone)).into_iter().map(|finding| (finding.number, finding.verdict));
    verdicts.filter(|(_, verdict)| ![Verdict::Holds, Verdict::ByConstruction].contains(verdict)).collect()
}

#[test]
fn every_statement_can_hold_and_can_fail_in_either_scene() {
    let sound = as_claimed();
    assert_eq!(failing([&sound, &sound]), []);
    assert!(RULES.iter().all(|rule| SPOILS.iter().any(|(number, _)| *number == rule.number)));
    for (number, spoil) in SPOILS {
        let mut spoilt = as_claimed();
        spoil(&mut spoilt);
        assert_eq!(failing([&spoilt, &spoilt]), [(number, Verdict::DoesNotHold)]);
        assert_eq!(failing([&sound, &spoilt]), [(number, Verdict::OnlyFitted)]);
        assert_eq!(failing([&spoilt, &sound]), [(number, Verdict::OnlyUnfitted)]);
    }
}

#[test]
fn only_what_cannot_fail_is_true_by_construction() {
    let findings = judge(&[as_claimed(), as_claimed()]);
    let built_in = findings.iter().filter(|finding| finding.verdict == Verdict::ByConstruction);
    assert_eq!(built_in.map(|finding| finding.number).collect::<Vec<_>>(), ["5", "8a"]);
}

/// The report and the docs say so.
#[test]
fn the_published_losses_are_no_straighter_with_influence_either() {
    let published = crate::reproduce::Paper::read().unwrap().numbers.loss_by_tier_db;
    for bits in [1, 2] {
        let [baseline, influence] = ["baseline", "influence"].map(|method| {
            straightness(
                &published[&format!("{method}, {bits} bit")].iter().flatten().copied().collect::<Vec<_>>(),
            )
        });
        assert!(influence < baseline, "{influence} and {baseline} at {bits} bits");
    }
}
