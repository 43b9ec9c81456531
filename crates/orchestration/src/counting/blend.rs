//! How far influence counts.
//!
//! A vote weighs payment · (1 − η + η · emphasis). Dividing an element's votes by η changes no winner, and leaves
//! payment · (offset + emphasis).

use fearless_simd::prelude::*;
use scrooge_kernels::lanes::{Real, load, polynomial, power, splat, store, width};
use scrooge_kernels::{Backend, Floats, on_backend};

use super::block::{BLOCK, Line};

/// The two lowest bits of an emphasis are left free for a state.
pub(crate) const MARK: u32 = 3;
/// The offset where η is 0: adding any emphasis leaves it as it is.
const DEAF: f32 = 1e20;
/// With thresholds this far apart, the rounding of an influence at their edges cannot break a tie.
const WIDE: f32 = 0.25;

/// (floor + influence)^exponent. Each user's is found once, so that a vote takes no power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Emphasis {
    pub floor: f32,
    pub exponent: f32,
}

impl Emphasis {
    #[inline(always)]
    pub(crate) fn of<S: Simd>(self, simd: S, influence: Real<S>) -> Real<S> {
        let base = influence + self.floor;
        unmarked::<S>(if self.exponent == 1.5 {
            base * base.sqrt()
        } else {
            power(simd, base, self.exponent)
        })
    }

    pub(crate) fn of_each(self, backend: Backend, influence: &Floats) -> Floats {
        #[inline(always)]
        fn kernel<S: Simd>(simd: S, emphasis: Emphasis, influence: &[f32], out: &mut [f32]) {
            for at in (0..out.len()).step_by(width::<S>()) {
                store::<S>(emphasis.of(simd, load(simd, influence, at)), out, at);
            }
        }
        let mut out = Floats::dirty(influence.len());
        on_backend!(backend, simd => kernel(simd, self, influence.padded(), out.padded_mut()));
        out.clear_padding();
        out
    }
}

#[inline(always)]
fn unmarked<S: Simd>(emphasis: Real<S>) -> Real<S> {
    Real::<S>::from_bits(emphasis.to_bits() & !MARK)
}

/// η rises from 0 to 1 as an element's largest influence goes from `low` to `high`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blend {
    pub emphasis: Emphasis,
    pub low: f32,
    pub high: f32,
    /// Whether the weights are so alike that an offset may be out by a rounding.
    pub has_alike_weights: bool,
}

impl Blend {
    /// (1 − η)/η. Emphasis rises with influence, so the largest emphasis tells the largest influence.
    #[inline(always)]
    pub(crate) fn find_offsets<S: Simd>(self, simd: S, largest: &Line, out: &mut Line) {
        let Emphasis { floor, exponent } = self.emphasis;
        let (zero, high, low) =
            (splat(simd, 0.0), splat(simd, self.high + floor), splat(simd, self.low + floor));
        if exponent == 1.5 && self.has_alike_weights && self.high - self.low >= WIDE {
            for lane in (0..BLOCK).step_by(width::<S>()) {
                let (rough, mend) = two_thirds_power(simd, load(simd, largest, lane));
                let (under_high, over_low) = ((-rough).mul_add(mend, high), rough.mul_sub(mend, low));
                store::<S>(under_high.max(zero) / over_low.max(1.0 / DEAF), out, lane);
            }
            return;
        }
        // The thresholds are compared as emphases, which keeps their edges exact.
        let edges =
            [self.emphasis.of(simd, splat(simd, self.low)), self.emphasis.of(simd, splat(simd, self.high))];
        for lane in (0..BLOCK).step_by(width::<S>()) {
            let largest = unmarked::<S>(load(simd, largest, lane));
            let base = power(simd, largest, 1.0 / exponent);
            let between = (high - base).max(zero) / (base - low).max(1.0 / DEAF);
            let offset = largest.simd_lt(edges[1]).select(between, zero);
            store::<S>(largest.simd_le(edges[0]).select(splat(simd, DEAF), offset), out, lane);
        }
    }
}

/// Two factors of value^(2/3).
#[inline(always)]
fn two_thirds_power<S: Simd>(simd: S, value: Real<S>) -> (Real<S>, Real<S>) {
    // A float's bits are nearly its logarithm, which gives value^(−1/3) within 4%. A series mends the rest.
    let bits = value.bitcast::<S::i32s>().to_float::<Real<S>>();
    let guess: Real<S> = bits.mul_add(-1.0 / 3.0, 1_419_915_700.0).to_int::<S::i32s>().bitcast();
    let rough = value * guess;
    let excess = rough.mul_sub(guess * guess, 1.0);
    (rough, polynomial(simd, excess, [1.0, -0.333_329_02, 0.222_232_35, -0.174_480_5, 0.143_628_04]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_power_matches_double_precision() {
        for backend in Backend::available() {
            for value in (0..3000).map(|step| 2.9 * 0.993_f32.powi(step)) {
                let found = on_backend!(backend, simd => {
                    let (rough, mend) = two_thirds_power(simd, splat(simd, value));
                    f64::from(rough[0]) * f64::from(mend[0])
                });
                // The series is within 1e-7, and there are four roundings of 6e-8.
                let exact = f64::from(value).powf(2.0 / 3.0);
                approx::assert_relative_eq!(found, exact, max_relative = 3.4e-7, epsilon = 0.0);
            }
        }
    }
}
