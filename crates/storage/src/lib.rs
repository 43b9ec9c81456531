#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod atomic;
mod canonical;
mod file_set;
mod lock;
mod staged;
mod target;
mod versioned;

pub use atomic::{check_writable, write_atomically};
pub use canonical::{hash_json, without_defaults};
pub use file_set::FileSet;
pub use lock::LockedFile;
pub use target::is_same_file;
pub use versioned::{JsonFormat, Migration, UnknownVersion, Unreadable, check_version};
