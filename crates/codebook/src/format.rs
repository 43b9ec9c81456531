//! The bytes of a codebook file. All numbers are little-endian.
//!
//! | Part | Bytes |
//! |---|---|
//! | Prefix | magic (8), version (4), length of the header (4), CRC-32 |
//! | Header | [`Header`] in bincode, CRC-32 |
//! | Locations | x, y and z of each entry as `f64`, if there are any; CRC-32 |
//! | Each entry | one `f64`, the body that [`Records`] describes, CRC-32 started from the entry's index |
//!
//! The prefix is the same in every version. A file has the lowest version that can hold it, so that older programs
//! open all that they can.

use scrooge_em_physics::{ElementsSpec, LinkSpec, PowerSpec, SceneSpec, Solver};
use scrooge_storage::{hash_json, without_defaults};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Synthesis, canonical, packing};

/// The first bytes of every codebook file.
pub const MAGIC: [u8; 8] = *b"\x89SCROOGE";
pub(crate) const NEWEST_VERSION: u32 = 2;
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
    /// The scene's limits, unless they are the default. They decide no entry, so no fingerprint holds them.
    #[serde(default)]
    pub solver: Option<SolverLimits>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SolverLimits {
    tolerance: f64,
    max_sweeps: usize,
}

impl SolverLimits {
    pub(crate) fn of(solver: Solver) -> Option<Self> {
        (solver != Solver::default())
            .then_some(Self { tolerance: solver.tolerance, max_sweeps: solver.max_sweeps })
    }

    pub(crate) fn to_solver(self) -> Solver {
        let mut solver = Solver::default().with_tolerance(self.tolerance);
        solver.max_sweeps = self.max_sweeps;
        solver
    }
}

/// The body of each entry, which is all that differs between versions.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Records {
    /// Version 1: a phase and a fraction for each element, [packed](crate::packing). For a scene they are the entry,
    /// after its SNR. For a channel they are the conjugate's phases and the roots of the sizes, after the scale.
    Packed { elements: usize },
    /// Version 2, for channels with a direct path or several antennas. After the scale: each antenna's direct path as
    /// two `f64`, then each antenna's cascade over the scale as two `f32` for each element.
    Plain { elements: usize, antennas: usize },
}

impl Records {
    pub(crate) fn version(self) -> u32 {
        match self {
            Self::Packed { .. } => 1,
            Self::Plain { .. } => 2,
        }
    }

    /// With the number and the checksum.
    pub(crate) fn len(self) -> usize {
        let body = match self {
            Self::Packed { elements } => packing::packed_len(elements),
            Self::Plain { elements, antennas } => antennas * (16 + 8 * elements),
        };
        8 + body + CHECKSUM_LEN
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Origin {
    Scene(Box<SceneSpec>),
    Channels {
        elements: Box<ElementsSpec>,
        power: Option<PowerSpec>,
        #[serde(default)]
        link: Option<LinkSpec>,
        /// If there are several.
        #[serde(default)]
        antennas: Option<usize>,
        checksum: u32,
    },
}

impl Recipe {
    /// Without defaults, so that an earlier release can read whatever uses none of the later keys.
    pub(crate) fn to_json(&self) -> String {
        let mut keys = self.canonical();
        if let Origin::Scene(spec) = &self.origin {
            if let Some(locations) = &spec.locations {
                keys["origin"]["scene"]["locations"] = without_defaults(locations);
            }
            // Even the default, since stating it is what silences the warning.
            if let Some(convention) = spec.phase_convention {
                keys["origin"]["scene"]["phase_convention"] = json!(convention);
            }
        }
        if let Some(solver) = self.solver {
            keys["solver"] = json!(solver);
        }
        keys.to_string()
    }

    /// The same in every release. `locations` are the bytes of a codebook's; a scene's own decide no wish.
    pub(crate) fn fingerprint(&self, locations: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hash_json(&self.canonical(), &mut hasher);
        hasher.update(locations);
        if let Origin::Scene(spec) = &self.origin
            && canonical::entry_radius(spec) > 0.0
            && !locations.is_empty()
        {
            hasher.update(&canonical::entry_radius(spec).to_le_bytes());
        }
        hasher.finalize()
    }

    fn canonical(&self) -> Value {
        let origin = match &self.origin {
            Origin::Scene(spec) => json!({ "scene": canonical::scene(spec) }),
            Origin::Channels { elements, power, link, antennas, checksum } => {
                let mut keys = json!({ "elements": without_defaults(elements), "power": without_defaults(power), "checksum": checksum });
                if let Some(link) = link {
                    keys["link"] = without_defaults(link);
                }
                if let Some(antennas) = antennas {
                    keys["antennas"] = json!(antennas);
                }
                json!({ "channels": keys })
            }
        };
        json!({ "origin": origin, "synthesis": without_defaults(&self.synthesis) })
    }
}

impl<'a> Header<'a> {
    /// The prefix and the header.
    pub(crate) fn encode(&self, version: u32) -> Vec<u8> {
        let header =
            bincode::serde::encode_to_vec(self, bincode::config::standard()).expect("a header is plain data");
        let prefix = [&MAGIC[..], &version.to_le_bytes(), &(header.len() as u32).to_le_bytes()].concat();
        [seal(prefix, 0), seal(header, 0)].concat()
    }

    pub(crate) fn decode(bytes: &'a [u8]) -> Option<Self> {
        let config = bincode::config::standard().with_limit::<HEADER_LIMIT>();
        bincode::serde::borrow_decode_from_slice(bytes, config).ok().map(|(header, _)| header)
    }
}

pub(crate) fn record(index: usize, number: f64, body: &[u8]) -> Vec<u8> {
    seal([&number.to_le_bytes()[..], body].concat(), index)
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
