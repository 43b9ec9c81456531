//! The bytes of a codebook file. All numbers are little-endian.
//!
//! | Part | Bytes |
//! |---|---|
//! | Prefix | magic (8), version (4), length of the header (4), CRC-32 |
//! | Header | [`Header`] in bincode, CRC-32 |
//! | Locations | x, y and z of each entry as `f64`, if there are any; CRC-32 |
//! | Each entry | one `f64`, the [packed](crate::packing) elements, CRC-32 started from the entry's index |
//!
//! The prefix is the same in every version.

use scrooge_em_physics::{ElementsSpec, PowerSpec, SceneSpec};
use scrooge_storage::{hash_json, without_defaults};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Synthesis, canonical, packing};

/// The first bytes of every codebook file.
pub const MAGIC: [u8; 8] = *b"\x89SCROOGE";
pub(crate) const VERSION: u32 = 1;
pub(crate) const CHECKSUM_LEN: usize = 4;
pub(crate) const PREFIX_LEN: usize = 16 + CHECKSUM_LEN;
const HEADER_LIMIT: usize = 1 << 30;

/// Its texts are borrowed from the file's own bytes, so no length in it can make the reader allocate.
#[derive(Serialize, Deserialize)]
pub(crate) struct Header<'a> {
    pub elements: u64,
    pub entries: u64,
    pub has_locations: bool,
    /// A [`Recipe`] in JSON, which unlike bincode lets later releases add fields.
    pub recipe: &'a str,
    pub settings: &'a str,
    pub software: &'a str,
}

/// All that decides the entries, but for their locations.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Recipe {
    pub origin: Origin,
    pub synthesis: Synthesis,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Origin {
    /// Each entry holds its SNR, phases and influence.
    Scene(Box<SceneSpec>),
    /// Each entry holds its channel: the largest size, the conjugate's phases, and the roots of the sizes over
    /// the largest.
    Channels { elements: Box<ElementsSpec>, power: Option<PowerSpec>, checksum: u32 },
}

impl Recipe {
    /// Without defaults, so that an earlier release can read whatever uses none of the later keys.
    pub(crate) fn to_json(&self) -> String {
        let mut keys = self.canonical();
        if let Origin::Scene(spec) = &self.origin
            && let Some(locations) = &spec.locations
        {
            keys["origin"]["scene"]["locations"] = without_defaults(locations);
        }
        keys.to_string()
    }

    /// The same in every release. `locations` are the bytes of a codebook's; a scene's own decide no wish.
    pub(crate) fn fingerprint(&self, locations: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hash_json(&self.canonical(), &mut hasher);
        hasher.update(locations);
        hasher.finalize()
    }

    fn canonical(&self) -> Value {
        let origin = match &self.origin {
            Origin::Scene(spec) => json!({ "scene": canonical::scene(spec) }),
            Origin::Channels { elements, power, checksum } => json!({ "channels": {
                "elements": without_defaults(elements),
                "power": without_defaults(power),
                "checksum": checksum,
            }}),
        };
        json!({ "origin": origin, "synthesis": without_defaults(&self.synthesis) })
    }
}

impl<'a> Header<'a> {
    /// The prefix and the header.
    pub(crate) fn encode(&self) -> Vec<u8> {
        let header =
            bincode::serde::encode_to_vec(self, bincode::config::standard()).expect("a header is plain data");
        let prefix = [&MAGIC[..], &VERSION.to_le_bytes(), &(header.len() as u32).to_le_bytes()].concat();
        [seal(prefix, 0), seal(header, 0)].concat()
    }

    pub(crate) fn decode(bytes: &'a [u8]) -> Option<Self> {
        let config = bincode::config::standard().with_limit::<HEADER_LIMIT>();
        bincode::serde::borrow_decode_from_slice(bytes, config).ok().map(|(header, _)| header)
    }
}

pub(crate) fn record_len(elements: usize) -> usize {
    8 + packing::packed_len(elements) + CHECKSUM_LEN
}

pub(crate) fn record(index: usize, number: f64, phases: &[f32], fractions: &[f32]) -> Vec<u8> {
    seal([&number.to_le_bytes()[..], &packing::pack(phases, fractions)].concat(), index)
}

pub(crate) fn location_bytes(locations: &[[f64; 3]]) -> Vec<u8> {
    locations.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect()
}

fn checksum(bytes: &[u8], seed: usize) -> [u8; CHECKSUM_LEN] {
    let mut hasher = crc32fast::Hasher::new_with_initial(seed as u32);
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

pub(crate) fn seal(mut bytes: Vec<u8>, seed: usize) -> Vec<u8> {
    bytes.extend(checksum(&bytes, seed));
    bytes
}

/// The bytes before the checksum, if it is right.
pub(crate) fn unseal(sealed: &[u8], seed: usize) -> Option<&[u8]> {
    let (bytes, stored) = sealed.split_last_chunk()?;
    (checksum(bytes, seed) == *stored).then_some(bytes)
}
