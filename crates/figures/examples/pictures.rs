//! Focuses the standard room on one point and saves its pictures: `cargo run --example pictures -- FOLDER`.

use std::path::PathBuf;

use scrooge_figures::codebook::Synthesis;
use scrooge_figures::em_physics::{Axis, Bits, Configuration, Plane, Scene, States, decibels};
use scrooge_figures::{Figure, Marks};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1).map_or_else(std::env::temp_dir, PathBuf::from);
    let (scene, user) = (Scene::room(), [1.1, 0.9, 0.75]);
    let entry = Synthesis::default().entry(&scene, user)?;
    let mut focused =
        Configuration::from_phases(States::ideal(Bits::new(2)?), &entry.phases().mapv(f64::from))?;
    focused.keep_on(&entry.influence().mapv(|influence| influence >= 0.25))?;
    let plane = Plane::through(&scene, Axis::Z, user[2], 200)?;
    let snr_db = scene.radiate(&focused)?.map(&plane)?.mapv(decibels);

    Figure::set_up(&scene, &[user]).save(folder.join("set-up.png"))?;
    Figure::influence(&scene, entry.influence())?.save(folder.join("influence.png"))?;
    Figure::configuration(&scene, &focused.coefficients())?.save(folder.join("configuration.png"))?;
    Figure::snr_map(&scene, &plane, &snr_db, &Marks::default().user("Ada", user))?
        .save(folder.join("map.png"))?;
    println!("four pictures are in {}", folder.display());
    Ok(())
}
