//! How well one user is served.

use num_complex::Complex64;

/// Reduces each user's fields to one level, an amplitude that is 1 at the user's own optimum.
pub(crate) trait Measure {
    /// The level of `user`, from the fields of all users.
    fn level(&self, user: usize, fields: &[Complex64]) -> f64;

    /// The gradient of Σ weightₖ · levelₖ: a cᵢ for each field, such that the sum changes by Re Σ cᵢ dEᵢ.
    fn field_weights(&self, weights: &[f64], fields: &[Complex64]) -> Vec<Complex64>;
}

/// For users with one channel each: the size of its field.
pub(crate) struct Amplitudes;

impl Measure for Amplitudes {
    fn level(&self, user: usize, fields: &[Complex64]) -> f64 {
        fields[user].norm_sqr().sqrt()
    }

    fn field_weights(&self, weights: &[f64], fields: &[Complex64]) -> Vec<Complex64> {
        weights
            .iter()
            .zip(fields)
            .map(|(&weight, field)| Complex64::from_polar(weight, -field.arg()))
            .collect()
    }
}

/// For users with a channel from each of so many antennas, who take turns: the field of the beam that is matched to each.
pub(crate) struct MatchedBeams(pub usize);

impl Measure for MatchedBeams {
    fn level(&self, user: usize, fields: &[Complex64]) -> f64 {
        fields[user * self.0..][..self.0].iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
    }

    fn field_weights(&self, weights: &[f64], fields: &[Complex64]) -> Vec<Complex64> {
        let factors: Vec<_> =
            (0..weights.len()).map(|user| weights[user] / self.level(user, fields).max(1e-150)).collect();
        fields.iter().enumerate().map(|(link, field)| field.conj() * factors[link / self.0]).collect()
    }
}
