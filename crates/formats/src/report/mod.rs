//! What an allocation or a decision came to, as JSON for programs and as a table for people.

mod codebook;
mod table;

pub use codebook::CodebookSummary;

use scrooge_codebook::Synthesis;
use scrooge_em_physics::{Backend, Bits, Point};
use scrooge_orchestration::{
    Allocation, Decision, Examination, Method, Orchestrator, Policy, Refusal, Service, User,
};
use serde::Serialize;

/// Users with what each gets. It serialises to the JSON of `scrooge allocate` and `scrooge admit`, and displays as
/// their table.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    #[serde(flatten)]
    verdict: Option<Verdict>,
    users: Vec<Row>,
    off_fraction: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    watts: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    quiet_zones: Vec<QuietZone>,
    #[serde(flatten)]
    provenance: Option<Provenance>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Verdict {
    admitted: bool,
    reason: String,
    refusal: Option<Refusal>,
    #[serde(flatten)]
    examination: Option<Examination>,
    over_limit: Vec<Excess>,
}

#[derive(Debug, Clone, Serialize)]
struct Excess {
    name: String,
    loss_db: f64,
    loss_limit_db: f64,
    over_db: f64,
}

#[derive(Debug, Clone, Serialize)]
struct Row {
    name: String,
    tier: usize,
    #[serde(flatten)]
    service: Service,
    #[serde(skip_serializing_if = "Option::is_none")]
    power_dbm: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    entry: Option<usize>,
}

#[derive(Debug, Clone, Serialize)]
struct QuietZone {
    center: Point,
    radius: f64,
    depth_db: f64,
}

/// What it takes to get the same result again.
#[derive(Debug, Clone, Serialize)]
struct Provenance {
    version: &'static str,
    backend: &'static str,
    /// Of the scene or codebook.
    fingerprint: u32,
    method: Method,
    bits: Bits,
    settings: UsedSettings,
}

#[derive(Debug, Clone, Serialize)]
struct UsedSettings {
    codebook: Synthesis,
    #[serde(flatten)]
    policy: Policy,
}

impl Verdict {
    pub fn new<'a>(
        refusal: Option<Refusal>,
        examination: Option<Examination>,
        over_limit: impl IntoIterator<Item = (&'a str, &'a Service)>,
        method: Method,
    ) -> Self {
        let reason = match (refusal, examination, method) {
            (Some(refusal), ..) => refusal.to_string(),
            (None, Some(_), _) => {
                "the phase test passes, and the predicted loss is within the tier's limit".into()
            }
            (None, None, Method::Joint) => "every user is within its tier's loss limit".into(),
            (None, None, _) => "a vote examines only a candidate who joins others".into(),
        };
        let excess = |(name, &Service { loss_db, loss_limit_db, .. }): (&str, _)| Excess {
            name: name.to_owned(),
            loss_db,
            loss_limit_db,
            over_db: loss_db - loss_limit_db,
        };
        Self {
            admitted: refusal.is_none(),
            reason,
            refusal,
            examination,
            over_limit: over_limit.into_iter().map(excess).collect(),
        }
    }
}

impl Report {
    /// Of an allocation to `users`, each with its name, with the version and the settings that made it.
    pub fn of_allocation<'a>(
        orchestrator: &Orchestrator,
        users: impl IntoIterator<Item = (&'a str, &'a User)>,
        allocation: &Allocation,
    ) -> Self {
        let provenance = Provenance {
            version: env!("CARGO_PKG_VERSION"),
            backend: Backend::current().name(),
            fingerprint: orchestrator.source().fingerprint(),
            method: orchestrator.method(),
            bits: orchestrator.states().bits(),
            settings: UsedSettings {
                codebook: orchestrator.source().synthesis(),
                policy: orchestrator.policy().clone(),
            },
        };
        Self { provenance: Some(provenance), ..Self::brief(orchestrator, users, allocation, None) }
    }

    /// Of a decision on the last of `users`. After a refusal it shows what they would have got.
    pub fn of_decision<'a>(
        orchestrator: &Orchestrator,
        users: impl IntoIterator<Item = (&'a str, &'a User)>,
        decision: &Decision,
    ) -> Self {
        let report = Self::of_allocation(orchestrator, users, &decision.proposal);
        let over = report
            .users
            .iter()
            .filter(|row| !row.service.is_within_limit())
            .map(|row| (&*row.name, &row.service));
        let verdict = Verdict::new(decision.refusal, decision.examination, over, orchestrator.method());
        Self { verdict: Some(verdict), ..report }
    }

    pub(crate) fn brief<'a>(
        orchestrator: &Orchestrator,
        users: impl IntoIterator<Item = (&'a str, &'a User)>,
        allocation: &Allocation,
        verdict: Option<Verdict>,
    ) -> Self {
        let row = |((name, user), &service): ((&str, &User), &Service)| Row {
            name: name.to_owned(),
            tier: user.tier().number(),
            service,
            power_dbm: orchestrator.source().scene().and_then(|scene| scene.power_dbm(service.snr_db)),
            position: user.wish().position(),
            entry: user.wish().entry_index(),
        };
        let zones = orchestrator.policy().quiet.zones.iter().zip(&allocation.quiet_depth_db);
        Self {
            verdict,
            users: users.into_iter().zip(&allocation.users).map(row).collect(),
            off_fraction: allocation.configuration.off_fraction(),
            watts: allocation.watts,
            quiet_zones: zones
                .map(|(zone, &depth_db)| QuietZone { center: zone.center, radius: zone.radius, depth_db })
                .collect(),
            provenance: None,
        }
    }
}

/// What is doubtful about a user and what it gets: a position near a panel or far from its entry, or more power
/// than was sent.
pub fn user_warnings(orchestrator: &Orchestrator, user: &User, service: &Service) -> Vec<String> {
    let (wish, scene) = (user.wish(), orchestrator.source().scene());
    let near = scene.zip(wish.position()).and_then(|(scene, position)| scene.point_warning(position));
    let loud = scene.and_then(|scene| scene.snr_warning(service.snr_db));
    let mut warnings: Vec<_> = near.iter().chain(&loud).map(ToString::to_string).collect();
    let distance = wish.entry_distance();
    let place = format!("the nearest entry of the codebook is {distance:.3} m away");
    match scene {
        Some(scene) if distance > scene.wavelength() / 4.0 => {
            warnings.push(format!(
                "{place}, more than a quarter wavelength; given the scene, users may stand anywhere"
            ));
        }
        // A millimetre forgives the rounding of a location that was typed in.
        None if distance > 1e-3 => {
            warnings.push(format!("{place}, and without geometry its channel is used"))
        }
        _ => {}
    }
    warnings
}
