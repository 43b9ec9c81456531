//! The way from the elements to one receiver.

use std::sync::Arc;

use ndarray::{ArrayView1, AsArray};
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Phasors, algebra, check};

use crate::Result;

/// The wave from each element of one surface to one receiver, ready for many configurations.
///
/// [`Scene::channel`](crate::Scene::channel) makes it from geometry. Clones share their data.
#[derive(Clone, Debug)]
pub struct Channel {
    /// The field is `scale · (Σ values · Γx + direct)`, with values and x near 1 whatever the range.
    values: Arc<Phasors>,
    direct: Complex64,
    scale: Complex64,
}

impl Channel {
    /// From the cascaded channel over each element, for a [`Surface::without_geometry`](crate::Surface::without_geometry):
    /// the field is Σ cascadeₙ · Γₙ.
    pub fn from_cascade<'a>(cascade: impl AsArray<'a, Complex64>) -> Result<Self> {
        let cascade: ArrayView1<'a, Complex64> = cascade.into();
        check::finite("the cascaded channel", cascade.iter().map(|value| value.is_finite()))?;
        let peak = cascade.iter().map(|value| value.re.abs().max(value.im.abs())).fold(0.0, f64::max);
        let peak = if peak > 0.0 { peak } else { 1.0 };
        let values = Phasors::from_values(cascade.iter().map(|value| value / peak));
        Ok(Self::from_kernel(values, peak.into(), Complex64::ZERO))
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.values.len()
    }

    /// The field that arrives without touching the surface.
    pub fn direct(&self) -> Complex64 {
        self.direct * self.scale
    }
}

impl ChannelLayout for Channel {
    type Error = crate::Error;

    fn from_kernel(values: Phasors, scale: Complex64, direct: Complex64) -> Self {
        Self { values: Arc::new(values), direct: direct.fdiv(scale), scale }
    }

    fn kernel_values(&self) -> &Phasors {
        &self.values
    }

    fn kernel_direct(&self) -> Complex64 {
        self.direct
    }

    fn kernel_scale(&self) -> Complex64 {
        self.scale
    }

    fn kernel_fields(radiated: &[&Phasors], channels: &[&Self]) -> Result<Vec<Vec<Complex64>>> {
        channels.iter().try_for_each(|channel| {
            check::length("the channel", radiated[0].len(), channel.element_count())
        })?;
        let rows: Vec<_> = channels.iter().map(|channel| &*channel.values).collect();
        let field = |(sum, channel): (Complex64, &&Self)| (sum + channel.direct) * channel.scale;
        let table = algebra::dot_table(Backend::current(), &rows, radiated);
        Ok(table.into_iter().map(|sums| sums.into_iter().zip(channels).map(field).collect()).collect())
    }
}
