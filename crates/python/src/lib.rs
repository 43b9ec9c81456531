//! The native part of the Python package `scrooge_ris`. Doc comments on what Python sees are its docstrings.
//!
//! Without the feature `bindings`, which maturin turns on, the crate is empty.

#![cfg(feature = "bindings")]

mod algorithms;
mod arrays;
mod codebook;
mod configuration;
mod device;
mod error;
mod estimation;
mod files;
mod keywords;
mod log;
mod network;
mod object;
mod orchestrator;
mod outcome;
mod pickle;
mod pictures;
mod placement;
mod radiation;
mod reflection;
mod request;
mod results;
mod runner;
mod scene;
mod source;
mod study;
mod traffic;
mod tune;

/// The compiled part of SCROOGE. Import its names from `scrooge_ris`.
#[pyo3::pymodule(module = "scrooge_ris")]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        algorithms::{examine, stays_on, tally},
        codebook::Codebook,
        configuration::{Configuration, States},
        device::send,
        estimation::{calibrate, learn},
        files::{export, read_array, read_config, read_patterns, read_points, read_users, write_config},
        network::Network,
        orchestrator::Orchestrator,
        outcome::{Outcome, Shard},
        placement::place,
        radiation::Radiation,
        request::Request,
        runner::{set_threads, threads},
        scene::Scene,
        study::Study,
        traffic::{Capacity, Traffic},
        tune::tune,
    };

    /// The vector instructions in use, such as "avx2". The environment variable SCROOGE_BACKEND picks others.
    #[pyfunction]
    fn backend() -> &'static str {
        scrooge_em_physics::Backend::current().name()
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
