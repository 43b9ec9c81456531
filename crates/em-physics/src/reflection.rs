//! What the elements are told to reflect, and what they really do.

use std::borrow::Cow;

use fearless_simd::prelude::*;
use ndarray::{Array1, ArrayView1};
use num_complex::Complex64;
use scrooge_kernels::lanes::{Cx, load_bytes, single, width};
use scrooge_kernels::sweep::Gamma;
use scrooge_kernels::{Backend, Phasors, WIDEST, check, on_backend};

use crate::hardware::Hardware;
use crate::{Configuration, Error, Result};

/// Decoding costs a look-up for each vector of values. So many hold four bits and an off, with AVX2.
const PALETTE_VECTORS: usize = 3;

/// What a surface can be set to: a [`Configuration`], or any reflection coefficients with 0 for off.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Reflection<'a> {
    /// States from a table.
    Configuration(&'a Configuration),
    /// One coefficient for each element.
    Coefficients(ArrayView1<'a, Complex64>),
}

impl<'a> From<&'a Configuration> for Reflection<'a> {
    fn from(configuration: &'a Configuration) -> Self {
        Self::Configuration(configuration)
    }
}

impl<'a> From<ArrayView1<'a, Complex64>> for Reflection<'a> {
    fn from(coefficients: ArrayView1<'a, Complex64>) -> Self {
        Self::Coefficients(coefficients)
    }
}

impl<'a> From<&'a Array1<Complex64>> for Reflection<'a> {
    fn from(coefficients: &'a Array1<Complex64>) -> Self {
        Self::Coefficients(coefficients.view())
    }
}

/// Each element's real coefficient: dead and stuck ones ignore what they are told, and off reflects its residual.
#[derive(Clone, Debug)]
pub(crate) struct Reflected {
    form: Form,
    /// No coefficient is larger.
    pub amplitude: f64,
}

#[derive(Clone, Debug)]
enum Form {
    Values(Phasors),
    /// For as many different values as a vector has lanes.
    Coded {
        codes: Vec<u8>,
        palette: Phasors,
    },
}

impl Reflected {
    pub(crate) fn new(told: Reflection<'_>, hardware: &Hardware, elements: usize) -> Result<Self> {
        let off = hardware.off.unwrap_or_default();
        let (form, largest) = match told {
            Reflection::Configuration(configuration) => {
                check::length("the configuration", elements, configuration.element_count())?;
                let has_off = configuration.has_off();
                if has_off && hardware.off.is_none() {
                    return Err(Error::NoOff);
                }
                let form = coded(configuration, has_off.then_some(off), hardware)
                    .unwrap_or_else(|| with_faults(looked_up(configuration, off), hardware));
                (form, largest_size(configuration.states().values()))
            }
            Reflection::Coefficients(values) => {
                check::length("the configuration", elements, values.len())?;
                check::finite("reflection coefficients", values.iter().map(|value| value.is_finite()))?;
                // Without an off, a 0 still says what the rest of the panel does alone.
                let real = values.iter().map(|&value| if value == Complex64::ZERO { off } else { value });
                (with_faults(Phasors::from_values(real), hardware), largest_size(values))
            }
        };
        Ok(Self { form, amplitude: largest.max(hardware.largest_amplitude()) })
    }

    /// For coefficients that are known to have size at most 1.
    pub(crate) fn from_kernel(told: Phasors, hardware: &Hardware) -> Self {
        Self { form: with_faults(told, hardware), amplitude: hardware.largest_amplitude() }
    }

    pub(crate) fn starting_at(&self, start: usize) -> Gamma<'_> {
        match &self.form {
            Form::Values(values) => Gamma::Values(values.planes(start)),
            Form::Coded { codes, palette } => {
                Gamma::Coded { codes: &codes[start..], palette: palette.planes(0) }
            }
        }
    }

    pub(crate) fn values(&self) -> Cow<'_, Phasors> {
        match &self.form {
            Form::Values(values) => Cow::Borrowed(values),
            Form::Coded { codes, palette } => Cow::Owned(decoded(Backend::current(), codes, palette)),
        }
    }
}

