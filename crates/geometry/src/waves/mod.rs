//! From paths to fields, at one frequency.

mod ray;
mod slab;
mod smooth;

use num_complex::Complex64;
use scrooge_kernels::lanes::{Cx, load, splat, width};
use scrooge_kernels::vector::{along, unit};
use scrooge_kernels::{Backend, on_backend};

use self::ray::Ray;
pub use self::slab::Slabs;
use self::smooth::{Interpolator, LANES};
use crate::trace::Route;
use crate::{Paths, Point};

/// An antenna's amplitude toward a unit vector.
type Pattern<'a> = &'a dyn Fn(Point) -> f64;

/// What all paths together bring to each point of a grid.
///
/// A path of length L brings e^(−jkL)/L in 1/m, times its polarisation factor (equation B4) and, on a panel, the
/// element's cosine. Times λ/4π, that is the channel between two isotropic antennas. Values are in single precision.
#[derive(Clone, Debug)]
pub struct Waves {
    /// Real and imaginary parts, with a vector's worth of padding.
    sums: [Vec<f32>; 2],
    powers: Vec<f64>,
}

impl Waves {
    /// The coherent sum at a point of the grid.
    ///
    /// # Panics
    /// If the grid has no such point.
    pub fn sum(&self, point: usize) -> Complex64 {
        let [re, im] = self.sums();
        Complex64::new(re[point].into(), im[point].into())
    }

    /// The real and the imaginary parts of all sums.
    pub fn sums(&self) -> [&[f32]; 2] {
        self.sums.each_ref().map(|plane| &plane[..plane.len() - LANES])
    }

    /// For each receiver, the sum of its paths' powers in 1/m²: the local mean of |sum|². Empty for a panel.
    pub fn powers(&self) -> &[f64] {
        &self.powers
    }
}

impl Paths {
    /// The field at each point from an upright, isotropic antenna.
    ///
    /// # Panics
    /// It may if `slabs` are another building's.
    pub fn waves(&self, slabs: &Slabs) -> Waves {
        self.add_up(&self.routes, slabs, None, Backend::current())
    }

    /// [`Self::waves`] from an upright antenna whose amplitude toward a unit vector is `pattern`.
    pub fn waves_with_pattern(&self, slabs: &Slabs, pattern: impl Fn(Point) -> f64) -> Waves {
        self.add_up(&self.routes, slabs, Some(&pattern), Backend::current())
    }

    /// [`Self::waves`] from one image of the antenna at a time. Fading comes from the phases between these.
    pub fn waves_by_image(&self, slabs: &Slabs) -> impl Iterator<Item = Waves> {
        let images = self.routes.chunk_by(|a, b| a.image == b.image);
        images.map(move |routes| self.add_up(routes, slabs, None, Backend::current()))
    }

    /// Each path's own wave, in the order of [`Self::iter`].
    pub fn each_wave(&self, slabs: &Slabs) -> Vec<Complex64> {
        let (mut all, mut batch) = (Vec::new(), Batch::default());
        for route in &self.routes {
            let [re, im] = batch.find(self, route, slabs, None, Backend::current());
            all.extend(re.iter().zip(im).map(|(&re, &im)| Complex64::new(re.into(), im.into())));
        }
        all
    }

    fn add_up(&self, routes: &[Route], slabs: &Slabs, pattern: Option<Pattern>, backend: Backend) -> Waves {
        let (count, is_panel) = (self.grid.point_count(), self.grid.exponent.is_some());
        let (mut re, mut im) = (vec![0.0; count + LANES], vec![0.0; count + LANES]);
        let mut powers = vec![0.0; if is_panel { 0 } else { count }];
        let (mut interpolator, mut batch) = (Interpolator::default(), Batch::default());
        for route in routes {
            let runs = &self.runs[route.runs.clone()];
            if is_panel && pattern.is_none() {
                let (ray, mut sums) = (Ray::new(self, route, slabs), [&mut re[..], &mut im[..]]);
                if on_backend!(backend, simd => interpolator.add(simd, &ray, runs, self.grid.counts, &mut sums))
                {
                    continue;
                }
            }
            let (found, mut done) = (batch.find(self, route, slabs, pattern, backend), 0);
            for points in runs.iter().map(|run| run.points(&self.grid)) {
                let [new_re, new_im] = found.map(|plane| &plane[done..done + points.len()]);
                done += points.len();
                for (sums, new) in [(&mut re, new_re), (&mut im, new_im)] {
                    sums[points.clone()].iter_mut().zip(new).for_each(|(sum, new)| *sum += new);
                }
                for ((power, &re), &im) in
                    powers.get_mut(points).unwrap_or_default().iter_mut().zip(new_re).zip(new_im)
                {
                    *power += f64::from(re).powi(2) + f64::from(im).powi(2);
                }
            }
        }
        Waves { sums: [re, im], powers }
    }
}

