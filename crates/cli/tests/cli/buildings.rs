//! Every command in a building, with and without a panel.

use std::path::Path;

use crate::{Desk, assert_same_db, column, each};

const DESKS: &str = "name,x,y,z,tier\nada,9,6,1.1,1\nbob,7.2,7.5,1.1,2\n";

fn office() -> Desk {
    let desk = Desk::new();
    desk.write("office.toml", desk.run("init office").replace("grid = [6, 5, 1]", "grid = [2, 2, 1]"));
    desk.write("users.csv", DESKS);
    desk
}

fn meshes() -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../formats/tests/data").display().to_string()
}

#[test]
fn a_codebook_carries_its_building_and_gains_are_over_the_mean_without_a_panel() {
    let desk = office();
    desk.write("points.csv", DESKS);
    desk.run("compile office.toml --locations points.csv -o office.book");
    let shared = desk.json("allocate office.toml --users users.csv --bits 2 -o config.npy");
    assert_same_db(
        &each(&desk.json("allocate office.book --users users.csv --bits 2"), "gain_db"),
        &each(&shared, "gain_db"),
    );

    let text = desk.text("office.toml");
    let (start, end) = (text.find("[[panel]]").unwrap(), text.find("[building]").unwrap());
    desk.write("bare.toml", [&text[..start], &text[end..]].concat());
    let pixel = "--plane z=1.1 --resolution 1 --extent 8,10,5,7 -o map.csv";
    desk.run(&format!("map bare.toml --local-mean {pixel}"));
    let expected = each(&shared, "snr_db")[0] - column(&desk.text("map.csv"), "snr_db")[0];
    assert_same_db(&each(&shared, "gain_db")[..1], &[expected]);
    desk.run(&format!("map office.toml --config config.npy --gain {pixel}"));
    assert_same_db(&column(&desk.text("map.csv"), "gain_db"), &[expected]);
}

#[test]
fn a_scene_without_panels_takes_every_command() {
    let desk = office();
    let text = desk.text("office.toml");
    desk.write(
        "bare.toml",
        [&text[..text.find("[[panel]]").unwrap()], &text[text.find("[building]").unwrap()..]].concat(),
    );
    let direct = column(&desk.run("field bare.toml --points users.csv"), "snr_db");
    desk.run("compile bare.toml -o bare.book");
    for command in [
        "assess bare.toml",
        "allocate bare.toml --bits 2 --loss-budget 1",
        "allocate bare.toml --bits 1 --method influence",
    ] {
        assert_same_db(&each(&desk.json(&format!("{command} --users users.csv")), "snr_db"), &direct);
    }
    for method in ["joint", "influence"] {
        desk.run(&format!(
            "admit bare.toml --users users.csv --candidate 3,1,1 --tier 1 --bits 2 --method {method}"
        ));
    }
    desk.run("study bare.book --realisations 2 --loads 2 --bits 1 -o study");
    desk.refuses("draw bare.toml --config none -o config.png", &["nothing to draw"]);
    desk.refuses("place bare.toml --users users.csv --bits 2", &["none to place"]);
}

#[test]
fn a_place_that_nothing_reaches_is_reported_and_stops_nothing() {
    let desk = office();
    desk.write("points.csv", "x,y,z\n9,6,1.1\n13,3.3,1\n");
    assert!(
        desk.both("compile office.toml --locations points.csv -o office.book")
            .1
            .contains("nothing reaches entry 1")
    );
    assert_eq!(desk.json("inspect office.book")["unreached_entries"], serde_json::json!([1]));
    assert_eq!(column(&desk.run("field office.toml --config none --points points.csv"), "snr_db")[1], -400.0);
}

#[test]
fn the_placed_scene_gives_what_place_promised_and_more_than_the_first() {
    let desk = office();
    let placed = desk.json("place office.toml --users users.csv --bits 2 -o placed.toml --picture walls.svg");
    assert_same_db(
        &each(&desk.json("allocate placed.toml --users users.csv --bits 2"), "snr_db"),
        &each(&placed, "snr_db"),
    );
    let before = each(&desk.json("allocate office.toml --users users.csv --bits 2"), "snr_db");
    assert!(placed["places"][0]["snr_db"].as_f64().unwrap() > (5.0 * before[0] + 4.0 * before[1]) / 9.0);
    assert!(desk.text("walls.svg").contains("Where to hang"));
}

#[test]
fn sionnas_form_of_a_building_gives_the_exhaustive_values() {
    let desk = Desk::new();
    let values = std::fs::read_to_string(
        Path::new(&meshes()).join("../../../geometry/tests/geometry/data/office-5.5.csv"),
    )
    .unwrap();
    desk.write("values.csv", &values);
    for limit in [1, 3] {
        desk.write(
            "mesh.toml",
            format!(
                "frequency_hz = 5.5e9\nphase_convention = 'engineering'\ntransmitter.position = [3.17, 2.43, 2.41]\n\
                 link.noise_dbm = 0\nbuilding = {{ mesh = '{}/office/office.xml', reflections = 3, max_interactions = {limit} }}",
                meshes()
            ),
        );
        let found = desk.run("field mesh.toml --points values.csv");
        let [re, im, own_re, own_im] = [(&values, "re"), (&values, "im"), (&found, "re"), (&found, "im")]
            .map(|(table, name)| column(table, name));
        let (limits, gains) = (column(&values, "max_interactions"), column(&values, "gain"));
        for row in (0..re.len()).filter(|&row| limits[row] == f64::from(limit)) {
            // The mesh's corners are in single precision, which moves a wall by a micrometre.
            assert!(
                (re[row] - own_re[row]).hypot(im[row] - own_im[row]) <= 1e-3 * gains[row].sqrt(),
                "row {row}"
            );
        }
    }
}

#[test]
fn a_mistaken_mesh_is_named_with_its_cause() {
    let desk = Desk::new();
    let says = |mesh: &str, keys: &str| {
        desk.write("room.obj", mesh);
        desk.write(
            "mesh.toml",
            format!(
                "frequency_hz = 5e9\ntransmitter.position = [1, 2, 1]\n[building]\nmesh = 'room.obj'\n{keys}"
            ),
        );
        String::from_utf8(desk.command("field mesh.toml --points users.csv").output().unwrap().stderr)
            .unwrap()
    };
    let corner = |x, y, z| format!("v 0 0 0\nv {x} 0 0\nv 0 {y} 0\nv 0 0 {z}\nf 1 2 3\nf 1 2 4\n");
    let brick = "material = 'brick'";
    assert_eq!(says(&corner(9, 8, 3), brick), "");
    assert!(says(&corner(9000, 8000, 3000), brick).contains("millimetres"));
    assert!(says(&corner(9, 3, -8), brick).contains("building.up"));
    assert_eq!(says(&corner(9, 3, -8), "material = 'brick'\nup = 'y'"), "");
    assert!(says(&corner(9, 8, 3), "").contains("building.material"));
    assert!(says("v 0 0 0\nv 1 0", brick).contains("room.obj, line 2"));
    let entity = "<!DOCTYPE scene [<!ENTITY a 'b'>]><scene>&a;</scene>";
    assert!(says(entity, "").contains("error: mesh.toml, line 4"), "{}", says(entity, ""));
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 7000000\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
    assert!(says(header, brick).contains("cut"), "{}", says(header, brick));
}
