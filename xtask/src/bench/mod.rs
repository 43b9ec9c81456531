//! `cargo xtask bench`: the product beside its peers, and how its cost grows.

mod compare;
mod growth;
mod python;
mod work;
mod yardstick;

use anyhow::Result;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Instead of the peers, measure time and memory at 10 and 100 times the usual size (takes 3 GB of memory, and 1 GB of disk)
    #[arg(long)]
    growth: bool,
    /// Measure one job in this process, for the task itself
    #[arg(long, hide = true)]
    job: Option<String>,
}

pub fn run(options: &Options) -> Result<()> {
    if let Some(job) = &options.job {
        println!("{}", serde_json::to_string(&serde_json::from_str::<work::Job>(job)?.measure_here()?)?);
        return Ok(());
    }
    let processor = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = processor.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let (threads, backend) = (std::thread::available_parallelism()?, scrooge_em_physics::Backend::current());
    println!("{}, {threads} threads, {backend}\n", processor.unwrap_or(std::env::consts::ARCH));
    if options.growth { growth::run() } else { compare::run() }
}

/// A duration to three figures, in the unit that suits it.
fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.digits$} {unit}", digits = usize::from(value < 100.0) + usize::from(value < 10.0))
}

fn print_head(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
