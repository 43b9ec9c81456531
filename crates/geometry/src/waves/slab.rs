//! What a sheet reflects and lets through: the single-layer slab of ITU-R P.2040, equations B2 and B3.

use std::f32::consts::{LOG2_E, TAU};

use fearless_simd::prelude::*;
use num_complex::{Complex32, Complex64};
use scrooge_kernels::lanes::{Cx, Real, exp2, single, splat};

use crate::model::Item;
use crate::{Building, Error, Result};

const LIGHT_SPEED: f64 = 299_792_458.0;

/// A [`Building`]'s sheets at one frequency.
#[derive(Clone, Debug)]
pub struct Slabs {
    wavelength: f64,
    pub(super) of_items: Vec<Slab>,
}

impl Slabs {
    /// In metres.
    pub fn wavelength(&self) -> f64 {
        self.wavelength
    }
}

impl Building {
    /// Its sheets' electrical values at a frequency.
    ///
    /// # Errors
    /// If the frequency is not from 1 MHz to 1 PHz, or the ITU gives no values there for one of its materials.
    pub fn slabs(&self, frequency_hz: f64) -> Result<Slabs> {
        if !(1e6..=1e15).contains(&frequency_hz) {
            return Err(Error::invalid(
                "frequency_hz",
                format!("is {frequency_hz}, but must be from 1e6 to 1e15"),
            ));
        }
        let wavelength = LIGHT_SPEED / frequency_hz;
        let slab = |item: &Item| {
            // No path meets an absorber, so any value will do for it.
            let permittivity = if item.material.reflects() {
                item.material.permittivity(frequency_hz)
            } else {
                Some(Complex64::ONE)
            };
            let permittivity = permittivity
                .ok_or_else(|| item.error(".material", item.material.out_of_range(frequency_hz)))?;
            Ok(Slab {
                susceptibility: single(permittivity - 1.0),
                inverse_permittivity: single(permittivity.inv()),
                wavelengths: (item.thickness / wavelength) as f32,
            })
        };
        Ok(Slabs { wavelength, of_items: self.model.items.iter().map(slab).collect::<Result<_>>()? })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Slab {
    /// η − 1.
    susceptibility: Complex32,
    inverse_permittivity: Complex32,
    /// The thickness over the wavelength in air.
    wavelengths: f32,
}

impl Slab {
    /// The TE and TM coefficients for a cosine of incidence above 0. That of a reflected TM wave is negated, which
    /// makes it the factor between the field's mirror image and the reflected field.
    #[inline(always)]
    pub(super) fn coefficients<S: Simd>(&self, simd: S, cosine: Real<S>, reflects: bool) -> [Cx<S>; 2] {
        // w = √(η − sin²θ), whose real part is positive.
        let real = cosine.mul_add(cosine, self.susceptibility.re);
        let size = real.mul_add(real, self.susceptibility.im * self.susceptibility.im).sqrt();
        let re = ((size + real) * 0.5).sqrt();
        let root = Cx::<S> { re, im: splat(simd, 0.5 * self.susceptibility.im) / re };
        // e^(−jq): one way through the slab.
        let decay = exp2(simd, root.im * (TAU * LOG2_E * self.wavelengths));
        let through = Cx::from_turns(simd, decay, (root.re * -self.wavelengths).max(-1e5));
        let twice = through.times(through);
        let te = coefficient(simd, cosine, root, through, twice, reflects);
        let over_permittivity = root.times(Cx::splat(simd, self.inverse_permittivity));
        let tm = coefficient(simd, cosine, over_permittivity, through, twice, reflects);
        [te, if reflects { Cx { re: -tm.re, im: -tm.im } } else { tm }]
    }
}

/// R or T for the interface coefficient r = (cosine − b)/(cosine + b), with a single division.
#[inline(always)]
fn coefficient<S: Simd>(
    simd: S,
    cosine: Real<S>,
    b: Cx<S>,
    through: Cx<S>,
    twice: Cx<S>,
    reflects: bool,
) -> Cx<S> {
    let (sum, difference) =
        (Cx::<S> { re: cosine + b.re, im: b.im }, Cx::<S> { re: cosine - b.re, im: -b.im });
    let above = if reflects {
        sum.times(difference).times(Cx::splat(simd, Complex32::ONE).minus(twice))
    } else {
        b.times(through).scaled(cosine * 4.0)
    };
    let below = sum.times(sum).minus(difference.times(difference).times(twice));
    let inverse =
        Cx::<S> { re: below.re, im: -below.im }.scaled(splat(simd, 1.0) / below.norm_sqr().max(1e-36));
    above.times(inverse)
}
