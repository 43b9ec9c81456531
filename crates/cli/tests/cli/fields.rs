use std::f64::consts::TAU;

use crate::{Desk, ELEMENTS, assert_same_db, column, doubles, npy_parts};

#[test]
fn elements_are_listed_in_reading_order_from_the_front() {
    let table = Desk::new().run("elements scene.toml");
    let pitch = 299_792_458.0 / 6e9 / 4.0;
    assert!(table.starts_with("index,panel,row,col,x,y,z\n0,0,0,0,0.0,"));
    assert_eq!(table.lines().count(), 1 + ELEMENTS);
    assert!(table.lines().last().unwrap().starts_with("271,1,9,7,"));
    // Row 1, column 2 of the wall x0, whose right is +y.
    assert!((column(&table, "y")[18] - (1.0 - 5.5 * pitch)).abs() < 1e-15);
    assert!((column(&table, "z")[18] - (1.0 + 4.5 * pitch)).abs() < 1e-15);
}

#[test]
fn the_field_of_one_element_is_the_closed_form() {
    let desk = Desk::new();
    let panel = "panel = [{ center = [0, 0, 0], facing = [1, 0, 0], rows = 1, cols = 1 }]";
    desk.write("one.toml", format!("frequency_hz = 1e9\ntransmitter.position = [2, 0, 0]\n{panel}"));
    desk.write("config.csv", "panel,row,col,state,re,im\n0,0,0,1,0,1\n");
    desk.write("points.csv", "3 -4 0\n");
    let table = desk.run("field one.toml --config config.csv --points points.csv");
    assert!(table.starts_with("x,y,z,re,im,snr_db\n3.0,-4.0,0.0,"));
    // j e^(jk(2 + 5)) / (2 · 5), to single precision.
    let (sin, cos) = (TAU * 1e9 / 299_792_458.0 * 7.0).sin_cos();
    assert!((column(&table, "re")[0] + sin / 10.0).hypot(column(&table, "im")[0] - cos / 10.0) < 1e-5);
    assert_same_db(&column(&table, "snr_db"), &[-20.0]);
}

#[test]
fn a_map_is_the_same_in_every_format_and_agrees_with_field() {
    let desk = Desk::new();
    desk.run("allocate scene.toml --users users.csv --bits 2 -o config.npy");
    for name in ["map.csv", "map.npy", "map.mat", "map.png", "map.svg"] {
        desk.run(&format!(
            "map scene.toml --config config.npy --plane z=0.75 --resolution 3 --users users.csv -o {name}"
        ));
    }
    let snr_db = column(&desk.text("map.csv"), "snr_db");
    assert_eq!(column(&desk.run("field scene.toml --config config.npy --points map.csv"), "snr_db"), snr_db);
    let npy = desk.read("map.npy");
    let (header, values) = npy_parts(&npy);
    assert!(header.contains("'<f8'") && header.contains("(3, 3)"));
    assert_eq!(doubles(values), snr_db);
    // After the file's header, and the array's tag, flags, shape, name and the tag of its values; by columns.
    let mat = doubles(&desk.read("map.mat")[128 + 8 + 16 + 16 + 16 + 8..][..72]);
    assert_eq!(mat, [0, 3, 6, 1, 4, 7, 2, 5, 8].map(|pixel| snr_db[pixel]));
    assert!(desk.read("map.png").starts_with(b"\x89PNG"));
    assert!(desk.text("map.svg").contains(">ada<"));
}

#[test]
fn points_in_doubt_are_named_by_their_line() {
    let desk = Desk::new();
    desk.run("allocate scene.toml --users users.csv --bits 2 -o config.npy");
    let field = "field scene.toml --config config.npy --points points.csv";
    desk.write("points.csv", "x,y,z\n1,1,1\n0.01,1,1\n");
    let (table, warnings) = desk.both(field);
    assert_eq!(table.lines().count(), 3);
    assert!(
        warnings.starts_with("warning: points.csv, line 3: ") && warnings.contains("wavelength"),
        "{warnings}"
    );
    desk.write("points.csv", desk.run("elements scene.toml"));
    desk.refuses(field, &["points.csv, line 2", "on element 0"]);
}

#[test]
fn a_configuration_and_an_influence_are_drawn() {
    let desk = Desk::new();
    desk.run("allocate scene.toml --users users.csv --bits 2 -o config.csv");
    desk.run("compile scene.toml -o book");
    desk.run("draw book --config config.csv -o config.svg");
    desk.run("draw book --entry 6 -o entry.svg");
    desk.run("draw scene.toml --position 1.5,1.5,0.5 -o position.svg");
    assert!(desk.text("config.svg").contains("Phase") && desk.text("entry.svg").contains("Influence"));
    assert_eq!(desk.text("entry.svg"), desk.text("position.svg"));
    desk.refuses("draw book -o nothing.svg", &["--config", "--entry"]);
    desk.refuses("draw book --entry 8 -o none.svg", &["no entry 8"]);
}
