//! The samples on which a ball and a band are optimised.
//!
//! Neighbouring points have nearly the same channel, so a few of them span all: about as many as the panels have
//! beams across the ball. Only those are kept whole. They are found on a sketch, a small share of the elements.

use std::f64::consts::PI;

use num_complex::Complex64;
use scrooge_em_physics::{Channel, Interrupt, Point, Scene};
use scrooge_kernels::layout::*;
use scrooge_kernels::samples::{Sampled, Samples, Slice};
use scrooge_kernels::skeleton::{Skeleton, sketch_elements};
use scrooge_kernels::vector::{dot, minus, norm};
use scrooge_kernels::{Phasors, parallel};

use super::extent::{Carrier, Extent};
use crate::Result;

/// Where the samples start in the ball's sequence of points: beyond any that measure it.
const FIRST_POINT: usize = 1 << 22;
/// What the kept channels may leave of any sample's, in power: −25 dB.
const NEGLECTED: f64 = 3e-3;
/// With fewer points for each kept channel, a search leaves holes between them.
const POINTS_PER_CHANNEL: usize = 6;
const MOST_POINTS: usize = 2048;
/// The most that one user's kept channels take, and three times as much with a band. A ball that needs more is too
/// large for the panels to cover, and is served as far as its strongest modes go.
const MOST_BYTES: usize = 48 << 20;
const MOST_CHANNELS: usize = 640;
/// The most frequencies at which a ball is sampled.
const MOST_SLICES: usize = 17;

pub(super) fn sample(extent: &Extent) -> Result<Sampled<Scene, Channel>> {
    let intervals = extent.carriers.len() - 1;
    // Neighbouring points fill in for each other's frequencies, so a ball does with every second.
    let stride =
        if extent.radius > 0.0 && intervals > 2 { (intervals / (MOST_SLICES - 1)).max(2) } else { 1 };
    let carriers: Vec<_> = extent.carriers.iter().step_by(stride).collect();
    let bytes = if intervals > 0 { 3 * MOST_BYTES } else { MOST_BYTES };
    let most = (bytes / (8 * extent.scene().element_count() * carriers.len()).max(1)).clamp(1, MOST_CHANNELS);
    let mut expected = expected_channels(extent).min(most);
    loop {
        let points = extent.points(FIRST_POINT, (POINTS_PER_CHANNEL * expected).clamp(128, MOST_POINTS));
        let middle = compress(extent, carriers[carriers.len() / 2], &points, expected, most)?;
        // Echoes bring more modes than the straight paths promise.
        if 2 * middle.0.len() > 3 * expected && expected < most {
            expected = (2 * expected).min(most);
            continue;
        }
        let (mut middle, mut bases, mut slices) = (Some(middle), Vec::new(), Vec::new());
        for (index, carrier) in carriers.iter().enumerate() {
            let known = middle.take_if(|_| index == carriers.len() / 2);
            let (basis, slice) =
                known.map_or_else(|| compress(extent, carrier, &points, expected, most), Ok)?;
            bases.push((carrier.scene.clone(), basis));
            slices.push(slice);
        }
        // A band is judged by its worst frequency, and a ball by a percentile.
        let sharpness = if extent.radius > 0.0 { 3 } else { 16 };
        return Ok(Sampled { bases, samples: Samples { slices, sharpness } });
    }
}

/// The beams that the panels have across the ball, and a rim of weaker modes around them.
fn expected_channels(extent: &Extent) -> usize {
    let scene = extent.scene();
    let beams = scene.panels().iter().map(|panel| {
        let (ray, [width, height]) = (minus(extent.center, panel.center()), panel.size());
        let range = norm(ray).max(extent.radius);
        let seen = width * height * dot(ray, panel.facing()).max(0.0) / range;
        PI * seen * (extent.radius / (range * scene.wavelength())).powi(2)
    });
    (beams.sum::<f64>().sqrt() + 3.0).powi(2) as usize
}

/// The channels that span those of all `points`, and how each point's field is mixed from theirs.
fn compress(
    extent: &Extent,
    carrier: &Carrier,
    points: &[Point],
    expected: usize,
    most: usize,
) -> Result<(Vec<Channel>, Slice)> {
    let (scene, elements) = (&carrier.scene, carrier.scene.element_count());
    let light = scene.surface().kernel_illumination();
    let picked: Vec<_> = sketch_elements(elements, elements.min((3 * expected).next_multiple_of(64)))
        .map(|element| (element, light.get(element).norm()))
        .collect();
    let sketch = |&point: &Point| {
        Interrupt::check()?;
        let channel = scene.channel(point)?;
        let (values, optimum) = (channel.kernel_values(), extent.optimum(carrier, point, &channel));
        let sketch = Phasors::from_values(picked.iter().map(|&(element, light)| values.get(element) * light));
        // A point that nothing reaches loses nothing, whatever is done.
        let (scale, direct) = match optimum > 0.0 {
            true => (channel.kernel_scale() / optimum, channel.direct() / optimum),
            false => (Complex64::ZERO, Complex64::ONE),
        };
        Ok((sketch, scale, direct, optimum))
    };
    let pieces = parallel::map(points.len() * elements, points.chunks(32), |own| {
        own.iter().map(sketch).collect::<Vec<_>>()
    });
    let (sketches, scales, direct, optimum): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) =
        pieces.into_iter().flatten().collect::<Result<_>>()?;

    let Skeleton { mut pivots, mut mixing } = Skeleton::new(&sketches, NEGLECTED, most)?;
    if pivots.is_empty() {
        // The sketch missed the few elements that reach the ball, if any do: the first point stands for itself.
        pivots.push(0);
        mixing.push(Phasors::from_values((0..points.len()).map(|index| f64::from(index == 0).into())));
    }
    let scaled = |shares: &Phasors| {
        Phasors::from_values(shares.iter().zip(&scales).map(|(share, scale)| share * scale))
    };
    let bare = |&pivot: &usize| {
        let values = scene.channel(points[pivot])?.kernel_values().clone();
        Ok(Channel::from_kernel(values, Complex64::ONE, Complex64::ZERO))
    };
    let basis = pivots.iter().map(bare).collect::<Result<_>>()?;
    Ok((basis, Slice { mixing: mixing.iter().map(scaled).collect(), direct, optimum }))
}
