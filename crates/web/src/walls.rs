//! The walls of the floor plan.

use scrooge_em_physics::Scene;

/// Of a city only the longest are drawn.
const MOST_WALLS: usize = 20_000;

type Segment = [[f64; 2]; 2];

/// Where a level plane cuts the building and the room.
pub(crate) fn walls(scene: &Scene, height: f64) -> Vec<Segment> {
    let sheets = scene.building().into_iter().flat_map(|building| building.sheets());
    let mut walls: Vec<Segment> = sheets
        .filter_map(|sheet| sheet.section(2, height))
        .map(|ends| ends.map(|[x, y, _]| [x, y]))
        .collect();
    if let Some(room) = &scene.spec().room {
        let [x, y, _] = room.size;
        let corners = [[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]];
        walls.extend((0..4).map(|index| [corners[index], corners[(index + 1) % 4]]));
    }
    let length = |[from, to]: &Segment| (to[0] - from[0]).hypot(to[1] - from[1]);
    walls.sort_by(|a, b| length(b).total_cmp(&length(a)));
    walls.truncate(MOST_WALLS);
    walls
}
