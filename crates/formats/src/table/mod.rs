//! The one reader of tables, for files as people really save them.

mod column;
mod file;
mod from_arrays;
mod heading;
mod headless;
mod layout;
pub(crate) mod number;
mod rows;
pub(crate) mod split;

pub(crate) use column::Column;
pub(crate) use file::TableFile;
pub use number::parse_tier;
pub(crate) use rows::Table;
