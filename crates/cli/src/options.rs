//! Options that several commands share.

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use scrooge_em_physics::Bits;
use scrooge_formats::SourceFile;
use scrooge_orchestration::{Method, Objective, Orchestrator, Policy, Zone};

use crate::values;

pub const SOURCE: &str = "A scene file, or a codebook";
pub const USERS: &str = "A table of name,x,y,z,tier, name and tier being optional; azimuth,elevation,distance or, with a codebook, entry may stand for x,y,z";

pub fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.parse::<Method>())
}

#[derive(Debug, Args)]
pub struct ObjectiveOption {
    /// With `fair`, users take turns. The others serve them at once through a precoder, for the largest weighted sum
    /// of rates or the best worst rate [default: fair]
    #[arg(long, value_name = "O", value_parser = objective_parser(), ignore_case = true)]
    objective: Option<Objective>,
}

fn objective_parser() -> impl TypedValueParser<Value = Objective> {
    PossibleValuesParser::new(Objective::ALL.iter().map(|objective| objective.name()))
        .try_map(|name| name.parse::<Objective>())
}

impl ObjectiveOption {
    /// `policy` with this option in place of its own setting.
    pub fn over(&self, mut policy: Policy) -> Policy {
        policy.joint.objective = self.objective.unwrap_or(policy.joint.objective);
        policy
    }
}

/// How the surface is shared. Each takes the place of its setting in the scene file.
#[derive(Debug, Args)]
pub struct SharingOptions {
    /// The bits of the phase states, from 1 to 8; not needed if the scene lists measured states
    #[arg(long, value_name = "B", value_parser = values::bits)]
    pub bits: Option<Bits>,
    /// The allocator: a vote by payment, the paper's vote by influence, or joint allocation [default: joint]
    #[arg(long, value_parser = method_parser(), ignore_case = true)]
    pub method: Option<Method>,
    #[command(flatten)]
    objective: ObjectiveOption,
    /// Switch off the elements that have little influence on any user (the paper's Algorithm 2)
    #[arg(long, conflicts_with_all = ["off_fraction", "loss_budget"])]
    switch_off: bool,
    /// How steep the tiers are: payments count to this power. Not for joint admission, in which they play no part
    #[arg(long, value_name = "A", value_parser = values::number, allow_negative_numbers = true)]
    payment_exponent: Option<f64>,
    /// Joint: switch off this fraction of the elements, those worth least
    #[arg(long, value_name = "F", value_parser = values::number, allow_negative_numbers = true, conflicts_with = "loss_budget")]
    off_fraction: Option<f64>,
    /// Joint: switch off as many elements as costs no user more than this
    #[arg(long, value_name = "DB", value_parser = values::number, allow_negative_numbers = true)]
    loss_budget: Option<f64>,
    /// Joint: suppress the reflected field in a ball; may repeat
    #[arg(long, value_name = "X,Y,Z,RADIUS", value_parser = values::zone, allow_hyphen_values = true)]
    quiet: Vec<Zone>,
    /// Joint: the most rounds of improvement, or of the search for a configuration that admits
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
}

impl SharingOptions {
    /// `policy` with these options in place of its own settings.
    pub fn over(&self, mut policy: Policy) -> Policy {
        if self.switch_off || self.off_fraction.or(self.loss_budget).is_some() {
            let energy = &mut policy.energy;
            (energy.switch_off, energy.off_fraction, energy.loss_budget_db) =
                (self.switch_off.then_some(true), self.off_fraction, self.loss_budget);
        }
        if let Some(exponent) = self.payment_exponent {
            (policy.vote.payment_exponent, policy.joint.payment_exponent) = (exponent, exponent);
        }
        if !self.quiet.is_empty() {
            policy.quiet.zones.clone_from(&self.quiet);
        }
        if let Some(rounds) = self.rounds {
            (policy.joint.rounds, policy.joint.admission_rounds) = (rounds, rounds);
        }
        self.objective.over(policy)
    }

    fn check(&self, method: Method) -> Result<()> {
        ensure!(
            self.rounds.is_none() || method == Method::Joint,
            "--rounds needs the joint method; a vote has no rounds"
        );
        Ok(())
    }

    /// Refuses the options that would have no effect in `admit` and `run`.
    pub fn check_for_admission(&self, method: Method) -> Result<()> {
        ensure!(
            self.payment_exponent.is_none() || method != Method::Joint,
            "--payment-exponent has no effect here: joint admission goes by the tiers' loss limits, not their payments"
        );
        self.check(method)
    }

    pub fn for_admission(&self, file: &SourceFile) -> Result<Orchestrator> {
        self.check_for_admission(self.method.unwrap_or_default())?;
        self.orchestrator(file)
    }

    pub fn orchestrator(&self, file: &SourceFile) -> Result<Orchestrator> {
        self.check(self.method.unwrap_or_default())?;
        let policy = self.over(file.settings().policy.clone());
        Orchestrator::new(file.source().clone(), policy, self.method.unwrap_or_default(), self.bits).map_err(
            |error| {
                let Some(key) = error.key() else { return error.into() };
                match self.option_for(key) {
                    Some(option) => anyhow!(error.to_string().replacen(key, option, 1)),
                    None => file.blame(Some(key), &error).into(),
                }
            },
        )
    }

    /// The option that set a key of the scene file, so that an error blames the right one of the two.
    fn option_for(&self, key: &str) -> Option<&'static str> {
        let options = [
            ("bits", "--bits", true),
            ("energy.off_fraction", "--off-fraction", self.off_fraction.is_some()),
            ("energy.loss_budget_db", "--loss-budget", self.loss_budget.is_some()),
            ("vote.payment_exponent", "--payment-exponent", self.payment_exponent.is_some()),
            ("joint.payment_exponent", "--payment-exponent", self.payment_exponent.is_some()),
            ("joint.rounds", "--rounds", self.rounds.is_some()),
            ("quiet.zones", "--quiet", !self.quiet.is_empty()),
        ];
        options
            .into_iter()
            .find(|&(own, _, is_given)| is_given && key.starts_with(own))
            .map(|(_, option, _)| option)
    }
}
