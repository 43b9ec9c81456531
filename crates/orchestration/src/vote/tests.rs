//! Every way of counting, on every back end, against the formula in double precision.

use std::f64::consts::TAU;

use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::*;

fn scatter(user: usize, element: usize, salt: f64) -> f64 {
    (((user * 7919 + element) as f64 * salt).sin() * 43_758.545).fract().abs()
}

#[test]
fn every_back_end_elects_a_heaviest_state_on_every_lane() {
    // Elements, users, states, and the exponents of influence and of payment.
    let cases = [
        (1, 5, 2, 1.5, 1.0),
        (21, 5, 3, 0.7, 1.0),
        (16_384 + 261, 5, 4, 1.5, 1.0),
        (4400, 53, 4, 1.5, 1.0),
        (16_384 + 581, 25, 4, 1.5, 1.0),
        (1100, 53, 3, 0.7, 1.0),
        (261, 5, 4, 1.5, 6.0),
        (4400, 26, 16, 2.0, 1.0),
        (16_384 + 19, 5, 8, 0.0, 1.0),
        (130, 7, 3, 0.0, 2.0),
        (130, 7, 256, 0.0, 1.0),
        (130, 90, 2, 0.0, 1.0),
        (130, 7, 5, 0.0, 0.5),
        (130, 7, 40, 0.0, 0.5),
        (261, 9, 32, 1.5, 1.0),
        (45, 5, 256, 1.5, 1.0),
        (261, 45, 256, 1.5, 1.0),
    ];
    for (len, users, levels, influence_exponent, payment_exponent) in cases {
        let vote = Vote { influence_exponent, payment_exponent, ..Vote::default() };
        let phase = |state: usize| TAU * state as f64 / levels as f64;
        let table = States::new((0..levels).map(|state| Complex64::cis(phase(state)))).unwrap();
        let states =
            Array2::from_shape_fn((users, len), |(k, n)| (scatter(k, n, 1.1) * levels as f64) as usize);
        // Each element has its own scale, so that η takes all its values however many users there are.
        let influence = Array2::from_shape_fn((users, len), |(k, n)| scatter(k, n, 2.3) * scatter(0, n, 0.7))
            .mapv(|value| f64::from(value as f32));
        let payments: Vec<_> = (0..users).map(|user| (1 + user % 5) as f64).collect();
        for backend in Backend::available() {
            let entry = |k| Entry::new(&states.row(k).mapv(phase), influence.row(k), 0.0).unwrap();
            let entries: Vec<_> = (0..users).map(|user| PreparedEntry::new(entry(user))).collect();
            let elected =
                vote.count(backend, &entries.iter().collect::<Vec<_>>(), &payments, &table).unwrap();
            for (n, elected) in elected.iter().enumerate() {
                let largest = influence.column(n).fold(0.0, |most, &own| own.max(most));
                let blend = ((largest - 0.3) / 0.5).clamp(0.0, 1.0);
                let mut scores = Array1::<f64>::zeros(levels);
                for user in 0..users {
                    let emphasis = (1e-3 + influence[(user, n)]).powf(influence_exponent);
                    scores[states[(user, n)]] +=
                        payments[user].powf(payment_exponent) * (1.0 - blend + blend * emphasis);
                }
                let (most, elected) =
                    (scores.fold(0.0, |most, &own| own.max(most)), usize::from(elected.unwrap()));
                let place = format!("{backend}, {users} users, {levels} states, element {n}");
                // The margin of a tie, which no lower state may have reached.
                assert!(scores[elected] > most * (1.0 - 1e-5), "{place}");
                assert!(scores.iter().take(elected).all(|&score| score < most * (1.0 - 1e-9)), "{place}");
            }
        }
    }
}
