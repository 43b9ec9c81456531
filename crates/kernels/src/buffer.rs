//! Aligned, zero-padded arrays, recycled so that loops do not reach the allocator.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::{Deref, DerefMut, RangeInclusive};

use num_complex::Complex64;

/// The widest vector of any back end, in `f32` lanes: one cache line.
pub const WIDEST: usize = 16;

/// Arrays of this size go back to the system when freed, and faulting their pages in again costs more than
/// the kernels that fill them. Each thread keeps the arrays of a few solutions, within these bounds.
const SPARE_BYTES: RangeInclusive<usize> = 48 << 20..=256 << 20;
const FEW_SOLUTIONS: usize = 32;
const SPARE_COUNT: usize = 256;

/// A page, in `f32`s.
const PAGE: usize = 1024;

thread_local! {
    static STAGGER: Cell<usize> = const { Cell::new(0) };
    static SPARE: RefCell<Spare> = const { RefCell::new(Spare { arrays: Vec::new(), bytes: 0 }) };
}

struct Spare {
    arrays: Vec<Vec<f32>>,
    bytes: usize,
}

impl Spare {
    fn take(&mut self, len: usize) -> Option<Vec<f32>> {
        let found = self.arrays.iter().rposition(|array| array.len() == len)?;
        self.bytes -= 4 * len;
        Some(self.arrays.remove(found))
    }

    fn keep(&mut self, array: Vec<f32>) {
        let limit = (FEW_SOLUTIONS * 4 * array.len()).clamp(*SPARE_BYTES.start(), *SPARE_BYTES.end());
        if 4 * array.len() > limit / 2 {
            return;
        }
        self.bytes += 4 * array.len();
        self.arrays.push(array);
        while self.bytes > limit || self.arrays.len() > SPARE_COUNT {
            self.bytes -= 4 * self.arrays.remove(0).len();
        }
    }
}

/// `len` rounded up to whole groups of four vectors, on every back end.
#[inline]
pub fn padded_len(len: usize) -> usize {
    len.next_multiple_of(4 * WIDEST)
}

/// An `f32` array that starts on a cache line and is followed by zeros, so a vector may be read at any element.
pub struct Floats {
    storage: Vec<f32>,
    start: usize,
    len: usize,
}

impl Floats {
    /// An array whose values are unspecified: the caller writes all of them.
    pub fn dirty(len: usize) -> Self {
        // Long arrays that are walked together must start at different places in a page, or they evict each other.
        let period = if len < 4 * PAGE { WIDEST } else { PAGE };
        let size = padded_len(len) + WIDEST + period;
        let spare = SPARE.try_with(|spare| spare.borrow_mut().take(size)).ok().flatten();
        let storage = spare.unwrap_or_else(|| vec![0.0; size]);
        let stagger = STAGGER.replace((STAGGER.get() + 7 * WIDEST) % PAGE);
        let start = stagger.wrapping_sub(storage.as_ptr().addr() / 4) % period;
        let mut floats = Self { storage, start, len };
        if cfg!(any(test, feature = "poison-scratch")) {
            floats.fill(f32::NAN);
        }
        floats.clear_padding();
        floats
    }

    pub fn zeros(len: usize) -> Self {
        let mut floats = Self::dirty(len);
        floats.fill(0.0);
        floats
    }

    pub fn from_values(values: impl ExactSizeIterator<Item = f32>) -> Self {
        let mut floats = Self::dirty(values.len());
        floats.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        floats
    }

    /// The values and their padding: a whole number of vectors, with at least one to spare.
    #[inline]
    pub fn padded(&self) -> &[f32] {
        &self.storage[self.start..][..padded_len(self.len) + WIDEST]
    }

    /// Whoever writes anything but zero into the padding calls [`Self::clear_padding`] afterwards.
    #[inline]
    pub fn padded_mut(&mut self) -> &mut [f32] {
        &mut self.storage[self.start..][..padded_len(self.len) + WIDEST]
    }

    pub fn clear_padding(&mut self) {
        let len = self.len;
        self.padded_mut()[len..].fill(0.0);
    }
}

impl Deref for Floats {
    type Target = [f32];

    #[inline]
    fn deref(&self) -> &[f32] {
        &self.storage[self.start..][..self.len]
    }
}

impl DerefMut for Floats {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.storage[self.start..][..self.len]
    }
}

impl Clone for Floats {
    fn clone(&self) -> Self {
        let mut copy = Self::dirty(self.len);
        copy.copy_from_slice(self);
        copy
    }
}

impl PartialEq for Floats {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Drop for Floats {
    fn drop(&mut self) {
        let storage = std::mem::take(&mut self.storage);
        // While a thread ends its store may be gone already; the array is then simply freed.
        let _ = SPARE.try_with(|spare| spare.borrow_mut().keep(storage));
    }
}

impl fmt::Debug for Floats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{} values]", self.len)
    }
}

/// One complex value for each element, as two planes.
#[derive(Clone, Debug, PartialEq)]
pub struct Phasors {
    pub re: Floats,
    pub im: Floats,
}

impl Phasors {
    pub fn dirty(len: usize) -> Self {
        Self { re: Floats::dirty(len), im: Floats::dirty(len) }
    }

    pub fn zeros(len: usize) -> Self {
        Self { re: Floats::zeros(len), im: Floats::zeros(len) }
    }

    pub fn from_values(values: impl ExactSizeIterator<Item = Complex64>) -> Self {
        let mut phasors = Self::dirty(values.len());
        values.enumerate().for_each(|(index, value)| phasors.set(index, value));
        phasors
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.re.len()
    }

    pub fn is_empty(&self) -> bool {
        self.re.is_empty()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Complex64 {
        Complex64::new(self.re[index].into(), self.im[index].into())
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: Complex64) {
        self.re[index] = value.re as f32;
        self.im[index] = value.im as f32;
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Complex64> + '_ {
        self.re.iter().zip(self.im.iter()).map(|(&re, &im)| Complex64::new(re.into(), im.into()))
    }

    /// Both planes from `start` on, with their padding.
    #[inline]
    pub fn planes(&self, start: usize) -> [&[f32]; 2] {
        [&self.re.padded()[start..], &self.im.padded()[start..]]
    }

    #[inline]
    pub fn planes_mut(&mut self, start: usize) -> [&mut [f32]; 2] {
        [&mut self.re.padded_mut()[start..], &mut self.im.padded_mut()[start..]]
    }

    pub fn clear_padding(&mut self) {
        self.re.clear_padding();
        self.im.clear_padding();
    }
}
