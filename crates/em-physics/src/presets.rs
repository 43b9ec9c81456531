//! The standard scenes.

use scrooge_geometry::{BoxSpec, BuildingSpec, Material, WallSpec};

use crate::{
    LinkSpec, LocationsSpec, PanelSpec, PhaseConvention, Pitch, PowerSpec, RoomSpec, Scene, SceneSpec,
    Technology, Wall,
};

impl SceneSpec {
    /// The published room with nothing fitted: an isotropic transmitter, a cosine element response and 512
    /// locations that fill the room.
    pub fn room() -> Self {
        let panels = [Wall::X0, Wall::X1, Wall::Y0, Wall::Y1].map(|wall| PanelSpec::on_wall(wall, 120, 120));
        let mut spec = Self::new(6e9, [0.3, 0.375, 0.75], panels);
        let reflectivity = [(Wall::Floor, 0.3), (Wall::Ceiling, 0.3)].into();
        spec.room = Some(RoomSpec { size: [1.5; 3], reflectivity });
        spec.coupling.strength = 0.15;
        spec.locations = Some(LocationsSpec::grid([8, 8, 8], [0.1; 3], [1.4; 3]));
        spec
    }

    /// The published set-up. The reflectivity, the transmitter's pattern, the incidence exponent and the
    /// locations are not published: they were fitted to the published results.
    pub fn paper() -> Self {
        let mut spec = Self::room();
        spec.transmitter.direction = Some([0.0, 1.0, 0.0]);
        spec.transmitter.exponent = 4.0;
        spec.elements.incidence_exponent = 2.0;
        spec.locations = Some(LocationsSpec::grid([3, 3, 2], [0.05, 0.05, 0.25], [1.45, 1.45, 1.25]));
        spec
    }

    /// A 16 × 16 one-bit panel on a bench, with the pitch and loss of OpenSourceRIS, lit by a horn.
    pub fn lab() -> Self {
        let mut panel = PanelSpec::at([0.0, 0.0, 1.0], [1.0, 0.0, 0.0], 16, 16);
        panel.pitch = Some(Pitch::Oblong([0.02, 0.013]));
        let mut spec = Self::new(5.5e9, [1.0, -0.6, 1.0], [panel]);
        spec.transmitter.direction = Some([-1.0, 0.6, 0.0]);
        spec.transmitter.exponent = 7.0;
        spec.elements.incidence_exponent = 0.5;
        spec.elements.departure_exponent = 0.5;
        spec.elements.states = Some(vec![[0.56, 0.0], [0.56, 180.0]]);
        spec.elements.can_switch_off = false;
        spec.locations = Some(LocationsSpec::grid([3, 7, 1], [1.5, -1.5, 1.0], [2.5, 1.5, 1.0]));
        spec.link = Some(LinkSpec { transmit_gain_dbi: 14.8, ..LinkSpec::default() });
        spec.power = Some(PowerSpec::new(Technology::RfSwitch));
        spec
    }

    /// An access point in a corridor, and desks behind a concrete wall. The panel looks through the door.
    pub fn office() -> Self {
        let mut panel = PanelSpec::at([7.9, 0.02, 1.6], [0.0, 1.0, 0.0], 32, 32);
        panel.pitch = Some(Pitch::Square(0.027));
        let mut spec = Self::new(5.5e9, [1.1, 1.3, 2.4], [panel]);
        spec.phase_convention = Some(PhaseConvention::Engineering);
        spec.link = Some(LinkSpec { transmit_dbm: 20.0, noise_dbm: -88.0, ..LinkSpec::with_direct_paths() });
        (spec.elements.incidence_exponent, spec.elements.departure_exponent) = (0.5, 0.5);
        spec.locations = Some(LocationsSpec::grid([6, 5, 1], [7.0, 4.0, 1.1], [11.5, 8.2, 1.1]));

        let mut shell = BoxSpec::new([0.0; 3], [14.0, 9.0, 3.0], Material::itu("concrete"));
        let mut cabinet = BoxSpec::new([12.2, 3.0, 0.0], [13.8, 3.6, 2.0], Material::itu("metal"));
        let mut corridor = WallSpec::new([0.0, 2.5], [14.0, 2.5], [0.0, 3.0], Material::itu("concrete"));
        let mut partition = WallSpec::new([6.0, 2.5], [6.0, 9.0], [0.0, 3.0], Material::itu("brick"));
        (shell.thickness, cabinet.thickness, corridor.thickness, partition.thickness) =
            (0.25, 0.002, 0.25, 0.24);
        corridor.openings.push([7.6, 9.2, 0.0, 2.2]);
        let building = spec.building.insert(BuildingSpec::default());
        (building.boxes, building.walls) = (vec![shell, cabinet], vec![corridor, partition]);
        spec
    }

    /// A hall of 10 × 8 m at 28 GHz with one panel of 96 × 96 elements, for users whose positions are only roughly known.
    pub fn hall() -> Self {
        let mut panel = PanelSpec::at([4.0, 8.0, 2.0], [0.0, -1.0, 0.0], 96, 96);
        panel.pitch = Some(Pitch::Square(0.00535));
        let mut spec = Self::new(28e9, [1.0, 5.0, 2.6], [panel]);
        spec.room = Some(RoomSpec::new([10.0, 8.0, 3.0]));
        spec.elements.incidence_exponent = 0.5;
        spec.elements.departure_exponent = 0.5;
        spec.locations = Some(LocationsSpec::grid([8, 5, 1], [2.0, 2.0, 1.1], [9.0, 6.0, 1.1]));
        spec.link = Some(LinkSpec {
            transmit_dbm: 20.0,
            transmit_gain_dbi: 10.0,
            noise_dbm: -85.0,
            ..LinkSpec::default()
        });
        spec
    }
}

/// Each panics only if `SCROOGE_BACKEND` names a back end that the processor lacks, which [`Scene::new`] reports
/// as an error.
impl Scene {
    /// [`SceneSpec::paper`], checked.
    pub fn paper() -> Self {
        Self::standard(SceneSpec::paper())
    }

    /// [`SceneSpec::room`], checked.
    pub fn room() -> Self {
        Self::standard(SceneSpec::room())
    }

    /// [`SceneSpec::lab`], checked.
    pub fn lab() -> Self {
        Self::standard(SceneSpec::lab())
    }

    /// [`SceneSpec::office`], checked.
    pub fn office() -> Self {
        Self::standard(SceneSpec::office())
    }

    /// [`SceneSpec::hall`], checked.
    pub fn hall() -> Self {
        Self::standard(SceneSpec::hall())
    }

    fn standard(spec: SceneSpec) -> Self {
        Self::new(spec).unwrap_or_else(|error| panic!("{error}"))
    }
}
