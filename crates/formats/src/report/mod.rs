//! What an allocation or a decision came to, as JSON for programs and as a table for people.

mod codebook;
#[cfg(feature = "study")]
mod placement;
mod table;

pub use codebook::CodebookSummary;
#[cfg(feature = "study")]
pub use placement::PlacementReport;

use scrooge_codebook::Synthesis;
use scrooge_em_physics::{Backend, Bits, Point, Scene};
use scrooge_orchestration::{
    Allocation, Decision, Examination, Excess, Method, Objective, Orchestrator, Policy, Refusal, Reply,
    Service, User,
};
use serde::Serialize;

/// Users with what each gets. It serialises to the JSON of `scrooge allocate` and `scrooge admit`, and displays as
/// their table.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// Which of several patterns was assessed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<usize>,
    #[serde(flatten)]
    verdict: Option<Verdict>,
    users: Vec<Row>,
    /// Of users who are served at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    sum_rate: Option<f64>,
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
    examination: Option<Examination>,
    over_limit: Vec<Excess>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<f64>,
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
    format: &'static str,
    format_version: u32,
    version: &'static str,
    backends: [&'static str; 1],
    /// Of the scene or codebook.
    fingerprint: u32,
    /// `None` for a configuration that no allocator made.
    method: Option<Method>,
    bits: Bits,
    settings: UsedSettings,
}

#[derive(Debug, Clone, Serialize)]
struct UsedSettings {
    codebook: Synthesis,
    #[serde(flatten)]
    policy: Policy,
}

impl From<&Reply> for Verdict {
    fn from(reply: &Reply) -> Self {
        Self {
            admitted: reply.is_admitted(),
            reason: reply.reason().into(),
            refusal: reply.refusal,
            examination: reply.examination,
            over_limit: reply.over_limit.clone(),
        }
    }
}

impl Provenance {
    fn new(orchestrator: &Orchestrator, is_decision: bool) -> Self {
        let mut policy = orchestrator.policy().clone();
        policy.energy = orchestrator.energy_in_use(is_decision);
        Self {
            format: if is_decision { "scrooge-decision" } else { "scrooge-allocation" },
            format_version: 1,
            version: env!("CARGO_PKG_VERSION"),
            backends: [Backend::current().name()],
            fingerprint: orchestrator.source().fingerprint(),
            method: Some(orchestrator.method()),
            bits: orchestrator.states().bits(),
            settings: UsedSettings { codebook: orchestrator.source().synthesis().clone(), policy },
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
        let provenance = Provenance::new(orchestrator, false);
        Self { provenance: Some(provenance), ..Self::brief(orchestrator, users, allocation, None) }
    }

    /// Of what [`Orchestrator::assess`] found for a configuration of one's own, which may be one `pattern` of several.
    pub fn of_assessment<'a>(
        orchestrator: &Orchestrator,
        users: impl IntoIterator<Item = (&'a str, &'a User)>,
        allocation: &Allocation,
        pattern: Option<usize>,
    ) -> Self {
        let provenance = Provenance { method: None, ..Provenance::new(orchestrator, false) };
        Self { pattern, provenance: Some(provenance), ..Self::brief(orchestrator, users, allocation, None) }
    }

    /// Of a decision on the last of `users`. After a refusal it shows what they would have got.
    pub fn of_decision<'a>(
        orchestrator: &Orchestrator,
        users: impl IntoIterator<Item = (&'a str, &'a User)>,
        decision: &Decision,
    ) -> Self {
        let report = Self::brief(orchestrator, users, &decision.proposal, None);
        let mut over_limit = decision.over_limit.clone();
        over_limit
            .iter_mut()
            .for_each(|one| one.name = report.users.get(one.user).map(|row| row.name.clone()));
        let verdict = Verdict {
            admitted: decision.is_admitted(),
            reason: decision.reason().into(),
            refusal: decision.refusal,
            examination: decision.examination,
            over_limit,
        };
        Self { verdict: Some(verdict), provenance: Some(Provenance::new(orchestrator, true)), ..report }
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
            power_dbm: orchestrator.source().power_dbm(service.snr_db),
            position: user.wish().position(),
            entry: user.wish().entry_index(),
            radius: Some(user.wish().radius()).filter(|&radius| radius > 0.0),
        };
        let zones = orchestrator.policy().quiet.zones.iter().zip(&allocation.quiet_depth_db);
        Self {
            pattern: None,
            verdict,
            users: users.into_iter().zip(&allocation.users).map(row).collect(),
            sum_rate: (orchestrator.policy().joint.objective != Objective::Fair).then(|| {
                allocation.users.iter().filter_map(|user| user.rate).fold(0.0, |sum, rate| sum + rate)
            }),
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
    let is_seen = |scene: &&Scene| {
        scene.element_count() == 0 || wish.entry_distance() > 0.0 || wish.entry().is_seen_by_panels()
    };
    if scene.filter(|scene| scene.building().is_some()).is_some_and(|scene| !is_seen(&scene)) {
        warnings.push("no path over a panel reaches it, so only the direct paths serve it".into());
    }
    let distance = wish.entry_distance();
    let place = format!("the nearest entry of the codebook is {distance:.3} m away");
    let covered = orchestrator.source().codebook().map_or(0.0, |codebook| codebook.radius());
    match scene {
        Some(_) if distance <= covered => {}
        Some(_) if covered > 0.0 => warnings.push(format!("{place}, beyond the {covered} m that it covers")),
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
