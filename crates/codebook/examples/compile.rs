//! Compiles the paper scene, and shows what coupling-aware synthesis gains at each location.
//!
//! `cargo run -p scrooge-codebook --example compile [FILE]` also writes the codebook if a file is named.

use scrooge_codebook::em_physics::Scene;
use scrooge_codebook::{Codebook, Compiler, Error, Synthesis};

fn main() -> Result<(), Error> {
    let scene = Scene::paper();
    let codebook = Codebook::compile(&scene)?;

    let mut ignoring_coupling = Synthesis::default();
    ignoring_coupling.rounds = 0;
    let start = Compiler::new(&scene).synthesis(ignoring_coupling).compile()?;

    println!("entry  location (m)        SNR (dB)  gain (dB)  mean influence");
    for (index, location) in codebook.locations().rows().into_iter().enumerate() {
        let entry = codebook.entry(index)?;
        let (snr, gain) = (entry.snr_db(), entry.snr_db() - start.entry(index)?.snr_db());
        let influence = entry.influence().sum() / entry.element_count() as f32;
        println!("{index:5}  {location:.2}  {snr:8.2}  {gain:9.2}  {influence:14.2}");
    }

    let (index, metres) = codebook.nearest([0.7, 0.7, 1.2])?;
    println!("[0.7, 0.7, 1.2] is {metres:.3} m from entry {index}");
    if let Some(path) = std::env::args_os().nth(1) {
        codebook.save(&path)?;
        println!("wrote {} bytes to {}", codebook.size_bytes(), path.display());
    }
    Ok(())
}
