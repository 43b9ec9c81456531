//! A phase and a fraction for each element, in 14 bits each.
//!
//! Three planes: the phase with the fraction's top two bits (16 bits, little-endian), the fraction's next eight,
//! and its last four, where the first half of the elements take the low nibbles and the second half the high.

use std::f32::consts::TAU;

use scrooge_kernels::{Backend, Floats, on_backend};

const LEVELS: u16 = 1 << 14;
const FULL: f32 = (LEVELS - 1) as f32;

pub(crate) fn packed_len(elements: usize) -> usize {
    3 * elements + elements.div_ceil(2)
}

/// Phases are from −π to π and fractions from 0 to 1.
///
/// A phase is stored as the interval that holds it and read as that interval's middle. No interval straddles a
/// boundary between two states, so storing never changes the state that a phase goes to.
pub(crate) fn pack(phases: &[f32], fractions: &[f32]) -> Vec<u8> {
    let (len, half) = (phases.len(), phases.len().div_ceil(2));
    let mut bytes = vec![0; packed_len(len)];
    let (words, rest) = bytes.split_at_mut(2 * len);
    let (middles, nibbles) = rest.split_at_mut(len);
    let code = |fraction: f32| floor_to_word((fraction * FULL + 0.5).min(FULL));
    on_backend!(Backend::current(), _simd => {
        let elements = words.as_chunks_mut::<2>().0.iter_mut().zip(middles).zip(phases.iter().zip(fractions));
        for ((word, middle), (&phase, &fraction)) in elements {
            let interval = floor_to_word(phase * (f32::from(LEVELS) / TAU));
            *word = (interval << 2 | code(fraction) >> 12).to_le_bytes();
            *middle = (code(fraction) >> 4) as u8;
        }
        for (shift, fractions) in [(0, &fractions[..half]), (4, &fractions[half..])] {
            for (nibble, &fraction) in nibbles.iter_mut().zip(fractions) {
                *nibble |= (code(fraction) as u8 & 15) << shift;
            }
        }
    });
    bytes
}

/// In two's complement. A cast would saturate, one element at a time.
#[inline(always)]
fn floor_to_word(value: f32) -> u16 {
    // Floats this large step by 1, so the last bits of the sum are the number.
    (value.floor() + 1.5 * (1 << 23) as f32).to_bits() as u16
}

pub(crate) fn unpack(bytes: &[u8], len: usize) -> (Floats, Floats) {
    let (mut phases, mut fractions) = (Floats::dirty(len), Floats::dirty(len));
    let (words, rest) = bytes.split_at(2 * len);
    let (words, (middles, nibbles)) = (words.as_chunks::<2>().0, rest.split_at(len));
    on_backend!(Backend::current(), _simd => {
        for (phase, &word) in phases.iter_mut().zip(words) {
            *phase = (f32::from(i16::from_le_bytes(word) >> 2) + 0.5) * (TAU / f32::from(LEVELS));
        }
        for (shift, start, end) in [(0, 0, nibbles.len()), (4, nibbles.len(), len)] {
            let parts = words[start..].iter().zip(&middles[start..]).zip(nibbles);
            for (fraction, ((&word, &middle), &nibble)) in fractions[start..end].iter_mut().zip(parts) {
                let code = (u16::from_le_bytes(word) & 3) << 12 | u16::from(middle) << 4 | u16::from(nibble >> shift & 15);
                *fraction = f32::from(code) / FULL;
            }
        }
    });
    (phases, fractions)
}

#[cfg(test)]
mod tests {
    use std::f32::consts::PI;

    use super::*;

    #[test]
    fn values_return_within_half_a_step_and_then_stay() {
        for len in [1, 2, 3, 16, 101] {
            let phases: Vec<_> = (0..len).map(|n| PI * (1.7 * n as f32).cos()).collect();
            let fractions: Vec<_> = (0..len).map(|n| (2.3 * n as f32).cos().abs()).collect();
            let bytes = pack(&phases, &fractions);
            let read = unpack(&bytes, len);
            for n in 0..len {
                assert!(((read.0[n] - phases[n]) / 2.0).sin().abs() <= 0.51 * PI / 16384.0);
                assert!((read.1[n] - fractions[n]).abs() <= 0.51 / FULL);
            }
            assert_eq!(pack(&read.0, &read.1), bytes);
        }
    }
}
