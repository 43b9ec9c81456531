//! The matrix of patterns, packed so that a product with it costs one addition for each byte.

use num_complex::Complex64;
use scrooge_em_physics::States;

/// The states less their mean, at unit size. What all states share belongs to the direct part, and left in it
/// would make the fit ill-conditioned.
#[derive(Clone, Debug)]
pub struct Alphabet {
    pub values: Vec<Complex64>,
    /// A state is `mean + size · value`.
    pub mean: Complex64,
    pub size: f64,
}

impl Alphabet {
    pub fn new(states: &States) -> Self {
        let (states, count) = (states.values(), states.values().len() as f64);
        let mean = states.iter().sum::<Complex64>() / count;
        let size = (states.iter().map(|state| (state - mean).norm_sqr()).sum::<f64>() / count).sqrt();
        let size = if size > 0.0 { size } else { 1.0 };
        Self { values: states.iter().map(|state| (state - mean) / size).collect(), mean, size }
    }
}

/// A row for each reading and a column for each element. Neighbouring elements share a byte, and a product first
/// tabulates what each value of that byte adds (the method of the four Russians).
#[derive(Debug)]
pub struct Patterns {
    values: Vec<Complex64>,
    rows: usize,
    elements: usize,
    per_byte: usize,
    /// By group of elements, then by row. A group's first element is the lowest digit.
    bytes: Vec<u8>,
}

impl Patterns {
    /// There is at least one pattern.
    pub fn new(alphabet: &Alphabet, patterns: &[&[u8]]) -> Self {
        let (base, rows, elements) = (alphabet.values.len(), patterns.len(), patterns[0].len());
        // A table much longer than a quarter of the rows costs more than it saves.
        let per_byte = (rows / 4).clamp(base, 256).ilog(base) as usize;
        let pack = |digits: &[u8]| digits.iter().rev().fold(0, |byte, &d| byte * base + usize::from(d)) as u8;
        let groups = (0..elements).step_by(per_byte).map(|first| first..elements.min(first + per_byte));
        let bytes = groups.flat_map(|group| patterns.iter().map(move |row| pack(&row[group.clone()])));
        Self { values: alphabet.values.clone(), rows, elements, per_byte, bytes: bytes.collect() }
    }

    pub fn is_binary(&self) -> bool {
        self.values.len() == 2
    }

    /// One row of the matrix.
    pub fn row(&self, row: usize) -> Vec<Complex64> {
        let base = self.values.len();
        let digits =
            |byte: &u8| std::iter::successors(Some(usize::from(*byte)), move |rest| Some(rest / base));
        let bytes = self.bytes[row..].iter().step_by(self.rows);
        let digits = bytes.flat_map(|byte| digits(byte).take(self.per_byte)).take(self.elements);
        digits.map(|rest| self.values[rest % base]).collect()
    }

    /// For each row, `direct` plus the sum over the elements of state times channel.
    pub fn fields(&self, direct: Complex64, channel: &[Complex64]) -> Vec<Complex64> {
        let mut fields = vec![direct; self.rows];
        let mut table = [Complex64::ZERO; 256];
        for (group, bytes) in channel.chunks(self.per_byte).zip(self.bytes.chunks(self.rows)) {
            table[0] = Complex64::ZERO;
            let mut filled = 1;
            for element in group {
                let (lowest, others) = table.split_at_mut(filled);
                for (block, value) in others.chunks_mut(filled).zip(&self.values[1..]) {
                    let term = element * value;
                    block.iter_mut().zip(&*lowest).for_each(|(sum, low)| *sum = low + term);
                }
                let term = element * self.values[0];
                lowest.iter_mut().for_each(|sum| *sum += term);
                filled *= self.values.len();
            }
            fields.iter_mut().zip(bytes).for_each(|(field, &byte)| *field += table[usize::from(byte)]);
        }
        fields
    }

    /// The adjoint of [`Self::fields`]: for each element, the sum over the rows of conjugate state times weight.
    pub fn correlate(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; self.elements];
        let mut table = [Complex64::ZERO; 256];
        for (group, bytes) in sums.chunks_mut(self.per_byte).zip(self.bytes.chunks(self.rows)) {
            let mut filled = self.values.len().pow(group.len() as u32);
            table[..filled].fill(Complex64::ZERO);
            weights.iter().zip(bytes).for_each(|(weight, &byte)| table[usize::from(byte)] += weight);
            for sum in group.iter_mut().rev() {
                filled /= self.values.len();
                let (lowest, others) = table.split_at_mut(filled);
                *sum = self.values[0].conj() * lowest.iter().sum::<Complex64>();
                for (block, value) in others.chunks(filled).zip(&self.values[1..]) {
                    *sum += value.conj() * block.iter().sum::<Complex64>();
                    lowest.iter_mut().zip(block).for_each(|(low, part)| *low += part);
                }
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use scrooge_kernels::noise;

    use super::*;

    #[test]
    fn both_products_agree_with_the_plain_sums() {
        for (base, rows) in [(2, 1100), (2, 3), (4, 70), (7, 300), (256, 40)] {
            let alphabet = Alphabet::new(&States::new(noise(base, 1).iter()).unwrap());
            let state = |z: Complex64| ((z.re + 1.0) / 2.0 * base as f64) as u8;
            let listed: Vec<Vec<u8>> =
                (0..rows).map(|row| noise(21, row as u64).iter().map(state).collect()).collect();
            let patterns = Patterns::new(&alphabet, &listed.iter().map(Vec::as_slice).collect::<Vec<_>>());
            let entry = |row: usize, element: usize| alphabet.values[usize::from(listed[row][element])];
            let (channel, weights): (Vec<_>, Vec<_>) =
                (noise(21, 2).iter().collect(), noise(rows, 3).iter().collect());
            // Only the order of the additions differs.
            for (row, field) in patterns.fields(Complex64::I, &channel).into_iter().enumerate() {
                let plain: Complex64 = (0..21).map(|element| entry(row, element) * channel[element]).sum();
                assert!((field - Complex64::I - plain).norm() < 1e-11);
                assert_eq!(patterns.row(row), (0..21).map(|element| entry(row, element)).collect::<Vec<_>>());
            }
            for (element, sum) in patterns.correlate(&weights).into_iter().enumerate() {
                let plain: Complex64 = (0..rows).map(|row| entry(row, element).conj() * weights[row]).sum();
                assert!((sum - plain).norm() < 1e-11);
            }
        }
    }
}
