//! The illumination in the range that single precision needs.

use scrooge_kernels::Phasors;

use crate::antenna::FAINTEST_PATTERN;
use crate::propagation::Scaled;

/// No lit element is left fainter than this against the brightest, so that squares do not underflow.
const FAINTEST_ELEMENT: f64 = 1e-14;

/// With the brightest element near 1, which a narrow beam leaves it far under. `None` if no element is lit.
pub(super) fn normalised(Scaled { values, scale }: Scaled) -> Option<Scaled> {
    let peak = values.iter().map(|value| value.l1_norm()).fold(0.0, f64::max);
    if peak < 1e3 * FAINTEST_PATTERN {
        return None;
    }
    let restored = values
        .iter()
        .map(|value| value / peak.min(value.l1_norm() / FAINTEST_ELEMENT).max(f64::MIN_POSITIVE));
    Some(Scaled { values: Phasors::from_values(restored), scale: scale * peak })
}
