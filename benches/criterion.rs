//! Each kernel and each algorithm, for 18 users on 57,600 elements at two bits.

use std::hint::black_box;

use anyhow::Result;
use criterion::{BatchSize, Criterion};
use scrooge_benches::{Crowd, Sweeps, paper_study, two_bits};
use scrooge_eval::codebook::{Place, Synthesis};
use scrooge_eval::em_physics::{Axis, Plane};
use scrooge_eval::orchestration::{
    Allocator, Energy, Examination, Joint, Method, Network, Orchestrator, Policy, Quiet, QuietZones, Request,
    Vote, Zone,
};

const POINT: [f64; 3] = [0.7, 0.6, 0.5];

fn kernels(criterion: &mut Criterion, crowd: &Crowd) -> Result<()> {
    let (scene, voted, mut sweeps) = (&crowd.scene, crowd.voted()?, Sweeps::new(crowd)?);
    let (radiation, plane) = (scene.radiate(&voted)?, Plane::through(scene, Axis::Z, 0.75, 16)?);
    let channels = || crowd.users.iter().map(|user| user.wish().channel());
    let mut group = criterion.benchmark_group("kernel");
    group.bench_function("field", |b| b.iter(|| radiation.field(black_box(POINT)).unwrap()));
    group.bench_function("field far away", |b| {
        b.iter(|| radiation.field(black_box([0.7, 0.6, 500.0])).unwrap())
    });
    group.bench_function("channel", |b| b.iter(|| scene.channel(black_box(POINT)).unwrap()));
    group.bench_function("users' fields", |b| b.iter(|| radiation.solution().fields(channels()).unwrap()));
    group.bench_function("map of 16 by 16", |b| b.iter(|| radiation.map(&plane).unwrap()));
    let fine = Plane::through(scene, Axis::Z, 0.75, 96)?;
    group.bench_function("map of 96 by 96, interpolated", |b| b.iter(|| radiation.map(&fine).unwrap()));
    group.bench_function("12 sweeps", |b| b.iter(|| sweeps.run()));
    group.bench_function("solve", |b| b.iter(|| scene.surface().solve(&voted).unwrap()));
    group.bench_function("read an entry", |b| b.iter(|| crowd.codebook.entry(black_box(3)).unwrap()));
    group.bench_function("synthesis", |b| {
        b.iter(|| Synthesis::default().entry(scene, black_box(POINT)).unwrap())
    });
    Ok(())
}

fn published(criterion: &mut Criterion, crowd: &Crowd) -> Result<()> {
    let (request, voted, candidate) = (crowd.request()?, crowd.voted()?, &crowd.users[0]);
    let fresh =
        |users: Vec<_>| Vote::default().allocate(&Request::new(crowd.scene.surface(), &users, two_bits())?);
    let mut group = criterion.benchmark_group("published");
    group.bench_function("baseline", |b| b.iter(|| Vote::default().baseline().allocate(&request).unwrap()));
    group.bench_function("algorithm 1", |b| b.iter(|| Vote::default().allocate(&request).unwrap()));
    group.bench_function("algorithm 1, all users new", |b| {
        b.iter_batched(|| crowd.newcomers(), |users| fresh(users).unwrap(), BatchSize::PerIteration);
    });
    group.bench_function("algorithm 2", |b| {
        b.iter(|| Energy::by_influence().stays_on_for(&crowd.users).unwrap())
    });
    group.bench_function("algorithm 3", |b| {
        b.iter(|| Examination::new(&voted, candidate.wish().entry(), candidate.tier()).unwrap());
    });
    Ok(())
}

fn ours(criterion: &mut Criterion, crowd: &Crowd) -> Result<()> {
    let zones = QuietZones::new(&crowd.scene, &Quiet::new([Zone::new(POINT, crowd.scene.wavelength())]))?;
    let mut network = Network::new(Orchestrator::new(
        crowd.codebook.clone(),
        Policy::default(),
        Method::Joint,
        two_bits(),
    )?)?;
    for entry in 1..crowd.users.len() {
        network.join(&entry.to_string(), Place::Entry(entry), 5)?;
    }
    let study = paper_study(8)?;
    let mut group = criterion.benchmark_group("ours");
    group.sample_size(10);
    for (name, request) in [
        ("joint", crowd.request()?),
        ("joint, 70% off", crowd.request()?.with_energy(Energy::by_fraction(0.7))?),
        ("joint, 1 dB budget", crowd.request()?.with_energy(Energy::by_budget(1.0))?),
        ("joint, quiet zone", crowd.request()?.with_quiet_zones(&zones)?),
    ] {
        group.bench_function(name, |b| b.iter(|| Joint::default().allocate(&request).unwrap()));
    }
    group.bench_function("join", |b| b.iter(|| network.clone().join("new", Place::Entry(0), 3).unwrap()));
    group.bench_function("8 realisations", |b| b.iter(|| study.run().unwrap()));
    Ok(())
}

fn main() -> Result<()> {
    let (mut criterion, crowd) = (Criterion::default().configure_from_args(), Crowd::usual()?);
    kernels(&mut criterion, &crowd)?;
    published(&mut criterion, &crowd)?;
    ours(&mut criterion, &crowd)?;
    criterion.final_summary();
    Ok(())
}
