//! Joint allocation for the largest sum of rates, on channels that are given as arrays.

use anyhow::{Context, Result, ensure};
use scrooge_codebook::{ChannelSet, Compiler, Place};
use scrooge_em_physics::ndarray::{Array2, Array3, Axis};
use scrooge_em_physics::{Bits, Complex64};
use scrooge_orchestration::{Method, Objective, Orchestrator, Policy};

/// One draw of all users' channels, with noise and power of 1.
pub struct Draw {
    /// (users, antennas, elements).
    pub cascade: Array3<Complex64>,
    /// (users, antennas).
    pub direct: Array2<Complex64>,
}

impl Draw {
    /// Σ weight · log₂(1 + SINR). It is computed here from the returned configuration and precoder, not taken on trust.
    pub fn sum_rate(&self, weights: &[f64], bits: u8) -> Result<f64> {
        let (mut channels, mut policy) = (ChannelSet::new(&self.cascade), Policy::default());
        channels.direct = Some(self.direct.view());
        let tiers = &mut policy.tiers;
        (tiers.payment, tiers.phase_tolerance, tiers.loss_limit_db) =
            (weights.to_vec(), vec![0.25], vec![f64::INFINITY]);
        policy.joint.objective = Objective::SumRate;
        let joint = Orchestrator::new(
            Compiler::from_channel_set(channels).compile()?,
            policy,
            Method::Joint,
            Bits::new(bits)?,
        )?;
        let users = (0..weights.len()).map(|user| joint.user(Place::Entry(user), user + 1));
        let shared = joint.allocate(&users.collect::<Result<Vec<_>, _>>()?)?;

        let (gamma, precoder) =
            (shared.configuration.coefficients(), shared.precoder.context("there is no precoder")?);
        ensure!(
            precoder.iter().map(Complex64::norm_sqr).sum::<f64>() <= 1.0 + 1e-9,
            "the precoder exceeds the power"
        );
        let fields = self.cascade.map_axis(Axis(2), |paths| paths.dot(&gamma)) + &self.direct;
        let heard = fields.dot(&precoder).mapv(|field| field.norm_sqr());
        let rate = |user: usize| {
            let total = 1.0 + heard.row(user).sum();
            (total / (total - heard[(user, user)])).log2()
        };
        Ok(weights.iter().enumerate().map(|(user, weight)| weight * rate(user)).sum())
    }
}
