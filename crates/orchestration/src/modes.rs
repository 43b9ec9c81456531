//! The few patterns of field that the panels can put into a small region.

use num_complex::Complex64;
use scrooge_em_physics::{Interrupt, Point, Scene};
use scrooge_kernels::lanes::single;
use scrooge_kernels::layout::*;
use scrooge_kernels::skeleton::sketch_elements;
use scrooge_kernels::{Backend, Floats, Phasors, algebra, on_backend, parallel};

use crate::{Error, Result};

/// What is left of any sample's channel once the modes are taken out, in power: −50 dB.
const NEGLECTED: f64 = 1e-5;
const MOST_MODES: usize = 640;
const MOST_BYTES: usize = 1 << 30;
/// The modes are made orthogonal over this many elements, which for a few hundred modes is nearly as good as
/// over all of them.
const SKETCH: usize = 4096;

/// Channels that span those of all the samples, and that the illuminated elements excite independently.
///
/// Each counts by the root of its share of the samples' power. By that share itself the search crawls along the
/// weak modes, and counted equally they crowd out the strong; either way 10 to 15 dB of null depth is lost.
#[derive(Debug)]
pub(crate) struct Modes {
    /// Element by element, `stride` values each: the modes, then zeros up to whole vectors.
    channels: Phasors,
    stride: usize,
    pub count: usize,
    /// Σ |channel|² for each element: how much it stirs the modes.
    pub leverage: Floats,
}

impl Modes {
    /// Gram–Schmidt with pivoting on the sketch, and the same steps on the whole channels of the pivots.
    /// `None` if no lit element reaches any sample.
    pub(crate) fn new(scene: &Scene, samples: &[Point]) -> Result<Option<Self>> {
        let (backend, elements) = (Backend::current(), scene.element_count());
        let most = MOST_MODES.min(elements / 2).min(MOST_BYTES / (8 * elements));
        let mut rests = sketches(scene, samples)?;
        let (mut steps, mut strengths): (Vec<(usize, Vec<Complex64>)>, Vec<f64>) = (Vec::new(), Vec::new());
        while let Some(pivot) = (0..rests.len()).max_by(|&a, &b| rests[a].power.total_cmp(&rests[b].power))
            && rests[pivot].power > NEGLECTED
        {
            Interrupt::check()?;
            if steps.len() == most {
                let problem = format!(
                    "they hold over {most} independent modes, the most that {elements} elements can null here"
                );
                return Err(Error::ZonesTooLarge { problem });
            }
            let Rest { sample, values, scale, shares, .. } = rests.swap_remove(pivot);
            let size = values.iter().map(|value| value.norm_sqr()).sum::<f64>().sqrt();
            steps.push((
                sample,
                shares.iter().map(|share| -share / size).chain([(scale / size).into()]).collect(),
            ));
            let mode = Phasors::from_values(values.iter().map(|value| value / size));
            let conjugate = Phasors::from_values(mode.iter().map(|value| value.conj()));
            parallel::map(2 * rests.len() * mode.len(), rests.chunks_mut(16), |rests| {
                for rest in rests {
                    let share = algebra::dots(backend, &[&rest.values], &conjugate)[0];
                    rest.values =
                        algebra::combine(backend, &[&rest.values, &mode], &[Complex64::ONE, -share]);
                    rest.power -= share.norm_sqr();
                    rest.shares.push(share);
                }
            });
            let others =
                rests.iter().filter_map(|rest| rest.shares.last()).map(Complex64::norm_sqr).sum::<f64>();
            strengths.push((size * size + others).powf(0.25));
        }
        if steps.is_empty() {
            return Ok(None);
        }

        let mut modes: Vec<Phasors> = Vec::new();
        for (sample, weights) in steps {
            Interrupt::check()?;
            let channel = scene.channel(samples[sample])?;
            let rows: Vec<_> = modes.iter().chain([channel.kernel_values()]).collect();
            modes.push(algebra::combine(backend, &rows, &weights));
        }
        Ok(Some(Self::transposed(&modes, &strengths, elements)))
    }

    fn transposed(modes: &[Phasors], strengths: &[f64], elements: usize) -> Self {
        const TILE: usize = 64;
        let stride = modes.len().next_multiple_of(16);
        let (mut channels, mut leverage) = (Phasors::zeros(elements * stride), Floats::zeros(elements));
        for first in (0..elements).step_by(TILE) {
            for (index, (mode, strength)) in modes.iter().zip(strengths).enumerate() {
                for element in first..elements.min(first + TILE) {
                    let value = mode.get(element) * strength;
                    channels.set(element * stride + index, value);
                    leverage[element] += value.norm_sqr() as f32;
                }
            }
        }
        Self { channels, stride, count: modes.len(), leverage }
    }

    /// The field in each mode when the elements radiate as given.
    pub(crate) fn fields(&self, radiated: &Phasors) -> Phasors {
        let mut fields = Phasors::zeros(self.stride);
        radiated.iter().enumerate().for_each(|(element, wave)| self.add(&mut fields, element, wave));
        fields
    }

    /// Adds what one element radiates.
    pub(crate) fn add(&self, fields: &mut Phasors, element: usize, wave: Complex64) {
        let (sum, row) = ([&mut *fields.re, &mut *fields.im], self.channels.planes(element * self.stride));
        on_backend!(Backend::current(), simd => algebra::accumulate(simd, sum, row, single(wave), &[]));
    }

    /// Σ conjugate · channel over the modes: half the gradient of their power by what one element radiates.
    pub(crate) fn pull(&self, conjugates: &Phasors, element: usize) -> Complex64 {
        let row = self.channels.planes(element * self.stride);
        on_backend!(Backend::current(), simd => algebra::dot(simd, [row], conjugates.planes(0), self.stride, &[])[0])
    }
}

/// What the modes so far leave of one sample's channel, which began at unit length.
struct Rest {
    sample: usize,
    values: Phasors,
    power: f64,
    /// The factor that gave it unit length.
    scale: f64,
    /// How much of each mode was taken out.
    shares: Vec<Complex64>,
}

fn sketches(scene: &Scene, samples: &[Point]) -> Result<Vec<Rest>> {
    let (elements, illumination) = (scene.element_count(), scene.surface().kernel_illumination());
    let count = elements.min(SKETCH.max(4 * samples.len().min(2 * MOST_MODES)));
    let picked: Vec<_> =
        sketch_elements(elements, count).map(|element| (element, illumination.get(element).norm())).collect();
    let sketch = |sample: usize| {
        Interrupt::check()?;
        let channel = scene.channel(samples[sample])?;
        let lit = || picked.iter().map(|&(element, light)| channel.kernel_values().get(element) * light);
        let size = lit().map(|value| value.norm_sqr()).sum::<f64>().sqrt();
        let (scale, power) = if size > 0.0 { (1.0 / size, 1.0) } else { (0.0, 0.0) };
        Ok(Rest {
            sample,
            values: Phasors::from_values(lit().map(|value| value * scale)),
            power,
            scale,
            shares: Vec::new(),
        })
    };
    parallel::map(samples.len() * elements, 0..samples.len(), sketch).into_iter().collect()
}
