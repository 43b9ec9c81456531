#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod canonical;
mod channel_arrays;
mod channel_set;
mod codebook;
mod compiler;
mod contents;
mod entry;
mod error;
mod format;
mod influence;
mod matched_beam;
mod packing;
mod region;
mod source;
mod storage;
mod synthesis;
mod wish;

pub use channel_set::ChannelSet;
pub use codebook::Codebook;
pub use compiler::Compiler;
pub use entry::Entry;
pub use error::{Error, Result};
pub use format::MAGIC;
pub use region::{Coverage, Region, Spectrum};
pub use scrooge_em_physics as em_physics;
pub use source::{Place, Source};
pub use synthesis::Synthesis;
pub use wish::Wish;
