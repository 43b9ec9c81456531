//! Axes: their range and their ticks.

/// A quantity with its unit, and how to rule it.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
    fixed: Option<[f64; 2]>,
    included: Vec<f64>,
    ticks: Ticks,
}

#[derive(Clone, Debug)]
enum Ticks {
    Round,
    Whole,
    Decades,
    At(Vec<f64>),
}

impl Axis {
    /// An axis that fits its data. The label ends with the unit in brackets, and names the CSV column too.
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), fixed: None, included: Vec::new(), ticks: Ticks::Round }
    }

    /// Runs from `start` to `end` whatever the data; `start` may be the greater.
    pub fn range(self, start: f64, end: f64) -> Self {
        Self { fixed: Some([start, end]), ..self }
    }

    /// Reaches at least this value.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Has ticks at these values only, and reaches them all.
    pub fn ticks(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        self.included.extend(&values);
        Self { ticks: Ticks::At(values), ..self }
    }

    /// Has ticks at whole numbers only.
    pub fn whole(self) -> Self {
        Self { ticks: Ticks::Whole, ..self }
    }

    /// Is logarithmic. Values that are not positive count as missing.
    pub fn logarithmic(self) -> Self {
        Self { ticks: Ticks::Decades, ..self }
    }

    /// The label as a column's name: `Mean loss (dB)` gives `mean_loss_db`.
    pub(super) fn column(&self) -> String {
        let label = self.label.to_lowercase().replace('%', "percent");
        label
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("_")
    }

    /// Settles the range, given all that is drawn against this axis.
    pub(super) fn fit(&self, data: impl Iterator<Item = f64>) -> Scale {
        let mut scale = Scale { ends: [0.0, 1.0], ticks: self.ticks.clone() };
        let values = data.chain(self.included.iter().copied()).map(|value| scale.straighten(value));
        scale.ends = match (self.fixed, extremes(values)) {
            (Some(ends), _) if ends[0] != ends[1] => ends.map(|end| scale.straighten(end)),
            (_, Some([low, high])) if high - low > 1e-12 * high.abs().max(low.abs()) => {
                let margin = 0.06 * (high - low);
                [low - margin, high + margin]
            }
            (_, Some([only, _])) => [only - 1.0, only + 1.0],
            (_, None) => scale.ends,
        };
        scale
    }
}

/// The least and the greatest of the finite values.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| [value; 2]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

/// An axis whose range is settled.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    /// After [`Self::straighten`].
    ends: [f64; 2],
    ticks: Ticks,
}

impl Scale {
    fn straighten(&self, value: f64) -> f64 {
        if matches!(self.ticks, Ticks::Decades) { value.log10() } else { value }
    }

    pub fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).abs()
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        (self.straighten(value) - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    /// The value at a share of the way along a linear axis, without the noise of rounding.
    pub fn value(&self, share: f64) -> f64 {
        tidy(self.ends[0] + share * (self.ends[1] - self.ends[0]))
    }

    /// Ticks, as share and label, for an axis of `pixels` on which a label takes up `room(label)`.
    pub fn ticks(&self, pixels: f64, room: impl Fn(&str) -> f64) -> Vec<(f64, String)> {
        let mut ticks = Vec::new();
        for most in [40, 20, 12, 8, 6, 4, 3, 2, 1] {
            let shown = self.values(most).into_iter().map(|(value, label)| (self.share(value), label));
            let fewer: Vec<_> = shown.filter(|(share, _)| (-1e-9..=1.0 + 1e-9).contains(share)).collect();
            if fewer.is_empty() {
                break;
            }
            ticks = fewer;
            let apart =
                |[a, b]: &[(f64, String); 2]| (a.0 - b.0).abs() * pixels >= room(&a.1).max(room(&b.1));
            if ticks.array_windows().all(apart) {
                break;
            }
        }
        ticks
    }

    fn values(&self, most: usize) -> Vec<(f64, String)> {
        let (low, high) = (self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1]));
        let plain = |value: f64| (value, number(value, None));
        match &self.ticks {
            Ticks::Round => round_ticks(low, high, most.min(8), 0.0),
            Ticks::Whole => round_ticks(low, high, most.min(8), 1.0),
            Ticks::At(values) => {
                values.iter().copied().step_by(values.len().div_ceil(most).max(1)).map(plain).collect()
            }
            Ticks::Decades => {
                let factors: &[f64] =
                    if (high - low) * 3.0 <= most.min(8) as f64 { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let stride = ((high - low) / most as f64).ceil().max(1.0) as usize;
                let decades = (low.floor() as i32..=high.ceil() as i32).step_by(stride);
                decades.flat_map(|power| factors.iter().map(move |f| plain(f * 10f64.powi(power)))).collect()
            }
        }
    }
}