/// A route's points packed end to end, so that short runs fill whole vectors.
#[derive(Default)]
struct Batch {
    cols: Vec<f32>,
    rows: Vec<f32>,
    waves: [Vec<f32>; 2],
}

impl Batch {
    /// The real and imaginary parts of a route's wave at each of its points.
    fn find(
        &mut self,
        paths: &Paths,
        route: &Route,
        slabs: &Slabs,
        pattern: Option<Pattern>,
        backend: Backend,
    ) -> [&[f32]; 2] {
        let Self { cols, rows, waves: [re, im] } = self;
        cols.clear();
        rows.clear();
        for run in &paths.runs[route.runs.clone()] {
            cols.extend((run.start as i32..run.end as i32).map(|col| col as f32));
            rows.resize(cols.len(), run.row as f32);
        }
        let (count, ray) = (cols.len(), Ray::new(paths, route, slabs));
        for plane in [&mut *cols, &mut *rows, &mut *re, &mut *im] {
            plane.resize(count.next_multiple_of(LANES), 0.0);
        }
        on_backend!(backend, simd => fill(simd, &ray, [cols, rows], count, &mut [&mut re[..], &mut im[..]]));
        if let Some(pattern) = pattern {
            let [across, down, out] = route.departure;
            for at in 0..count {
                let [x, y] = [(0, cols[at]), (1, rows[at])]
                    .map(|(i, steps)| ray.first[i] + f64::from(steps) * ray.pitch[i]);
                let leaving = along(along(out.map(|z| z * ray.first[2]), x, across), y, down);
                let amplitude = unit(leaving).map_or(0.0, pattern) as f32;
                (re[at], im[at]) = (re[at] * amplitude, im[at] * amplitude);
            }
        }
        [&re[..count], &im[..count]]
    }
}

#[inline(always)]
fn fill<S: fearless_simd::Simd>(
    simd: S,
    ray: &Ray,
    [cols, rows]: [&[f32]; 2],
    count: usize,
    waves: &mut [&mut [f32]; 2],
) {
    for at in (0..count).step_by(width::<S>()) {
        let (slow, turns) = ray.at(simd, load(simd, cols, at), load(simd, rows, at));
        slow.times(Cx::from_turns(simd, splat(simd, 1.0), -turns)).store(waves, at);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{BoxSpec, Building, BuildingSpec, Grid, Images, Material, WallSpec};

    #[test]
    fn interpolation_on_every_back_end_matches_each_element_found_alone() {
        let mut spec = BuildingSpec::default();
        spec.boxes.push(BoxSpec::new([0.0; 3], [9.0, 6.0, 3.0], Material::itu("concrete")));
        spec.walls.push(WallSpec::new([0.0, 2.5], [9.0, 2.5], [0.0, 3.0], Material::itu("brick")));
        spec.walls[0].openings.push([4.0, 5.0, 0.0, 2.0]);
        let building = Building::new(&spec).unwrap();
        let slabs = building.slabs(5.5e9).unwrap();
        for counts in [[37, 29], [1, 70], [70, 1], [3, 3]] {
            let elements =
                Grid::receivers([5.2, 0.0, 2.2], [-0.027, 0.0, 0.0], [0.0, 0.0, -0.02], counts).unwrap();
            let panel = building.mount("panel", &elements, 0.5).unwrap();
            let images = Images::of_panel(&building, &panel, 2).unwrap();
            for antenna in [[5.3, 5.0, 1.1], [4.8, 0.3, 1.9], [1.0, 1.0, 2.4], [4.9, 0.05, 0.5]] {
                let paths = images.paths_from(antenna, &panel, &[panel]);
                let exact = paths.waves_with_pattern(&slabs, |_| 1.0);
                for backend in Backend::available() {
                    let quick = paths.add_up(&paths.routes, &slabs, None, backend);
                    let squares = |of: &dyn Fn(usize) -> Complex64| {
                        (0..panel.point_count()).map(|n| of(n).norm_sqr()).sum::<f64>()
                    };
                    let error =
                        (squares(&|n| quick.sum(n) - exact.sum(n)) / squares(&|n| exact.sum(n))).sqrt();
                    // A third of what equation 27 allows.
                    assert!(error < 3e-4, "{backend} {counts:?} {antenna:?}: {error}");
                }
            }
        }
    }
}
