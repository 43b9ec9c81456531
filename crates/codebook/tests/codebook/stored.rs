//! Files of each format version, which every later release must open. Never write them again.

use scrooge_codebook::em_physics::{Configuration, Technology};
use scrooge_codebook::{Codebook, Synthesis};
use scrooge_naive::Model;

use crate::channels::{assert_holds_array_channels, assert_holds_matrix};
use crate::gaps;

fn open(bytes: &[u8]) -> Codebook {
    let codebook = Codebook::from_bytes(bytes.to_vec()).unwrap();
    assert_eq!((codebook.format_version(), codebook.software_version()), (1, "0.1.0"));
    codebook
}

#[test]
fn a_stored_codebook_of_a_scene_opens() {
    let codebook = open(include_bytes!("stored/scene-v1.book"));
    let spec = codebook.scene().unwrap().spec();
    assert_eq!((spec.frequency_hz, spec.coupling.neighbours, spec.panels.len()), (6e9, 8, 2));
    assert_eq!(
        (spec.link.as_ref().unwrap().noise_dbm, spec.power.as_ref().unwrap().technology),
        (-85.0, Technology::PinDiode)
    );
    assert_eq!((codebook.synthesis(), codebook.settings()), (&Synthesis::default(), "[vote]\n"));
    assert_eq!(codebook.fingerprint(), 1_174_311_412);
    for (index, (location, snr_db)) in
        [([0.5, 0.3, 0.2], 63.8646), ([0.2, 0.6, 0.4], 60.2630)].into_iter().enumerate()
    {
        let (entry, naive) = (codebook.entry(index).unwrap(), Model::new(spec).entry(location));
        assert_eq!(codebook.nearest(location).unwrap(), (index, 0.0));
        assert!(
            (entry.snr_db() - snr_db).abs() < 1e-4 && (naive.snr_db - snr_db).abs() < 1e-3,
            "{}",
            entry.snr_db()
        );
        // The steps in which they are stored, and single precision.
        let (phase, influence) = gaps(&entry, &naive.phases, &naive.influence);
        assert!(phase < 5e-4 && influence < 2e-4, "{phase} rad, {influence}");
    }
}

#[test]
fn a_stored_codebook_of_channels_opens() {
    let codebook = open(include_bytes!("stored/channels-v1.book"));
    assert_holds_matrix(&codebook);
    assert_eq!(codebook.fingerprint(), 2_362_091_292);
    let flat = Configuration::uniform(codebook.surface().states(None).unwrap(), 11);
    assert_eq!(flat.coefficients()[0], 0.5.into());
    assert_eq!(codebook.surface().watts(&flat).unwrap(), Some(4.8 + 0.43 * 11.0));
}

#[test]
fn a_stored_codebook_with_direct_paths_and_antennas_opens() {
    assert_holds_array_channels(&Codebook::open("tests/codebook/stored/channels-v2.book").unwrap());
}
