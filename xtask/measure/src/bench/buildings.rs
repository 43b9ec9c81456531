//! Tracing a building, beside Sionna RT, in CPU time.

use std::hint::black_box;
use std::path::Path;

use anyhow::{Context, Result};
use scrooge_em_physics::geometry::{Building, Grid, Images};
use scrooge_em_physics::ndarray::Array1;
use scrooge_em_physics::{Axis, Complex64, Plane, Scene};
use serde::{Deserialize, Serialize};
use serde_json::json;
use xtask::process;

use super::{duration, print_head};
use crate::sionna::{Case, DEPTH, Sionna};

/// A panel of this many elements each way, a quarter of a wavelength apart, at the end of the office's corridor.
const SIDE: usize = 64;
const CENTER: [f64; 3] = [0.02, 6.0, 1.6];
const SIZE: [f64; 2] = [20.0, 12.0];
const CELLS: [usize; 2] = [200, 120];
const HEIGHT: f64 = 1.1;

/// Each is measured in a process of its own, so that the memory is its own.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Work {
    Panel,
    Map,
}

#[derive(Serialize, Deserialize)]
struct Cost {
    seconds: f64,
    bytes: f64,
    /// Of paths, or of cells that have a field.
    count: usize,
}

/// The CPU seconds of all this process's threads so far.
pub(super) fn cpu_seconds() -> Result<f64> {
    let threads =
        std::fs::read_dir("/proc/self/task").context("CPU time is read from /proc, which Linux has")?;
    // The kernel brings a running thread's account up to date when it gives way.
    std::thread::yield_now();
    let of_thread = |thread: std::fs::DirEntry| {
        std::fs::read_to_string(thread.path().join("schedstat")).ok()?.split(' ').next()?.parse::<f64>().ok()
    };
    Ok(threads.flatten().filter_map(of_thread).sum::<f64>() * 1e-9)
}

/// The best of three runs of `work`, and `count` of its result.
fn cost<T>(work: impl Fn() -> Result<T>, count: impl Fn(T) -> usize) -> Result<Cost> {
    let (mut seconds, mut counted) = (f64::INFINITY, 0);
    for _ in 0..3 {
        let start = cpu_seconds()?;
        let result = black_box(work()?);
        (seconds, counted) = (seconds.min(cpu_seconds()? - start), count(result));
    }
    Ok(Cost { seconds, bytes: super::work::peak_megabytes().unwrap_or(f64::NAN) * 1e6, count: counted })
}

impl Work {
    /// Prints its cost as JSON. The clock starts from a description in memory.
    pub fn measure_here(self) -> Result<()> {
        let case = Case::office();
        let lit = |map: scrooge_em_physics::ndarray::Array2<Complex64>| {
            map.iter().filter(|field| field.norm() > 0.0).count()
        };
        let measured = match self {
            Self::Panel => {
                let spec = case.building()?;
                // The same job as Sionna's: every path to every element, also from behind.
                let trace = || {
                    let building = Building::new(&spec)?;
                    let slabs = building.slabs(case.frequency_hz)?;
                    let pitch = slabs.wavelength() / 4.0;
                    let [x, y, z] = CENTER;
                    let half = (SIDE - 1) as f64 * pitch / 2.0;
                    let grid = Grid::receivers(
                        [x, y - half, z + half],
                        [0.0, pitch, 0.0],
                        [0.0, 0.0, -pitch],
                        [SIDE; 2],
                    )?;
                    let paths = Images::around(&building, case.transmitter, 0.0, DEPTH)?.paths_to(
                        case.transmitter,
                        &grid,
                        &[],
                    );
                    Ok((paths.waves(&slabs), paths))
                };
                cost(trace, |(_, paths)| paths.iter().count())?
            }
            Self::Map => {
                let (spec, plane) = (case.scene()?, Plane::new(Axis::Z, HEIGHT, [0.0; 2], SIZE, CELLS)?);
                cost(|| Ok(Scene::new(spec.clone())?.radiate(&Array1::zeros(0))?.map(&plane)?), lit)?
            }
        };
        println!("{}", serde_json::to_string(&measured)?);
        Ok(())
    }

    fn measure(self) -> Result<Cost> {
        let name = clap::ValueEnum::to_possible_value(&self).context("every work has a name")?;
        let mut child = process::command(std::env::current_exe()?);
        child.args(["bench", "--building-job", name.get_name()]).env("RAYON_NUM_THREADS", "1");
        Ok(serde_json::from_slice(&process::exchange(&mut child, &[])?)?)
    }
}

pub fn run(home: Option<&Path>) -> Result<()> {
    let sionna = Sionna::new(home).inspect_err(|error| println!("Skipped sionna-rt: {error:#}")).ok();
    let jobs = [
        (
            Work::Panel,
            "All paths to 64 × 64 elements",
            "paths",
            "panel",
            json!({"side": SIDE, "center": CENTER, "rays": 1000}),
        ),
        (
            Work::Map,
            "A map of 200 × 120",
            "cells with a field",
            "map",
            json!({"size": SIZE, "cells": CELLS, "height": HEIGHT, "rays": 1_000_000}),
        ),
    ];
    let version = sionna.as_ref().map_or("", |sionna| &sionna.version);
    println!(
        "\nAn office at {DEPTH} interactions, in CPU time. sionna-rt {version} has 10³ rays for each element, and 10⁶ for the map.\n"
    );
    print_head(&["Work", "SCROOGE", "sionna-rt", "Times as fast"]);
    for (work, title, counted, question, job) in jobs {
        let ours = work.measure()?;
        let theirs: Option<Cost> =
            sionna.as_ref().map(|sionna| sionna.ask(question, &Case::office(), job)).transpose()?;
        let cell = |cost: &Cost| {
            format!("{}, {:.0} MB, {} {counted}", duration(cost.seconds), cost.bytes * 1e-6, cost.count)
        };
        let [peer, ratio] = theirs.map_or_else(Default::default, |theirs| {
            [cell(&theirs), format!("{:.0}", theirs.seconds / ours.seconds)]
        });
        println!("| {title} | {} | {peer} | {ratio} |", cell(&ours));
    }
    Ok(())
}
