//! Draws an SNR map, whose data must hold the level that the physics gives.

use std::fs;

use scrooge_figures::em_physics::{Axis, Configuration, Plane, Scene, decibels};
use scrooge_figures::{Error, Figure, Marks};

fn crosses_threads<T: std::fmt::Debug + Send + Sync + 'static>() {}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    crosses_threads::<(Figure, Marks, Error)>();
    let scene = Scene::lab();
    let mirror = Configuration::uniform(scene.surface().states(None)?, scene.element_count());
    let radiation = scene.radiate(&mirror)?;
    let plane = Plane::new(Axis::Z, 1.0, [1.5, -1.0], [2.5, 1.0], [4, 6])?;
    let marks = Marks::default().user("Ada & Bo", [2.0, 0.5, 1.0]);
    let map = Figure::snr_map(&scene, &plane, &radiation.map(&plane)?.mapv(decibels), &marks)?;
    assert!(map.to_svg().contains("Ada &amp; Bo"));
    assert!(map.to_png().starts_with(b"\x89PNG"));

    let path = std::env::temp_dir().join(format!("scrooge-outside-figures-{}.csv", std::process::id()));
    map.save(&path)?;
    let table = fs::read_to_string(&path)?;
    fs::remove_file(path)?;
    let mut pixels = 0;
    for line in table.lines() {
        let cells: Vec<f64> = line.split(',').filter_map(|cell| cell.parse().ok()).collect();
        if let [x, y, snr_db] = cells[..] {
            // The table may round, but not to what a picture could show.
            assert!((radiation.snr_db([x, y, 1.0])? - snr_db).abs() < 0.05, "{line}");
            pixels += 1;
        }
    }
    assert_eq!(pixels, 24, "{table}");
    Ok(())
}
