//! The form of a scene that is stored and fingerprinted.

use scrooge_em_physics::SceneSpec;
use scrooge_storage::without_defaults;
use serde_json::Value;

/// A scene without its defaults and its locations.
pub(crate) fn scene(spec: &SceneSpec) -> Value {
    let mut rest = spec.clone();
    rest.locations = None;
    let panels = std::mem::take(&mut rest.panels);
    // Each key that is tried reads the whole again, which a mesh would make slow.
    let parts =
        rest.building.as_mut().map(|building| std::mem::take(&mut building.parts)).unwrap_or_default();
    let mut keys = without_defaults(&rest);
    if !parts.is_empty() {
        keys["building"]["part"] = serde_json::json!(parts);
    }
    keys["panel"] = panels.iter().map(without_defaults).collect();
    keys
}

/// The radius of the ball that each of a scene's entries covers.
pub(crate) fn entry_radius(spec: &SceneSpec) -> f64 {
    spec.locations.as_ref().map_or(0.0, |locations| locations.radius)
}

#[cfg(test)]
mod tests {
    use scrooge_em_physics::{LinkSpec, PanelSpec, Wall};
    use serde_json::json;

    use super::*;

    #[test]
    fn defaults_go_at_any_depth_but_a_section_that_matters_stays() {
        let mut spec = SceneSpec::new(6e9, [1.0; 3], [PanelSpec::on_wall(Wall::X0, 2, 3)]);
        (spec.link, spec.coupling.strength) = (Some(LinkSpec::default()), 0.1);
        let expected = json!({
            "frequency_hz": 6e9,
            "transmitter": { "position": [1.0, 1.0, 1.0] },
            "coupling": { "strength": 0.1 },
            "panel": [{ "rows": 2, "cols": 3, "wall": "x0" }],
            "link": {},
        });
        assert_eq!(scene(&spec), expected);
    }
}
