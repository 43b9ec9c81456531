//! The numbers that the paper states, to be drawn beside a study with the paper's tiers and loads.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::draw::Point;

/// By tier or by load; `None` where the paper states nothing.
pub type Stated = Vec<Option<f64>>;

/// Names are those of `summary.json`. The default states nothing.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Published {
    pub loss_by_tier_db: BTreeMap<String, Stated>,
    pub correlation_by_load: BTreeMap<String, Stated>,
    pub correlation_mean_and_deviation: BTreeMap<String, [f64; 2]>,
    pub off_fraction_by_load: Stated,
    /// By number of users.
    pub off_fraction_range_over_depths: BTreeMap<usize, [f64; 2]>,
    pub loss_by_load_db: Stated,
    pub loss_by_load_switched_off_db: Stated,
    pub admitted_by_tier: Stated,
    pub candidates_by_tier: Stated,
    pub accepted_loss_db: Losses,
    pub rejected_loss_db: Losses,
}

/// The predicted losses of the accepted or of the rejected candidates.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Losses {
    pub mean: Stated,
    /// The loss that comes nearest to the tier's limit.
    #[serde(alias = "max", alias = "min")]
    pub nearest: Stated,
    /// Of the standard deviation, over the tiers.
    pub deviation_range: [f64; 2],
}

/// The stated values times `scale` at `xs`.
pub(super) fn stated_points(xs: &[f64], stated: &[Option<f64>], scale: f64) -> Vec<Point> {
    xs.iter().zip(stated).filter_map(|(&x, value)| Some(Point::new(x, scale * (*value)?))).collect()
}