/// Multiples of 1, 2 or 5 times a power of ten, at most `most` steps across the range.
pub(crate) fn round_ticks(low: f64, high: f64, most: usize, least_step: f64) -> Vec<(f64, String)> {
    let rough = ((high - low) / most as f64).max(least_step);
    let power = 10f64.powf(rough.log10().floor());
    let steps = [1.0, 2.0, 5.0, 10.0].map(|factor| factor * power);
    let Some(step) = steps.into_iter().find(|&step| step.is_normal() && step >= rough * (1.0 - 1e-9)) else {
        return Vec::new();
    };
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let first = (low / step - 1e-9).ceil();
    let values = (0..=most).map(|index| (first + index as f64) * step);
    values
        .filter(|&value| value <= high + 1e-9 * step)
        .map(|value| (value, number(value, Some(decimals))))
        .collect()
}

fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}

/// A number as it is printed: with a true minus, and none before a zero. Without `decimals`, as few as will do.
pub fn number(value: f64, decimals: Option<usize>) -> String {
    if !value.is_finite() {
        return "–".to_owned();
    }
    let digits = match decimals {
        Some(decimals) => format!("{:.decimals$}", value.abs()),
        None => tidy(value.abs()).to_string(),
    };
    let is_zero = digits.chars().all(|digit| matches!(digit, '0' | '.'));
    if value < 0.0 && !is_zero { format!("−{digits}") } else { digits }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn labels(axis: &Axis, data: &[f64]) -> Vec<String> {
        axis.fit(data.iter().copied()).ticks(300.0, |_| 40.0).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_as_many_as_fit() {
        let axis = Axis::new("x");
        assert_eq!(labels(&axis.clone().range(-0.4, 0.4), &[]), ["−0.4", "−0.2", "0.0", "0.2", "0.4"]);
        assert_eq!(labels(&axis.clone().whole(), &[1.0, 3.0]), ["1", "2", "3"]);
        assert_eq!(
            labels(&axis.clone().logarithmic(), &[0.0, 0.1, 900.0]),
            ["0.1", "1", "10", "100", "1000"]
        );
        assert_eq!(labels(&axis.ticks((1..=12).map(f64::from)), &[]), ["1", "3", "5", "7", "9", "11"]);
    }

    #[test]
    fn a_label_names_a_column() {
        assert_eq!(Axis::new("Mean loss (dB)").column(), "mean_loss_db");
        assert_eq!(Axis::new("Switched off (%)").column(), "switched_off_percent");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        /// Includes survey coordinates, where the range is a ten-millionth of the values.
        #[test]
        fn each_label_states_the_value_at_its_tick(start in -1e7..1e7f64, power in -2.0..5.0f64) {
            let length = 10f64.powf(power);
            let ticks = Axis::new("x").range(start, start + length).fit([].into_iter()).ticks(400.0, |_| 50.0);
            prop_assert!(ticks.len() >= 2);
            for (share, label) in ticks {
                let stated: f64 = label.replace('−', "-").parse().unwrap();
                // A thousandth of the axis is under half a pixel.
                prop_assert!((stated - (start + share * length)).abs() < 1e-3 * length);
            }
        }
    }
}
