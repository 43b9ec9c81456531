//! From a place to an entry and a wish.

use scrooge_codebook::{Codebook, Entry, Error, Place, Source, Synthesis};
use scrooge_naive::{Model, scenes, scrambled};

use crate::{says, scene, tiny};

#[test]
fn the_nearest_entry_is_the_first_of_equals() {
    let codebook = Codebook::compile(&scene(&tiny())).unwrap();
    assert_eq!(codebook.nearest([0.2, -0.5, 0.5]).unwrap(), (2, 0.625));
    assert_eq!(codebook.nearest([0.4, 0.0, 0.0]).unwrap().0, 1);
    says(codebook.nearest([0.0, f64::NAN, 0.0]), "not a finite number");
    assert!(matches!(codebook.entry(3), Err(Error::NoSuchEntry { index: 3, entries: 3, .. })));
    assert!(matches!(codebook.wish(usize::MAX), Err(Error::NoSuchEntry { .. })));
}

#[test]
fn a_user_away_from_every_entry_has_the_nearest_entry_but_its_own_optimum_and_channel() {
    let (spec, position) = (scenes::small_room(), [0.43, 0.54, 0.45]);
    let (codebook, model) = (Codebook::compile(&scene(&spec)).unwrap(), Model::new(&spec));
    let wish = codebook.wish_at(position).unwrap();
    assert_eq!((wish.entry_index(), wish.position()), (Some(7), Some(position)));
    assert_eq!(*wish.entry(), codebook.entry(7).unwrap());
    assert!((wish.entry_distance() - 0.05).abs() < 1e-12);
    // 1e-4 of the field.
    assert!((wish.optimum_db() - model.entry(position).snr_db).abs() < 1e-3);
    let told = scrambled(1053, 2);
    let field =
        codebook.surface().solve(ndarray::aview1(&told)).unwrap().fields([wish.channel()]).unwrap()[0];
    assert!(model.radiate(&told).field(position).relative_error(field) < 1.0);
    says(codebook.wish_at([0.9, 0.1, 0.1]), "outside the room");
    says(wish.with_entry(Entry::new(&[0.0], &[1.0], 0.0).unwrap()), "expected 1053 values, found 1");
}

#[test]
fn only_rounding_separates_a_user_from_the_entry_that_it_stands_on() {
    let codebook = Codebook::compile(&scene(&tiny())).unwrap();
    let optimum = |offset: f64| codebook.wish_at([0.1 + offset, 0.0, 0.0]).unwrap().optimum_db();
    assert_eq!(optimum(1e-15), codebook.entry(0).unwrap().snr_db());
    // A fiftieth of a wavelength is 1% of the range, and so 0.08 dB.
    assert!((optimum(1e-3) - Model::new(&tiny()).entry([0.101, 0.0, 0.0]).snr_db).abs() < 1e-3);
}

#[test]
fn a_scene_and_its_codebook_give_the_same_wish_at_an_entry() {
    let mut synthesis = Synthesis::default();
    synthesis.percentile = 50.0;
    let live = Source::from_scene(scene(&tiny()), synthesis).unwrap();
    let compiled = Source::from(live.to_codebook().unwrap());
    let places = [Place::Position([0.2, 0.125, 0.0]), Place::Entry(1)];
    let (live_wishes, compiled_wishes) = (live.wishes(places), compiled.wishes(places));
    assert!(matches!(live_wishes[1], Err(Error::NoEntries)));
    let expected = live_wishes[0].as_ref().unwrap();
    for wish in compiled_wishes.into_iter().map(Result::unwrap) {
        assert_eq!((wish.entry(), wish.optimum_db()), (expected.entry(), expected.optimum_db()));
        assert_eq!((wish.entry_index(), wish.entry_distance()), (Some(1), 0.0));
    }
}

#[test]
fn the_fingerprint_follows_what_decides_the_entries_and_nothing_else() {
    use scrooge_codebook::Compiler;
    let (usual, mut weaker, mut synthesis) = (scene(&tiny()), tiny(), Synthesis::default());
    (weaker.coupling.strength, synthesis.rounds) = (0.1, 3);
    let fingerprint = |compiler: Compiler<'_>| compiler.compile().unwrap().fingerprint();
    let plain = fingerprint(Compiler::new(&usual));
    assert_eq!(plain, fingerprint(Compiler::new(&usual).settings("a note")));
    assert_ne!(plain, fingerprint(Compiler::new(&scene(&weaker))));
    assert_ne!(plain, fingerprint(Compiler::new(&usual).synthesis(synthesis)));
    assert_ne!(plain, fingerprint(Compiler::new(&usual).locations(&[[0.1; 3]])));
    assert_ne!(Source::from(usual).fingerprint(), Source::from(scene(&weaker)).fingerprint());
}

#[test]
fn the_fingerprint_of_a_scene_ignores_its_locations() {
    let mut nowhere = tiny();
    nowhere.locations = None;
    assert_eq!(Source::from(scene(&nowhere)).fingerprint(), Source::from(scene(&tiny())).fingerprint());
}
