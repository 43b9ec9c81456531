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
mod study;
mod table;
mod text;
mod users;
mod wire;

pub use channels::read_channels;
#[doc(hidden)]
pub use config::{CONFIG_EXTENSIONS, config_warnings, could_be_states, parse_hex_config};
pub use config::{read_config, write_config};
pub use csv::{Cell, CsvWriter};
pub use error::{Error, Origin, Result};
#[doc(hidden)]
pub use events::event_lines;
pub use events::{EventReply, apply_event};
#[doc(hidden)]
pub use output::extension;
pub use output::write_file;
pub use points::Points;
pub use report::{CodebookSummary, Report, user_warnings};
#[doc(hidden)]
pub use results::MAP_EXTENSIONS;
pub use results::{
    write_codebook_arrays, write_codebook_arrays_with_progress, write_elements, write_fields, write_map,
};
#[doc(hidden)]
pub use scene::parse_toml;
pub use scene::{HardwareFile, SceneFile, Settings, SourceFile, TEMPLATES, scene_to_toml, template};
pub use scrooge_codebook as codebook;
pub use scrooge_em_physics as em_physics;
pub use scrooge_eval as eval;
pub use scrooge_orchestration as orchestration;
pub use stored::{read_network, read_shard};
#[doc(hidden)]
pub use study::{StudyColumn, write_study_data};
#[doc(hidden)]
pub use table::parse_tier;
pub use users::{ListedUser, read_users};
pub use wire::{Message, WireFormat};
