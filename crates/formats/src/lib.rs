#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod arrays;
mod channels;
mod config;
mod csv;
mod error;
mod events;
mod input;
mod output;
mod points;
mod report;
mod results;
mod scene;
mod stored;
mod table;
mod text;
mod users;
mod wire;

pub use arrays::{Array, write_arrays};
pub use channels::read_channels;
pub use config::{CONFIG_EXTENSIONS, parse_hex_config, read_config, write_config};
pub use csv::{Cell, CsvWriter};
pub use error::{Error, Origin, Result};
pub use events::{EventReply, event_lines};
#[doc(hidden)]
pub use output::extension;
pub use output::write_file;
pub use points::Points;
pub use report::{CodebookSummary, Report, user_warnings};
pub use results::{MAP_EXTENSIONS, write_codebook_arrays, write_elements, write_fields, write_map};
#[doc(hidden)]
pub use scene::parse_toml;
pub use scene::{HardwareFile, SceneFile, Settings, SourceFile, TEMPLATES, scene_to_toml, template};
pub use scrooge_codebook as codebook;
pub use scrooge_em_physics as em_physics;
pub use scrooge_eval as eval;
pub use scrooge_orchestration as orchestration;
pub use stored::{read_network, read_shard};
#[doc(hidden)]
pub use table::parse_tier;
pub use users::{ListedUser, read_users};
pub use wire::{Message, WireFormat};
