#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod arrays;
mod channels;
mod config;
mod csv;
mod error;
mod events;
mod grid;
mod input;
mod loaded;
#[cfg(feature = "log")]
mod log;
#[cfg(feature = "mesh")]
mod mesh;
mod output;
mod places;
mod points;
mod report;
mod results;
mod saved;
mod scene;
mod stored;
#[cfg(feature = "study")]
mod study;
mod table;
mod text;
mod users;
mod wire;
#[cfg(feature = "xlsx")]
mod workbook;

pub use arrays::{ArrayToWrite, NumberArray, read_array, write_arrays};
pub use channels::{ChannelArrays, read_channels};
pub use config::{
    CONFIG_EXTENSIONS, ConfigAs, ConfigOptions, Patterns, config_warnings, parse_hex_config, parse_pattern,
    pattern_text, read_config, write_config,
};
pub use csv::{Cell, CsvWriter};
pub use error::{Error, Origin, Result, printable};
pub use events::{EventReply, apply_event, apply_event_with, event_lines};
pub use input::split_name;
pub use loaded::Loaded;
#[cfg(feature = "log")]
pub use log::{Log, TuningLog};
#[cfg(feature = "mesh")]
pub use mesh::read_mesh;
pub use output::{extension, write_file};
pub use places::PlaceOptions;
pub use points::Points;
#[cfg(feature = "study")]
pub use report::PlacementReport;
pub use report::{CodebookSummary, Report, user_warnings};
pub use results::{
    MAP_EXTENSIONS, write_beam_pattern, write_codebook_arrays, write_codebook_arrays_with_progress,
    write_elements, write_fields, write_gain_map, write_map,
};
pub use scene::{
    HardwareFile, SceneFile, Settings, SourceFile, TEMPLATES, parse_toml, scene_to_toml, template,
};
pub use scrooge_codebook as codebook;
pub use scrooge_em_physics as em_physics;
#[cfg(feature = "study")]
pub use scrooge_eval as eval;
pub use scrooge_orchestration as orchestration;
pub use stored::read_network;
#[cfg(feature = "study")]
pub use stored::read_shard;
#[cfg(feature = "study")]
pub use study::write_study_data;
#[cfg(feature = "study")]
#[doc(hidden)]
pub use study::{StudyColumn, add_study_data};
pub use table::parse_tier;
pub use users::{ListedUser, read_users, read_users_with};
pub use wire::{Message, WireFormat};
