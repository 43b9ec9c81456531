use super::*;

#[test]
fn each_mistake_is_named_with_its_place() {
    let wall = "from = [0, 0], to = [4, 0], z = [0, 3]";
    let surface = |corners: &str| format!("surface = [{{ material = 'wood', corners = {corners} }}]");
    let cases = [
        (
            format!("wall = [{{ {wall}, material = 'conkrete' }}]"),
            "building.wall[0].material is \"conkrete\"",
        ),
        (format!("wall = [{{ {wall}, material = 'wood', thickness = 250 }}]"), "wall[0].thickness is 250"),
        (format!("wall = [{{ {wall}, material = 'wood', thickness = nan }}]"), "wall[0].thickness is NaN"),
        (format!("wall = [{{ {wall}, material = 'wood', openings = [[3, 5, 0, 2]] }}]"), "outside the wall"),
        (format!("wall = [{{ {wall}, material = 'wood', openings = [[2, 1, 0, 2]] }}]"), "start < end"),
        (
            format!("wall = [{{ {wall}, material = {{ permittivity = 0.5, conductivity = 0 }} }}]"),
            "permittivity of 0.5",
        ),
        (format!("wall = [{{ {wall}, material = 'floorboard' }}]"), "gives for 50 to 100 and"),
        ("box = [{ min = [0, 0, 0], max = [1, 0, 1], material = 'wood' }]".into(), "building.box[0].max"),
        (surface("[[0, 0, 0], [1, 0, 0], [1, 1, 0.1], [0, 1, 0]]"), "surface[0].corners are not flat"),
        (surface("[[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]]"), "sides that cross"),
        (surface("[[0, 0, 0], [1, 0, 0], [2, 0, 0]]"), "one line"),
        (surface("[[0, 0, 0], [1, 0, 0], [2, inf, 0]]"), "holds inf"),
        ("part = [{ material = 'wood', vertices = [], triangles = [[0, 1, 2]] }]".into(), "name vertex 0"),
        ("reflections = 9".into(), "building.reflections is 9, more than the limit of 8"),
        ("mesh = 'x.ply'".into(), "has not been read"),
        ("up = 'y'".into(), "building.up describes building.mesh"),
    ];
    for (text, expected) in cases {
        let refusal =
            Building::new(&toml::from_str(&text).unwrap()).and_then(|building| building.slabs(3.5e9));
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn a_panel_that_a_wall_cuts_is_refused_but_not_one_with_a_wall_behind_it() {
    let building = Building::new(&office()).unwrap();
    let across_the_partition = |step: f64| {
        let elements =
            Grid::receivers([6.5 - 4.5 * step, 5.0, 2.0], [step, 0.0, 0.0], [0.0, 0.0, -0.1], [10, 10]);
        building.mount("panel[0]", &elements.unwrap(), 1.0)
    };
    let message = across_the_partition(0.1).unwrap_err().to_string();
    assert!(
        message.starts_with("panel[0] is cut by building.surface[21] (plasterboard) near [6.500, 4.99"),
        "{message}"
    );
    assert!(across_the_partition(-0.1).is_ok());
}
