//! Getting a first map at once, whatever the scene and the machine.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use ndarray::{Array2, Axis, Slice};
use scrooge_em_physics::Plane;
use scrooge_kernels::parallel;

use crate::Result;

/// The fewest and the most pixels along a coarse map's longer side.
const SIDES: [usize; 2] = [16, 96];
const FIRST_SIDE: usize = 24;
/// What an allocation and its coarse map should take together.
const PICTURE_TIME: Duration = Duration::from_millis(110);
/// What the map gets even after a slow allocation.
const LEAST_TIME: Duration = Duration::from_millis(50);

/// Sizes each coarse map by how long the one before took.
#[derive(Debug)]
pub(crate) struct Pace {
    side: AtomicUsize,
}

impl Pace {
    pub fn new() -> Self {
        Self { side: FIRST_SIDE.into() }
    }

    /// Calls `draw` with the pixels along the longer side. `spent` is what the allocation took.
    pub fn in_time<T>(&self, spent: Duration, draw: impl FnOnce(usize) -> Result<T>) -> Result<T> {
        let (side, started) = (self.side.load(Ordering::Relaxed), Instant::now());
        let map = draw(side)?;
        let allowed = PICTURE_TIME.saturating_sub(spent).max(LEAST_TIME);
        self.side.store(next_side(side, started.elapsed(), allowed), Ordering::Relaxed);
        Ok(map)
    }
}

/// It grows by small steps, so that one quick map does not make the next one late.
fn next_side(side: usize, took: Duration, allowed: Duration) -> usize {
    let factor = allowed.div_duration_f64(took).sqrt().clamp(0.5, 1.1);
    ((side as f64 * factor).round() as usize).clamp(SIDES[0], SIDES[1])
}

/// A map of which each thread draws every nth row, so that all get as much of its costly parts.
pub(crate) fn interlaced(
    plane: &Plane,
    draw: impl Fn(&Plane) -> Result<Array2<f64>> + Sync,
) -> Result<Array2<f64>> {
    let ([columns, rows], [left, bottom], [right, top]) = (plane.pixels(), plane.min(), plane.max());
    let (parts, step) = (rayon::current_num_threads().min(rows), (top - bottom) / rows as f64);
    let drawn = parallel::map(usize::MAX, 0..parts, |first| {
        let count = (rows - first).div_ceil(parts);
        let from = bottom + step * (first as f64 + 0.5 - parts as f64 / 2.0);
        let to = from + step * (parts * count) as f64;
        draw(&Plane::new(plane.normal(), plane.offset(), [left, from], [right, to], [columns, count])?)
    });
    let mut map = Array2::zeros((rows, columns));
    for (first, part) in drawn.into_iter().enumerate() {
        map.slice_axis_mut(Axis(0), Slice::from(first..).step_by(parts as isize)).assign(&part?);
    }
    Ok(map)
}

#[cfg(test)]
mod tests {
    use scrooge_em_physics::Axis;

    use super::*;

    #[test]
    fn a_coarse_map_settles_at_the_size_that_fits_its_time() {
        let settled = |per_pixel: Duration| {
            (0..30).fold(FIRST_SIDE, |side, _| next_side(side, per_pixel * (side * side) as u32, LEAST_TIME))
        };
        assert_eq!(settled(LEAST_TIME / (50 * 50)), 50);
        assert_eq!([settled(Duration::from_secs(1)), settled(Duration::ZERO)], SIDES);
    }

    #[test]
    fn interlacing_samples_the_same_points() {
        let plane = Plane::new(Axis::Z, 1.0, [-1.0, 2.0], [3.0, 9.0], [4, 7]).unwrap();
        let slope = |plane: &Plane| {
            Ok(Array2::from_shape_fn((plane.pixels()[1], plane.pixels()[0]), |(row, column)| {
                let [x, y, _] = plane.point(row, column);
                x + 10.0 * y
            }))
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let errors = pool.install(|| interlaced(&plane, slope)).unwrap() - slope(&plane).unwrap();
        assert!(errors.iter().all(|error| error.abs() < 1e-12), "{errors}");
    }
}
