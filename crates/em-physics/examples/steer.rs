//! Aims the one-bit bench panel at a receiver, and prints the power along an arc through it.
//!
//! `cargo run -p scrooge-em-physics --example steer`

use scrooge_em_physics::{Configuration, Error, Point, Scene};

/// Two metres from the panel's middle, at its height.
fn on_arc(degrees: i32) -> Point {
    let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
    [2.0 * cos, 2.0 * sin, 1.0]
}

fn main() -> Result<(), Error> {
    let scene = Scene::lab();
    let (surface, states) = (scene.surface(), scene.surface().states(None)?);

    let phases = surface.cascade(&scene.channel(on_arc(-10))?)?.mapv(|path| -path.arg());
    let aimed = scene.radiate(&Configuration::from_phases(states.clone(), &phases)?)?;
    let mirror = scene.radiate(&Configuration::uniform(states, scene.element_count()))?;

    println!("angle   aimed at -10°   as a mirror");
    for degrees in (-60..=60).step_by(10) {
        let snrs = [aimed.snr_db(on_arc(degrees))?, mirror.snr_db(on_arc(degrees))?];
        let [aimed, mirror] = snrs.map(|snr| scene.power_dbm(snr).expect("the bench has a link budget"));
        println!("{degrees:4}° {aimed:11.1} dBm {mirror:9.1} dBm");
    }
    Ok(())
}
