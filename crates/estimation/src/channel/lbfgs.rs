//! Limited-memory BFGS with a backtracking line search (Nocedal and Wright, algorithm 7.5).

use std::collections::VecDeque;

const MEMORY: usize = 6;

/// A past step, the change of the gradient along it, and their product.
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    product: f64,
}

/// Lowers `cost`, which gives a value and its gradient, until three steps in a row each gain less than `tolerance`
/// of the value. `curvature` is a guess of the second derivative, for the first step. Gives the value reached.
pub fn minimise(
    point: &mut Vec<f64>,
    cost: impl Fn(&[f64]) -> (f64, Vec<f64>),
    curvature: f64,
    tolerance: f64,
    most_steps: usize,
) -> f64 {
    let (mut value, mut gradient) = cost(point);
    let (mut history, mut small_gains) = (VecDeque::with_capacity(MEMORY), 0);
    for _ in 0..most_steps {
        let downhill = direction(&gradient, &history, curvature);
        let slope = dot(&gradient, &downhill);
        let attempt = |shrinks: i32| {
            let length = 0.3f64.powi(shrinks);
            let next: Vec<_> = point.iter().zip(&downhill).map(|(x, d)| x + length * d).collect();
            let (next_value, next_gradient) = cost(&next);
            (next_value < value + 1e-4 * length * slope).then_some((next, next_value, next_gradient))
        };
        let Some((next, next_value, next_gradient)) = (0..12).find_map(attempt) else { break };
        let (step, change) = (minus(&next, point), minus(&next_gradient, &gradient));
        let product = dot(&step, &change);
        if product > 0.0 {
            history.truncate(MEMORY - 1);
            history.push_front(Pair { step, change, product });
        }
        small_gains = if value - next_value < tolerance * value { small_gains + 1 } else { 0 };
        (*point, value, gradient) = (next, next_value, next_gradient);
        if small_gains == 3 {
            break;
        }
    }
    value
}

/// The two-loop recursion. The newest pair is first.
fn direction(gradient: &[f64], history: &VecDeque<Pair>, curvature: f64) -> Vec<f64> {
    let mut direction: Vec<_> = gradient.iter().map(|g| -g).collect();
    let mut shares = Vec::with_capacity(MEMORY);
    for pair in history {
        let share = dot(&pair.step, &direction) / pair.product;
        add(&mut direction, -share, &pair.change);
        shares.push(share);
    }
    let scale =
        history.front().map_or(1.0 / curvature, |last| last.product / dot(&last.change, &last.change));
    direction.iter_mut().for_each(|d| *d *= scale);
    for (pair, share) in history.iter().zip(shares).rev() {
        let correction = share - dot(&pair.change, &direction) / pair.product;
        add(&mut direction, correction, &pair.step);
    }
    direction
}

/// In eight running sums, which the compiler turns into vectors.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
