//! The answers are the libraries', for every kind of scene.

use std::fs;
use std::path::Path;

use scrooge_em_physics::{Axis, Bits, Plane, decibels};
use scrooge_formats::{ListedUser, Report, SourceFile, read_users, template, write_config};
use scrooge_orchestration::{Allocation, Method, Orchestrator};
use scrooge_web::Options;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::Client;
use crate::{ROOM, assert_refused, serve};

/// Allocates anew from the downloaded scene and users, and compares with the page's numbers and configuration.
#[track_caller]
fn assert_reproduced(client: &Client, design: &Value) -> (SourceFile, Allocation) {
    let (folder, question) = (TempDir::new().unwrap(), json!({ "design": design }));
    let [scene, users, config] = ["scene.toml", "users.csv", "config.npy"].map(|name| {
        let reply = client.ask(name, &question);
        assert_eq!(reply.status, 200, "{}", reply.text());
        fs::write(folder.path().join(name), reply.body).unwrap();
        folder.path().join(name)
    });
    let file = SourceFile::open(scene).unwrap();
    let method: Method = serde_json::from_value(design["sharing"]["method"].clone()).unwrap();
    let bits: Bits = serde_json::from_value(design["sharing"]["bits"].clone()).unwrap();
    let orchestrator =
        Orchestrator::new(file.source().clone(), file.settings().policy.clone(), method, bits).unwrap();
    let rows = read_users(users, file.source()).unwrap();
    let users = ListedUser::to_users(&rows, &orchestrator).unwrap();
    let allocation = orchestrator.allocate(&users).unwrap();
    let report =
        Report::of_allocation(&orchestrator, rows.iter().map(|row| &*row.name).zip(&users), &allocation);
    assert_eq!(client.ask("outcome", &question).json()["report"], json!(report));

    let own = folder.path().join("own.npy");
    write_config(&own, &allocation.configuration, file.source().surface()).unwrap();
    assert!(fs::read(own).unwrap() == fs::read(config).unwrap(), "the configurations differ");
    (file, allocation)
}

#[test]
fn every_edit_reaches_the_numbers_and_the_files() {
    let (client, mut design) = serve(ROOM);
    let mut before = assert_reproduced(&client, &design).1;
    let edits = [
        ("/users/0/position", json!([0.3, 1.7, 0.9])),
        ("/users/1/tier", json!(5)),
        ("/users/2/radius", json!(0.03)),
        ("/hardware/transmitter/position", json!([1.2, 0.9, 1.4])),
        ("/hardware/panels/1", json!({ "position": [0.8, 2, 1], "facing": [0, -1, 0] })),
        ("/hardware/panels/1", design["hardware"]["panels"][1].clone()),
        ("/sharing/bits", json!(3)),
        ("/sharing/method", json!("baseline")),
        ("/sharing/method", json!("joint")),
        ("/sharing/off_fraction", json!(0.25)),
        ("/sharing/zones", json!([{ "position": [1.0, 1.0, 0.4], "radius": 0.03 }])),
    ];
    for (place, value) in edits {
        *design.pointer_mut(place).unwrap() = value;
        let after = assert_reproduced(&client, &design).1;
        assert_ne!(after.users, before.users, "{place}");
        before = after;
    }
    design["users"][0]["name"] = json!("=<b>\"a,b\"</b>");
    assert_reproduced(&client, &design);
}

#[test]
fn a_map_has_the_field_at_each_pixel() {
    let (client, mut design) = serve(&ROOM.replace("[2, 2, 2]", "[3, 2, 2]"));
    design["height"] = json!(0.7);
    let (file, allocation) = assert_reproduced(&client, &design);
    let radiation = file.scene().unwrap().radiate(&allocation.configuration).unwrap();
    let map = client.ask("map", &json!({ "design": design, "side": 12 })).json();
    assert_eq!(map["pixels"], json!([12, 8]));
    let plane = Plane::new(Axis::Z, 0.7, [0.0; 2], [3.0, 2.0], [12, 8]).unwrap();
    for index in 0..96 {
        let expected = decibels(radiation.field(plane.point(index / 12, index % 12)).unwrap());
        assert!((map["levels"][index].as_f64().unwrap() - expected).abs() < 0.02, "pixel {index}");
    }
}

