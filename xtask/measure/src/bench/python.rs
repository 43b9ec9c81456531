//! The peers in Python: the NumPy reference and fmm3dpy.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use anyhow::{Context, Result, ensure};
use scrooge_benches::{Crowd, paper_study};
use scrooge_em_physics::{Complex64, Plane};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use xtask::process::{self, Python};

/// Four at each load.
const REALISATIONS: usize = 32;

/// The environment, once `package` imports in it.
pub fn with(package: &str) -> Result<Python> {
    let python = Python::set_up()?;
    python.install(&["numpy", package])?;
    process::run(python.command().args(["-c", &format!("import {package}")]))?;
    Ok(python)
}

pub fn ask<T: DeserializeOwned>(python: &Python, question: &str, job: &Value, threads: usize) -> Result<T> {
    let mut command = python.command();
    command.args(["benches/peers/peers.py", question]).env("OMP_NUM_THREADS", threads.to_string());
    Ok(serde_json::from_slice(&process::exchange(&mut command, job.to_string().as_bytes())?)?)
}

/// fmm3dpy's seconds on one core for a map, and its relative difference from ours: by multipoles to `eps`, or by
/// the direct sum on a sample of the pixels.
pub fn map(python: &Python, crowd: &Crowd, plane: &Plane, eps: Option<f64>) -> Result<(f64, f64)> {
    #[derive(Deserialize)]
    struct Answer {
        seconds: f64,
        fields: Vec<[f64; 2]>,
    }
    let voted = crowd.voted()?;
    let radiation = crowd.scene.radiate(&voted)?;
    let radiated: Vec<_> =
        (radiation.solution().incident() * voted.coefficients()).iter().map(|z| [z.re, z.im]).collect();
    let elements: Vec<_> = crowd.scene.panels().iter().flat_map(|panel| panel.positions()).collect();
    let map = radiation.map(plane)?;
    let pixels = map.indexed_iter().step_by(if eps.is_some() { 1 } else { 331 });
    let (points, ours): (Vec<_>, Vec<_>) =
        pixels.map(|((row, col), &field)| (plane.point(row, col), field)).unzip();
    let job = json!({"wavenumber": TAU / crowd.scene.wavelength(), "elements": elements, "radiated": radiated, "points": points, "eps": eps});
    let answer: Answer = ask(python, "fields", &job, 1)?;
    let gap: f64 = ours
        .iter()
        .zip(&answer.fields)
        .map(|(ours, &[re, im])| (ours - Complex64::new(re, im)).norm_sqr())
        .sum();
    let gap = (gap / ours.iter().map(Complex64::norm_sqr).sum::<f64>()).sqrt();
    ensure!(
        answer.fields.len() == points.len() && gap < 1e-4 + eps.unwrap_or(0.0),
        "fmm3dpy's fields differ from ours by {gap:.1e}"
    );
    Ok((answer.seconds * map.len() as f64 / points.len() as f64, gap))
}

/// The reference's seconds for a realisation on two cores, and its largest difference from us in a tier's mean.
pub fn study(python: &Python) -> Result<(f64, f64)> {
    #[derive(Deserialize)]
    struct Answer {
        seconds: f64,
        loss_by_tier_db: BTreeMap<String, Vec<f64>>,
    }
    let outcome = paper_study(REALISATIONS)?.run()?;
    let mut draws: Vec<Vec<usize>> = Vec::new();
    for candidate in outcome.candidates().filter(|candidate| candidate.bits.get() == 1) {
        let users = outcome.drawn(candidate.realisation).context("a realisation is missing")?;
        draws.push(users.iter().map(|user| user.entry).chain([candidate.entry]).collect());
        draws.push(users.iter().map(|user| user.tier).chain([candidate.tier]).map(|tier| tier - 1).collect());
    }
    let job = json!({"scene": toml::to_string(&outcome.design().scene)?, "draws": draws});
    let answer: Answer = ask(python, "study", &job, 2)?;
    let mut gap = 0.0f64;
    for method in outcome.summary().methods {
        let theirs = answer.loss_by_tier_db.get(&method.key()).context("the reference lacks a method")?;
        gap = method
            .loss_by_tier_db
            .iter()
            .flatten()
            .zip(theirs)
            .fold(gap, |gap, (ours, theirs)| gap.max((ours.value - theirs).abs()));
    }
    // On the same draws only ties and the stored precision differ.
    ensure!(gap < 0.05, "the reference's losses differ from ours by {gap:.3} dB");
    Ok((answer.seconds / REALISATIONS as f64, gap))
}
