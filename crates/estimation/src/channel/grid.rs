//! Plane waves across one panel, and the spectrum that finds them.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

/// The elements along one side of a panel.
#[derive(Clone, Debug)]
pub struct Side {
    /// Each element's place: about the middle, and with a mean square of 1, so that a slope of 1 is a phase of one
    /// radian in root mean square on a panel of any size.
    pub places: Vec<f64>,
    /// The slope of one cycle for each element.
    full_slope: f64,
    /// e^(−j2πk/n) for a spectrum of n bins, which is a power of two and at least twice the elements.
    roots: Vec<Complex64>,
}

impl Side {
    fn new(count: usize) -> Self {
        let spread = ((count * count - 1) as f64 / 12.0).sqrt().max(0.5);
        let places = (0..count).map(|index| (index as f64 - (count - 1) as f64 / 2.0) / spread).collect();
        let bins = (2 * count - 1).next_power_of_two();
        let roots = (0..bins).map(|bin| Complex64::cis(-TAU * bin as f64 / bins as f64)).collect();
        Self { places, full_slope: TAU * spread, roots }
    }

    /// A wave of unit length, whose phase is slope · x + curvature · (x² − 1).
    pub fn wave(&self, slope: f64, curvature: f64) -> Vec<Complex64> {
        let size = (self.places.len() as f64).sqrt().recip();
        self.places
            .iter()
            .map(|x| Complex64::from_polar(size, slope * x + curvature * (x * x - 1.0)))
            .collect()
    }

    /// Transforms a list whose items are each `width` values, in place: radix 2, decimating in frequency, which
    /// leaves the bins in bit-reversed order.
    fn transform(&self, values: &mut [Complex64], width: usize) {
        let bins = self.roots.len();
        for half in (0..bins.ilog2()).rev().map(|power| 1 << power) {
            for block in values.chunks_exact_mut(2 * half * width) {
                let (low, high) = block.split_at_mut(half * width);
                let items = low.chunks_exact_mut(width).zip(high.chunks_exact_mut(width));
                for ((low, high), root) in items.zip(self.roots.iter().step_by(bins / (2 * half))) {
                    low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = (*a + *b, (*a - *b) * root));
                }
            }
        }
    }

    fn slope_of(&self, bin: usize) -> f64 {
        let bins = self.roots.len();
        let cycles = bin.reverse_bits().unbounded_shr(usize::BITS - bins.ilog2());
        self.full_slope * cycles as f64 / bins as f64
    }
}

/// One panel's elements.
#[derive(Clone, Debug)]
pub struct Grid {
    pub elements: Range<usize>,
    pub across: Side,
    pub down: Side,
}

impl Grid {
    /// For panels of these rows and columns.
    pub fn all(shapes: &[(usize, usize)]) -> Vec<Self> {
        let mut end = 0;
        let grid = |&(rows, cols): &(usize, usize)| {
            end += rows * cols;
            Self { elements: end - rows * cols..end, across: Side::new(cols), down: Side::new(rows) }
        };
        shapes.iter().map(grid).collect()
    }

    pub fn cols(&self) -> usize {
        self.across.places.len()
    }

    /// How much of each plane wave is in this panel's part of `values`, up to a phase and a common scale, once the
    /// curvature across and down is taken out. [`Self::slopes_of`] says which wave a bin is.
    pub fn spectrum(&self, values: &[Complex64], curvature: [f64; 2]) -> Vec<Complex64> {
        let (across, down) = (self.across.wave(0.0, -curvature[0]), self.down.wave(0.0, -curvature[1]));
        let width = self.across.roots.len();
        let mut spectrum = vec![Complex64::ZERO; width * self.down.roots.len()];
        let rows = values[self.elements.clone()].chunks(self.cols()).zip(down);
        for (padded, (row, down)) in spectrum.chunks_mut(width).zip(rows) {
            padded
                .iter_mut()
                .zip(row)
                .zip(&across)
                .for_each(|((bin, value), across)| *bin = value * across * down);
            self.across.transform(padded, 1);
        }
        self.down.transform(&mut spectrum, width);
        spectrum
    }

    /// Across, then down.
    pub fn slopes_of(&self, bin: usize) -> [f64; 2] {
        let width = self.across.roots.len();
        [self.across.slope_of(bin % width), self.down.slope_of(bin / width)]
    }

    /// Whether two waves' main lobes overlap.
    pub fn are_near(&self, a: [f64; 2], b: [f64; 2]) -> bool {
        let is_near = |side: &Side, gap: f64| {
            let cycles = gap / side.full_slope;
            (cycles - cycles.round()).abs() * (side.places.len() as f64) < 0.9
        };
        is_near(&self.across, a[0] - b[0]) && is_near(&self.down, a[1] - b[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bin_is_the_product_with_its_wave() {
        for (rows, cols) in [(3, 5), (1, 8), (4, 1)] {
            let (grid, values) = (&Grid::all(&[(2, 1), (rows, cols)])[1], scrooge_kernels::noise(17, 1));
            let values: Vec<_> = values.iter().collect();
            for (bin, found) in grid.spectrum(&values, [0.3, -0.2]).into_iter().enumerate() {
                let slopes = grid.slopes_of(bin);
                let (across, down) = (grid.across.wave(slopes[0], 0.3), grid.down.wave(slopes[1], -0.2));
                let term = |n: usize| values[2 + n] * (across[n % cols] * down[n / cols]).conj();
                assert!(((0..rows * cols).map(term).sum::<Complex64>().norm() - found.norm()).abs() < 1e-12);
            }
        }
    }
}
