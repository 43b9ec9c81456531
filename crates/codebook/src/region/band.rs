//! The frequencies that stand for a band, and the field between them.

use ndarray::{Array1, Zip};
use num_complex::Complex64;
use scrooge_em_physics::{Point, Scene};

use crate::Result;

/// The band is cut into a power of two of intervals, so that users share frequencies, and at most so many.
const MOST_INTERVALS: usize = 512;
/// The most that a path's phase may turn against the mean from one frequency to the next, in radians. Fields
/// between the frequencies are then interpolated to a few thousandths.
const LARGEST_TURN: f64 = 0.7;
/// Interpolation takes so many neighbouring frequencies.
const STENCIL: usize = 6;

/// The scene at evenly spaced frequencies across its band, from edge to edge with its own in the middle: as many as
/// the spread of delays to `point` needs. Without a band it is the scene alone.
pub(super) fn scenes_across(scene: &Scene, point: Point) -> Result<Vec<Scene>> {
    let Some(width_hz) = scene.band_width_hz() else { return Ok(vec![scene.clone()]) };
    let at = |offset: f64| scene.at_frequency(scene.spec().frequency_hz + offset * width_hz);
    let middle = Paths::new(scene, point)?;
    // From fine to coarse, since a coarse step that happens to be a whole turn looks like none.
    let mut intervals = 2 * MOST_INTERVALS;
    while intervals > 2 {
        let step = 2.0 / intervals as f64;
        if !middle.is_smooth_between(&Paths::new(&at(-step)?, point)?, &Paths::new(&at(step)?, point)?) {
            break;
        }
        intervals /= 2;
    }
    if intervals > MOST_INTERVALS {
        let problem = format!(
            "is {width_hz} Hz, over which the echoes at {point:?} would need more than {MOST_INTERVALS} frequencies; \
             use a narrower band"
        );
        return Err(scrooge_em_physics::Error::invalid("band.width_hz", problem).into());
    }
    let nth = |index| {
        if 2 * index == intervals { Ok(scene.clone()) } else { at(index as f64 / intervals as f64 - 0.5) }
    };
    Ok((0..=intervals).map(nth).collect::<Result<_, _>>()?)
}

/// The ways to one point at one frequency.
struct Paths {
    cascade: Array1<Complex64>,
    direct: Complex64,
}

impl Paths {
    fn new(scene: &Scene, point: Point) -> Result<Self> {
        let channel = scene.channel(point)?;
        Ok(Self { cascade: scene.surface().cascade(&channel)?, direct: channel.direct() })
    }

    /// With the mean delay taken out, a path that turns by x has a second difference of x² times its size.
    fn is_smooth_between(&self, below: &Self, above: &Self) -> bool {
        let overlap: Complex64 = above.cascade.iter().zip(&self.cascade).map(|(a, b)| a * b.conj()).sum();
        let turn = Complex64::cis(if overlap == Complex64::ZERO {
            (above.direct * self.direct.conj()).arg()
        } else {
            overlap.arg()
        });
        let bend = |below: Complex64, middle: Complex64, above: Complex64| {
            below * turn - 2.0 * middle + above * turn.conj()
        };
        let (bent, power, reach) = Zip::from(&below.cascade).and(&self.cascade).and(&above.cascade).fold(
            (0.0, 0.0, 0.0),
            |(bent, power, reach), &below, &middle, &above| {
                let own = middle.norm_sqr();
                (bent + bend(below, middle, above).norm_sqr(), power + own, reach + own.sqrt())
            },
        );
        let direct = [below, self, above].map(|paths| paths.direct.norm()).into_iter().fold(0.0, f64::max);
        // Over evenly spread delays, the mean of x⁴ is a fifth of the largest. A direct path 50 dB under the
        // panels' best does not count.
        bent <= power * LARGEST_TURN.powi(4) / 5.0
            && bend(below.direct, self.direct, above.direct).norm()
                <= direct * LARGEST_TURN.powi(2) + 0.01 * reach
    }
}

/// Lagrange interpolation from evenly spaced frequencies to finer ones.
pub(super) struct Interpolation {
    /// For each finer frequency, the first neighbour and the neighbours' weights.
    stencils: Vec<(usize, Vec<f64>)>,
}

impl Interpolation {
    /// From `count` frequencies to `steps` in each interval.
    pub(super) fn new(count: usize, steps: usize) -> Self {
        let size = STENCIL.min(count);
        let stencil = |fine: usize| {
            let first = (fine / steps + 1).saturating_sub(size / 2).min(count - size);
            let at = fine as f64 / steps as f64 - first as f64;
            let factor = |node: usize, other: usize| (at - other as f64) / (node as f64 - other as f64);
            let weight =
                |node| (0..size).filter(|&other| other != node).map(|other| factor(node, other)).product();
            (first, (0..size).map(weight).collect())
        };
        Self { stencils: (0..=(count - 1) * steps).map(stencil).collect() }
    }

    /// Of a quantity that changes slowly.
    pub(super) fn of_sizes(&self, sizes: &[f64]) -> Vec<f64> {
        let one = |(first, weights): &(usize, Vec<f64>)| {
            weights.iter().zip(&sizes[*first..]).map(|(weight, size)| weight * size).sum::<f64>().max(0.0)
        };
        self.stencils.iter().map(one).collect()
    }

    /// Of fields. Their mean delay is taken out first and stays out, which changes no size.
    pub(super) fn of_fields(&self, fields: &[Complex64]) -> Vec<Complex64> {
        let turn = fields.windows(2).map(|pair| pair[1] * pair[0].conj()).sum::<Complex64>().arg();
        let slow: Vec<_> =
            fields.iter().zip(0..).map(|(field, n)| field * Complex64::cis(-turn * f64::from(n))).collect();
        let one = |(first, weights): &(usize, Vec<f64>)| {
            weights.iter().zip(&slow[*first..]).map(|(w, field)| w * field).sum()
        };
        self.stencils.iter().map(one).collect()
    }
}
