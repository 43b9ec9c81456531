//! Files that release 0.1 wrote. Later releases must read them, and write what NumPy and SciPy read from them.

use std::fs;
use std::path::PathBuf;

use scrooge_em_physics::{Bits, Configuration, States};
use scrooge_formats::{SourceFile, read_config, write_config};

use crate::saved;

fn stored(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "stored", name].iter().collect()
}

#[test]
fn a_stored_codebook_carries_the_settings_of_its_scene() {
    let [scene, book] = ["scene.toml", "scene.book"].map(|name| SourceFile::open(stored(name)).unwrap());
    assert_eq!(book.scene().unwrap().spec(), scene.scene().unwrap().spec());
    let settings = book.settings();
    assert_eq!((&settings.policy.tiers.loss_limit_db, &settings.study.loads), (&vec![12.0], &vec![2]));
    assert_eq!(settings.policy.quiet.zones, scene.settings().policy.quiet.zones);
}

#[test]
fn stored_configurations_are_read_and_written_as_they_were() {
    let file = SourceFile::open(stored("scene.toml")).unwrap();
    let surface = file.source().surface();
    let mut configuration = Configuration::new(States::ideal(Bits::new(2).unwrap()), &[0, 1, 2, 3]).unwrap();
    configuration.keep_on(&[true, true, false, true]).unwrap();
    // A .mat file starts with a text that names the release.
    for (name, preamble) in [("config.npy", 0), ("config.csv", 0), ("config.mat", 116)] {
        let written = saved(name, "");
        write_config(&written.path, &configuration, surface).unwrap();
        assert_eq!(
            fs::read(&written.path).unwrap()[preamble..],
            fs::read(stored(name)).unwrap()[preamble..],
            "{name}"
        );
    }
    for name in ["config.npy", "config.csv", "config.mat"] {
        assert_eq!(read_config(stored(name), surface, None).unwrap(), configuration.coefficients(), "{name}");
    }
}
