//! A scene as its author writes it. Fields are named as the keys of a scene file; [`Scene::new`](crate::Scene::new)
//! checks them. Lengths are in metres.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Point;

/// The description of a scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SceneSpec {
    /// The carrier frequency.
    pub frequency_hz: f64,
    /// The room, or free space.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub room: Option<RoomSpec>,
    /// The one transmitter.
    pub transmitter: TransmitterSpec,
    /// How elements receive and reflect.
    #[serde(default)]
    pub elements: ElementsSpec,
    /// How elements light their neighbours.
    #[serde(default)]
    pub coupling: CouplingSpec,
    /// The panels, in the order in which their elements are numbered.
    #[serde(rename = "panel")]
    pub panels: Vec<PanelSpec>,
    /// Where a codebook has its entries.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub locations: Option<LocationsSpec>,
    /// Absolute power, or the paper's units.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub link: Option<LinkSpec>,
    /// What the panels draw from their supply.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub power: Option<PowerSpec>,
}

impl SceneSpec {
    /// Ideal, uncoupled panels in free space, lit by an isotropic transmitter.
    pub fn new(frequency_hz: f64, transmitter: Point, panels: impl IntoIterator<Item = PanelSpec>) -> Self {
        Self {
            frequency_hz,
            room: None,
            transmitter: TransmitterSpec { position: transmitter, direction: None, exponent: 0.0 },
            elements: ElementsSpec::default(),
            coupling: CouplingSpec::default(),
            panels: panels.into_iter().collect(),
            locations: None,
            link: None,
            power: None,
        }
    }
}

/// One of a room's six walls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Wall {
    /// At x = 0.
    X0,
    /// At the largest x.
    X1,
    /// At y = 0.
    Y0,
    /// At the largest y.
    Y1,
    /// At z = 0.
    Floor,
    /// At the largest z.
    Ceiling,
}

impl Wall {
    /// The axis that it is normal to, and whether it is at that axis's far end.
    pub(crate) fn axis_and_side(self) -> (usize, bool) {
        (self as usize / 2, self as usize % 2 == 1)
    }
}

impl fmt::Display for Wall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["x0", "x1", "y0", "y1", "floor", "ceiling"][*self as usize])
    }
}

/// A box with one corner at the origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RoomSpec {
    /// The opposite corner.
    pub size: Point,
    /// The amplitude that each wall reflects, from −1 to 1. Walls that are not named absorb.
    #[serde(default)]
    pub reflectivity: BTreeMap<Wall, f64>,
}

impl RoomSpec {
    /// A room whose walls absorb.
    pub fn new(size: Point) -> Self {
        Self { size, reflectivity: BTreeMap::new() }
    }
}

/// A transmitter with the amplitude pattern |cos|^`exponent` about `direction`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TransmitterSpec {
    /// Where it stands.
    pub position: Point,
    /// Its axis, of any length. Needed when the exponent is above 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction: Option<Point>,
    /// 0 is isotropic.
    #[serde(default)]
    pub exponent: f64,
}

/// How elements receive and reflect. The default is the paper's ideal element.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ElementsSpec {
    /// The power of the cosine with which an element receives. Default 1.
    pub incidence_exponent: f64,
    /// The power of the cosine with which it radiates. Default 0.
    pub departure_exponent: f64,
    /// Whether the incidence exponent applies to the transmitter's images too. Default true.
    pub image_cosine: bool,
    /// Measured states, each as amplitude and degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<Vec<[f64; 2]>>,
    /// An amplitude that depends on the phase, for evenly spaced states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amplitude: Option<AmplitudeSpec>,
    /// What an element still reflects when it is off, as amplitude and degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub off: Option<[f64; 2]>,
    /// Whether elements have an off at all. Default true.
    pub can_switch_off: bool,
    /// Elements that reflect nothing, whatever they are told.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dead: Vec<usize>,
    /// Elements that keep one phase, each as its index and degrees. With measured states, the nearest of those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stuck: Vec<(usize, f64)>,
}

impl Default for ElementsSpec {
    fn default() -> Self {
        Self {
            incidence_exponent: 1.0,
            departure_exponent: 0.0,
            image_cosine: true,
            states: None,
            amplitude: None,
            off: None,
            can_switch_off: true,
            dead: Vec::new(),
            stuck: Vec::new(),
        }
    }
}

