//! Plain statistics of short lists. Each is NaN if there is nothing to take it of.

/// The arithmetic mean.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The middle value, or the mean of the two in the middle.
pub fn median(values: Vec<f64>) -> f64 {
    scrooge_eval::quantile(values, 0.5).unwrap_or(f64::NAN)
}

/// Pearson's.
pub fn correlation(pairs: &[(f64, f64)]) -> f64 {
    let (mean_x, mean_y) = (mean(pairs.iter().map(|pair| pair.0)), mean(pairs.iter().map(|pair| pair.1)));
    let moment = |of: fn(f64, f64) -> f64| mean(pairs.iter().map(|(x, y)| of(x - mean_x, y - mean_y)));
    moment(|x, y| x * y) / (moment(|x, _| x * x) * moment(|_, y| y * y)).sqrt()
}

/// The standard deviation of a sample.
pub fn deviation(values: &[f64]) -> f64 {
    let (middle, count) = (mean(values.iter().copied()), values.len() as f64);
    (mean(values.iter().map(|value| (value - middle).powi(2))) * count / (count - 1.0)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_sums_done_on_paper() {
        assert_eq!([median(vec![9.0, 1.0, 2.0]), median(vec![9.0, 1.0, 2.0, 4.0])], [2.0, 3.0]);
        assert_eq!(deviation(&[1.0, 3.0, 5.0]), 2.0);
        assert!((correlation(&[(1.0, 1.0), (2.0, 3.0), (3.0, 2.0)]) - 0.5).abs() < 1e-15);
        assert!(
            [mean([]), median(Vec::new()), deviation(&[1.0]), correlation(&[])]
                .iter()
                .all(|value| value.is_nan())
        );
    }
}
