//! What rates are held against.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use scrooge_em_physics::Configuration;
use scrooge_orchestration::{Allocation, Request, Result, User};

pub(super) fn rates_of(allocation: &Allocation) -> Vec<f32> {
    allocation.users.iter().map(|user| user.rate.unwrap_or_default() as f32).collect()
}

/// Each user's rate under each of the [controls](crate::design::CONTROLS).
pub(super) fn rates(request: &Request<'_>, random: &mut ChaCha8Rng) -> Result<[Vec<f32>; 3]> {
    let (states, elements) = (request.states(), request.surface().element_count());
    let drawn: Vec<_> = (0..elements).map(|_| random.random_range(0..states.values().len()) as u8).collect();
    let in_own_slot = |user: &User| {
        let own = Configuration::from_phases(states.clone(), &user.wish().entry().phases().mapv(f64::from))?;
        let fields = request.surface().channel_matrix(&own, &[user.wish().channels()])?;
        let snr: f64 = fields.iter().map(|field| field.norm_sqr()).sum();
        Ok(((1.0 + snr).log2() / request.users().len() as f64) as f32)
    };
    Ok([
        request.rates_without_surface().into_iter().map(|rate| rate as f32).collect(),
        rates_of(&request.assess(Configuration::new(states.clone(), &drawn)?)?),
        request.users().iter().map(in_own_slot).collect::<Result<_>>()?,
    ])
}
