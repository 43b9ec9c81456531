#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod capacity;
mod design;
mod draw;
mod error;
mod estimate;
mod example;
mod ideal;
mod outcome;
mod placement;
mod places;
mod rates;
mod settings;
mod shard;
mod study;
mod summary;
mod traffic;

pub use capacity::{Capacity, CapacitySummary};
pub use design::Design;
pub use draw::Drawn;
pub use error::{Error, Result};
pub use estimate::Estimate;
#[doc(hidden)]
pub use estimate::quantile;
#[doc(hidden)]
pub use example::Example;
#[doc(hidden)]
pub use ideal::AssumingIdeal;
pub use outcome::{CandidateRow, Outcome, UserRow};
pub use placement::{Demand, Placement, Spot, WallStrip};
pub use rates::{RateRow, RateSummary};
pub use scrooge_codebook as codebook;
pub use scrooge_em_physics as em_physics;
pub use scrooge_orchestration as orchestration;
pub use settings::StudySettings;
#[doc(hidden)]
pub use settings::unused_by_study;
pub use shard::Shard;
pub use study::Study;
#[doc(hidden)]
pub use study::{AllocatorScore, QuietZoneScore};
pub use summary::{AdmissionSummary, MethodSummary, Series, Summary};
pub use traffic::{Traffic, TrafficSummary};
