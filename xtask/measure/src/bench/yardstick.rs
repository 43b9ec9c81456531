//! The three hot loops in hand-written AVX-512, and the field loop in AVX2.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use scrooge_benches::{Crowd, Sweeps};
use scrooge_em_physics::{Backend, Configuration};
use serde::Deserialize;
use xtask::process;

pub struct Yardstick {
    timer: PathBuf,
    answerer: PathBuf,
}

/// In microseconds.
#[derive(Clone, Copy, Deserialize)]
pub struct Times {
    #[serde(rename = "field_point_us")]
    pub field: f64,
    #[serde(rename = "vote_18_users_2_bits_us")]
    pub vote: f64,
    #[serde(rename = "coupling_12_sweeps_us")]
    pub sweeps: f64,
}

fn compile(name: &str, flags: &[&str]) -> Result<PathBuf> {
    let folder = xtask::root().join("target/peers");
    std::fs::create_dir_all(&folder)?;
    let mut compiler = process::command(std::env::var_os("CC").unwrap_or_else(|| "cc".into()));
    compiler.arg("-O3").args(flags).arg("-o").arg(folder.join(name));
    process::run(compiler.args([&format!("benches/peers/{name}.c"), "-lm"]))?;
    Ok(folder.join(name))
}

/// For 57,600 elements at one point.
pub fn avx2_field_seconds() -> Result<f64> {
    let output =
        process::exchange(&mut process::command(compile("yardstick-avx2", &["-mavx2", "-mfma"])?), &[])?;
    Ok(1e-6 * serde_json::from_slice::<f64>(&output)?)
}

impl Yardstick {
    pub fn build() -> Result<Self> {
        ensure!(Backend::available()[0].name() == "avx512", "this processor has no AVX-512");
        Ok(Self {
            timer: compile("yardstick", &["-march=native"])?,
            answerer: compile("answers", &["-march=native"])?,
        })
    }

    pub fn times(&self) -> Result<Times> {
        Ok(serde_json::from_slice(&process::exchange(&mut process::command(&self.timer), &[])?)?)
    }

    /// Fails unless its loops give our answers on our data; says how closely they do.
    pub fn check(&self, crowd: &Crowd) -> Result<String> {
        let (scene, voted, mut sweeps) = (&crowd.scene, crowd.voted()?, Sweeps::new(crowd)?);
        let (radiation, point) = (scene.radiate(&voted)?, [0.7, 0.6, 0.5]);
        let radiated = radiation.solution().incident() * voted.coefficients();
        // The yardstick measures in wavelengths.
        let mut input: Vec<f32> =
            scene.element_positions().t().iter().map(|x| (x / scene.wavelength()) as f32).collect();
        input.extend(
            radiated.iter().map(|wave| wave.re as f32).chain(radiated.iter().map(|wave| wave.im as f32)),
        );
        input.extend(point.map(|x| (x / scene.wavelength()) as f32));
        input.extend(
            [&sweeps.source.re, &sweeps.source.im, &sweeps.gamma.re, &sweeps.gamma.im]
                .into_iter()
                .flat_map(|plane| plane.iter()),
        );
        input.extend(crowd.users.iter().flat_map(|user| user.wish().entry().influence()));
        let mut input: Vec<u8> = input.into_iter().flat_map(f32::to_ne_bytes).collect();
        for user in &crowd.users {
            input.extend(
                Configuration::from_phases(
                    voted.states().clone(),
                    &user.wish().entry().phases().mapv(f64::from),
                )?
                .indices(),
            );
        }

        let output = process::exchange(&mut process::command(&self.answerer), &input)?;
        let (floats, winners) = output.split_at(output.len().saturating_sub(scene.element_count()));
        let floats: Vec<_> =
            floats.as_chunks().0.iter().map(|&bytes| f64::from(f32::from_ne_bytes(bytes))).collect();
        let (sum, last_panel) = floats.split_first().context("the yardstick gave no answers")?;

        let ours = radiation.field(point)?;
        let field = (sum / scene.wavelength() - (ours.re + ours.im)).abs() / ours.norm();
        sweeps.run();
        let ours: Vec<_> =
            scene.panels()[3].elements().map(|n| (sweeps.incident.get(n) * sweeps.gamma.get(n)).re).collect();
        let largest = |values: &mut dyn Iterator<Item = f64>| values.map(f64::abs).fold(0.0, f64::max);
        let coupling = largest(&mut ours.iter().zip(last_panel).map(|(a, b)| a - b))
            / largest(&mut ours.iter().copied());
        let votes = winners.iter().zip(voted.indices()).filter(|(a, b)| a != b).count();
        let verdict = format!(
            "field within {field:.0e}, coupling within {coupling:.0e}, {votes} of {} votes differ",
            winners.len()
        );
        // Both are in single precision; the yardstick lets rounding break ties.
        ensure!(
            field < 1e-3 && coupling < 1e-4 && votes * 1000 < winners.len(),
            "the yardstick disagrees: {verdict}"
        );
        Ok(verdict)
    }
}
