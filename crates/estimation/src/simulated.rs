//! A panel and a meter to try tuning on, without hardware.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex64;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use scrooge_em_physics::States;

use crate::channel::Linear;

/// The pitch of OpenSourceRIS at 5.5 GHz, in wavelengths across and down.
const PITCH: [f64; 2] = [0.02 * 5.5e9 / 299_792_458.0, 0.013 * 5.5e9 / 299_792_458.0];

/// One panel with an unknown channel h, and a noisy meter.
///
/// A reading has complex noise of 0.1 ‖h‖ and 0.5 dB of jitter, and is rounded to whole decibels. ‖h‖ is −60 dBm.
#[derive(Debug)]
pub struct SimulatedPanel {
    states: States,
    channel: Linear,
    random: ChaCha8Rng,
}

impl SimulatedPanel {
    const SIZE: f64 = 1e-3;

    /// A panel of `(rows, cols)` in multipath. Each leg is a plane wave with direction cosines within ±0.6, and
    /// four within ±0.7 of random size 0.3; h is their product, scattered by 15% from element to element. The
    /// direct path is `direct` times ‖h‖.
    pub fn multipath((rows, cols): (usize, usize), states: States, direct: f64, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut leg = || {
            let mut values = vec![Complex64::ZERO; rows * cols];
            for path in 0..5 {
                let (size, reach) =
                    if path == 0 { (Complex64::ONE, 0.6) } else { (0.3 * gaussian(&mut random), 0.7) };
                let [across, down] = PITCH.map(|pitch| TAU * pitch * random.random_range(-reach..reach));
                for (element, value) in values.iter_mut().enumerate() {
                    *value += size
                        * Complex64::cis(across * (element % cols) as f64 + down * (element / cols) as f64);
                }
            }
            values
        };
        let legs = leg().into_iter().zip(leg());
        let cascade = legs.map(|(a, b)| a * b * (1.0 + 0.15 * gaussian(&mut random))).collect();
        Self::new(cascade, states, direct, random)
    }

    /// The same with a channel that is not sparse: every element's is independent and complex Gaussian.
    pub fn rayleigh((rows, cols): (usize, usize), states: States, direct: f64, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let cascade = (0..rows * cols).map(|_| gaussian(&mut random)).collect();
        Self::new(cascade, states, direct, random)
    }

    fn new(mut cascade: Vec<Complex64>, states: States, direct: f64, mut random: ChaCha8Rng) -> Self {
        let length = cascade.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        cascade.iter_mut().for_each(|value| *value *= Self::SIZE / length);
        let direct = Complex64::from_polar(direct * Self::SIZE, random.random_range(0.0..TAU));
        Self { states, channel: Linear { direct, cascade, floor: 0.0 }, random }
    }

    /// A state for each element, drawn at random.
    pub fn random_pattern(&mut self) -> Vec<u8> {
        let count = self.states.values().len();
        self.channel.cascade.iter().map(|_| self.random.random_range(0..count) as u8).collect()
    }

    /// What the meter shows for a pattern of state indices, in dBm.
    ///
    /// # Panics
    /// If the pattern names a state that the panel does not have.
    pub fn read(&mut self, pattern: &[u8]) -> f64 {
        let field =
            self.channel.field(self.states.values(), pattern) + 0.1 * Self::SIZE * gaussian(&mut self.random);
        (20.0 * field.norm().log10() + 0.5 * self.random.sample::<f64, _>(StandardNormal)).round()
    }

    /// By how many decibels a pattern's true power is under that of the best pattern.
    ///
    /// # Panics
    /// If the pattern names a state that the panel does not have.
    pub fn loss_db(&self, pattern: &[u8]) -> f64 {
        let (channel, states) = (&self.channel, self.states.values());
        channel.power_dbm(states, &channel.best_pattern(states)) - channel.power_dbm(states, pattern)
    }
}

/// Of unit power.
fn gaussian(random: &mut ChaCha8Rng) -> Complex64 {
    FRAC_1_SQRT_2 * Complex64::new(random.sample(StandardNormal), random.sample(StandardNormal))
}
