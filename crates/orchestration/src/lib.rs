#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod admission;
mod allocation;
mod counting;
mod decibels;
mod downlink;
mod energy;
mod error;
mod joint;
mod modes;
mod network;
mod objective;
mod orchestrator;
mod policy;
mod precoding;
mod prepared;
mod quiet;
mod request;
mod search;
mod select;
mod service;
mod terms;
mod tier;
mod user;
mod vote;

pub use admission::{Decision, Examination, Excess, Refusal};
pub use allocation::Allocation;
pub use energy::Energy;
pub use error::{Error, Result};
pub use joint::Joint;
pub use network::{Member, Network, Reply};
pub use objective::Objective;
pub use orchestrator::Orchestrator;
pub use policy::{Method, Policy};
pub use quiet::{Quiet, QuietZones, Zone};
pub use request::{Allocator, Request};
pub use scrooge_codebook as codebook;
pub use scrooge_em_physics as em_physics;
pub use service::Service;
pub use tier::{Tier, Tiers};
pub use user::User;
pub use vote::Vote;
