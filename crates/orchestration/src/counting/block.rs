//! The unit in which votes are counted.

/// Elements that are counted together. Every array is padded to a multiple of it.
pub(crate) const BLOCK: usize = 64;

/// A number for each element of a block.
pub(crate) type Line = [f32; BLOCK];
