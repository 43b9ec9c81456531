use anyhow::{Context, Result};
use scrooge_codebook::Place;
use scrooge_em_physics::Point;
use scrooge_formats::{ListedUser, Report};

use super::allocate::{Allocate, warn_of_users};
use crate::terminal::{report, warn};
use crate::{files, values};

const CANDIDATE: &str = "candidate";

/// Decide whether a candidate may join the users, and say why
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Joint allocation admits only if everyone stays within their tier's loss limit; a vote decides by the paper's
Algorithm 3. A candidate who is refused is a result, not an error: the exit status is 0, and -o writes nothing.

Example:
  scrooge admit room.toml --users users.csv --candidate 0.9,0.6,1.1 --tier 3 --bits 2 --json")]
pub struct Admit {
    /// Where the candidate stands
    #[arg(long, value_name = "X,Y,Z", value_parser = values::numbers::<3>, allow_hyphen_values = true, required_unless_present = "entry")]
    candidate: Option<Point>,
    /// The candidate's entry of a codebook, counted from 0, in place of its position
    #[arg(long, value_name = "N", conflicts_with = "candidate")]
    entry: Option<usize>,
    /// The candidate's tier; 1 is the highest
    #[arg(long, value_name = "T", value_parser = values::tier)]
    tier: usize,
    #[command(flatten)]
    present: Allocate,
}

impl Admit {
    pub fn run(self) -> Result<()> {
        let present = &self.present;
        present.check_output()?;
        let file = files::open(&present.source)?;
        present.spectrum.check(&file, [&present.source, &present.users])?;
        let rows = present.places.users(&present.users, &file)?;
        let orchestrator = present.sharing.for_admission(&file)?;
        let place = self
            .candidate
            .map(Place::Position)
            .or(self.entry.map(Place::Entry))
            .context("give --candidate")?;
        let candidate = orchestrator
            .user_within(place, present.places.radius.unwrap_or(0.0), self.tier)
            .context("the candidate")?;
        let mut users = ListedUser::to_users(&rows, &orchestrator)?;
        let decision = orchestrator.admit(&users, &candidate)?;
        users.push(candidate);
        let origins = rows.iter().map(|row| row.origin.to_string()).chain(["the candidate".to_owned()]);
        warn_of_users(&orchestrator, origins, &users, &decision.proposal);
        if decision.is_admitted() {
            present.write(&orchestrator, &decision.proposal)?;
        } else {
            warn(
                present
                    .output
                    .iter()
                    .map(|path| format!("{} is not written, since nothing changes", path.display())),
            );
        }
        let named = rows.iter().map(|row| &*row.name).chain([CANDIDATE]).zip(&users);
        present.spectrum.draw(named.clone(), (&decision.proposal.configuration).into())?;
        report(&Report::of_decision(&orchestrator, named, &decision), present.json)
    }
}
