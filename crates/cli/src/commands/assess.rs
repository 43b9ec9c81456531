use std::path::PathBuf;

use anyhow::Result;
use ndarray::Array1;
use scrooge_em_physics::Bits;
use scrooge_formats::{ListedUser, Origin, Report, SourceFile, config_warnings};
use scrooge_orchestration::{Allocation, Error, Method, Orchestrator};

use super::allocate::warn_of_users;
use crate::band::SpectrumOption;
use crate::config::ConfigOptions;
use crate::files;
use crate::options::{ObjectiveOption, SOURCE, USERS};
use crate::places::UserOptions;
use crate::precoder::PrecoderOption;
use crate::terminal::report;

/// Patterns that are assessed side by side, before any of them is printed.
const BATCH: usize = 64;

/// Find what each user gets from a configuration of your own, or from each pattern of a file
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Of a file with several patterns, each is assessed unless --pattern picks one; --json then prints a line for each.

Examples:
  scrooge assess room.toml --users users.csv --config config.npy
  scrooge assess room.toml --users users.csv --config none --json")]
pub struct Assess {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[arg(long, help = USERS)]
    users: PathBuf,
    #[command(flatten)]
    places: UserOptions,
    #[command(flatten)]
    config: ConfigOptions,
    #[command(flatten)]
    spectrum: SpectrumOption,
    #[command(flatten)]
    objective: ObjectiveOption,
    #[command(flatten)]
    precoder: PrecoderOption,
    /// Print JSON, with the version and the settings, in place of a table
    #[arg(long)]
    json: bool,
}

impl Assess {
    pub fn run(self) -> Result<()> {
        self.precoder.check([&*self.source, &self.users, self.config.path()])?;
        let file = files::open(&self.source)?;
        self.spectrum.check(&file, [&self.source, &self.users])?;
        let (rows, surface) = (self.places.users(&self.users, &file)?, file.source().surface());
        if rows.is_empty() {
            return Err(Origin::new(&self.users).error(Error::NoUsers).into());
        }
        let given = self.config.patterns(&file)?;
        let bits = self.config.bits.or_else(|| given.as_ref()?.bits(surface));
        let orchestrator = orchestrator(&file, &self.objective, bits)?;
        let users = ListedUser::to_users(&rows, &orchestrator)?;
        let print = |index: usize, allocation: &Allocation, number: Option<usize>| {
            if index == 0 {
                self.precoder.write(allocation)?;
                warn_of_users(
                    &orchestrator,
                    rows.iter().map(|row| row.origin.to_string()),
                    &users,
                    allocation,
                );
            }
            let named = rows.iter().map(|row| &*row.name).zip(&users);
            report(&Report::of_assessment(&orchestrator, named, allocation, number), self.json)
        };
        let draw = |pattern: &Array1<_>| {
            self.spectrum.draw(rows.iter().map(|row| &*row.name).zip(&users), pattern.into())
        };
        let Some(given) = given else {
            let nothing = Array1::zeros(surface.element_count());
            return draw(&nothing).and_then(|()| print(0, &orchestrator.assess(&users, &nothing)?, None));
        };
        let picked = self.config.pattern.map(|_| self.config.pick(given.clone())).transpose()?;
        let patterns = picked.as_ref().map_or(given.all(), std::slice::from_ref);
        draw(&patterns[0])?;
        let mut doubts = patterns.iter().map(|pattern| config_warnings(pattern.view(), surface));
        self.config.warn_of(doubts.find(|doubts| !doubts.is_empty()).unwrap_or_default());
        for (batch, some) in patterns.chunks(BATCH).enumerate() {
            let allocations = orchestrator
                .assess_many(&users, some)
                .map_err(|error| Origin::new(self.config.path()).error(error))?;
            for (index, allocation) in (batch * BATCH..).zip(&allocations) {
                print(index, allocation, self.config.pattern.or((patterns.len() > 1).then_some(index)))?;
            }
        }
        Ok(())
    }
}

/// Nothing is allocated, so of the scene's settings only the users' terms count.
fn orchestrator(file: &SourceFile, objective: &ObjectiveOption, bits: Option<Bits>) -> Result<Orchestrator> {
    let mut policy = objective.over(file.settings().policy.clone());
    (policy.quiet, policy.energy) = Default::default();
    // Continuous phases are nearest to the finest states.
    let finest = file.source().surface().measured_states().is_none().then(|| Bits::new(8)).transpose()?;
    Ok(Orchestrator::new(file.source().clone(), policy, Method::Joint, bits.or(finest))?)
}