/// ρ(φ) = minimum + (1 − minimum) · ((sin(φ − offset) + 1)/2)^steepness, after Abeywickrama et al.
/// (arXiv 1907.06002), whose values are the defaults.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AmplitudeSpec {
    /// Default 0.2.
    pub minimum: f64,
    /// Default 77.4, which is 0.43π.
    pub offset_degrees: f64,
    /// Default 1.6.
    pub steepness: f64,
}

impl Default for AmplitudeSpec {
    fn default() -> Self {
        Self { minimum: 0.2, offset_degrees: 77.4, steepness: 1.6 }
    }
}

/// Mutual coupling within each panel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CouplingSpec {
    /// A neighbour at distance r adds strength · e^(jkr)/(kr) of what it radiates. Default 0.
    pub strength: f64,
    /// 4, the default, or 8.
    pub neighbours: u8,
}

impl Default for CouplingSpec {
    fn default() -> Self {
        Self { strength: 0.0, neighbours: 4 }
    }
}

/// The spacing of a panel's elements.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a pitch is one number, or [across, down]")]
#[non_exhaustive]
pub enum Pitch {
    /// The same both ways.
    Square(f64),
    /// Across, then down.
    Oblong([f64; 2]),
}

/// A grid of elements: on a `wall`, or anywhere with a `center` and a `facing`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PanelSpec {
    /// Row 0 is on top.
    pub rows: usize,
    /// Column 0 is on the left, seen from the front.
    pub cols: usize,
    /// A quarter of a wavelength by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pitch: Option<Pitch>,
    /// The wall that it is centred on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wall: Option<Wall>,
    /// Its middle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub center: Option<Point>,
    /// Toward the side that it serves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub facing: Option<Point>,
    /// Toward row 0, made perpendicular to `facing`. By default +z, or +y for a level panel.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub up: Option<Point>,
}

impl PanelSpec {
    /// A panel centred on a wall, facing the room.
    pub fn on_wall(wall: Wall, rows: usize, cols: usize) -> Self {
        Self { rows, cols, pitch: None, wall: Some(wall), center: None, facing: None, up: None }
    }

    /// A panel anywhere.
    pub fn at(center: Point, facing: Point, rows: usize, cols: usize) -> Self {
        Self { rows, cols, pitch: None, wall: None, center: Some(center), facing: Some(facing), up: None }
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
}

impl LocationsSpec {
    /// A regular grid.
    pub fn grid(counts: [usize; 3], min: Point, max: Point) -> Self {
        Self { grid: Some(counts), min: Some(min), max: Some(max), points: None }
    }

    /// An explicit list.
    pub fn points(points: impl IntoIterator<Item = Point>) -> Self {
        Self { points: Some(points.into_iter().collect()), ..Self::default() }
    }
}

/// A link budget. With one, fields are scaled so that |E|² is the received power over the noise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LinkSpec {
    /// Default 0.
    pub transmit_dbm: f64,
    /// On the transmitter's axis. Default 0.
    pub transmit_gain_dbi: f64,
    /// The same in all directions. Default 0.
    pub receive_gain_dbi: f64,
    /// Default −90.
    pub noise_dbm: f64,
    /// Adds the straight path from transmitter to receiver. Default false.
    pub line_of_sight: bool,
    /// Adds the paths from the transmitter over one reflective wall to the receiver. Default false.
    pub wall_bounce: bool,
}

impl Default for LinkSpec {
    fn default() -> Self {
        Self {
            transmit_dbm: 0.0,
            transmit_gain_dbi: 0.0,
            receive_gain_dbi: 0.0,
            noise_dbm: -90.0,
            line_of_sight: false,
            wall_bounce: false,
        }
    }
}

/// What switches a panel's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Technology {
    /// One diode for each bit of the state, which draws 12.56 mW while its bit is 1.
    PinDiode,
    /// 495 µW for each element that is on.
    RfSwitch,
    /// 430 mW for each control signal that drives an element that is on.
    Varactor,
}

/// What the panels draw. The defaults were measured by Wang, Tang et al. (arXiv 2211.00323).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PowerSpec {
    /// What switches the elements.
    pub technology: Technology,
    /// For each panel's control board. Default 4.8.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub board_watts: Option<f64>,
    /// For each diode, switch or control signal. The default is the technology's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit_watts: Option<f64>,
    /// How many consecutive elements share a varactor panel's control signal. Default 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elements_per_signal: Option<usize>,
}

impl PowerSpec {
    /// A technology with its measured figures.
    pub fn new(technology: Technology) -> Self {
        Self { technology, board_watts: None, unit_watts: None, elements_per_signal: None }
    }
}