#[test]
fn the_rival_of_joint_allocation_is_the_vote_without_what_a_vote_cannot_do() {
    let (client, mut design) = serve(ROOM);
    let outcome = |design: &Value, rival| client.ask("outcome", &json!({ "design": design, "rival": rival }));
    let joint = outcome(&design, false).json();
    design["sharing"]["method"] = json!("influence");
    let vote = outcome(&design, false).json();
    assert_ne!(vote["report"]["users"], joint["report"]["users"]);
    assert_eq!(outcome(&design, true).json(), joint);

    design["sharing"]["off_fraction"] = json!(0.5);
    assert_refused(&outcome(&design, false), 422, "a fraction off needs the joint method");
    design["sharing"]["method"] = json!("joint");
    assert_eq!(outcome(&design, true).json(), vote);
}

/// All that the page asks of a scene works, with its first users and with none.
#[track_caller]
fn assert_served(client: &Client) -> Value {
    let start = client.get("start").json();
    let mut design = start["design"].clone();
    assert_reproduced(client, &design);
    let first = client.ask("outcome", &json!({ "design": design })).json();
    for users in [design["users"].clone(), json!([])] {
        design["users"] = users;
        client.ask("outcome", &json!({ "design": design, "rival": true })).json();
        for quantity in start["quantities"].as_array().unwrap() {
            let question = json!({ "design": design, "quantity": quantity, "side": 6 });
            assert!(
                client.ask("map", &question).json()["levels"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .any(Value::is_number)
            );
            assert!(client.ask("map.png", &question).body.starts_with(b"\x89PNG"));
        }
    }
    first
}

#[test]
fn every_template_is_served() {
    for name in scrooge_formats::TEMPLATES {
        let outcome = assert_served(&serve(template(name).unwrap()).0);
        assert_eq!(outcome["report"]["users"].as_array().unwrap().len(), 3, "{name}");
    }
}

#[test]
fn free_space_bands_arrays_and_scenes_without_panels_are_served() {
    let free = "frequency_hz = 6e9\ntransmitter.position = [1, 0.5, 1]\n";
    let panel = "panel = [{ center = [0, 0, 1], facing = [1, 0, 0], rows = 8, cols = 8 }]\n";
    let array = "transmitter.direction = [-1, 0, 0]\ntransmitter.cols = 2\njoint.objective = \"sum-rate\"\n";
    for (more, key) in [
        (panel.to_owned(), "snr_db"),
        (format!("{panel}band.width_hz = 1e8\n[link]"), "rate_mbps"),
        (format!("{panel}{array}[link]"), "sinr_db"),
        ("building.box = [{ min = [0, 0, 0], max = [4, 3, 3], material = \"brick\" }]".into(), "gain_db"),
    ] {
        let outcome = assert_served(&serve(&format!("{free}{more}")).0);
        assert!(outcome["report"]["users"][0][key].is_number(), "{more}");
    }
}

#[test]
fn a_downloaded_scene_finds_its_mesh_from_any_folder() {
    let folder = TempDir::new().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("wall.obj", "v 3 -2 0\nv 3 2 0\nv 3 2 3\nv 3 -2 3\nf 1 2 3 4\n");
    write(
        "scene.toml",
        "frequency_hz = 6e9\ntransmitter.position = [1, 0.5, 1]\n\
         panel = [{ center = [0, 0, 1], facing = [1, 0, 0], rows = 8, cols = 8 }]\n\
         building = { mesh = \"wall.obj\", material = \"brick\" }",
    );
    let client = Client::of(SourceFile::open(folder.path().join("scene.toml")).unwrap(), &Options::default());
    assert_served(&client);
    let walls = client.ask("walls", &json!({ "design": client.get("start").json()["design"] })).json();
    assert_eq!([&walls[0][0][0], &walls[0][1][0]], [3.0, 3.0]);
}

#[test]
fn every_file_of_the_page_is_compiled_in() {
    let (client, _) = serve(ROOM);
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("page")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name.ends_with(".d.ts") || client.get(name).body == fs::read(&path).unwrap(), "{name}");
    }
}
