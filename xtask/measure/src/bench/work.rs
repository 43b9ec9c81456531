//! Timing the product. Each job runs in a process of its own, which fixes its threads and back end and gives its
//! peak memory.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use scrooge_benches::{Crowd, Sweeps, paper_study, room, two_bits};
use scrooge_em_physics::{Axis, Plane, Scene};
use scrooge_eval::Traffic;
use scrooge_eval::codebook::{Codebook, Compiler};
use scrooge_eval::orchestration::{Allocator, Joint, Method, Orchestrator, Policy, Request, Vote};
use scrooge_kernels::{Backend, on_backend};
use serde::{Deserialize, Serialize};
use xtask::process;

/// The side of the map, in pixels.
pub const MAP_SIDE: usize = 256;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Work {
    Field,
    Vote,
    /// With every user's states and emphasis still to be derived.
    FirstVote,
    /// No product: a plain read of as many bytes as the vote reads.
    Read,
    Sweeps,
    Solve,
    Joint,
    Map,
    /// Parallel to two of the walls.
    UprightMap,
    /// One of [`super::maps`].
    OtherMap(super::maps::Map),
    Real(super::real::Size),
    /// Into a file, for a grid of locations.
    Compile([usize; 3]),
    /// So many realisations of the paper scene.
    Study(usize),
    /// So many joins and departures on 1,024 elements.
    Events(usize),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Job {
    pub work: Work,
    /// The rows and columns of each of the four panels.
    pub panel: [usize; 2],
    pub users: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Measurement {
    pub seconds: f64,
    /// Known on Linux.
    pub peak_megabytes: Option<f64>,
}

impl From<Work> for Job {
    fn from(work: Work) -> Self {
        Self { work, panel: [120, 120], users: 18 }
    }
}

/// The shortest of some runs, as the yardstick takes it: on a shared machine noise only adds. Long work gets
/// fewer runs.
pub(super) fn shortest<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let (first, mut least) = (Instant::now(), f64::INFINITY);
    for _ in (0..runs).take_while(|&run| run < 2 || first.elapsed().as_secs() < 2) {
        let start = Instant::now();
        black_box(work()?);
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}

pub fn map_plane(scene: &Scene, normal: Axis) -> Result<Plane> {
    Ok(Plane::through(scene, normal, 0.75, MAP_SIDE)?)
}

impl Job {
    pub fn measure(self, threads: usize, backend: &str) -> Result<Measurement> {
        let mut child = process::command(std::env::current_exe()?);
        child.args(["bench", "--job", &serde_json::to_string(&self)?]);
        child.env("RAYON_NUM_THREADS", threads.to_string()).env("SCROOGE_BACKEND", backend);
        Ok(serde_json::from_slice(&process::exchange(&mut child, &[])?)?)
    }

    pub fn measure_here(self) -> Result<Measurement> {
        let seconds = self.seconds()?;
        Ok(Measurement { seconds, peak_megabytes: peak_megabytes() })
    }

    fn seconds(self) -> Result<f64> {
        let [rows, cols] = self.panel;
        let crowd =
            || Crowd::new(room(rows, cols, if self.users > 512 { [13; 3] } else { [8; 3] })?, self.users);
        match self.work {
            Work::Field => {
                let crowd = crowd()?;
                let radiation = crowd.scene.radiate(&crowd.voted()?)?;
                let line = || {
                    (0..100)
                        .map(|n| radiation.field([0.2 + 0.01 * f64::from(n), 0.6, 0.5]))
                        .collect::<Result<Vec<_>, _>>()
                };
                Ok(shortest(20, || Ok(line()?))? / 100.0)
            }
            Work::Vote => crowd().and_then(|crowd| shortest(200, || crowd.voted())),
            Work::FirstVote => {
                let crowd = crowd()?;
                shortest(200, || {
                    Ok(Vote::default().allocate(&Request::new(
                        crowd.scene.surface(),
                        &crowd.newcomers(),
                        two_bits(),
                    )?)?)
                })
            }
            Work::Read => {
                let votes = vec![1_u32; 4 * rows * cols * self.users];
                let read = |votes: &[u32]| on_backend!(Backend::current(), _simd => votes.iter().fold(0, |all, vote| all ^ vote));
                shortest(200, || Ok(read(black_box(&votes))))
            }
            Work::Sweeps => {
                let mut sweeps = Sweeps::new(&crowd()?)?;
                shortest(200, || {
                    sweeps.run();
                    Ok(())
                })
            }
            Work::Solve => {
                let crowd = crowd()?;
                let voted = crowd.voted()?;
                shortest(200, || Ok(crowd.scene.surface().solve(&voted)?))
            }
            Work::Joint => {
                crowd().and_then(|crowd| shortest(20, || Ok(Joint::default().allocate(&crowd.request()?)?)))
            }
            Work::Map | Work::UprightMap => {
                let (crowd, normal) =
                    (crowd()?, if matches!(self.work, Work::Map) { Axis::Z } else { Axis::X });
                let (voted, plane) = (crowd.voted()?, map_plane(&crowd.scene, normal)?);
                shortest(3, || Ok(crowd.scene.radiate(&voted)?.map(&plane)?))
            }
            Work::OtherMap(map) => {
                let (radiation, plane) = map.prepare(&crowd()?)?;
                shortest(3, || Ok(radiation.map(&plane)?))
            }
            Work::Real(size) => size.seconds(),
            Work::Compile(grid) => {
                let (scene, folder) = (room(rows, cols, grid)?, tempfile::tempdir()?);
                shortest(1, || Ok(Compiler::new(&scene).write(folder.path().join("book"))?))
            }
            Work::Study(realisations) => shortest(1, || Ok(paper_study(realisations)?.run()?.summary())),
            Work::Events(events) => {
                let codebook = Codebook::compile(&room(16, 16, [4; 3])?)?;
                let orchestrator = Orchestrator::new(codebook, Policy::default(), Method::Joint, two_bits())?;
                let mut traffic = Traffic::default();
                // At this load nearly every arrival is admitted, and so also departs.
                (traffic.offered_loads, traffic.runs, traffic.arrivals) = (vec![4.0], 1, events * 51 / 100);
                let mut counted = 0;
                let seconds = shortest(1, || {
                    traffic.run(&orchestrator).map(|loads| counted = loads[0].events).map_err(Into::into)
                })?;
                anyhow::ensure!(counted >= events, "only {counted} of {events} events took place");
                Ok(seconds)
            }
        }
    }
}

/// This process's peak resident memory, where Linux reports it.
pub(super) fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok());
    kibibytes.map(|kibibytes| kibibytes * 1024e-6)
}
