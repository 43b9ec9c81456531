//! A network's state as JSON.

use scrooge_codebook::{Place, Source};
use scrooge_em_physics::{Bits, Configuration, Point};
use scrooge_kernels::layout::*;
use scrooge_storage::JsonFormat;
use serde::{Deserialize, Serialize};

use super::Network;
use super::member::{Member, users};
use crate::{Error, Method, Orchestrator, Policy, Result};

/// Version 2 adds the members' balls. A network without any is still written as version 1, which every release opens.
const FORMAT: JsonFormat = JsonFormat { name: "scrooge-network", migrations: &[|_| ()] };
const OFF: &str = "--";

/// All that later decisions depend on. Wishes and fields are found again.
#[derive(Serialize, Deserialize)]
struct Saved {
    format: String,
    format_version: u32,
    /// Of the SCROOGE that saved it.
    version: String,
    fingerprint: u32,
    method: Method,
    bits: Bits,
    settings: Policy,
    members: Vec<SavedMember>,
    quiet_depth_db: Vec<f64>,
    /// Two hexadecimal digits for each element's state, or two dashes for off.
    configuration: String,
}

#[derive(Serialize, Deserialize)]
struct SavedMember {
    name: String,
    place: Place,
    tier: usize,
    weight: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ball: Option<Ball>,
}

#[derive(Serialize, Deserialize)]
struct Ball {
    center: Point,
    radius: f64,
}

fn bad(problem: impl ToString) -> Error {
    Error::BadState { problem: problem.to_string() }
}

impl Network {
    /// Its whole state, with its method, bits and policy, as one line of JSON.
    pub fn to_json(&self) -> String {
        let member = |member: &Member| SavedMember {
            name: member.name.clone(),
            place: member.place,
            tier: member.user.tier().number(),
            weight: member.weight,
            ball: (member.user.wish().region().filter(|region| region.radius() > 0.0))
                .map(|region| Ball { center: region.center(), radius: region.radius() }),
        };
        let hex = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
        let digits = |state: Option<u8>| state.map_or(['-'; 2], |state| [hex(state >> 4), hex(state & 15)]);
        let has_balls = self.members.iter().any(|member| member.user.wish().radius() > 0.0);
        let saved = Saved {
            format: FORMAT.name.into(),
            format_version: if has_balls { FORMAT.newest_version() } else { 1 },
            version: env!("CARGO_PKG_VERSION").into(),
            fingerprint: self.orchestrator.source().fingerprint(),
            method: self.orchestrator.method(),
            bits: self.orchestrator.states().bits(),
            settings: self.orchestrator.policy().clone(),
            members: self.members.iter().map(member).collect(),
            quiet_depth_db: self.allocation.quiet_depth_db.clone(),
            configuration: self.allocation.configuration.iter().flat_map(digits).collect(),
        };
        serde_json::to_string(&saved).expect("the state is plain data")
    }

    /// Restores what [`Self::to_json`] saved, on the same scene or codebook. On the same vector back end it then
    /// decides exactly as the first would have.
    ///
    /// # Errors
    /// [`Error::BadState`] if the text is damaged, from a later release, or of another scene or codebook.
    pub fn from_json(source: impl Into<Source>, json: &str) -> Result<Self> {
        let source: Source = source.into();
        let saved: Saved = FORMAT.read(json).map_err(bad)?;
        if saved.fingerprint != source.fingerprint() {
            return Err(bad("it was saved for another scene or codebook"));
        }
        Self::restore(source, saved).map_err(|error| match error {
            Error::BadState { .. } | Error::Codebook(_) => error,
            _ if error.is_interrupted() => error,
            misfit => bad(misfit),
        })
    }

    fn restore(source: Source, saved: Saved) -> Result<Self> {
        let zones = if saved.members.is_empty() { 0 } else { saved.settings.quiet.zones.len() };
        if saved.quiet_depth_db.len() != zones {
            return Err(bad("its null depths are not those of its quiet zones"));
        }
        let orchestrator = Orchestrator::new(source, saved.settings, saved.method, saved.bits)?;
        let mut members: Vec<Member> = Vec::new();
        for SavedMember { name, place, tier, weight, ball } in saved.members {
            if members.iter().any(|member| member.name == name)
                || weight.is_some_and(|w| !(1e-12..=1.0).contains(&w))
            {
                return Err(bad(format!("the user {name:?} is there twice, or has a weight out of range")));
            }
            members.push(match ball {
                None => Member { user: orchestrator.user(place, tier)?, name, place, weight },
                Some(Ball { center, radius }) => {
                    let centred =
                        Member { user: orchestrator.user_within(center, radius, tier)?, name, place, weight };
                    let outside = || bad(format!("the user {:?} is outside its ball", centred.name));
                    centred.within_ball(&orchestrator, place)?.ok_or_else(outside)?
                }
            });
        }
        let configuration = read_configuration(&orchestrator, &saved.configuration)?;
        let mut allocation = orchestrator.reassess(&users(&members), configuration)?;
        allocation.quiet_depth_db = saved.quiet_depth_db;
        if saved.method == Method::Joint && !allocation.users.iter().all(|user| user.is_within_limit()) {
            return Err(bad("its configuration does not keep its users within their limits"));
        }
        Ok(Self { orchestrator, members, allocation, preempts: false, radius: 0.0 })
    }
}

fn read_configuration(orchestrator: &Orchestrator, text: &str) -> Result<Configuration> {
    let (table, elements) = (orchestrator.states(), orchestrator.source().surface().element_count());
    if !text.is_ascii() || text.len() != 2 * elements {
        return Err(bad(format!("its configuration is not one of {elements} elements")));
    }
    let mut configuration = Configuration::uniform(table.clone(), elements);
    for element in 0..elements {
        let digits = &text[2 * element..][..2];
        let state = u8::from_str_radix(digits, 16).ok();
        let state =
            state.filter(|&state| usize::from(state) < table.values().len() && !digits.starts_with('+'));
        if state.is_none() && digits != OFF {
            return Err(bad(format!("element {element} has the state {digits:?}")));
        }
        configuration.kernel_set(element, state);
    }
    Ok(configuration)
}
