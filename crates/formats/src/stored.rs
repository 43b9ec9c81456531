//! The JSON that SCROOGE writes for itself, which a shell or an editor may have saved again.

use std::fmt::Display;
use std::path::Path;

use scrooge_codebook::Source;
use scrooge_eval::Shard;
use scrooge_orchestration::Network;

use crate::error::Result;
use crate::input::Input;

/// Room for the losses of ten million realisations.
const MOST_BYTES: u64 = 64 << 30;

/// Reads and checks a shard of a study, or a whole study's results.
pub fn read_shard(path: impl AsRef<Path>) -> Result<Shard> {
    read(path.as_ref(), Shard::from_json)
}

/// Restores a live network that was saved for `source`.
pub fn read_network(path: impl AsRef<Path>, source: &Source) -> Result<Network> {
    read(path.as_ref(), |json| Network::from_json(source.clone(), json))
}

fn read<T, E: Display>(path: &Path, parse: impl FnOnce(&str) -> Result<T, E>) -> Result<T> {
    let input = Input::open(path)?;
    let origin = input.origin.clone();
    parse(&input.text(MOST_BYTES)?).map_err(|error| origin.error(error))
}
