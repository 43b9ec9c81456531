//! A scene as its author writes it. Fields are named as the keys of a scene file; [`Scene::new`](crate::Scene::new)
//! checks them. Lengths are in metres.

mod band;
mod elements;
mod link;
mod panel;
mod room;
mod transmitter;
mod written;

use scrooge_geometry::BuildingSpec;
use serde::{Deserialize, Serialize};

pub use self::band::BandSpec;
pub use self::elements::{AmplitudeSpec, CouplingSpec, ElementsSpec, PowerSpec, Technology};
pub use self::link::LinkSpec;
pub use self::panel::{PanelSpec, Pitch};
pub use self::room::{RoomSpec, Wall};
pub use self::transmitter::TransmitterSpec;
use crate::{PhaseConvention, Point};

/// The description of a scene: a scene file as a Rust value, in metres and hertz.
///
/// ```
/// use scrooge_em_physics::{LinkSpec, PanelSpec, PhaseConvention, Scene, SceneSpec};
///
/// let mut spec = SceneSpec::new(5.5e9, [2.0, -1.0, 1.0], [PanelSpec::at([0.0, 0.0, 1.0], [1.0, 0.0, 0.0], 16, 16)]);
/// spec.phase_convention = Some(PhaseConvention::Engineering);
/// spec.elements.states = Some(vec![[0.6, 0.0], [0.5, 160.0]]); // as an analyser shows them
/// (spec.elements.incidence_exponent, spec.elements.departure_exponent) = (0.5, 0.5);
/// spec.link = Some(LinkSpec::default());
/// assert!(Scene::new(spec)?.warnings().is_empty());
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "written::Written")]
#[non_exhaustive]
pub struct SceneSpec {
    /// The carrier frequency.
    pub frequency_hz: f64,
    /// The sign of every phase that goes in or comes out. Left out it is [`PhaseConvention::Physics`], with a
    /// [warning](crate::Scene::warnings) where the sign matters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phase_convention: Option<PhaseConvention>,
    /// The room, or free space.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub room: Option<RoomSpec>,
    /// Walls that block and reflect. A building has absolute power: without a `link` it gets [`LinkSpec::with_direct_paths`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub building: Option<BuildingSpec>,
    /// The one transmitter.
    pub transmitter: TransmitterSpec,
    /// How elements receive and reflect.
    pub elements: ElementsSpec,
    /// How elements light their neighbours.
    pub coupling: CouplingSpec,
    /// The panels, in the order in which their elements are numbered. A scene with a direct path may have none.
    #[serde(rename = "panel")]
    pub panels: Vec<PanelSpec>,
    /// Where a codebook has its entries.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub locations: Option<LocationsSpec>,
    /// Absolute power, or the paper's units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<LinkSpec>,
    /// What the panels draw from their supply.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<PowerSpec>,
    /// The width of the signal, or a single frequency.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub band: Option<BandSpec>,
}

impl SceneSpec {
    /// Ideal, uncoupled panels in free space, lit by an isotropic transmitter.
    pub fn new(frequency_hz: f64, transmitter: Point, panels: impl IntoIterator<Item = PanelSpec>) -> Self {
        Self {
            frequency_hz,
            phase_convention: None,
            room: None,
            building: None,
            transmitter: TransmitterSpec::at(transmitter),
            elements: ElementsSpec::default(),
            coupling: CouplingSpec::default(),
            panels: panels.into_iter().collect(),
            locations: None,
            link: None,
            power: None,
            band: None,
        }
    }
}

/// Stating the default sign changes nothing, so it leaves a scene equal and its fingerprint the same.
impl PartialEq for SceneSpec {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            frequency_hz,
            phase_convention,
            room,
            building,
            transmitter,
            elements,
            coupling,
            panels,
            locations,
            link,
            power,
            band,
        } = self;
        *frequency_hz == other.frequency_hz
            && phase_convention.unwrap_or_default() == other.phase_convention.unwrap_or_default()
            && *room == other.room
            && *building == other.building
            && *transmitter == other.transmitter
            && *elements == other.elements
            && *coupling == other.coupling
            && *panels == other.panels
            && *locations == other.locations
            && *link == other.link
            && *power == other.power
            && *band == other.band
    }
}

/// A `grid` from `min` to `max`, or a list of `points`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LocationsSpec {
    /// How many along x, y and z. Ends are included and z runs fastest; a count of 1 gives the middle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid: Option<[usize; 3]>,
    /// The grid's first point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<Point>,
    /// The grid's last point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<Point>,
    /// The locations themselves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<Vec<Point>>,
    /// Each entry of a codebook covers the ball of this radius around its location, in metres, and the scene's band.
    /// Default 0: it is focused on the location itself.
    #[serde(skip_serializing_if = "is_zero")]
    pub radius: f64,
}

fn is_zero(radius: &f64) -> bool {
    *radius == 0.0
}

impl LocationsSpec {
    /// A regular grid.
    pub fn grid(counts: [usize; 3], min: Point, max: Point) -> Self {
        Self { grid: Some(counts), min: Some(min), max: Some(max), ..Self::default() }
    }

    /// An explicit list.
    pub fn points(points: impl IntoIterator<Item = Point>) -> Self {
        Self { points: Some(points.into_iter().collect()), ..Self::default() }
    }
}
