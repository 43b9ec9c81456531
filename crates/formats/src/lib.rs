//! Scene files, tables, arrays and panel wire formats.
#![allow(dead_code, unused_imports)] // Until the readers that need the core are in.

mod arrays;
mod csv;
mod error;
mod input;
mod output;
mod points;
mod table;
mod text;

pub use csv::{Cell, CsvWriter};
pub use error::{Error, Origin, Result, printable};
pub use output::extension;
pub use points::{MAX_POINTS, Points};
pub use table::parse_tier;
