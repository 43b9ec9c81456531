//! The interpolative decomposition: a few of many nearly dependent rows, and the mixtures of them that give the rest.

use num_complex::Complex64;

use crate::{Backend, Interrupt, Phasors, Result, algebra, on_backend, padded_len};

/// Row s is Σₘ `mixing[m][s]` · row `pivots[m]`, but for a small rest.
#[derive(Debug)]
pub struct Skeleton {
    pub pivots: Vec<usize>,
    pub mixing: Vec<Phasors>,
}

/// `count` of the elements, one from each stretch at an irregular place: a regular stride would alias with the grid.
pub fn sketch_elements(elements: usize, count: usize) -> impl ExactSizeIterator<Item = usize> {
    (0..count).map(move |n| {
        let (start, end) = (n * elements / count, (n + 1) * elements / count);
        let scatter = (n as u64).wrapping_mul(n as u64 + 12_345).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
        start + scatter as usize % (end - start)
    })
}

fn power(row: &Phasors) -> f64 {
    row.iter().map(|value| value.norm_sqr()).sum()
}

fn conjugate(mut row: Phasors) -> Phasors {
    row.im.iter_mut().for_each(|value| *value = -*value);
    row
}

/// Σ rowₙ · valuesₙ for each of many short rows.
fn products(rows: &[Phasors], values: &Phasors) -> Vec<Complex64> {
    let (mut sums, count) = (Vec::with_capacity(rows.len()), padded_len(values.len()));
    on_backend!(Backend::current(), simd => for row in rows {
        sums.push(algebra::dot(simd, [row.planes(0)], values.planes(0), count, &[])[0]);
    });
    sums
}

/// `first` less each of `others` times its share.
fn reduced<'a>(
    first: &'a Phasors,
    others: impl IntoIterator<Item = (&'a Phasors, Complex64)>,
    scale: Complex64,
) -> Phasors {
    let terms = others.into_iter().map(|(row, share)| (row, -share * scale));
    let (rows, weights): (Vec<_>, Vec<_>) = [(first, scale)].into_iter().chain(terms).unzip();
    algebra::combine(Backend::current(), &rows, &weights)
}

impl Skeleton {
    /// Gram–Schmidt with pivoting, until no row has more than `neglected` of its power left or there are `most`
    /// pivots. Rows of zeros give none.
    pub fn new(rows: &[Phasors], neglected: f64, most: usize) -> Result<Self> {
        let powers: Vec<_> = rows.iter().map(power).collect();
        let mut left: Vec<f64> = powers.iter().map(|&power| f64::from(power > 0.0)).collect();
        // Orthonormal modes, and for each how much of it every row holds.
        let (mut pivots, mut modes, mut shares) = (Vec::new(), Vec::new(), Vec::<Phasors>::new());
        while let Some(pivot) = (0..rows.len()).max_by(|&a, &b| left[a].total_cmp(&left[b]))
            && left[pivot] > neglected
            && pivots.len() < most
        {
            Interrupt::check()?;
            let scale = (left[pivot] * powers[pivot]).sqrt().recip().into();
            let rest =
                reduced(&rows[pivot], modes.iter().zip(shares.iter().map(|own| own.get(pivot))), scale);
            // Once more, since single precision loses orthogonality along the weak modes.
            let overlaps = products(&modes, &conjugate(rest.clone()));
            let scale = power(&rest).sqrt().recip().into();
            let mode = reduced(&rest, modes.iter().zip(overlaps.iter().map(Complex64::conj)), scale);
            let held = products(rows, &conjugate(mode.clone()));
            for ((left, share), power) in left.iter_mut().zip(&held).zip(&powers) {
                *left -= share.norm_sqr() / power.max(f64::MIN_POSITIVE);
            }
            left[pivot] = 0.0;
            pivots.push(pivot);
            modes.push(mode);
            shares.push(Phasors::from_values(held.into_iter()));
        }
        // Pivot j holds only the modes up to j, so back substitution turns shares of modes into shares of pivots.
        for m in (0..pivots.len()).rev() {
            let later = (m + 1..pivots.len()).map(|j| (&shares[j], shares[m].get(pivots[j])));
            shares[m] = reduced(&shares[m], later, shares[m].get(pivots[m]).inv());
        }
        Ok(Self { pivots, mixing: shares })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::noise;

    #[test]
    fn rows_of_rank_five_are_mixtures_of_five() {
        let bases: Vec<_> = (1..=5).map(|seed| noise(131, seed)).collect();
        let row = |seed| {
            let weights: Vec<_> = noise(5, seed).iter().collect();
            algebra::combine(Backend::current(), &bases.iter().collect::<Vec<_>>(), &weights)
        };
        let rows: Vec<_> = (10..47).map(row).chain([Phasors::zeros(131)]).collect();
        let Skeleton { pivots, mixing } = Skeleton::new(&rows, 1e-4, 20).unwrap();
        assert_eq!(pivots.len(), 5);
        for (index, row) in rows.iter().enumerate() {
            let mixed = |n| {
                pivots.iter().zip(&mixing).map(|(&p, own)| own.get(index) * rows[p].get(n)).sum::<Complex64>()
            };
            // Some tens of roundings of 6e-8 on values under 5.
            assert!((0..131).all(|n| (mixed(n) - row.get(n)).norm() < 2e-5), "row {index}");
        }
    }
}
