//! A map of a building, tile by tile. Each image is applied to a whole tile of pixels at once.

use std::ops::AddAssign;

use num_complex::Complex64;
use scrooge_geometry::{Paths, Slabs, Waves};
use scrooge_kernels::{Interrupt, parallel};

use super::{Indoors, friis};
use crate::propagation::tile::Tile;
use crate::propagation::{Progress, Radiated};
use crate::scene::Layout;
use crate::{Plane, Result};

/// Pixels along a side of one thread's piece of work.
const TILE: usize = 32;
/// Pixels along a side of a patch, for which a panel's images are sifted once.
const PATCH: usize = 8;

/// How waves add up in a pixel.
pub(super) trait Sum {
    type Value: Copy + Default + Send + AddAssign;

    /// Of the direct paths to one point of a grid, times `scale`.
    fn of_direct(waves: &Waves, point: usize, scale: f64) -> Self::Value;

    /// Of a panel's paths to one point; `field` gives what any of its waves bring.
    fn of_panel(paths: &Paths, slabs: &Slabs, field: impl Fn(&Waves) -> Complex64) -> Self::Value;
}

/// Coherently.
pub(super) struct Fields;

/// As powers, image by image.
pub(super) struct Powers;

impl Sum for Fields {
    type Value = Complex64;

    fn of_direct(waves: &Waves, point: usize, scale: f64) -> Complex64 {
        waves.sum(point).conj() * scale
    }

    fn of_panel(paths: &Paths, slabs: &Slabs, field: impl Fn(&Waves) -> Complex64) -> Complex64 {
        field(&paths.waves(slabs))
    }
}

impl Sum for Powers {
    type Value = f64;

    fn of_direct(waves: &Waves, point: usize, scale: f64) -> f64 {
        waves.powers()[point] * scale * scale
    }

    fn of_panel(paths: &Paths, slabs: &Slabs, field: impl Fn(&Waves) -> Complex64) -> f64 {
        paths.waves_by_image(slabs).map(|waves| field(&waves).norm_sqr()).sum()
    }
}

pub(super) fn draw<S: Sum>(
    indoors: &Indoors,
    layout: &Layout,
    plane: &Plane,
    radiated: Radiated<'_>,
    progress: Progress<'_>,
) -> Result<Vec<S::Value>> {
    let [cols, rows] = plane.pixels();
    let whole = Tile::whole(plane);
    let tiles: Vec<_> = whole.cut(TILE).collect();
    let (mut map, mut done) = (vec![S::Value::default(); rows * cols], 0);
    let work = |index: usize| Ok((index, tile::<S>(indoors, layout, plane, &tiles[index], radiated)?));
    parallel::in_batches(0..tiles.len(), 8, work, |batch| -> Result<()> {
        for (index, values) in batch {
            done += values.len();
            tiles[index].pixels().zip(values).for_each(|(pixel, value)| map[whole.index_of(pixel)] = value);
        }
        progress(done, rows * cols);
        Ok(())
    })?;
    Ok(map)
}

fn tile<S: Sum>(
    indoors: &Indoors,
    layout: &Layout,
    plane: &Plane,
    tile: &Tile,
    radiated: Radiated<'_>,
) -> Result<Vec<S::Value>> {
    Interrupt::check()?;
    let (grid, blockers) = (tile.grid(plane)?, &indoors.panels.grids);
    let mut values = vec![S::Value::default(); grid.point_count()];
    if let Some(images) = &indoors.transmitter.images {
        let waves = indoors.sent(layout, &images.paths_to(layout.spec.transmitter.position, &grid, blockers));
        let scale = friis(layout);
        values.iter_mut().enumerate().for_each(|(point, value)| *value = S::of_direct(&waves, point, scale));
    }
    for ((panel, elements), images) in layout.panels.iter().zip(blockers).zip(&indoors.panels.images) {
        let sent = [&radiated.values.re, &radiated.values.im].map(|plane| &plane[panel.elements()]);
        if sent.into_iter().flatten().all(|&part| part == 0.0) {
            continue;
        }
        let field =
            |waves: &Waves| conjugate_dot(waves.sums(), sent) * radiated.scale * layout.aperture(panel);
        let images = images.toward(&grid);
        for patch in tile.cut(PATCH) {
            Interrupt::check()?;
            let images = images.toward(&patch.grid(plane)?);
            for pixel @ (row, col) in patch.pixels() {
                let paths = images.paths_from(plane.point(row, col), elements, blockers);
                values[tile.index_of(pixel)] += S::of_panel(&paths, &indoors.slabs, field);
            }
        }
    }
    Ok(values)
}

/// Σ conj(a) · b, of real and imaginary parts.
fn conjugate_dot([a_re, a_im]: [&[f32]; 2], [b_re, b_im]: [&[f32]; 2]) -> Complex64 {
    let dot = |a: &[f32], b: &[f32]| {
        // Eight sums side by side, which the compiler turns into vectors.
        let mut sums = [0.0; 8];
        for (a, b) in a.chunks(8).zip(b.chunks(8)) {
            sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += a * b);
        }
        sums.into_iter().map(f64::from).sum::<f64>()
    };
    Complex64::new(dot(a_re, b_re) + dot(a_im, b_im), dot(a_re, b_im) - dot(a_im, b_re))
}
