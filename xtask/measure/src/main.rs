//! The tasks that measure the product against other people's programs and data. `cargo xtask` forwards them here.

mod bench;
mod rates;
mod sionna;
mod validate;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time the product beside its peers, and check that their answers agree
    Bench(bench::Options),
    /// Compare the product with other people's measurements and results, for each data set that is given
    Validate(validate::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Validate(options) => validate::run(&options),
    }
}
