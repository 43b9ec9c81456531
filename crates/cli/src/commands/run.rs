use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use scrooge_devices::Device;
use scrooge_formats::{
    CONFIG_EXTENSIONS, EventReply, SourceFile, apply_event, apply_event_with, event_lines, read_network,
    write_config,
};
use scrooge_orchestration::Network;
use scrooge_storage::{LockedFile, is_same_file};

use crate::device::DeviceOptions;
use crate::options::{SOURCE, SharingOptions};
use crate::terminal::{json_line, warn};
use crate::{files, values};

/// Run a live network: a line of JSON in for each event, and one out
#[derive(Debug, clap::Args)]
#[command(after_help = r#"Events:
  {"event": "join", "name": "ada", "position": [0.5, 1.0, 0.75], "tier": 1}
  {"event": "move", "name": "ada", "position": [0.6, 1.0, 0.75]}
  {"event": "leave", "name": "ada"}
  {"event": "status"}
  {"event": "status", "configuration": true}

Example:
  scrooge run room.toml --bits 2 --state network.json -o config.npy < events.jsonl"#)]
pub struct Run {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    sharing: SharingOptions,
    /// Go on from the network in this file, if it exists, and save it there before each reply; a second run on it is refused
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Write the configuration before each reply: .npy, .csv or .mat
    #[arg(short, long, value_name = "CONFIG")]
    output: Option<PathBuf>,
    /// List in each reply the elements that changed, each with its new state, or null for off
    #[arg(long)]
    changes: bool,
    /// How far from its position a user may be, in metres, if its join gives no `radius`
    #[arg(long, value_name = "R", value_parser = values::radius, allow_negative_numbers = true)]
    radius: Option<f64>,
    /// Let a join drop the fewest users of the lowest tiers below its own that make room; replies then list them in `dropped`
    #[arg(long)]
    preempt: bool,
    #[command(flatten)]
    device: DeviceOptions,
}

impl Run {
    pub fn run(self) -> Result<()> {
        self.check_outputs()?;
        let mut state = self.state.as_deref().map(StateFile::lock).transpose()?;
        let file = files::open(&self.source)?;
        let mut network = match state.as_ref().filter(|state| !state.file.is_empty()) {
            Some(state) => self.restore(state.path, &file)?,
            None => Network::new(self.sharing.for_admission(&file)?)?,
        };
        network = network.with_default_radius(self.radius.unwrap_or(0.0));
        if self.preempt {
            network = network.with_preemption()?;
        }
        let mut device = self.device.open(&file, None)?;
        // If this fails, every event tries again and says so.
        warn(device.as_mut().and_then(|device| device.follow(&network).err()));
        self.save(&network, state.as_mut())?;
        for line in event_lines(io::stdin().lock()).context("cannot read standard input")? {
            let reply = answer(&mut network, &line.context("cannot read standard input")?, device.as_mut());
            if reply.error().is_none() {
                self.save(&network, state.as_mut())?;
            }
            json_line(&if self.changes { reply } else { reply.without_changes() })?;
        }
        Ok(())
    }

    fn check_outputs(&self) -> Result<()> {
        if let Some((state, output)) = self.state.as_ref().zip(self.output.as_ref()) {
            ensure!(
                !is_same_file(state, output),
                "--state and -o need a file each, but both name {}",
                state.display()
            );
        }
        self.state.iter().try_for_each(|path| files::check_output(path, &[], [&*self.source]))?;
        self.output.iter().try_for_each(|path| files::check_output(path, CONFIG_EXTENSIONS, [&*self.source]))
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

    fn save(&self, network: &Network, state: Option<&mut StateFile<'_>>) -> Result<()> {
        if let Some(StateFile { path, file }) = state {
            file.replace(|out| writeln!(out, "{}", network.to_json()))
                .with_context(|| format!("cannot write {}", path.display()))?;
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

fn answer(network: &mut Network, line: &str, device: Option<&mut Device>) -> EventReply {
    let Some(device) = device else { return apply_event(network, line) };
    let before = network.clone();
    let reply = apply_event_with(network, line, |network| {
        device.follow_or_undo(network, before).map_err(|error| error.to_string())
    });
    reply.with_panel_in_sync(device.shows(network))
}

/// The saved network, which one run at a time may use: two would each save over the other's users.
struct StateFile<'a> {
    path: &'a Path,
    file: LockedFile,
}

impl<'a> StateFile<'a> {
    fn lock(path: &'a Path) -> Result<Self> {
        match LockedFile::acquire(path) {
            Err(error) if error.kind() == io::ErrorKind::ResourceBusy => bail!(
                "{} is locked, since another `scrooge run` is using it; send your events to that one, or stop it",
                path.display()
            ),
            file => {
                Ok(Self { path, file: file.with_context(|| format!("cannot write {}", path.display()))? })
            }
        }
    }
}
