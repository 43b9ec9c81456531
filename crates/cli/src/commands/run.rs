use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use scrooge_formats::{
    CONFIG_EXTENSIONS, SourceFile, apply_event, event_lines, read_network, write_config, write_file,
};
use scrooge_orchestration::Network;

use crate::files;
use crate::options::{SOURCE, SharingOptions};
use crate::terminal::{json_line, warn};

/// Run a live network: a line of JSON in for each event, and one out
#[derive(Debug, clap::Args)]
#[command(after_help = r#"Events:
  {"event": "join", "name": "ada", "position": [0.5, 1.0, 0.75], "tier": 1}
  {"event": "move", "name": "ada", "position": [0.6, 1.0, 0.75]}
  {"event": "leave", "name": "ada"}
  {"event": "status"}

Example:
  scrooge run room.toml --bits 2 --state network.json -o config.npy < events.jsonl"#)]
pub struct Run {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    sharing: SharingOptions,
    /// Go on from the network in this file, if it exists, and save it there before each reply
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Write the configuration before each reply: .npy, .csv or .mat
    #[arg(short, long, value_name = "CONFIG")]
    output: Option<PathBuf>,
    /// List in each reply the elements that changed, each with its new state, or null for off
    #[arg(long)]
    changes: bool,
}

impl Run {
    pub fn run(self) -> Result<()> {
        self.state.iter().try_for_each(|path| files::check_output(path, &[], [&*self.source]))?;
        self.output
            .iter()
            .try_for_each(|path| files::check_output(path, CONFIG_EXTENSIONS, [&*self.source]))?;
        ensure!(self.state.is_none() || self.state != self.output, "--state and -o need a file each");
        let file = files::open(&self.source)?;
        let mut network = match self.state.as_ref().filter(|path| path.exists()) {
            Some(path) => self.restore(path, &file)?,
            None => Network::new(self.sharing.for_admission(&file)?)?,
        };
        self.save(&network)?;
        for line in event_lines(io::stdin().lock()).context("cannot read standard input")? {
            let reply = apply_event(&mut network, &line.context("cannot read standard input")?);
            if reply.error().is_none() {
                self.save(&network)?;
            }
            json_line(&if self.changes { reply } else { reply.without_changes() })?;
        }
        Ok(())
    }

    /// The saved settings hold, since the promises were made under them.
    fn restore(&self, path: &Path, file: &SourceFile) -> Result<Network> {
        let network = read_network(path, file.source())?;
        let saved = network.orchestrator();
        let (method, bits, policy) = (saved.method(), saved.states().bits(), saved.policy());
        ensure!(
            self.sharing.method.is_none_or(|own| own == method)
                && self.sharing.bits.is_none_or(|own| own == bits)
                && self.sharing.over(policy.clone()) == *policy,
            "{} was saved with other options (method {method}, {bits} bit); leave yours out, or start a new state",
            path.display()
        );
        self.sharing.check_for_admission(method)?;
        let differs = self.sharing.over(file.settings().policy.clone()) != *policy;
        warn(
            differs.then(|| format!("the settings saved in {} hold, not those of the scene", path.display())),
        );
        Ok(network)
    }

    fn save(&self, network: &Network) -> Result<()> {
        if let Some(path) = &self.state {
            write_file(path, |out| writeln!(out, "{}", network.to_json()))?;
        }
        if let Some(path) = &self.output {
            write_config(
                path,
                &network.allocation().configuration,
                network.orchestrator().source().surface(),
            )?;
        }
        Ok(())
    }
}
