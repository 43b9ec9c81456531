//! The drivers against mocks that follow the panels' protocols, on a pseudo-terminal and on loopback.

#[cfg(unix)]
mod meter;
#[cfg(target_os = "linux")]
mod serial;
mod tcp;

use std::time::Duration;

use scrooge_devices::formats::em_physics::ndarray::Array1;
use scrooge_devices::formats::em_physics::{Complex64, Scene};
use scrooge_devices::{Device, DeviceOptions};

/// How a mock takes one command.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Manner {
    Good,
    Silent,
    Garbage,
    /// It latches something else, or says that bits are missing.
    Wrong,
    Unplugged,
}

/// Only a mock that means to be silent is given little time, so that a busy machine fails no test.
fn device(address: &str, scene: Scene, script: &[Manner]) -> Device {
    let mut options = DeviceOptions::default();
    let waits = script.iter().any(|manner| matches!(manner, Manner::Silent | Manner::Garbage));
    options.timeout = Duration::from_millis(if waits { 500 } else { 20_000 });
    Device::new(address, scene.into(), &options).unwrap()
}

/// State 1 at the top left alone.
fn top_left(elements: usize) -> Array1<Complex64> {
    Array1::from_shape_fn(elements, |element| if element == 0 { -Complex64::ONE } else { Complex64::ONE })
}

#[test]
fn a_wrong_address_or_panel_is_refused_before_anything_is_opened() {
    let refusal = |address: &str, scene: Scene| {
        Device::new(address, scene.into(), &DeviceOptions::default()).unwrap_err().to_string()
    };
    for address in
        ["", "port", "opensourceris:", "openris:", "openris::1", "openris:127.0.0.1", "openris:127.0.0.1:0"]
    {
        assert!(
            refusal(address, Scene::lab()).contains("give opensourceris:PORT or openris:HOST:PORT"),
            "{address}"
        );
    }
    assert!(refusal("opensourceris:port", Scene::room()).contains("16 × 16"));
}
