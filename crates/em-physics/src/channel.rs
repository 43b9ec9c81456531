//! The way from the elements to one receiver.

use std::sync::Arc;

use ndarray::{ArrayView1, AsArray};
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Phasors, algebra, check};

use crate::{Error, Result, SurfaceId};

/// The wave from each element of one surface to one receiver, with what reaches that receiver directly.
///
/// [`Scene::channel`](crate::Scene::channel) makes it from geometry, and [`Self::from_cascade`] from an array.
/// [`Solution::fields`](crate::Solution::fields) gives its field in a configuration, and
/// [`Surface::cascade`](crate::Surface::cascade) its values. Clones share their data.
#[derive(Clone, Debug)]
pub struct Channel {
    /// The field is `scale · (Σ values · Γx + direct)`, with values and x near 1 whatever the range.
    values: Arc<Phasors>,
    direct: Complex64,
    scale: Complex64,
    /// That of the surface which it was made for, if that is known.
    geometry: Option<u64>,
}

impl Channel {
    /// From the cascaded channel over each element, for a
    /// [`Surface::without_geometry`](crate::Surface::without_geometry): the field is Σ cascadeₙ · Γₙ, and its square
    /// the SNR.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`] names the first value that is not finite.
    pub fn from_cascade<'a>(cascade: impl AsArray<'a, Complex64>) -> Result<Self> {
        let cascade: ArrayView1<'a, Complex64> = cascade.into();
        check::finite("the cascaded channel", cascade.iter().map(|value| value.is_finite()))?;
        let peak = cascade.iter().map(|value| value.re.abs().max(value.im.abs())).fold(0.0, f64::max);
        let peak = if peak > 0.0 { peak } else { 1.0 };
        let values = Phasors::from_values(cascade.iter().map(|value| value / peak));
        let geometry = Some(SurfaceId::NO_GEOMETRY);
        Ok(Self { geometry, ..Self::from_kernel(values, peak.into(), Complex64::ZERO) })
    }

    /// The same channel with another direct path: the field, in the channel's own units and sign, that arrives
    /// without touching the surface.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`] if it is not a finite number.
    pub fn with_direct(self, direct: Complex64) -> Result<Self> {
        check::finite("the direct path", [direct.is_finite()])?;
        // A row of zeros has no scale of its own, and a search weighs users by theirs.
        let is_blank = direct != Complex64::ZERO && self.values.iter().all(|value| value == Complex64::ZERO);
        let scale = if is_blank { direct } else { self.scale };
        Ok(Self { direct: direct.fdiv(scale), scale, ..self })
    }

    /// The channel whose field is Σₖ weightₖ · Eₖ over the given channels' fields Eₖ.
    ///
    /// Its [gradient](crate::Solution::gradient) is thus that of any weighted sum of users in one solve, which is what
    /// makes a round of joint allocation cost the same for any number of them.
    ///
    /// # Errors
    ///
    /// If there is no term, a weight is not finite, or the channels are not all of one surface.
    pub fn weighted_sum<'a>(terms: impl IntoIterator<Item = (Complex64, &'a Self)>) -> Result<Self> {
        let terms: Vec<_> = terms.into_iter().collect();
        let (_, first) =
            terms.first().ok_or_else(|| Error::invalid("a sum of channels", "needs at least one"))?;
        check::finite("weights", terms.iter().map(|(weight, _)| weight.is_finite()))?;
        for (_, channel) in &terms {
            check::length("the channel", first.element_count(), channel.element_count())?;
            if channel.geometry.zip(first.geometry).is_some_and(|(own, first)| own != first) {
                return Err(Error::other_surface("a channel of the sum"));
            }
        }
        let largest =
            terms.iter().map(|(weight, channel)| (weight * channel.scale).norm()).fold(0.0, f64::max);
        let largest = if largest > 0.0 { largest } else { 1.0 };
        let (weights, rows): (Vec<_>, Vec<_>) = terms
            .iter()
            .map(|(weight, channel)| (weight * channel.scale / largest, &*channel.values))
            .unzip();
        let direct = terms.iter().map(|(weight, channel)| weight * channel.direct()).sum();
        let values = algebra::combine(Backend::current(), &rows, &weights);
        Ok(Self { geometry: first.geometry, ..Self::from_kernel(values, largest.into(), direct) })
    }

    pub(crate) fn of_surface(self, id: SurfaceId) -> Self {
        Self { geometry: Some(id.geometry), ..self }
    }

    pub(crate) fn geometry(&self) -> Option<u64> {
        self.geometry
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.values.len()
    }

    /// The field that arrives without touching the surface, on the scale and in the sign of the whole field.
    pub fn direct(&self) -> Complex64 {
        self.direct * self.scale
    }
}

impl ChannelLayout for Channel {
    type Error = crate::Error;

    fn from_kernel(values: Phasors, scale: Complex64, direct: Complex64) -> Self {
        Self { values: Arc::new(values), direct: direct.fdiv(scale), scale, geometry: None }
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
