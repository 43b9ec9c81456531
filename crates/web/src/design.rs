//! All that the page can change. It sends the whole of it with each request, so the server holds no session.
//!
//! Nothing here can name a file: the building stays that of the scene which the server was started with.

use std::collections::HashSet;

use scrooge_em_physics::{Bits, Point, Scene, SceneSpec};
use scrooge_orchestration::{Method, Policy, Zone};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

const MOST_USERS: usize = 256;
const MOST_ZONES: usize = 64;
/// So many fit into a request.
const MOST_PANELS: usize = 2048;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Design {
    pub hardware: Hardware,
    pub users: Vec<NamedUser>,
    pub sharing: Sharing,
    /// The z of the map.
    pub height: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Hardware {
    pub transmitter: Pose,
    pub panels: Vec<Pose>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pose {
    pub position: Point,
    /// An isotropic transmitter has none.
    pub facing: Option<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct NamedUser {
    pub name: String,
    pub position: Point,
    pub tier: usize,
    pub radius: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sharing {
    pub method: Method,
    pub bits: Bits,
    /// Without one, the scene's other ways to switch off apply.
    pub off_fraction: Option<f64>,
    pub zones: Vec<Ball>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ball {
    pub position: Point,
    pub radius: f64,
}

impl Design {
    /// Checks what the libraries do not: its size, and that its users can be written as a table.
    pub fn check(&self, scene: &Scene) -> Result<()> {
        let counts = [
            ("users", self.users.len(), MOST_USERS),
            ("quiet zones", self.sharing.zones.len(), MOST_ZONES),
            ("panels", self.hardware.panels.len(), MOST_PANELS),
        ];
        if let Some((what, count, most)) = counts.into_iter().find(|(_, count, most)| count > most) {
            return Err(Error::invalid(
                format!("{count} {what}"),
                format!("are more than the page's limit of {most}"),
            ));
        }
        let (given, needed) = (self.hardware.panels.len(), scene.panels().len());
        if given != needed {
            return Err(Error::invalid("panels", format!("are {given}, but the scene has {needed}")));
        }
        let mut names = HashSet::new();
        self.users.iter().try_for_each(|user| match user.name.trim() {
            "" => Err(Error::invalid("a user's name", "is empty")),
            name if !names.insert(name) => {
                Err(Error::invalid(format!("the name {name:?}"), "is taken; give each user its own"))
            }
            _ => Ok(()),
        })
    }

    /// Where each thing on the plan is.
    pub fn positions(&self) -> impl Iterator<Item = Point> {
        let poses = self.hardware.panels.iter().chain([&self.hardware.transmitter]);
        (poses.map(|pose| pose.position))
            .chain(self.users.iter().map(|user| user.position))
            .chain(self.sharing.zones.iter().map(|zone| zone.position))
    }
}

impl Hardware {
    pub fn of(scene: &Scene) -> Self {
        let (transmitter, panels) = (&scene.spec().transmitter, scene.panels().iter());
        Self {
            transmitter: Pose { position: transmitter.position, facing: transmitter.direction },
            panels: panels
                .map(|panel| Pose { position: panel.center(), facing: Some(panel.facing()) })
                .collect(),
        }
    }

    /// Puts itself into a description of the `original` scene. A panel that has not moved stays as it was written.
    pub fn apply(&self, original: &Scene, spec: &mut SceneSpec) {
        (spec.transmitter.position, spec.transmitter.direction) =
            (self.transmitter.position, self.transmitter.facing);
        spec.panels.clone_from(&original.spec().panels);
        for ((panel, pose), before) in spec.panels.iter_mut().zip(&self.panels).zip(Self::of(original).panels)
        {
            if *pose != before {
                (panel.wall, panel.center, panel.facing) = (None, Some(pose.position), pose.facing);
            }
        }
    }
}

impl Sharing {
    /// The scene file's `policy`, changed as the options of `scrooge allocate` would change it.
    pub fn over(&self, policy: &Policy) -> Policy {
        let mut policy = policy.clone();
        policy.quiet.zones = self.zones.iter().map(|zone| Zone::new(zone.position, zone.radius)).collect();
        policy.energy.off_fraction = self.off_fraction;
        if self.off_fraction.is_some() {
            (policy.energy.switch_off, policy.energy.loss_budget_db) = (None, None);
        }
        policy
    }

    /// The method to compare with, and its policy: the paper's vote for joint allocation, and the reverse.
    pub fn rival(&self, policy: &Policy) -> (Method, Policy) {
        let mut policy = self.over(policy);
        if self.method != Method::Joint {
            return (Method::Joint, policy);
        }
        // A vote knows none of these.
        (policy.energy.off_fraction, policy.energy.loss_budget_db) = (None, None);
        policy.quiet.zones.clear();
        (Method::Influence, policy)
    }
}
