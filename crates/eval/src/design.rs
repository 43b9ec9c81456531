//! What makes one study differ from another.

use scrooge_codebook::{Codebook, Synthesis};
use scrooge_em_physics::{Bits, Point, SceneSpec, to_points};
use scrooge_orchestration::{Objective, Policy};
use serde::{Deserialize, Serialize};

use crate::{Result, StudySettings};

/// What a study of rates has beside its methods, in the order in which it stores them.
pub(crate) const CONTROLS: [&str; 3] = ["no surface", "random phases", "time slots"];

/// All that decides a study's results. It travels with them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
#[non_exhaustive]
pub struct Design {
    /// The scene, unless the codebook was compiled from channels.
    pub scene: Option<SceneSpec>,
    /// The codebook's locations, if it has any.
    pub locations: Vec<Point>,
    /// How the codebook's entries were made.
    pub synthesis: Synthesis,
    /// The codebook's [`fingerprint`](Codebook::fingerprint).
    pub fingerprint: u32,
    /// The number of entries.
    pub entries: usize,
    /// The number of elements.
    pub elements: usize,
    /// The algorithms' settings.
    pub policy: Policy,
    /// The study's own, with `bits` filled in.
    pub settings: StudySettings,
    /// The names of the settings' methods, then of other allocators.
    pub methods: Vec<String>,
}

/// A design as it is stored.
#[derive(Serialize, Deserialize)]
struct Written {
    scene: Option<SceneSpec>,
    locations: Vec<Point>,
    fingerprint: u32,
    entries: usize,
    elements: usize,
    methods: Vec<String>,
    settings: Sections,
}

/// The settings as a scene file has them.
#[derive(Serialize, Deserialize)]
pub(crate) struct Sections {
    codebook: Synthesis,
    #[serde(flatten)]
    policy: Policy,
    study: StudySettings,
}

impl From<Design> for Written {
    fn from(design: Design) -> Self {
        let settings = design.sections();
        let Design { scene, locations, fingerprint, entries, elements, methods, .. } = design;
        Self { scene, locations, fingerprint, entries, elements, methods, settings }
    }
}

impl From<Written> for Design {
    fn from(written: Written) -> Self {
        let Written { scene, locations, fingerprint, entries, elements, methods, settings } = written;
        let Sections { codebook: synthesis, policy, study: settings } = settings;
        Self { scene, locations, synthesis, fingerprint, entries, elements, policy, settings, methods }
    }
}

impl Design {
    /// Whether users are served at once, so that the study also has [rates](crate::Outcome::rates).
    pub fn compares_rates(&self) -> bool {
        self.policy.joint.objective != Objective::Fair
    }

    /// The names of the allocators that are not ours.
    pub fn own_methods(&self) -> &[String] {
        self.methods.get(self.settings.methods.len()..).unwrap_or_default()
    }

    /// All that has rates: the methods, and then the controls.
    pub(crate) fn rated(&self) -> impl Iterator<Item = &str> {
        self.methods.iter().map(String::as_str).chain(CONTROLS)
    }

    /// The resolution of the report's map.
    pub(crate) fn shown_bits(&self) -> Bits {
        self.settings.bits.iter().copied().find(|bits| bits.get() == 2).unwrap_or(self.settings.bits[0])
    }

    pub(crate) fn sections(&self) -> Sections {
        Sections {
            codebook: self.synthesis.clone(),
            policy: self.policy.clone(),
            study: self.settings.clone(),
        }
    }

    pub(crate) fn new(codebook: &Codebook, policy: Policy, settings: StudySettings) -> Result<Self> {
        Ok(Self {
            scene: codebook.scene().map(|scene| scene.spec().clone()),
            locations: to_points(codebook.locations())?,
            synthesis: codebook.synthesis().clone(),
            fingerprint: codebook.fingerprint(),
            entries: codebook.entry_count(),
            elements: codebook.surface().element_count(),
            methods: settings.methods.iter().map(ToString::to_string).collect(),
            policy,
            settings,
        })
    }

    /// The first thing in which another design differs.
    pub(crate) fn difference(&self, other: &Self) -> Option<&'static str> {
        let differences = [
            (self.scene != other.scene, "the scene"),
            (self.fingerprint != other.fingerprint, "the codebook"),
            (self.settings.seed != other.settings.seed, "the seed"),
            (self.settings.realisations != other.settings.realisations, "the number of realisations"),
            (self.methods != other.methods, "the methods"),
            (self.policy != other.policy, "the algorithms' settings"),
            (self != other, "the study's settings"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }
}
