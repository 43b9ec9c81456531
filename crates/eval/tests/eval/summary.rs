//! The summary, against the rows that it sums up.

use approx::assert_abs_diff_eq;
use scrooge_eval::orchestration::Policy;
use scrooge_eval::{CandidateRow, Estimate, Study, UserRow};
use scrooge_naive::scenes::small_room;
use serde_json::{Value, json};

use crate::common::*;

/// Differences are taken in single precision.
#[track_caller]
fn assert_mean(estimate: Option<Estimate>, values: impl IntoIterator<Item = f64>) {
    assert_abs_diff_eq!(estimate.unwrap().value, mean(values), epsilon = 1e-5);
}

fn pearson(pairs: &[(f64, f64)]) -> f64 {
    let (x, y) = (mean(pairs.iter().map(|pair| pair.0)), mean(pairs.iter().map(|pair| pair.1)));
    let moment = |i: i32, j: i32| mean(pairs.iter().map(|pair| (pair.0 - x).powi(i) * (pair.1 - y).powi(j)));
    moment(1, 1) / (moment(2, 0) * moment(0, 2)).sqrt()
}

#[test]
fn each_method_is_summed_up_from_its_rows() {
    let outcome = small_study(|settings| settings.realisations = 50).run().unwrap();
    assert_eq!(outcome.summary().methods.len(), 6);
    for summary in outcome.summary().methods {
        let rows_of =
            |name| outcome.users().filter(move |row| row.method == name && row.bits == summary.bits);
        let rows: Vec<UserRow<'_>> = rows_of(summary.method.as_str()).collect();
        assert_mean(Some(summary.loss_db), rows.iter().map(|row| row.loss_db));
        let over = rows.iter().filter(|row| row.loss_db > summary.loss_p99_db).count();
        assert_eq!((rows.len(), over), (165, 2));
        for tier in 1..=5 {
            let pairs = || rows.iter().zip(rows_of("influence")).filter(|(row, _)| row.tier == tier);
            assert_mean(summary.loss_by_tier_db[tier - 1], pairs().map(|(row, _)| row.loss_db));
            assert_mean(
                summary.gain_by_tier_db[tier - 1],
                pairs().map(|(row, vote)| vote.loss_db - row.loss_db),
            );
        }
        for (index, load) in [2, 3, 5].into_iter().enumerate() {
            let at_load = rows.iter().filter(|row| row.load == load);
            let pairs: Vec<_> = at_load.map(|row| (row.tier as f64, row.loss_db)).collect();
            assert_mean(summary.loss_by_load_db[index], pairs.iter().map(|pair| pair.1));
            assert_mean(summary.correlation_by_load[index], [pearson(&pairs)]);
        }
    }
}

#[test]
fn the_pipeline_is_summed_up_from_its_rows() {
    // A quorum that many miss, so that the two gates differ.
    let policy = with(|policy: &mut Policy| policy.tiers.quorum = vec![0.6]);
    let study =
        Study::new(compile(small_room()), policy, small_settings(|settings| settings.realisations = 50));
    let outcome = study.unwrap().run().unwrap();
    let summary = outcome.summary();
    for (index, load) in [2, 3, 5].into_iter().enumerate() {
        let rows = || outcome.users().filter(|row| row.load == load);
        let pairs = || rows().filter_map(|row| Some((row.loss_db, row.switched_off_loss_db?)));
        assert_mean(summary.loss_by_load_db[index], pairs().map(|(on, _)| on));
        assert_mean(summary.loss_by_load_switched_off_db[index], pairs().map(|(_, off)| off));
        assert_mean(summary.switch_off_cost_by_load_db[index], pairs().map(|(on, off)| off - on));
        let candidates = outcome.candidates().filter(|row| row.load == load);
        assert_mean(summary.off_fraction_by_load[index], candidates.map(|row| row.off_fraction));
    }
    for admission in summary.admission_by_bits.iter().chain([&summary.admission]) {
        for tier in 1..=5 {
            let chosen =
                |row: &CandidateRow| row.tier == tier && admission.bits.is_none_or(|b| b == row.bits);
            let rows = || outcome.candidates().filter(chosen);
            assert_mean(
                admission.phase_test_passed_by_tier[tier - 1],
                rows().map(|row| row.passed_phase_test.into()),
            );
            assert_mean(admission.admitted_by_tier[tier - 1], rows().map(|row| row.admitted.into()));
            assert_mean(
                admission.predicted_loss_by_tier_db[tier - 1],
                rows().map(|row| row.predicted_loss_db),
            );
            assert_mean(admission.true_loss_by_tier_db[tier - 1], rows().map(|row| row.true_loss_db));
        }
        assert_eq!(admission.candidates_by_tier.iter().sum::<usize>(), 50);
    }
}

#[test]
fn intervals_count_realisations_and_not_users() {
    let outcome =
        small_study(|settings| (settings.realisations, settings.loads) = (11, vec![6])).run().unwrap();
    let rows = || outcome.users().filter(|row| row.method == "joint" && row.bits == bits(1));
    let means =
        (0..11).map(|index| mean(rows().filter(|row| row.realisation == index).map(|row| row.loss_db)));
    let center = mean(means.clone());
    // Student's t for ten degrees of freedom, from the tables.
    let reach = 2.228 * (mean(means.map(|one| (one - center).powi(2))) / 10.0).sqrt();
    let [low, high] = outcome.summary().method("joint", bits(1)).unwrap().loss_db.interval.unwrap();
    assert_abs_diff_eq!(low, center - reach, epsilon = 1e-3 * reach);
    assert_abs_diff_eq!(high, center + reach, epsilon = 1e-3 * reach);
}

#[test]
fn one_realisation_has_no_intervals_and_what_was_never_drawn_is_null() {
    let outcome =
        small_study(|settings| (settings.realisations, settings.seed) = (1, u64::MAX)).run().unwrap();
    let summary: Value = serde_json::from_str(&outcome.summary().to_json()).unwrap();
    let given = |list: &Value| list.as_array().unwrap().iter().map(Value::is_number).collect::<Vec<_>>();
    assert_eq!(given(&summary["loss_by_load_db"]), [true, false, false]);
    assert_eq!(summary["intervals"]["loss_by_load_db"], json!([null, null, null]));
    assert_eq!(given(&summary["admitted_by_tier"]).iter().filter(|&&given| given).count(), 1);
    assert_eq!(
        (&summary["seed"], &summary["version"]),
        (&json!(u64::MAX), &json!(env!("CARGO_PKG_VERSION")))
    );
}

#[test]
fn one_tier_has_a_mean_and_no_correlation() {
    let policy = with(|policy: &mut Policy| {
        let tiers = &mut policy.tiers;
        (tiers.payment, tiers.phase_tolerance, tiers.loss_limit_db) = (vec![1.0], vec![0.2], vec![9.0]);
    });
    let study = Study::new(compile(small_room()), policy, small_settings(|_| ())).unwrap();
    for method in study.run().unwrap().summary().methods {
        assert_eq!(
            (method.loss_by_tier_db, method.correlation_by_load),
            (vec![Some(method.loss_db)], vec![None; 3])
        );
    }
}
