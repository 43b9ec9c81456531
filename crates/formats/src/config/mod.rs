//! Configurations: what each element reflects.

mod arrays;
mod digits;
mod grids;
mod json;
mod meaning;
mod numbers;
mod options;
mod patterns;
mod table;
mod text;
mod warnings;

pub use digits::{parse_pattern, pattern_text};
pub use options::{ConfigAs, ConfigOptions};
pub use patterns::{Patterns, parse_hex_config, read_config};
pub(crate) use table::addresses;
pub use table::{CONFIG_EXTENSIONS, write_config};
pub use warnings::config_warnings;
