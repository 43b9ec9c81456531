//! Compiling, writing and opening.

use std::fs;
use std::io;

use ndarray::Array2;
use scrooge_codebook::em_physics::{self, Interrupt};
use scrooge_codebook::{Codebook, Compiler, Error, MAGIC, Synthesis};
use scrooge_naive::scenes;
use scrooge_storage::write_atomically;

use crate::{entries, says, scene, tiny, tiny_bytes};

/// More than are compiled at a time.
fn many_locations() -> Array2<f64> {
    Array2::from_shape_fn((500, 3), |(n, axis)| 0.3 + 0.2 * ((n * (axis + 1)) as f64).sin())
}

#[test]
fn a_file_carries_its_scene_settings_and_entries() {
    let folder = tempfile::tempdir().unwrap();
    let (path, copy) = (folder.path().join("a.book"), folder.path().join("b.book"));
    for spec in
        [scenes::linked_room(), scenes::faulty_room(), scenes::slanted(), em_physics::SceneSpec::lab()]
    {
        let (scene, mut synthesis) = (scene(&spec), Synthesis::default());
        synthesis.window = 5;
        Compiler::new(&scene)
            .synthesis(synthesis.clone())
            .settings("[vote]\nµ = \"1\"")
            .write(&path)
            .unwrap();
        let codebook = Codebook::open(&path).unwrap();
        assert_eq!((codebook.scene().unwrap().spec(), codebook.locations()), (&spec, scene.locations()));
        assert_eq!((codebook.synthesis(), codebook.settings()), (&synthesis, "[vote]\nµ = \"1\""));
        assert_eq!(codebook.software_version(), env!("CARGO_PKG_VERSION"));
        for (entry, at) in entries(&codebook).unwrap().into_iter().zip(scene.locations().rows()) {
            assert!(entry == synthesis.entry(&scene, [at[0], at[1], at[2]]).unwrap());
        }
        codebook.save(&copy).unwrap();
        let bytes = fs::read(&path).unwrap();
        assert!(bytes.starts_with(&MAGIC) && bytes == fs::read(&copy).unwrap());
    }
}

#[test]
fn a_file_takes_under_four_bytes_for_each_element_and_entry() {
    let codebook = Codebook::compile(&scene(&scenes::small_room())).unwrap();
    assert_eq!(codebook.size_bytes(), codebook.to_bytes().unwrap().len() as u64);
    assert!(codebook.size_bytes() < 4 * 1053 * 12, "{} bytes", codebook.size_bytes());
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let (scene, locations) = (scene(&tiny()), many_locations());
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut reports = Vec::new();
            let compiler = Compiler::new(&scene).locations(&locations);
            let codebook = compiler.progress(|done, all| reports.push((done, all))).compile().unwrap();
            assert!(reports.len() > 1 && reports.is_sorted() && reports.ends_with(&[(500, 500)]));
            codebook.to_bytes().unwrap()
        })
    };
    assert!(on(1) == on(3));
}

#[test]
fn locations_that_cannot_be_compiled_are_refused() {
    let mut spec = tiny();
    spec.locations = None;
    let scene = scene(&spec);
    assert!(matches!(Codebook::compile(&scene), Err(Error::NoLocations)));
    says(Compiler::new(&scene).locations(&[[0.1; 2]]).compile(), "expected 3 values, found 2");
    says(Compiler::new(&scene).locations(&[[0.1; 3], [f64::NAN; 3]]).compile(), "value 1 is not a finite");
    says(Compiler::new(&scene).locations(&[[0.1; 3], [0.0; 3]]).compile(), "on element 7");
}

#[test]
fn a_failed_or_interrupted_write_leaves_the_old_file_and_nothing_else() {
    let (folder, scene, mut locations) = (tempfile::tempdir().unwrap(), scene(&tiny()), many_locations());
    let path = folder.path().join("old.book");
    fs::write(&path, "old").unwrap();

    let interrupt = Interrupt::new();
    let interrupted = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(|| {
        let compiler = Compiler::new(&scene).locations(&locations).progress(|_, _| interrupt.raise());
        interrupt.watch(|| compiler.write(&path))
    });
    assert!(matches!(interrupted, Err(Error::Physics(em_physics::Error::Interrupted))));

    locations[(499, 0)] = -1.0;
    assert!(matches!(Compiler::new(&scene).locations(&locations).write(&path), Err(Error::Unseen { .. })));

    let full = write_atomically(&path, |out| {
        out.write_all(&[1; 200_000]).and(Err(io::ErrorKind::StorageFull.into()))
    });
    assert_eq!(full.unwrap_err().kind(), io::ErrorKind::StorageFull);

    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_codebook_can_be_saved_over_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.book");
    fs::write(&path, tiny_bytes()).unwrap();
    Codebook::open(&path).unwrap().save(&path).unwrap();
    assert_eq!(fs::read(&path).unwrap(), tiny_bytes());
}

#[cfg(unix)]
#[test]
fn writing_follows_a_link_also_to_a_file_that_is_not_there_yet() {
    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    std::os::unix::fs::symlink("target", &link).unwrap();
    for text in ["first", "second"] {
        write_atomically(&link, |out| out.write_all(text.as_bytes())).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&target).unwrap(), text);
    }
}

#[test]
fn a_path_that_does_not_work_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("nowhere").join("a.book");
    says(Codebook::open(&missing), "nowhere");
    says(Compiler::new(&scene(&tiny())).write(&missing), "nowhere");
    assert!(matches!(Compiler::new(&scene(&tiny())).write(folder.path()), Err(Error::Io { .. })));
    let cut = folder.path().join("cut.book");
    fs::write(&cut, &tiny_bytes()[..100]).unwrap();
    says(Codebook::open(&cut), "cut.book is cut short");
}

#[test]
fn a_codebook_keeps_its_scenes_solver_limits_and_stated_sign_but_not_in_its_fingerprint() {
    use scrooge_codebook::em_physics::{PhaseConvention, Scene, SceneSpec, Solver};
    let (mut spec, mut solver) = (SceneSpec::lab(), Solver::default().with_tolerance(1e-4));
    (spec.phase_convention, solver.max_sweeps) = (Some(PhaseConvention::Physics), 77);
    let codebook =
        Codebook::compile(&Scene::new(spec.clone()).unwrap().with_solver(solver).unwrap()).unwrap();
    assert_eq!(codebook.surface().solver(), solver);
    assert_eq!(codebook.scene().unwrap().spec().phase_convention, spec.phase_convention);
    assert_eq!(codebook.fingerprint(), Codebook::compile(&Scene::lab()).unwrap().fingerprint());
    spec.phase_convention = Some(PhaseConvention::Engineering);
    assert_ne!(codebook.fingerprint(), Codebook::compile(&Scene::new(spec).unwrap()).unwrap().fingerprint());
}
