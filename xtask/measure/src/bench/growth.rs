//! Time and memory at the usual size and at ten times that, on one core.
//!
//! The usual size fits the processor's cache and ten times that does not, so elements and users take a second
//! step: it shows the growth of the work without that of the memory's slowness.

use anyhow::Result;
use scrooge_em_physics::Backend;

use super::real::Size;
use super::work::{Job, Measurement, Work};
use super::{duration, print_head};

/// A row's sizes take turns this often if they are quick, and each keeps its best.
const TURNS: usize = 3;
const QUICK_SECONDS: f64 = 1.0;

pub fn run() -> Result<()> {
    let elements = |name, work: Work| {
        (
            "Elements",
            name,
            [[120, 120], [360, 400], [1200, 1200]].map(|panel| Job { panel, ..work.into() }).to_vec(),
        )
    };
    let users = |name, work: Work| {
        ("Users", name, [18, 180, 1800].map(|users| Job { users, ..work.into() }).to_vec())
    };
    let other = |size, name, works: [Work; 2]| (size, name, works.map(Job::from).to_vec());
    let real = |size, name, of: fn(usize) -> Size, usual: usize| {
        other(size, name, [usual, 10 * usual].map(of).map(Work::Real))
    };
    let rows = [
        elements("The machine: reading a vote's bytes", Work::Read),
        elements("Field at a point", Work::Field),
        elements("A whole solve", Work::Solve),
        elements("Algorithm 1", Work::Vote),
        elements("Joint allocation", Work::Joint),
        elements("Compiling 16 entries", Work::Compile([4, 2, 2])),
        users("Algorithm 1", Work::Vote),
        users("Joint allocation", Work::Joint),
        other("Locations", "Compiling to a file", [[8; 3], [16, 16, 20]].map(Work::Compile)),
        other("Realisations", "Paper study", [2000, 20_000].map(Work::Study)),
        other("Events", "Network of 1,024 elements", [10_000, 100_000].map(Work::Events)),
        real("Triangles", "The office with furniture, and a channel", Size::Triangles, 1200),
        real("Samples", "Joint allocation for balls of 10 cm", Size::Balls, 2),
        real("Antennas", "A sum rate", Size::Antennas, 4),
        real("Readings", "Learning a channel", Size::Readings, 512),
    ];
    println!(
        "The usual size is 57,600 elements, 18 users, 512 locations, 2,000 realisations, 10,000 events, 1,200 triangles, \
         2 balls, 4 antennas and 512 readings.\n"
    );
    print_head(&["Tenfold", "Work", "Time", "Ratio", "Peak memory, MB"]);
    for (size, name, jobs) in rows {
        let measured = best_of_turns(&jobs)?;
        let times: Vec<_> = measured.iter().map(|own| duration(own.seconds)).collect();
        let ratios: Vec<_> =
            measured.windows(2).map(|pair| format!("{:.1}", pair[1].seconds / pair[0].seconds)).collect();
        let peak =
            |own: &Measurement| own.peak_megabytes.map_or("unknown".into(), |peak| format!("{peak:.0}"));
        let peaks: Vec<_> = measured.iter().map(peak).collect();
        println!(
            "| {size} | {name} | {} | {} | {} |",
            times.join(" → "),
            ratios.join(", "),
            peaks.join(" → ")
        );
    }
    Ok(())
}

fn best_of_turns(jobs: &[Job]) -> Result<Vec<Measurement>> {
    let turn =
        || jobs.iter().map(|job| job.measure(1, Backend::current().name())).collect::<Result<Vec<_>>>();
    let mut best = turn()?;
    for _ in 1..if best[0].seconds < QUICK_SECONDS { TURNS } else { 1 } {
        best.iter_mut().zip(turn()?).for_each(|(best, new)| best.seconds = best.seconds.min(new.seconds));
    }
    Ok(best)
}
