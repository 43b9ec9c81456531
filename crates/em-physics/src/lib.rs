#![doc = include_str!("../README.md")]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod antenna;
mod backend;
mod beam_pattern;
mod channel;
mod configuration;
mod convention;
mod coupling;
mod error;
mod hardware;
mod interrupt;
mod panel;
mod plane;
mod point;
mod power;
mod presets;
mod propagation;
mod radiation;
mod reflection;
mod scene;
mod spec;
mod states;
mod surface;

pub use backend::Backend;
pub use beam_pattern::{BeamPattern, PatternOptions};
pub use channel::Channel;
pub use configuration::Configuration;
pub use convention::PhaseConvention;
pub use coupling::{Convergence, Solver};
pub use error::{Error, Result};
pub use interrupt::Interrupt;
pub use ndarray;
pub use num_complex::{self, Complex64};
pub use panel::Panel;
pub use plane::{Axis, Plane};
pub use point::{Point, to_points};
pub use radiation::{FLOOR_DB, Radiation, decibels, gain_db};
pub use reflection::Reflection;
pub use scene::{Scene, Warning};
pub use scrooge_geometry as geometry;
pub use spec::{
    AmplitudeSpec, BandSpec, CouplingSpec, ElementsSpec, LinkSpec, LocationsSpec, PanelSpec, Pitch,
    PowerSpec, RoomSpec, SceneSpec, Technology, TransmitterSpec, Wall,
};
pub use states::{Bits, States};
pub use surface::{Solution, Surface, SurfaceId};

/// The most elements that a scene may have.
pub const MAX_ELEMENTS: usize = 1 << 24;

/// The most points in one batch, map or list of locations.
pub const MAX_POINTS: usize = 10_000_000;
