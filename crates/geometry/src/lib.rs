#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod error;
mod grid;
mod material;
mod model;
mod spec;
mod trace;
mod waves;

pub use error::{Error, Result};
pub use grid::Grid;
pub use material::Material;
pub use model::{Building, Sheet};
pub use spec::{BoxSpec, BuildingSpec, PartSpec, SurfaceSpec, Up, WallSpec};
pub use trace::{Images, Path, Paths};
pub use waves::{Slabs, Waves};

/// x, y and z in metres, or a direction.
pub type Point = [f64; 3];

/// The most triangles that a building may have.
pub const MAX_TRIANGLES: usize = 2_000_000;

/// The most reflections on one path.
pub const MAX_REFLECTIONS: usize = 8;
