//! Arithmetic on vectors of the processor's own width. Everything is inlined into its kernel, which is what
//! compiles it for that kernel's instruction set. Only correctly rounded instructions are used, so one back end
//! gives the same bits on every processor.

use std::f32::consts::{FRAC_PI_2, PI};

use fearless_simd::prelude::*;
use num_complex::{Complex32, Complex64};

/// A vector of `f32`.
pub type Real<S> = <S as Simd>::f32s;

#[inline(always)]
pub fn width<S: Simd>() -> usize {
    Real::<S>::LEN
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Real<S> {
    Real::<S>::splat(simd, value)
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], at: usize) -> Real<S> {
    Real::<S>::from_slice(simd, &values[at..at + width::<S>()])
}

#[inline(always)]
pub fn store<S: Simd>(value: Real<S>, values: &mut [f32], at: usize) {
    value.store_slice(&mut values[at..at + width::<S>()]);
}

/// Bytes, one to a lane.
#[inline(always)]
pub fn load_bytes<S: Simd>(simd: S, bytes: &[u8], at: usize) -> S::u32s {
    let bytes = &bytes[at..at + width::<S>()];
    S::u32s::from_fn(simd, |lane| bytes[lane].into())
}

/// The low byte of each lane.
#[inline(always)]
pub fn store_bytes<S: Simd>(value: S::u32s, bytes: &mut [u8], at: usize) {
    let halves = value.narrow(value);
    bytes[at..at + width::<S>()].copy_from_slice(&halves.narrow(halves).as_slice()[..width::<S>()]);
}

/// The lanes whose byte is `value`.
#[inline(always)]
pub fn bytes_equal<S: Simd>(simd: S, bytes: &[u8], at: usize, value: u8) -> S::mask32s {
    if width::<S>() == 16 {
        // With mask registers the bytes need not be widened, and a narrow comparison is twice as quick.
        let equal = fearless_simd::u8x16::from_slice(simd, &bytes[at..at + 16]).simd_eq(value);
        S::mask32s::from_bitmask(simd, equal.to_bitmask())
    } else {
        load_bytes(simd, bytes, at).simd_eq(u32::from(value))
    }
}

/// In each lane, the value that the lane's two lowest bits name.
#[inline(always)]
pub fn pick_of_four<S: Simd>(simd: S, values: &[f32; 4], index: S::u32s) -> Real<S> {
    let table = Real::<S>::block_splat(fearless_simd::f32x4::from_slice(simd, values));
    // One instruction that the portable interface lacks.
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{
            __m256, __m256i, __m512, __m512i, _mm256_permutevar_ps, _mm512_permutevar_ps,
        };

        use fearless_simd::{f32x8, f32x16, kernel, u32x8, u32x16};
        kernel!(
            #[inline(always)]
            fn wide(avx512: Avx512, table: __m512, index: __m512i) -> __m512 {
                _mm512_permutevar_ps(table, index)
            }
        );
        kernel!(
            #[inline(always)]
            fn narrow(avx2: Avx2, table: __m256, index: __m256i) -> __m256 {
                _mm256_permutevar_ps(table, index)
            }
        );
        let (table, index) = (table.as_slice(), index.as_slice());
        if let (16, Some(x)) = (width::<S>(), simd.level().as_avx512()) {
            let found = wide(x, f32x16::from_slice(x, table).into(), u32x16::from_slice(x, index).into());
            return Real::<S>::from_slice(simd, f32x16::simd_from(x, found).as_slice());
        }
        if let (8, Some(x)) = (width::<S>(), simd.level().as_avx2()) {
            let found = narrow(x, f32x8::from_slice(x, table).into(), u32x8::from_slice(x, index).into());
            return Real::<S>::from_slice(simd, f32x8::simd_from(x, found).as_slice());
        }
    }
    table.swizzle_dyn_within_blocks(lane_bytes::<S>(index & 3))
}

/// In each lane, the lane of `table` that `index` names.
#[inline(always)]
pub fn pick<S: Simd>(simd: S, table: Real<S>, index: S::u32s) -> Real<S> {
    // AVX2 swizzles bytes only within halves of a vector, but has this for whole lanes: it saves 4% of a solve.
    #[cfg(target_arch = "x86_64")]
    if let (8, Some(x)) = (width::<S>(), simd.level().as_avx2()) {
        use std::arch::x86_64::{__m256, __m256i, _mm256_permutevar8x32_ps};

        use fearless_simd::{f32x8, kernel, u32x8};
        kernel!(
            #[inline(always)]
            fn permute(avx2: Avx2, table: __m256, index: __m256i) -> __m256 {
                _mm256_permutevar8x32_ps(table, index)
            }
        );
        let (table, index) = (f32x8::from_slice(x, table.as_slice()), u32x8::from_slice(x, index.as_slice()));
        let found = f32x8::simd_from(x, permute(x, table.into(), index.into()));
        return Real::<S>::from_slice(simd, found.as_slice());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = simd;
    table.swizzle_dyn(lane_bytes::<S>(index))
}

/// The bytes of the lanes that `index` names, for a swizzle.
#[inline(always)]
fn lane_bytes<S: Simd>(index: S::u32s) -> S::u8s {
    (index * 0x0404_0404 + u32::from_ne_bytes([0, 1, 2, 3])).bitcast()
}

/// Asks the second-level cache for the line at `at`, which may be past the end. The processor's own prefetcher
/// loses track of a dozen arrays, and the first level can wait for too few lines at once.
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, values: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn ask(sse2: Sse2, address: *const i8) {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address);
            }
        );
        ask(sse2, values.as_ptr().wrapping_add(at).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, values, at);
}

