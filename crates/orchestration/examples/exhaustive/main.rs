//! How far joint allocation is from the true optimum, on panels small enough to try every configuration.
//!
//! `cargo run --release -p scrooge-orchestration --example exhaustive`

mod search;

use scrooge_orchestration::Result;

const CASES: u64 = 200;

fn main() -> Result<()> {
    println!("Gap in mean loss, weighted by payment, over {CASES} random cases a row.\n");
    println!(
        "| Bits | Panel | Coupling | Joint optimal | Mean gap, dB | Worst gap, dB | Algorithm 1's mean gap, dB |"
    );
    println!("|---|---|---|---|---|---|---|");
    for panel @ (bits, rows, cols) in search::PANELS {
        for coupling in [0.0, 0.15] {
            let gaps =
                (0..CASES).map(|seed| search::gap(panel, coupling, seed)).collect::<Result<Vec<_>>>()?;
            let joint = || gaps.iter().map(|gap| gap.joint_db);
            let optimal = 100.0 * joint().filter(|&gap| gap < 1e-3).count() as f64 / CASES as f64;
            let (mean, worst) = (joint().sum::<f64>() / CASES as f64, joint().fold(0.0, f64::max));
            let vote = gaps.iter().map(|gap| gap.vote_db).sum::<f64>() / CASES as f64;
            println!(
                "| {bits} | {rows} × {cols} | {coupling} | {optimal:.0}% | {mean:.3} | {worst:.2} | {vote:.2} |"
            );
        }
    }
    Ok(())
}
