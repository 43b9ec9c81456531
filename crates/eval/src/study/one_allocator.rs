//! One allocator on a study's draws: a point on a trade-off.

use std::time::Instant;

use scrooge_em_physics::Bits;
use scrooge_orchestration::{Allocator, Energy, Request};
use serde::Serialize;

use super::Study;
use super::realisation::check_answer;
use crate::estimate::quantile;
use crate::{Estimate, Result};

/// How one allocator did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AllocatorScore {
    /// The mean over all users.
    pub loss_db: Estimate,
    /// From tier 1; `None` for a tier that was never drawn.
    pub loss_by_tier_db: Vec<Option<Estimate>>,
    /// The mean over realisations.
    pub off_fraction: Estimate,
    /// What the panels draw, if the scene has a power model.
    pub watts: Option<Estimate>,
    /// The median time of a decision on one thread. This alone differs from run to run.
    pub seconds: f64,
}

struct OneDraw {
    /// Tier and loss.
    users: Vec<(usize, f64)>,
    off_fraction: f64,
    watts: Option<f64>,
    seconds: f64,
}

impl Study {
    /// Runs one allocator alone on the study's draws, at one number of bits and with one way of saving energy.
    #[doc(hidden)]
    pub fn measure_allocator(
        &self,
        allocator: &dyn Allocator,
        bits: Bits,
        energy: &Energy,
    ) -> Result<AllocatorScore> {
        let tried = self.each(|index| {
            let cast = self.draw_users(index)?;
            let request = Request::new(&self.surface, cast.users(), bits)?.with_energy(energy.clone())?;
            let start = Instant::now();
            let shared = allocator.allocate(&request)?;
            let seconds = start.elapsed().as_secs_f64();
            check_answer(&request, &shared)?;
            let losses = cast.losses(&self.surface, &shared)?;
            let users =
                cast.drawn.iter().zip(losses).map(|(drawn, loss)| (drawn.tier, loss.into())).collect();
            Ok(OneDraw {
                users,
                off_fraction: shared.off_fraction(),
                watts: self.surface.watts(&shared)?,
                seconds,
            })
        })?;
        let loss = |only: Option<usize>| {
            let chosen = move |user: &&(usize, f64)| only.is_none_or(|tier| tier == user.0);
            Estimate::mean_of_groups(
                tried.iter().map(|tried| tried.users.iter().filter(chosen).map(|user| user.1)),
            )
        };
        const SOME: &str = "a study has realisations, and they have users";
        Ok(AllocatorScore {
            loss_db: loss(None).expect(SOME),
            loss_by_tier_db: (1..=self.design.policy.tiers.count()).map(|tier| loss(Some(tier))).collect(),
            off_fraction: Estimate::mean(tried.iter().map(|tried| tried.off_fraction))
                .expect(SOME)
                .clamped_to_share(),
            watts: Estimate::mean(tried.iter().filter_map(|tried| tried.watts)),
            seconds: quantile(tried.iter().map(|tried| tried.seconds).collect(), 0.5).expect(SOME),
        })
    }
}
