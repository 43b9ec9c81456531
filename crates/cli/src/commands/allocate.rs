use std::path::PathBuf;

use anyhow::Result;
use scrooge_formats::{CONFIG_EXTENSIONS, ListedUser, Origin, Report, user_warnings, write_config};
use scrooge_orchestration::{Allocation, Error, Orchestrator, User};

use crate::band::SpectrumOption;
use crate::files;
use crate::options::{SOURCE, SharingOptions, USERS};
use crate::places::UserOptions;
use crate::precoder::PrecoderOption;
use crate::terminal::{report, warn};

/// Find one configuration for all users, and what each gets from it
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  scrooge allocate room.toml --users users.csv --bits 2 -o config.npy
  scrooge allocate desks.book --users users.csv --bits 2 --method influence --switch-off --json
  scrooge allocate room.toml --users users.csv --bits 2 --off-fraction 0.5 --quiet 1.1,1.2,0.75,0.05
  scrooge allocate room.toml --users users.csv --bits 2 --objective sum-rate --precoder W.npy")]
pub struct Allocate {
    #[arg(help = SOURCE)]
    pub source: PathBuf,
    #[arg(long, help = USERS)]
    pub users: PathBuf,
    #[command(flatten)]
    pub places: UserOptions,
    #[command(flatten)]
    pub sharing: SharingOptions,
    /// Write the configuration: .npy, .csv or .mat
    #[arg(short, long, value_name = "CONFIG")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub spectrum: SpectrumOption,
    #[command(flatten)]
    precoder: PrecoderOption,
    /// Print JSON, with the version and the settings, in place of a table
    #[arg(long)]
    pub json: bool,
}

impl Allocate {
    pub fn run(self) -> Result<()> {
        self.check_output()?;
        let file = files::open(&self.source)?;
        self.spectrum.check(&file, [&self.source, &self.users])?;
        let rows = self.places.users(&self.users, &file)?;
        if rows.is_empty() {
            return Err(Origin::new(&self.users).error(Error::NoUsers).into());
        }
        let orchestrator = self.sharing.orchestrator(&file)?;
        let users = ListedUser::to_users(&rows, &orchestrator)?;
        let allocation = orchestrator.allocate(&users)?;
        warn_of_users(&orchestrator, rows.iter().map(|row| row.origin.to_string()), &users, &allocation);
        self.write(&orchestrator, &allocation)?;
        let named = rows.iter().map(|row| &*row.name).zip(&users);
        self.spectrum.draw(named.clone(), (&allocation.configuration).into())?;
        report(&Report::of_allocation(&orchestrator, named, &allocation), self.json)
    }

    pub fn check_output(&self) -> Result<()> {
        self.precoder.check([&*self.source, &self.users].into_iter().chain(self.output.as_deref()))?;
        self.output
            .iter()
            .try_for_each(|path| files::check_output(path, CONFIG_EXTENSIONS, [&*self.source, &self.users]))
    }

    pub fn write(&self, orchestrator: &Orchestrator, allocation: &Allocation) -> Result<()> {
        self.precoder.write(allocation)?;
        let surface = orchestrator.source().surface();
        Ok(self.output.iter().try_for_each(|path| write_config(path, &allocation.configuration, surface))?)
    }
}

/// `origins` says where each user was given.
pub fn warn_of_users(
    orchestrator: &Orchestrator,
    origins: impl Iterator<Item = String>,
    users: &[User],
    allocation: &Allocation,
) {
    warn(origins.zip(users).zip(&allocation.users).flat_map(|((origin, user), service)| {
        user_warnings(orchestrator, user, service)
            .into_iter()
            .map(move |warning| format!("{origin}: {warning}"))
    }));
}
