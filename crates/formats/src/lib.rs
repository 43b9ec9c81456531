#![doc = include_str!("../README.md")]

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
pub use error::{Error, Origin, Result, printable};
pub use events::{EventReply, event_lines};
pub use output::{extension, write_file};
pub use points::Points;
pub use report::{CodebookSummary, Report, user_warnings};
pub use results::{MAP_EXTENSIONS, write_codebook_arrays, write_elements, write_fields, write_map};
pub use scene::{
    HardwareFile, SceneFile, Settings, SourceFile, TEMPLATES, parse_toml, scene_to_toml, template,
};
pub use stored::{read_network, read_shard};
pub use table::parse_tier;
pub use users::{MAX_USER_ELEMENTS, UserRow, read_users};
pub use wire::{Message, WireFormat};
