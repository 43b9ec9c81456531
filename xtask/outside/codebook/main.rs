//! Compiles a scene and stores it. Without coupling the best field is the sum of the paths' amplitudes.

use scrooge_codebook::em_physics::{Scene, to_points};
use scrooge_codebook::{Codebook, Error, Result, Source, Wish};

fn crosses_threads<T: std::fmt::Debug + Send + Sync + 'static>() {}

fn main() -> Result<()> {
    crosses_threads::<(Codebook, Source, Wish, Error)>();
    let scene = Scene::lab();
    let bytes = Codebook::compile(&scene)?.to_bytes()?;
    let codebook = Codebook::from_bytes(bytes.clone())?;

    assert_eq!(codebook.entry_count(), 21);
    for (index, location) in to_points(codebook.locations())?.into_iter().enumerate() {
        let paths = scene.surface().cascade(&scene.channel(location)?)?;
        let best_db = 20.0 * paths.iter().map(|path| path.norm()).sum::<f64>().log10();
        // Single precision is good to about 1e-5 dB.
        assert!((codebook.entry(index)?.snr_db() - best_db).abs() < 1e-3);
        assert_eq!(codebook.nearest(location)?.0, index);
    }

    let half = bytes[..bytes.len() / 2].to_vec();
    assert!(matches!(Codebook::from_bytes(half), Err(Error::Truncated { .. })));
    Ok(())
}
