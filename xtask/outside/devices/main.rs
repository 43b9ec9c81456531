//! Sets a stand-in for an OpenRIS tile, on loopback.

use std::io::{Read, Write};
use std::net::TcpListener;

use scrooge_devices::formats::em_physics::{Configuration, Scene};
use scrooge_devices::{Device, DeviceOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (scene, listener, mut options) =
        (Scene::lab(), TcpListener::bind("127.0.0.1:0")?, DeviceOptions::default());
    (options.tile, options.timeout) = (Some(2), std::time::Duration::from_secs(20));
    let mirror = Configuration::uniform(scene.surface().states(None)?, 256);
    let mut panel = Device::new(&format!("openris:{}", listener.local_addr()?), scene.into(), &options)?;
    let tile = std::thread::spawn(move || {
        let (mut client, mut message) = (listener.accept()?.0, [0; 1025]);
        client.read_exact(&mut message)?;
        client.write_all(b"a").map(|()| message)
    });

    panel.set(mirror.coefficients().view())?;
    assert!(tile.join().expect("the tile does not panic")?.starts_with(b"020 0 0"));
    Ok(())
}
