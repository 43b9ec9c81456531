//! Sum rates on Rayleigh channels, beside the usual baseline in NumPy and SciPy.

use std::time::Instant;

use anyhow::Result;
use scrooge_em_physics::Complex64;
use scrooge_em_physics::ndarray::Array1;
use serde::Deserialize;
use serde_json::json;

use super::{duration, print_head, python};
use crate::rates::Draw;

/// Users, antennas and elements.
const SHAPES: [(usize, usize, usize); 6] =
    [(4, 4, 256), (2, 2, 16), (8, 4, 64), (3, 8, 100), (8, 8, 512), (4, 40, 256)];
const BITS: [u8; 4] = [1, 2, 3, 8];
const DRAWS: usize = 20;

#[derive(Deserialize)]
struct Baseline {
    /// The cascade and the direct part, flat.
    draws: Vec<[Vec<[f64; 2]>; 2]>,
    /// For each number of bits, the seconds for all draws and the mean sum rate.
    results: Vec<(f64, f64)>,
}

pub fn run() -> Result<()> {
    let (python, one_core) =
        (python::with("scipy")?, rayon::ThreadPoolBuilder::new().num_threads(1).build()?);
    println!(
        "\nMean sum rates in bit/s/Hz over {DRAWS} Rayleigh draws, ours and the baseline's, and the time for a draw at 2 bits on one core.\n"
    );
    print_head(&[
        "Users, antennas, elements",
        "1 bit",
        "2 bits",
        "3 bits",
        "8 bits",
        "Our time",
        "The baseline's over ours",
    ]);
    for shape @ (users, antennas, elements) in SHAPES {
        let baseline: Baseline =
            python::ask(&python, "rates", &json!({"shape": shape, "bits": BITS, "draws": DRAWS}), 1)?;
        let complex =
            |pairs: &[[f64; 2]]| pairs.iter().map(|&[re, im]| Complex64::new(re, im)).collect::<Array1<_>>();
        let draw = |[cascade, direct]: &[Vec<[f64; 2]>; 2]| {
            Ok(Draw {
                cascade: complex(cascade).into_shape_with_order(shape)?,
                direct: complex(direct).into_shape_with_order((users, antennas))?,
            })
        };
        let (draws, mut seconds) = (baseline.draws.iter().map(draw).collect::<Result<Vec<_>>>()?, Vec::new());
        print!("| {users}, {antennas}, {elements} ");
        for (bits, (_, theirs)) in BITS.into_iter().zip(&baseline.results) {
            let start = Instant::now();
            let total = one_core.install(|| {
                draws.iter().map(|draw| draw.sum_rate(&vec![1.0; users], bits)).sum::<Result<f64>>()
            })?;
            seconds.push(start.elapsed().as_secs_f64());
            print!("| {:.2}, {theirs:.2} ", total / DRAWS as f64);
        }
        println!("| {} | {:.0} |", duration(seconds[1] / DRAWS as f64), baseline.results[1].0 / seconds[1]);
    }
    Ok(())
}
