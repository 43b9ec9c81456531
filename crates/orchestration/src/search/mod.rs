//! The search for a configuration, for any objective and any channels.
//!
//! A [`Problem`] gives the users' fields and their gradients. A [`Search`], such as [`Ascent`], raises an objective
//! of those fields. A [`Task`] puts around it what every search needs: what is off, the quiet zones and a loss budget.

mod ascent;
mod beamforming;
mod moves;
mod nulling;
mod plan;
mod problem;
mod regions;
mod relaxation;
mod shaping;
mod task;

pub(crate) use self::ascent::Ascent;
pub(crate) use self::beamforming::Beamforming;
pub(crate) use self::problem::Problem;
pub(crate) use self::regions::Regions;
pub(crate) use self::shaping::Shaping;
pub(crate) use self::task::{Outcome, Start, Task};
