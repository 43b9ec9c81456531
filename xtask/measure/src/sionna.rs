//! Sionna RT, the field's ray tracer, run in Python for `validate` and `bench`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use scrooge_em_physics::geometry::BuildingSpec;
use scrooge_em_physics::{Point, SceneSpec};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use xtask::process::{self, Python};

/// The most reflections and crossings together on a path: Sionna's `max_depth`.
pub const DEPTH: usize = 3;

/// A building without panels, as both sides read it.
pub struct Case {
    pub file: PathBuf,
    pub frequency_hz: f64,
    pub transmitter: Point,
}

impl Case {
    /// A floor of 20 by 12 m with a corridor and six rooms.
    pub fn office() -> Self {
        let file = xtask::root().join("crates/formats/tests/data/office/office.xml");
        Self { file, frequency_hz: 5.5e9, transmitter: [3.17, 2.43, 2.41] }
    }

    pub fn building(&self) -> Result<BuildingSpec> {
        let mut building = BuildingSpec::default();
        building.mesh = Some(self.file.to_str().context("the scene's path is not UTF-8")?.into());
        (building.reflections, building.max_interactions) = (DEPTH, Some(DEPTH));
        scrooge_formats::read_mesh(&mut building, "")?;
        Ok(building)
    }

    pub fn scene(&self) -> Result<SceneSpec> {
        let mut scene = SceneSpec::new(self.frequency_hz, self.transmitter, []);
        scene.building = Some(self.building()?);
        Ok(scene)
    }
}

pub struct Sionna {
    python: Python,
    pub version: String,
    /// Where its package keeps its scenes.
    pub scenes: PathBuf,
}

impl Sionna {
    /// In the virtual environment `home`, or installed into the tasks' own.
    pub fn new(home: Option<&Path>) -> Result<Self> {
        #[derive(Deserialize)]
        struct About {
            version: String,
            folder: PathBuf,
        }
        let python = match home {
            Some(home) => Python { home: std::path::absolute(home)? },
            None => Python::set_up().and_then(|python| python.install(&["sionna-rt"]).map(|()| python))?,
        };
        let About { version, folder } = run(&python, "scenes", &json!({}))
            .context("sionna-rt does not start; on a processor it needs LLVM, such as Debian's libllvm19")?;
        Ok(Self { python, version, scenes: folder })
    }

    /// `job` holds the keys that the question needs beside the case's own.
    pub fn ask<T: DeserializeOwned>(&self, question: &str, case: &Case, mut job: Value) -> Result<T> {
        (job["file"], job["frequency_hz"]) = (json!(case.file), json!(case.frequency_hz));
        (job["transmitter"], job["depth"]) = (json!(case.transmitter), json!(DEPTH));
        run(&self.python, question, &job)
    }
}

fn run<T: DeserializeOwned>(python: &Python, question: &str, job: &Value) -> Result<T> {
    let mut command = python.command();
    command.args(["benches/peers/sionna_rt.py", question]);
    Ok(serde_json::from_slice(&process::exchange(&mut command, job.to_string().as_bytes())?)?)
}
