//! The JSON that SCROOGE writes for itself, which a shell or an editor may have saved again.

use std::path::Path;

use scrooge_codebook::Source;
#[cfg(feature = "study")]
use scrooge_eval::Shard;
use scrooge_orchestration::Network;

use crate::error::{Error, Origin, Result};
use crate::input::Input;

/// Room for the losses of ten million realisations.
const MOST_BYTES: u64 = 64 << 30;

/// Reads and checks a shard of a study, or a whole study's results.
#[cfg(feature = "study")]
pub fn read_shard(path: impl AsRef<Path>) -> Result<Shard> {
    let (origin, json) = read(path.as_ref())?;
    Shard::from_json(&json).map_err(|error| origin.error(error))
}

/// Restores a live network that was saved for `source`.
pub fn read_network(path: impl AsRef<Path>, source: &Source) -> Result<Network> {
    let (origin, json) = read(path.as_ref())?;
    Network::from_json(source.clone(), &json)
        .map_err(|error| if error.is_interrupted() { Error::interrupted() } else { origin.error(error) })
}

fn read(path: &Path) -> Result<(Origin, String)> {
    let input = Input::open(path)?;
    Ok((input.origin.clone(), input.text(MOST_BYTES)?))
}
