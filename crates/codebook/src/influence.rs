//! How much each element matters to a location.

use scrooge_kernels::Floats;

/// Gradient sizes over their percentile, capped at 1 and averaged over a window within each panel.
pub(crate) fn from_sizes(
    mut sizes: Floats,
    shapes: &[(usize, usize)],
    percentile: f64,
    window: usize,
) -> Floats {
    let Some(knee) = lit_percentile(&sizes, percentile) else { return sizes };
    sizes.iter_mut().for_each(|size| *size = (*size / knee).min(1.0));
    let mut first = 0;
    for &(rows, cols) in shapes {
        smooth(&mut sizes[first..first + rows * cols], cols, window / 2);
        first += rows * cols;
    }
    sizes
}

/// Interpolated linearly between ranks, over the sizes above 0.
fn lit_percentile(sizes: &Floats, percentile: f64) -> Option<f32> {
    let lit = sizes.iter().filter(|&&size| size > 0.0).count();
    let rank = percentile / 100.0 * lit.checked_sub(1)? as f64;
    let mut sizes = sizes.clone();
    let index = sizes.len() - lit + rank as usize;
    // The bits of sizes, which are not negative, sort as they do.
    let (_, &mut below, above) = sizes.select_nth_unstable_by_key(index, |size| size.to_bits());
    let above = above.iter().copied().reduce(f32::min).unwrap_or(below);
    Some(below + (above - below) * rank.fract() as f32)
}

/// The mean over the elements that exist within `reach` rows and columns.
fn smooth(grid: &mut [f32], cols: usize, reach: usize) {
    let rows = grid.len() / cols;
    let near = |index: usize, count: usize| index.saturating_sub(reach)..count.min(index + reach + 1);
    let add =
        |sums: &mut [f32], values: &[f32]| sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
    let mut across = Floats::dirty(grid.len());
    across.copy_from_slice(grid);
    for (sums, values) in across.chunks_exact_mut(cols).zip(grid.chunks_exact(cols)) {
        for shift in 1..=reach.min(cols - 1) {
            add(&mut sums[shift..], values);
            add(sums, &values[shift..]);
        }
    }
    let widths = Floats::from_values((0..cols).map(|col| near(col, cols).len() as f32));
    for (row, means) in grid.chunks_exact_mut(cols).enumerate() {
        means.fill(0.0);
        near(row, rows).for_each(|other| add(means, &across[other * cols..]));
        let height = near(row, rows).len() as f32;
        means.iter_mut().zip(widths.iter()).for_each(|(mean, width)| *mean /= width * height);
    }
}
