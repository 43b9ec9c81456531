//! The dual uplink: users send with shares q of the power, and the antennas hear them through MMSE filters.
//!
//! With B = √q · H, the filters' errors are E = (I + BBᴴ)⁻¹, and 1 + SINRₖ = 1 / Eₖₖ: equation (R3) of the manual.
//! The downlink reaches the same SINRs with the same filters as beams, and the same total power.

use ndarray::{Array2, ArrayView2};
use num_complex::{Complex64, ComplexFloat};

/// Beyond this SNR, 120 dB, double precision no longer tells interference from noise. Louder channels are precoded as
/// if they were this loud, which hardly changes the beams.
const LOUDEST: f64 = 1e12;

/// The users' channels H, (users, antennas), with HHᴴ.
pub(crate) struct Gram<'a> {
    channels: ArrayView2<'a, Complex64>,
    /// What the channels are multiplied by: 1, unless they are beyond [`LOUDEST`].
    scale: f64,
    /// Row by row.
    products: Vec<Complex64>,
}

impl<'a> Gram<'a> {
    pub(crate) fn new(channels: ArrayView2<'a, Complex64>) -> Self {
        let users = channels.nrows();
        let mut products = vec![Complex64::ZERO; users * users];
        for user in 0..users {
            for other in 0..=user {
                let product: Complex64 =
                    channels.row(user).iter().zip(channels.row(other)).map(|(a, b)| a * b.conj()).sum();
                (products[other * users + user], products[user * users + other]) = (product.conj(), product);
            }
        }
        let excess = products.iter().step_by(users + 1).map(|power| power.re / LOUDEST).fold(1.0, f64::max);
        products.iter_mut().for_each(|product| *product /= excess);
        Self { channels, scale: excess.sqrt().recip(), products }
    }

    pub(crate) fn users(&self) -> usize {
        self.channels.nrows()
    }

    pub(crate) fn antennas(&self) -> usize {
        self.channels.ncols()
    }

    /// The SNR that a user would have alone.
    pub(crate) fn snr(&self, user: usize) -> f64 {
        self.products[user * (self.users() + 1)].re
    }

    /// With the shares scaled to add up to 1. Their sum must be above 0.
    pub(crate) fn uplink(&self, mut shares: Vec<f64>) -> Uplink {
        let (users, total) = (self.users(), shares.iter().sum::<f64>());
        shares.iter_mut().for_each(|share| *share /= total);
        let roots: Vec<_> = shares.iter().map(|share| share.sqrt()).collect();
        let heard = |row: usize, col: usize| self.products[row * users + col] * (roots[row] * roots[col]);
        let mut errors = Vec::with_capacity(users * users);
        for row in 0..users {
            errors.extend((0..users).map(|col| heard(row, col) + f64::from(u8::from(row == col))));
        }
        invert(&mut errors, users);
        let sinr = |user: usize| {
            let (row, loudness) = (&errors[user * users..][..users], heard(user, user).re);
            // For a faint user 1 − Eₖₖ would be rounding alone, and the same number as a sum of products is not.
            let rest = match loudness < 1e-6 {
                true => row.iter().enumerate().map(|(other, error)| (error * heard(other, user)).re).sum(),
                false => 1.0 - row[user].re,
            };
            (rest / row[user].re).max(0.0).min(loudness)
        };
        Uplink { sinrs: (0..users).map(sinr).collect(), shares, errors }
    }
}

/// What comes of one division of the power.
#[derive(Clone)]
pub(crate) struct Uplink {
    /// They add up to 1.
    pub shares: Vec<f64>,
    pub sinrs: Vec<f64>,
    /// E, row by row.
    errors: Vec<Complex64>,
}

impl Uplink {
    fn error(&self, row: usize, col: usize) -> Complex64 {
        self.errors[row * self.shares.len() + col]
    }

    /// The slope of a user's own rate, in nats, by the logarithm of its share.
    pub(super) fn benefit(&self, user: usize) -> f64 {
        self.sinrs[user] / (1.0 + self.sinrs[user])
    }

    /// How steeply the rate of `victim` falls with the logarithm of another user's share.
    pub(super) fn harm(&self, user: usize, victim: usize) -> f64 {
        if user == victim { 0.0 } else { self.error(user, victim).norm_sqr() * (1.0 + self.sinrs[victim]) }
    }

    /// The weights, adding up to 1, for which these shares are a stationary point of the weighted sum of rates. A user
    /// without a share gets none.
    pub(crate) fn multipliers(&self) -> Vec<f64> {
        let served = self.served();
        let slope =
            |user: usize, of: usize| if user == of { self.benefit(user) } else { -self.harm(user, of) };
        let weights = self.solve(&served, slope, |user| self.shares[user]);
        let total: f64 = weights.iter().sum();
        if total.is_normal() {
            weights.iter().map(|weight| weight / total).collect()
        } else {
            self.shares.clone()
        }
    }

