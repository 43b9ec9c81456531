//! A study's estimates as points and as text.

use scrooge_em_physics::Bits;
use scrooge_eval::Estimate;
use scrooge_orchestration::Method;

use crate::draw::{Point, Style, number};

/// The estimates times `scale` at `xs`, from left to right.
pub fn points(xs: &[f64], estimates: &[Option<Estimate>], scale: f64) -> Vec<Point> {
    let mut pairs: Vec<_> = xs.iter().copied().zip(estimates).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let point = |(x, estimate): (f64, &Option<Estimate>)| {
        let [low, high] = estimate.and_then(|estimate| estimate.interval).unwrap_or([f64::NAN; 2]);
        Point::new(x, estimate.map_or(f64::NAN, |estimate| scale * estimate.value))
            .within(scale * low, scale * high)
    };
    pairs.into_iter().map(point).collect()
}

/// The estimate times `scale`, plus or minus the longer arm of its interval.
pub fn estimate_text(estimate: impl Into<Option<Estimate>>, scale: f64, decimals: usize) -> String {
    let text = |value: f64| number(scale * value, Some(decimals));
    match estimate.into() {
        Some(Estimate { value, interval: Some([low, high]), .. }) => {
            format!("{} ± {}", text(value), text((high - value).max(value - low)))
        }
        estimate => text(estimate.map_or(f64::NAN, |estimate| estimate.value)),
    }
}

/// A count with its noun: `1 tier`, `2,000 realisations`.
pub fn count_text(count: usize, noun: &str) -> String {
    let mut digits = count.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn bits_text(bits: Bits) -> String {
    count_text(bits.get().into(), "bit")
}

/// The same in every figure.
pub fn method_style(method: Method) -> Style {
    Style::nth(Method::ALL.iter().position(|&other| other == method).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_estimates_read_well() {
        let counts = [1, 999, 2000, 57_600, 1_234_567].map(|count| count_text(count, "x"));
        assert_eq!(counts, ["1 x", "999 xs", "2,000 xs", "57,600 xs", "1,234,567 xs"]);
        // Student's t for one degree of freedom is 12.706.
        assert_eq!(estimate_text(Estimate::mean([-0.01, -0.03]), 100.0, 1), "−2.0 ± 12.7");
        assert_eq!(estimate_text(Estimate::mean([-0.01]), 1.0, 1), "0.0");
        assert_eq!(estimate_text(None, 1.0, 1), "–");
    }
}
