//! Small scenes for tests. No panel is square, and no count of elements is a multiple of a vector's width.

use scrooge_em_physics::{LinkSpec, LocationsSpec, PanelSpec, Pitch, RoomSpec, SceneSpec, Wall};

/// The paper's room in small: 0.8 × 0.7 × 0.6 m, four coupled wall panels, 1,053 elements and 12 locations.
pub fn small_room() -> SceneSpec {
    let panels = [(Wall::X0, 15, 19), (Wall::X1, 17, 13), (Wall::Y0, 11, 23), (Wall::Y1, 14, 21)];
    let panels = panels.map(|(wall, rows, cols)| PanelSpec::on_wall(wall, rows, cols));
    let mut spec = SceneSpec::new(6e9, [0.23, 0.19, 0.33], panels);
    let mut room = RoomSpec::new([0.8, 0.7, 0.6]);
    room.reflectivity.extend([(Wall::Floor, 0.3), (Wall::Ceiling, 0.3)]);
    spec.room = Some(room);
    spec.coupling.strength = 0.15;
    spec.locations = Some(LocationsSpec::grid([3, 2, 2], [0.1, 0.12, 0.15], [0.7, 0.58, 0.45]));
    spec
}

/// Two slanted panels in free space, with an oblong pitch, 8 neighbours and a beam: 206 elements and 3 locations.
pub fn slanted() -> SceneSpec {
    let mut first = PanelSpec::at([0.1, -0.2, 1.0], [1.0, 0.4, -0.3], 9, 13);
    first.pitch = Some(Pitch::Oblong([0.021, 0.014]));
    first.up = Some([0.1, 0.5, 1.0]);
    let second = PanelSpec::at([0.6, 0.7, 0.9], [0.3, -1.0, 0.2], 1, 89);
    let mut spec = SceneSpec::new(5.2e9, [1.3, -0.4, 1.1], [first, second]);
    spec.transmitter.direction = Some([-1.0, 0.5, 0.0]);
    spec.transmitter.exponent = 2.5;
    spec.elements.departure_exponent = 0.5;
    spec.coupling.strength = 0.12;
    spec.coupling.neighbours = 8;
    spec.locations = Some(LocationsSpec::points([[1.0, 0.1, 0.8], [0.7, -0.6, 1.3], [2.0, 0.3, 1.0]]));
    spec
}

/// [`small_room`] with a link budget, a beam, a line of sight, and a reflective wall that a panel partly hides.
pub fn linked_room() -> SceneSpec {
    let mut spec = small_room();
    spec.room.iter_mut().for_each(|room| room.reflectivity.extend([(Wall::X1, -0.5)]));
    spec.transmitter.direction = Some([1.0, 0.6, 0.3]);
    spec.transmitter.exponent = 1.0;
    spec.elements.incidence_exponent = 0.5;
    spec.elements.departure_exponent = 0.5;
    let mut link = LinkSpec::default();
    (link.transmit_dbm, link.transmit_gain_dbi, link.receive_gain_dbi, link.noise_dbm) =
        (10.0, 4.7, 2.0, -85.0);
    (link.line_of_sight, link.wall_bounce) = (true, true);
    spec.link = Some(link);
    spec
}

/// [`small_room`] with three measured states, a residual for off, and dead and stuck elements.
pub fn faulty_room() -> SceneSpec {
    let mut spec = small_room();
    spec.elements.states = Some(vec![[0.9, 10.0], [0.5, 115.0], [0.7, -130.0]]);
    spec.elements.off = Some([0.2, 40.0]);
    spec.elements.dead = vec![0, 17, 500];
    spec.elements.stuck = vec![(3, 100.0), (1052, 200.0)];
    spec
}
