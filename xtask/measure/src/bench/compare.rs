//! The product beside its peers, and two cores beside one.

use anyhow::{Result, anyhow};
use scrooge_benches::Crowd;
use scrooge_em_physics::{Axis, Backend};

use super::work::{Job, MAP_SIDE, Work, map_plane};
use super::yardstick::{Times, Yardstick, avx2_field_seconds};
use super::{duration, print_head, python};

/// The product and the yardstick take turns this often, and each keeps its best. The maps, which take longer, have
/// every fifth.
const TURNS: usize = 20;
const REALISATIONS: usize = 2000;

/// A peer's seconds for each piece of work; `None` if the peer cannot run here.
#[derive(Default)]
struct Peers {
    direct_sum: Option<f64>,
    multipole: Option<f64>,
    upright_multipole: Option<f64>,
    reference: Option<f64>,
}

fn or_skip<T>(name: &str, peer: Result<T>) -> Option<T> {
    peer.inspect_err(|error| println!("Skipped {name}: {error:#}")).ok()
}

fn python_peers(crowd: &Crowd) -> Result<Peers> {
    let mut peers = Peers::default();
    if let Some(python) = or_skip("fmm3dpy", python::with("fmm3dpy")) {
        let map = |normal, eps| python::map(&python, crowd, &map_plane(&crowd.scene, normal)?, eps);
        let (direct, level, upright) =
            (map(Axis::Z, None)?, map(Axis::Z, Some(1e-3))?, map(Axis::X, Some(1e-3))?);
        println!(
            "fmm3dpy agrees: the direct sum within {:.0e}, the multipole maps within {:.0e}",
            direct.1,
            level.1.max(upright.1)
        );
        peers.direct_sum = Some(direct.0 / (MAP_SIDE * MAP_SIDE) as f64);
        (peers.multipole, peers.upright_multipole) = (Some(level.0), Some(upright.0));
    }
    if let Some(python) = or_skip("the NumPy reference", python::with("numpy")) {
        let (seconds, gap) = python::study(&python)?;
        println!("The NumPy reference agrees on the same draws: every tier's mean loss within {gap:.3} dB");
        peers.reference = Some(seconds * REALISATIONS as f64);
    }
    Ok(peers)
}

/// The seconds of one piece of work on each back end.
type Ours = Vec<f64>;

fn keep_best(best: &mut Ours, work: Work, threads: usize, backends: &[&str]) -> Result<()> {
    best.resize(backends.len(), f64::INFINITY);
    for (best, backend) in best.iter_mut().zip(backends) {
        *best = best.min(Job::from(work).measure(threads, backend)?.seconds);
    }
    Ok(())
}

/// `limit` bounds our time over the peer's.
fn print_row(work: &str, ours: &Ours, peer: &str, theirs: Option<f64>, limit: Option<f64>) {
    let phrase = |ratio: f64| match ratio {
        ..0.05 => format!("{:.0} times as fast", 1.0 / ratio),
        ..0.3 => format!("{:.1} times as fast", 1.0 / ratio),
        ..3.0 => format!("{ratio:.2} of its time"),
        _ => format!("{ratio:.0} times its time"),
    };
    let cell = |&ours: &f64| {
        duration(ours) + &theirs.map_or(String::new(), |theirs| format!(", {}", phrase(ours / theirs)))
    };
    let verdict = limit.zip(theirs).map(|(limit, theirs)| {
        format!("{}: {}", phrase(limit), if ours[0] <= limit * theirs { "met" } else { "missed" })
    });
    let (theirs, ours) =
        (theirs.map_or("skipped".into(), duration), ours.iter().map(cell).collect::<Vec<_>>());
    println!("| {work} | {peer}, {theirs} | {} | {} |", ours.join(" | "), verdict.unwrap_or_default());
}

