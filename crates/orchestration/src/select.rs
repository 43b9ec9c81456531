//! Choosing a share of the elements.

use scrooge_kernels::Floats;

/// The indices of the `count` largest values, in order of index; of equals, the lower.
pub(crate) fn largest(values: &Floats, count: usize) -> Vec<u32> {
    if count == 0 {
        return Vec::new();
    }
    let mut sorted = values.clone();
    let (_, &mut least, above) = sorted.select_nth_unstable_by(values.len() - count, f32::total_cmp);
    let mut equals = count - above.iter().filter(|&&value| value > least).count();
    // Written always and kept sometimes, since a branch here could not be predicted.
    let (mut chosen, mut len) = (vec![0; count + 1], 0);
    for (index, &value) in values.iter().enumerate() {
        let tied = (value == least) & (equals > 0);
        chosen[len] = index as u32;
        len += usize::from((value > least) | tied);
        equals -= usize::from(tied);
    }
    chosen.truncate(len);
    chosen
}

/// ⌈fraction · count⌉, where a product that is whole but for rounding is not raised.
pub(crate) fn share(fraction: f64, count: usize) -> usize {
    ((fraction * count as f64 - 1e-9).ceil() as usize).min(count)
}