/// 1 in the first `count` lanes and 0 in the rest.
#[inline(always)]
pub fn first_lanes<S: Simd>(simd: S, count: usize) -> Real<S> {
    let lane = Real::<S>::from_fn(simd, |lane| lane as f32);
    lane.simd_lt(count as f32).select(splat(simd, 1.0), splat(simd, 0.0))
}

#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(simd: S, x: Real<S>, coefficients: [f32; N]) -> Real<S> {
    let mut sum = splat(simd, coefficients[N - 1]);
    for index in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[index]);
    }
    sum
}

/// `base` to the power `exponent`, for `base` ≥ 0 and a result under 2¹²⁷. Results under 2⁻¹⁰⁰ are 0.
#[inline(always)]
pub fn power<S: Simd>(simd: S, base: Real<S>, exponent: f32) -> Real<S> {
    // base = mantissa · 2^octave with the mantissa between 1/√2 and √2.
    const ROOT_HALF_BITS: i32 = 0x3F35_04F3;
    let bits: S::i32s = base.bitcast();
    let octave = (bits - ROOT_HALF_BITS) >> 23;
    let mantissa: Real<S> = (bits - (octave << 23)).bitcast();
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let series = polynomial(simd, ratio * ratio, [2.885_39, 0.961_800_75, 0.576_584_2, 0.434_263_2]);
    let logarithm = series.mul_add(ratio, octave.to_float::<Real<S>>()) * exponent;
    base.simd_gt(0.0).select(exp2(simd, logarithm), splat(simd, 0.0))
}

/// 2 to the power `exponent`, which is under 127. Results under 2⁻¹⁰⁰ are 0.
#[inline(always)]
pub fn exp2<S: Simd>(simd: S, exponent: Real<S>) -> Real<S> {
    let whole = exponent.max(-126.0).round_ties_even();
    let terms = [1.0, 0.693_147_24, 0.240_226_5, 0.055_503_28, 0.009_618_004, 0.001_340_027, 0.000_154_763];
    let fraction = polynomial(simd, exponent - whole, terms);
    let scale: Real<S> = ((whole.to_int::<S::i32s>() + 127) << 23).bitcast();
    exponent.simd_gt(-100.0).select(fraction * scale, splat(simd, 0.0))
}

/// A vector of complex numbers.
#[derive(Clone, Copy, Debug)]
pub struct Cx<S: Simd> {
    pub re: Real<S>,
    pub im: Real<S>,
}

impl<S: Simd> Cx<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex32) -> Self {
        Self { re: splat(simd, value.re), im: splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, Complex32::ZERO)
    }

    #[inline(always)]
    pub fn load(simd: S, planes: [&[f32]; 2], at: usize) -> Self {
        Self { re: load(simd, planes[0], at), im: load(simd, planes[1], at) }
    }

    /// See [`pick`].
    #[inline(always)]
    pub fn pick(self, simd: S, index: S::u32s) -> Self {
        Self { re: pick(simd, self.re, index), im: pick(simd, self.im, index) }
    }

    #[inline(always)]
    pub fn store(self, planes: &mut [&mut [f32]; 2], at: usize) {
        store::<S>(self.re, planes[0], at);
        store::<S>(self.im, planes[1], at);
    }

    /// size · e^(2πj·turns), for under a million turns, by minimax polynomials that are within 7e-6.
    #[inline(always)]
    pub fn from_turns(simd: S, size: Real<S>, turns: Real<S>) -> Self {
        // Floats this large step by halves, so the sum is the nearest half turn and its last bit says if that is odd.
        const HALVES: f32 = 1.5 * (1 << 22) as f32;
        let halves = turns + HALVES;
        let (turn, size) =
            (turns - (halves - HALVES), Real::<S>::from_bits(size.to_bits() ^ halves.to_bits() << 31));
        let square = turn * turn;
        let cosine = [0.999_993_3, -19.735_752, 64.660_56, -78.216_31];
        let sine = [6.283_164, -41.337_143, 81.340_77, -70.993_42];
        Self {
            re: polynomial(simd, square, cosine) * size,
            im: polynomial(simd, square, sine) * (turn * size),
        }
    }

    /// The argument in [−π, π], within 4e-7; 0 for 0.
    #[inline(always)]
    pub fn angle(self, simd: S) -> Real<S> {
        let (x, y) = (self.re.abs(), self.im.abs());
        let ratio = x.min(y) / x.max(y).max(f32::MIN_POSITIVE);
        let terms = [
            0.999_999_34,
            -0.333_298_6,
            0.199_465_65,
            -0.139_086_29,
            0.096_421_95,
            -0.055_912_29,
            0.021_862_93,
            -0.004_054_559,
        ];
        let octant = polynomial(simd, ratio * ratio, terms) * ratio;
        let quadrant = y.simd_gt(x).select(splat(simd, FRAC_PI_2) - octant, octant);
        self.re.simd_lt(0.0).select(splat(simd, PI) - quadrant, quadrant).copysign(self.im)
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    #[inline(always)]
    pub fn scaled(self, factor: Real<S>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    /// `self · other + sum`.
    #[inline(always)]
    pub fn times_plus(self, other: Self, sum: Self) -> Self {
        Self {
            re: (-self.im).mul_add(other.im, self.re.mul_add(other.re, sum.re)),
            im: self.im.mul_add(other.re, self.re.mul_add(other.im, sum.im)),
        }
    }

    /// The real part of `self · other`.
    #[inline(always)]
    pub fn real_of_product(self, other: Self) -> Real<S> {
        self.re.mul_sub(other.re, self.im * other.im)
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> Real<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    pub fn total(self) -> Complex64 {
        Complex64::new(self.re.reduce_sum().into(), self.im.reduce_sum().into())
    }
}

/// A complex number in the kernels' precision.
#[inline]
pub fn single(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}