/// `None` if there are too many different values.
fn coded(configuration: &Configuration, off: Option<Complex64>, hardware: &Hardware) -> Option<Form> {
    let (states, lanes) = (configuration.states().values(), Backend::current().width());
    let mut values: Vec<_> = states.iter().copied().chain(off).collect();
    if values.len() > PALETTE_VECTORS * lanes {
        return None;
    }
    let ((indices, on), off) = (configuration.slices(), states.len() as u8);
    // A vector may be read at any element.
    let mut codes = Vec::with_capacity(on.len() + WIDEST);
    codes.extend(indices.iter().zip(on).map(|(&index, &on)| index + off * u8::from(!on)));
    codes.resize(on.len() + WIDEST, 0);
    for &(element, value) in &hardware.faults {
        let code = values.iter().position(|&known| known == value).unwrap_or_else(|| {
            values.push(value);
            values.len() - 1
        });
        codes[element] = (code < PALETTE_VECTORS * lanes).then_some(code as u8)?;
    }
    let palette = Phasors::from_values(values.into_iter());
    Some(if palette.len() <= lanes {
        Form::Coded { codes, palette }
    } else {
        Form::Values(decoded(Backend::current(), &codes, &palette))
    })
}

/// `codes` go on for a widest vector past the last element.
fn decoded(backend: Backend, codes: &[u8], palette: &Phasors) -> Phasors {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, codes: &[u8], palette: &Phasors, mut out: [&mut [f32]; 2]) {
        let (count, palette) = (palette.len(), palette.planes(0));
        for at in (0..codes.len() - WIDEST).step_by(width::<S>()) {
            let code = load_bytes(simd, codes, at);
            let lane = code & (width::<S>() as u32 - 1);
            let mut value = Cx::load(simd, palette, 0).pick(simd, lane);
            for first in (width::<S>()..count).step_by(width::<S>()) {
                let (later, applies) =
                    (Cx::load(simd, palette, first).pick(simd, lane), code.simd_ge(first as u32));
                value = Cx { re: applies.select(later.re, value.re), im: applies.select(later.im, value.im) };
            }
            value.store(&mut out, at);
        }
    }
    let mut values = Phasors::dirty(codes.len() - WIDEST);
    on_backend!(backend, simd => kernel(simd, codes, palette, values.planes_mut(0)));
    values.clear_padding();
    values
}

fn looked_up(configuration: &Configuration, off: Complex64) -> Phasors {
    // Off comes after the most states that there can be, so that no element needs a branch.
    let mut table = [single(off); 512];
    table.iter_mut().zip(configuration.states().values()).for_each(|(slot, &value)| *slot = single(value));
    let mut gamma = Phasors::dirty(configuration.element_count());
    let (indices, on) = configuration.slices();
    for ((re, im), (&index, &on)) in gamma.re.iter_mut().zip(gamma.im.iter_mut()).zip(indices.iter().zip(on))
    {
        let value = table[usize::from(index) + 256 * usize::from(!on)];
        (*re, *im) = (value.re, value.im);
    }
    gamma
}

fn with_faults(mut gamma: Phasors, hardware: &Hardware) -> Form {
    hardware.faults.iter().for_each(|&(element, value)| gamma.set(element, value));
    Form::Values(gamma)
}

fn largest_size<'a>(values: impl IntoIterator<Item = &'a Complex64>) -> f64 {
    values.into_iter().map(Complex64::norm_sqr).fold(0.0, f64::max).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use scrooge_kernels::noise;

    #[test]
    fn every_back_end_decodes_every_code_on_every_lane() {
        for (backend, count) in
            Backend::available().into_iter().flat_map(|b| [1, 4, 9, 17, 48].map(|n| (b, n)))
        {
            let palette = noise(count, 3);
            let codes: Vec<_> = (0..1001 + WIDEST).map(|n| ((n + n / 16) % count) as u8).collect();
            let expected = Phasors::from_values(codes[..1001].iter().map(|&code| palette.get(code.into())));
            assert!(decoded(backend, &codes, &palette) == expected, "{backend}, {count} values");
        }
    }
}
