//! Time and memory at the usual size and at ten times that, on one core.

use anyhow::Result;
use scrooge_em_physics::Backend;

use super::work::{Job, Measurement, Work};
use super::{duration, print_head};

pub fn run() -> Result<()> {
    let elements = |name, work: Work| {
        ("57,600 → 576,000 elements", name, work.into(), Job { panel: [360, 400], ..work.into() })
    };
    let users = |name, work: Work| ("18 → 180 users", name, work.into(), Job { users: 180, ..work.into() });
    let rows: [(_, _, Job, Job); 10] = [
        elements("Field at a point", Work::Field),
        elements("A whole solve", Work::Solve),
        elements("Algorithm 1", Work::Vote),
        elements("Joint allocation", Work::Joint),
        elements("Compiling 64 entries", Work::Compile([4; 3])),
        users("Algorithm 1", Work::Vote),
        users("Joint allocation", Work::Joint),
        (
            "512 → 5,120 locations",
            "Compiling to a file",
            Work::Compile([8; 3]).into(),
            Work::Compile([16, 16, 20]).into(),
        ),
        ("2,000 → 20,000 realisations", "Paper study", Work::Study(2000).into(), Work::Study(20_000).into()),
        (
            "10,000 → 100,000 events",
            "Network of 1,024 elements",
            Work::Events(10_000).into(),
            Work::Events(100_000).into(),
        ),
    ];
    print_head(&["Size", "Work", "Time", "Ratio", "Peak memory, MB"]);
    for (size, name, usual, large) in rows {
        let (usual, large) =
            (usual.measure(1, Backend::current().name())?, large.measure(1, Backend::current().name())?);
        let peak = |measured: Measurement| {
            measured.peak_megabytes.map_or("unknown".into(), |peak| format!("{peak:.0}"))
        };
        let times = format!("{} → {}", duration(usual.seconds), duration(large.seconds));
        println!(
            "| {size} | {name} | {times} | {:.1} | {} → {} |",
            large.seconds / usual.seconds,
            peak(usual),
            peak(large)
        );
    }
    Ok(())
}
