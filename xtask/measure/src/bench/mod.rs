//! `cargo xtask bench`: the product beside its peers, and how its cost grows.

mod buildings;
mod compare;
mod growth;
mod maps;
mod placement;
mod python;
mod rates;
mod real;
mod regions;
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
    /// Measure one job in a building in this process, for the task itself
    #[arg(long, hide = true)]
    building_job: Option<buildings::Work>,
    /// Run only these parts [default: all]
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    only: Vec<Part>,
    /// A Python environment that has sionna-rt [default: install it under target/, 700 MB]
    #[arg(long, value_name = "VENV")]
    sionna: Option<std::path::PathBuf>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Part {
    /// Four users with a radius, against the time of a channel
    Regions,
    /// The paper's room, beside the yardstick, NumPy and fmm3dpy
    Paper,
    /// Maps of other scenes, beside the AVX2 yardstick
    Maps,
    /// An office, beside sionna-rt
    Buildings,
    /// The search for a panel's place, beside a plain grid
    Placement,
    /// Sum rates on Rayleigh channels, beside WMMSE with L-BFGS
    Rates,
}

pub fn run(options: &Options) -> Result<()> {
    if let Some(job) = &options.job {
        println!("{}", serde_json::to_string(&serde_json::from_str::<work::Job>(job)?.measure_here()?)?);
        return Ok(());
    }
    if let Some(job) = options.building_job {
        return job.measure_here();
    }
    let processor = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = processor.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let (threads, backend) = (std::thread::available_parallelism()?, scrooge_em_physics::Backend::current());
    println!("{}, {threads} threads, {backend}\n", processor.unwrap_or(std::env::consts::ARCH));
    if options.growth {
        return growth::run();
    }
    let parts = if options.only.is_empty() { clap::ValueEnum::value_variants() } else { &options.only[..] };
    parts.iter().try_for_each(|part| match part {
        Part::Regions => regions::run(),
        Part::Paper => compare::run(),
        Part::Maps => maps::run(),
        Part::Buildings => buildings::run(options.sionna.as_deref()),
        Part::Placement => placement::run(),
        Part::Rates => rates::run(),
    })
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