pub fn run() -> Result<()> {
    let (crowd, current) = (Crowd::usual()?, Backend::current().name());
    let has_avx2 = Backend::available().iter().any(|backend| backend.name() == "avx2");
    let backends: Vec<_> =
        [current].into_iter().chain((has_avx2 && current != "avx2").then_some("avx2")).collect();
    let yardstick = or_skip("the AVX-512 yardstick", Yardstick::build());
    if let Some(yardstick) = &yardstick {
        println!("The yardstick agrees: {}", yardstick.check(&crowd)?);
    }
    let peers = python_peers(&crowd)?;

    let works = [
        Work::Field,
        Work::Vote,
        Work::FirstVote,
        Work::Sweeps,
        Work::Solve,
        Work::Joint,
        Work::Map,
        Work::UprightMap,
    ];
    let (mut ours, mut times, mut study) = (works.map(|_| Ours::new()), Vec::new(), Ours::new());
    let mut its_avx2_field = has_avx2.then(|| or_skip("the AVX2 yardstick", avx2_field_seconds())).flatten();
    for turn in 0..TURNS {
        its_avx2_field =
            its_avx2_field.map(|best| avx2_field_seconds().map(|seconds| seconds.min(best))).transpose()?;
        times.extend(yardstick.as_ref().map(Yardstick::times).transpose()?);
        let mut due = ours
            .iter_mut()
            .zip(works)
            .filter(|(_, work)| turn % 5 == 0 || !matches!(work, Work::Map | Work::UprightMap));
        due.try_for_each(|(best, work)| keep_best(best, work, 1, &backends))?;
    }
    (0..2).try_for_each(|_| keep_best(&mut study, Work::Study(REALISATIONS), 2, &backends))?;
    let theirs = |of: fn(&Times) -> f64| times.iter().map(|times| of(times) * 1e-6).reduce(f64::min);
    let (its_field, its_vote, its_sweeps) = (theirs(|t| t.field), theirs(|t| t.vote), theirs(|t| t.sweeps));
    let [field, vote, first_vote, sweeps, solve, joint, map, upright_map] = &ours;

    println!();
    print_head(&[&["Work", "Peer"], &backends[..], &["Target"]].concat());
    print_row("Field at a point", field, "yardstick", its_field, Some(1.0));
    print_row("Field at a point", field, "AVX2 yardstick", its_avx2_field, None);
    print_row(
        "Field at a point",
        field,
        "fmm3dpy's direct sum (double precision)",
        peers.direct_sum,
        Some(1.0 / 50.0),
    );
    print_row("Algorithm 1, 18 users", vote, "yardstick", its_vote, Some(0.5));
    print_row("The same, all 18 users new", first_vote, "yardstick", its_vote, None);
    print_row("Coupling, 12 sweeps", sweeps, "yardstick", its_sweeps, Some(1.1));
    print_row("Coupling, a whole solve", solve, "yardstick's 12 sweeps", its_sweeps, None);
    print_row("Joint allocation, 18 users", joint, "yardstick's vote", its_vote, Some(50.0));
    let its_map = its_field.map(|point| point * (MAP_SIDE * MAP_SIDE) as f64);
    print_row("Map of 256 × 256", map, "yardstick", its_map, Some(1.0));
    print_row("Map of 256 × 256", map, "fmm3dpy's multipoles at 1e-3", peers.multipole, Some(1.0 / 7.0));
    print_row("The same, upright", upright_map, "yardstick", its_map, Some(1.0));
    print_row(
        "The same, upright",
        upright_map,
        "fmm3dpy's multipoles at 1e-3",
        peers.upright_multipole,
        Some(1.0 / 7.0),
    );
    print_row("Paper study, two cores", &study, "NumPy reference", peers.reference, Some(1.0 / 100.0));
    println!();
    two_cores(current)
}

fn two_cores(backend: &str) -> Result<()> {
    print_head(&["Work", "One core", "Two cores", "Speed-up", "Two processes"]);
    for (name, work) in [
        ("Map of 256 × 256", Work::Map),
        ("The same, upright", Work::UprightMap),
        ("Compiling 512 entries", Work::Compile([8; 3])),
        ("1,000 realisations", Work::Study(1000)),
    ] {
        let seconds = |threads| Job::from(work).measure(threads, backend).map(|measured| measured.seconds);
        let [mut one, mut two, mut pair] = [f64::INFINITY; 3];
        for _ in 0..5 {
            (one, two) = (one.min(seconds(1)?), two.min(seconds(2)?));
            let (here, there) = std::thread::scope(|scope| {
                let there = scope.spawn(|| seconds(1));
                (seconds(1), there.join().map_err(|_| anyhow!("a measurement panicked")))
            });
            pair = pair.min(here?.max(there??));
        }
        println!(
            "| {name} | {} | {} | {:.2} | {:.2} |",
            duration(one),
            duration(two),
            one / two,
            2.0 * one / pair
        );
    }
    Ok(())
}
