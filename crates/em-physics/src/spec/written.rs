//! A scene as a file has it, where some defaults depend on whether there is a building.

use scrooge_geometry::BuildingSpec;
use serde::Deserialize;

use super::{
    BandSpec, CouplingSpec, ElementsSpec, LinkSpec, LocationsSpec, PanelSpec, PowerSpec, RoomSpec, SceneSpec,
    TransmitterSpec,
};
use crate::PhaseConvention;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Written {
    frequency_hz: f64,
    phase_convention: Option<PhaseConvention>,
    room: Option<RoomSpec>,
    building: Option<BuildingSpec>,
    transmitter: TransmitterSpec,
    #[serde(default)]
    elements: ElementsSpec,
    #[serde(default)]
    coupling: CouplingSpec,
    #[serde(default)]
    panel: Vec<PanelSpec>,
    locations: Option<LocationsSpec>,
    link: Option<WrittenLink>,
    band: Option<BandSpec>,
    power: Option<PowerSpec>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenLink {
    transmit_dbm: Option<f64>,
    transmit_gain_dbi: Option<f64>,
    receive_gain_dbi: Option<f64>,
    noise_dbm: Option<f64>,
    line_of_sight: Option<bool>,
    wall_bounce: Option<bool>,
}

impl WrittenLink {
    fn over(self, usual: LinkSpec) -> LinkSpec {
        LinkSpec {
            transmit_dbm: self.transmit_dbm.unwrap_or(usual.transmit_dbm),
            transmit_gain_dbi: self.transmit_gain_dbi.unwrap_or(usual.transmit_gain_dbi),
            receive_gain_dbi: self.receive_gain_dbi.unwrap_or(usual.receive_gain_dbi),
            noise_dbm: self.noise_dbm.unwrap_or(usual.noise_dbm),
            line_of_sight: self.line_of_sight.unwrap_or(usual.line_of_sight),
            wall_bounce: self.wall_bounce.unwrap_or(usual.wall_bounce),
        }
    }
}

impl From<Written> for SceneSpec {
    fn from(written: Written) -> Self {
        let link = match written.building {
            Some(_) => Some(written.link.unwrap_or_default().over(LinkSpec::with_direct_paths())),
            None => written.link.map(|link| link.over(LinkSpec::default())),
        };
        Self {
            frequency_hz: written.frequency_hz,
            phase_convention: written.phase_convention,
            room: written.room,
            building: written.building,
            transmitter: written.transmitter,
            elements: written.elements,
            coupling: written.coupling,
            panels: written.panel,
            locations: written.locations,
            link,
            band: written.band,
            power: written.power,
        }
    }
}
