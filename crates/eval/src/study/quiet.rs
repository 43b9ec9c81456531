//! What quiet zones reach and cost on a study's draws.

use num_complex::Complex64;
use rand::RngExt;
use rand_distr::StandardNormal;
use scrooge_em_physics::Bits;
use scrooge_kernels::check;
use scrooge_orchestration::{Allocator, Error as Refused, QuietZones, Request};
use serde::Serialize;

use super::Study;
use crate::{Error, Estimate, Result};

/// How joint allocation did with quiet zones.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct QuietZoneScore {
    /// How much less mean power the zones get than without, on points that the optimiser never saw.
    pub depth_db: Estimate,
    /// The least depth of any zone in any realisation.
    pub least_depth_db: f64,
    /// What that adds to the users' mean loss.
    pub cost_db: Estimate,
    /// The depth at each of the phase errors that were asked for.
    pub depth_by_phase_error_db: Vec<Estimate>,
}

struct OneDraw {
    /// For no error and then each error, the depth of each zone.
    depths: Vec<Vec<f64>>,
    costs: Vec<f64>,
}

impl Study {
    /// Runs joint allocation with and without the zones on the study's draws, but for those that put a user in one.
    /// Then gives every element an independent Gaussian phase error of each deviation, in degrees.
    #[doc(hidden)]
    pub fn measure_quiet_zones(
        &self,
        zones: &QuietZones,
        bits: Bits,
        phase_errors_degrees: &[f64],
    ) -> Result<QuietZoneScore> {
        phase_errors_degrees
            .iter()
            .try_for_each(|&degrees| check::within("a phase error", degrees, 0.0..=360.0))?;
        let joint = &self.design.policy.joint;
        let tried = self.each(|index| {
            let cast = self.draw_users(index)?;
            let plain = Request::new(&self.surface, cast.users(), bits)?;
            let quiet = match plain.clone().with_quiet_zones(zones) {
                Err(Refused::ZoneHoldsUser { .. }) => return Ok(None),
                request => joint.allocate(&request?)?,
            };
            let loud = joint.allocate(&plain)?;
            let pairs =
                cast.losses(&self.surface, &quiet)?.into_iter().zip(cast.losses(&self.surface, &loud)?);
            let costs = pairs.map(|(quiet, loud)| f64::from(quiet - loud)).collect();
            let (loud_levels, mut random) = (zones.levels_db(&loud)?, cast.random);
            let depths = [0.0].iter().chain(phase_errors_degrees).map(|degrees: &f64| {
                let mut error =
                    || Complex64::cis(degrees.to_radians() * random.sample::<f64, _>(StandardNormal));
                let levels = zones.levels_db(&quiet.coefficients().mapv(|value| value * error()))?;
                Ok(loud_levels.iter().zip(levels).map(|(loud, quiet)| loud - quiet).collect())
            });
            Ok(Some(OneDraw { depths: depths.collect::<Result<_>>()?, costs }))
        })?;
        let tried = || tried.iter().flatten();
        let crowded = || Error::invalid("quiet.zones", "hold a user in every realisation; move them");
        let depth = |error: usize| {
            Estimate::mean_of_groups(tried().map(|one| one.depths[error].iter().copied())).ok_or_else(crowded)
        };
        Ok(QuietZoneScore {
            depth_db: depth(0)?,
            least_depth_db: tried().flat_map(|one| &one.depths[0]).copied().fold(f64::INFINITY, f64::min),
            cost_db: Estimate::mean_of_groups(tried().map(|one| one.costs.iter().copied()))
                .ok_or_else(crowded)?,
            depth_by_phase_error_db: (1..=phase_errors_degrees.len()).map(depth).collect::<Result<_>>()?,
        })
    }
}