    /// A cᵢ for each field of H, row by row, such that Σ weightₖ · ln(1 + SINRₖ) changes by Re Σ cᵢ dHᵢ. The shares are
    /// held still, which at their best makes no difference.
    pub(crate) fn gradient(&self, gram: &Gram<'_>, weights: &[f64]) -> Vec<Complex64> {
        let (users, antennas, filters) = (gram.users(), gram.antennas(), self.filters(gram));
        let mut gradient = vec![Complex64::ZERO; users * antennas];
        for (user, row) in gradient.chunks_mut(antennas).enumerate() {
            let factor = 2.0 * gram.scale * self.shares[user].sqrt();
            for (other, filter) in filters.chunks(antennas).enumerate() {
                let weight = self.error(user, other) * (factor * weights[other] * (1.0 + self.sinrs[other]));
                row.iter_mut().zip(filter).for_each(|(sum, value)| *sum += (weight * value).conj());
            }
        }
        gradient
    }

    /// W, (antennas, users), which gives the downlink these SINRs with Σ|W|² = 1; all zeros if no one can be served.
    pub(crate) fn precoder(&self, gram: &Gram<'_>) -> Array2<Complex64> {
        let (filters, antennas) = (self.filters(gram), gram.antennas());
        let filters = Array2::from_shape_fn((gram.users(), antennas), |(user, antenna)| {
            filters[user * antennas + antenna]
        });
        let mut beams = super::matched_beams(filters.view());
        let heard = gram.channels.dot(&beams).mapv(|field| (field * gram.scale).norm_sqr());
        let coefficient = |user: usize, other: usize| {
            if user == other { heard[(user, user)] / self.sinrs[user] } else { -heard[(user, other)] }
        };
        let mut powers = self.solve(&self.served(), coefficient, |_| 1.0);
        if !powers.iter().sum::<f64>().is_normal() {
            powers.clone_from(&self.shares);
        }
        let total: f64 = powers.iter().sum();
        beams
            .columns_mut()
            .into_iter()
            .zip(powers)
            .for_each(|(mut beam, power)| beam.mapv_inplace(|weight| weight * (power / total).sqrt()));
        beams
    }

    /// EB, row by row: the conjugate of each user's MMSE filter.
    fn filters(&self, gram: &Gram<'_>) -> Vec<Complex64> {
        let mut filters = vec![Complex64::ZERO; gram.users() * gram.antennas()];
        for (other, channel) in gram.channels.rows().into_iter().enumerate() {
            let root = gram.scale * self.shares[other].sqrt();
            for (user, filter) in filters.chunks_mut(gram.antennas()).enumerate() {
                let weight = self.error(user, other) * root;
                filter.iter_mut().zip(channel).for_each(|(sum, field)| *sum += weight * field);
            }
        }
        filters
    }

    fn served(&self) -> Vec<usize> {
        (0..self.shares.len()).filter(|&user| self.sinrs[user] > 0.0).collect()
    }

    /// A linear system among the `served` users whose solution is positive; 0 for the others.
    fn solve(
        &self,
        served: &[usize],
        matrix: impl Fn(usize, usize) -> f64,
        right: impl Fn(usize) -> f64,
    ) -> Vec<f64> {
        let mut inverse: Vec<f64> = served
            .iter()
            .flat_map(|&row| served.iter().map(move |&col| (row, col)))
            .map(|(row, col)| matrix(row, col))
            .collect();
        invert(&mut inverse, served.len());
        let mut solution = vec![0.0; self.shares.len()];
        for (&user, row) in served.iter().zip(inverse.chunks(served.len().max(1))) {
            // With far more interference than noise the system is nearly singular, and only its sign is in doubt.
            solution[user] =
                row.iter().zip(served).map(|(value, &other)| value * right(other)).sum::<f64>().abs();
        }
        solution
    }
}

/// Gauss–Jordan in place. Positive definite matrices and M-matrices, the only ones here, need no pivoting.
fn invert<T: ComplexFloat>(matrix: &mut [T], size: usize) {
    for pivot in 0..size {
        let (above, rest) = matrix.split_at_mut(pivot * size);
        let (own, below) = rest.split_at_mut(size);
        let factor = std::mem::replace(&mut own[pivot], T::one()).recip();
        own.iter_mut().for_each(|value| *value = *value * factor);
        for row in above.chunks_mut(size).chain(below.chunks_mut(size)) {
            let factor = std::mem::replace(&mut row[pivot], T::zero());
            row.iter_mut().zip(&*own).for_each(|(value, &own)| *value = *value - factor * own);
        }
    }
}
