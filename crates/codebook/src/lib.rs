#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod canonical;
mod codebook;
mod compiler;
mod contents;
mod entry;
mod error;
mod format;
mod influence;
mod labelled;
mod packing;
mod source;
mod storage;
mod synthesis;
mod whole;
mod wish;

#[doc(hidden)]
pub use canonical::without_defaults;
pub use codebook::Codebook;
pub use compiler::Compiler;
pub use entry::Entry;
pub use error::{Error, Result};
#[doc(hidden)]
pub use format::MAGIC;
#[doc(hidden)]
pub use labelled::read_labelled;
pub use scrooge_em_physics as em_physics;
pub use source::{Place, Source};
pub use synthesis::Synthesis;
#[doc(hidden)]
pub use whole::write_whole;
pub use wish::Wish;
